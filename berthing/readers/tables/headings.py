"""The one parser of headings, rows of units, titles and bands' names. It accounts for every word."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from berthing.readers.tables.quantities import Quantity, compact, vocabulary
from berthing.units import spellings, words_of

CHART_DATUM = "chart datum"
_LONGEST_PHRASE, _LONGEST_WORD, _SHORTEST_PART = 6, 40, 3
_KINDS = ("m", "mps", "deg")
# The range of an angle, a zone of UTM, and the date, the frequency and the cells of a survey.
_IDLE = re.compile(
    r"(?i)(from (?=\S+ to ))?(?<![\d.])(0+|0*1|180)( ?deg)?\W{0,2}(to|bis|\.\.+|[-–~_…]|_to_)\W{0,2}"
    r"(360|359(\.9+)?|180)(?!\d)|up to 360|\d+ ?khz|(?<=\d) ?m? ?[x×] ?10+ ?m\b(?!/)"
    r"|utm[ _]?(zone ?)?\d\d?[ns]?|(?<![\w.])(19|20)\d\d(-\d\d){1,2}(?!\d)"
)
# The number of an instrument, as in `Speed 2 (kn)`.
_ORDINAL = re.compile(r"(?i)(?<=[a-z]{2})([ _#]?[1-9](?=\s*[(\[]|$)|[1-9](?=_))")
_FRACTION = re.compile(r"0[.,]0*1|1 ?/ ?10+")
# Ten before a unit of speed or at the end after any unit, which is no height.
_TENFOLD = re.compile(
    r"(?i)(?<![\w.*×/])(?<!x )(?=10+ ?([ck]?m ?/|m ?s-1|k[nt]|mph))|(?<=[)\]] )(?=10+$)|(?<=_ms_)(?=10$)"
)
_PLACE = re.compile(
    r"\b[A-Z][a-z]+ (Pier|Breakwater|Mole|Quay|Jetty|Harbou?r|Island|Point|Bay|Light|Airport|Buoy)\b"
)
_AT_PLACE = re.compile(r"\bat( [A-Z][a-z]+)+")
_ROLES = {"name", "harmless", "other", "senses", "implied", "datums", "scales", "refused", "unclear"}


@dataclass
class Heading:
    """What a text says of one quantity.

    `rank` is that of its best name, or None if it names none. `other` if it is about something else.
    `units` are the spellings of the sizes that it gives, and `scale` multiplies them. `mentioned` are
    the units of measurements in a sentence, as in "dredged to 40 ft". `unclear` are those of the `unknown`
    words that may change what it means.
    """

    rank: tuple[int, int] | None = None
    other: bool = False
    units: dict[float, str] = field(default_factory=dict)
    scale: float | None = None
    sense: str | None = None
    datum: str | None = None
    height_m: float | None = None
    refused: str | None = None
    unknown: list[str] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    mentioned: list[str] = field(default_factory=list)

    @property
    def named(self) -> bool:
        return self.rank is not None and not self.other

    @property
    def unit(self) -> str:
        """With its scale, as `units.size_of` reads it. It is empty if none is given."""
        return next((self.scaled(unit) for unit in self.units.values()), "")

    def scaled(self, unit: str) -> str:
        return f"{self.scale:g} {unit}" if self.scale else unit


@lru_cache(maxsize=1 << 14)
def parse_heading(text: str, quantity: Quantity, prose: bool = False) -> Heading:
    """In `prose`, common words mean nothing, and a number before a unit is a measurement of something."""
    short = vocabulary()["abbreviations"].get(compact(text), ())
    text = short[0] if len(short) == 1 else text[:500].replace("(')", " ft ").replace("(to)", " toward ")
    if not (prose or quantity.first):
        text = re.sub(r"^([^']+)['′]$", r"\1 ft", text) if quantity.unit == "m" else _TENFOLD.sub(" x ", text)
    text, names = _IDLE.sub(" ", text), (_PLACE, _AT_PLACE) if quantity.at_height else (_PLACE,) * prose
    places = words_of(" ".join(found[0] for name in names for found in name.finditer(text)))
    words = words_of(text if quantity.first else _ORDINAL.sub(" ", text))
    words = words if prose else [part for word in words for part in _parts(word, quantity) or [word]]
    heading, said = Heading(), dict[str, list[Any]]()
    for phrase, roles in _phrases(words, quantity, prose):
        if phrase in places and roles.keys() <= {"datums"}:
            continue
        if not roles or "unclear" in roles:
            heading.unknown.append(phrase)
            heading.unclear += [phrase] * bool(roles)
        elif prose and "weak" in roles and " " not in phrase:
            continue
        if "unit" in roles:
            heading.units.setdefault(roles["unit"], _spelt(phrase, roles["unit"], quantity))
        for role in roles.keys() - ({"other"} if roles.keys() & {"name", "unit", "harmless"} else set()):
            said.setdefault(role, []).append(roles[role])
    senses = list(dict.fromkeys(said.get("senses", said.get("implied", []))))
    scales, datums = set(map(float, said.get("scales", ()))), said.get("datums", [])
    only_unit = heading.units and not heading.unknown and "other" not in said
    by_unit = quantity.meanings.get("", {}).get("name") if only_unit else None
    heading.rank = min(said.get("name", ()), default=by_unit)
    heading.other, heading.refused = "other" in said, said.get("refused", [None])[0]
    heading.unknown += senses * (len(senses) > 1) + [f"{scale:g}" for scale in scales if len(scales) > 1]
    heading.sense, heading.scale = senses[0] if len(senses) == 1 else None, min(scales, default=None)
    heading.datum = min(datums, key=lambda datum: datum == CHART_DATUM, default=None)
    heading.height_m, heading.mentioned = said.get("height", [None])[0], said.get("mentioned", [])
    return heading


def _spelt(phrase: str, size: float, quantity: Quantity) -> str:
    """A length goes by its symbol, and a rate has its slash back."""
    if quantity.unit == "m":
        return next(name for name, own in spellings("m").items() if own == size)
    return phrase.replace(" ", "/")


def _roles(words: list[str], quantity: Quantity) -> dict[str, Any]:
    roles = quantity.meanings.get("".join(words).replace(" ", ""), {})
    size = spellings(quantity.unit).get(" ".join(words)) if quantity.unit else None
    return (roles if roles.keys() & _ROLES else {}) | ({"unit": size} if size else {})


def _parts(word: str, quantity: Quantity) -> list[str] | None:
    """The known words of which one is run together, as in `windspeedkmh` or `mCD`."""
    if _roles([word], quantity):
        return [word]
    for cut in range(len(word) - 1, 0, -1) if word.isalpha() and len(word) < _LONGEST_WORD else ():
        head, tail = word[:cut], word[cut:]
        if first := _roles([head], quantity):
            if (last := _roles([tail], quantity)) and ("unit" in first) != ("unit" in last):
                return [head, tail]
            long = min(len(head.encode()), len(tail.encode())) >= _SHORTEST_PART
            if long and (rest := _parts(tail, quantity)):
                return [head, *rest]
    return None


def _phrases(words: list[str], quantity: Quantity, prose: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    """The longest known phrase at each place, with its roles. An unknown word has none."""
    at = 0
    while at < len(words):
        ahead = words[at : at + _LONGEST_PHRASE]
        count, roles = _longest(ahead, quantity)
        if ahead[0][0].isdecimal() and count < 2:
            after_component = at > 0 and words[at - 1] in ("u", "v")
            count, roles = _number(ahead, quantity, prose, after_component) or (count, roles)
        elif not roles and any(_is_unit(ahead, kind) for kind in _KINDS):
            roles = {"other": ""}
        elif ahead == ["in"]:
            # At the end it may be inches.
            roles = {}
        elif ahead in (["unit"], ["units"]) and "name" not in roles:
            roles = {"other": ""}
        if "unit" in roles and quantity.unit == "m" and _is_unit(ahead, "mps", shortest=2):
            roles = {"other": ""}
        introduced = words[at - 1] in ("in", "of", "unit", "units") or _FRACTION.fullmatch(words[at - 1])
        if prose and len(ahead[0]) == count == 1 and ahead[0].isalpha() and not introduced:
            roles = {}
        yield " ".join(ahead[:count]), roles
        at += count


def _longest(words: list[str], quantity: Quantity) -> tuple[int, dict[str, Any]]:
    found = ((count, _roles(words[:count], quantity)) for count in range(len(words), 0, -1))
    return next(((count, roles) for count, roles in found if roles), (1, {}))


def _is_unit(words: list[str], like: str, shortest: int = 1) -> bool:
    return any(" ".join(words[:count]) in spellings(like) for count in range(shortest, 3))


def _number(
    words: list[str], quantity: Quantity, prose: bool, after_component: bool
) -> tuple[int, dict[str, Any]] | None:
    """How many words a number accounts for as a scale, a height, a period or a year, and its roles."""
    number, following = words[0].replace(",", "."), words[1] if len(words) > 1 else ""
    count, roles = _longest(words[1:], quantity)
    if _FRACTION.fullmatch(number) and ("unit" in roles or "/" in number):
        return 1, {"scales": 1 / float(number.partition("/")[2]) if "/" in number else number}
    if _FRACTION.fullmatch(number) and not (prose or following):
        return 1, {"scales": number, "unclear": ""}
    if not re.fullmatch(r"\d+\.?\d*", number):
        return None
    if prose and "unit" in roles:
        return 1 + count, {"mentioned": _spelt(following, roles["unit"], quantity)}
    if quantity.at_height and "unit" not in roles:
        if following in spellings("m"):
            return 2, {"height": float(number) * spellings("m")[following]}
        if following in spellings("s"):
            return 2, {"harmless": ""}
    if quantity.at_height and after_component:
        return 1, {"height": float(number)}
    return (1, {"harmless": ""}) if re.fullmatch(r"(19|20)\d\d", number) else None
