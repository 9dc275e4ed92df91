"""Units that people read and write, in SI, and the array type that carries the numbers."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

KNOT = 1852 / 3600
KWH = 3.6e6
FOOT = 0.3048
TONNE_FORCE = 9806.65

# For each kind of quantity, the spellings of its units and their size in SI. The first spelling is a key's.
# A ton and a mile have several sizes, and so are left out.
_KINDS = [
    {unit: size for spellings, size in kind.items() for unit in spellings.split()}
    for kind in (
        {"m metre metres meter meters": 1.0, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3}
        | {"ft foot feet ' ftus usft ft_us us_ft foot_us us_foot us_feet us_survey_foot us_survey_feet": FOOT}
        | {"pieds pies piedi fuß fuss voet": FOOT, "yd yds yards": 3 * FOOT}
        | {"fathom fathoms fm fms": 6 * FOOT, "inch inches": FOOT / 12, "nmi NM": 1852.0},
        {"m2 m²": 1.0, "ft2 ft²": FOOT**2},
        {"m3 m³": 1.0},
        {
            "s sec secs second seconds sekund sekunde seconde": 1.0,
            "min minute minutes": 60.0,
            "h hr hour hours": 3600.0,
        }
        | {"days": 86400.0, "ms msec milliseconds": 1e-3, "us μs": 1e-6, "ns": 1e-9},
        {
            "mps m/s м/с 米/秒": 1.0,
            "kn kt kts knt knts knot knots knoten knopen noeuds nœuds nudos nodi": KNOT,
            "kmh km/h kph km/u км/ч": 1 / 3.6,
            "cm/s": 0.01,
        }
        | {"mph mi/h mile/hour miles/hour": 0.44704, "fps ft/s": FOOT},
        {"deg degs degree degrees ° º": math.pi / 180, "rad radian radians": 1.0},
        {"degps deg/s °/s dps": math.pi / 180, "degpm deg/min °/min": math.pi / 10800, "radps rad/s": 1.0},
        {"rps Hz rev/s 1/s": 1.0, "rpm rev/min r/min 1/min": 1 / 60},
        {"pct percent": 0.01},
        {"kN": 1e3, "N": 1.0, "MN": 1e6, "t tf tonne tonnes": TONNE_FORCE, "kgf": TONNE_FORCE / 1e3},
        {"kW": 1e3, "MW": 1e6, "hp bhp": 745.7},
        {"kwh kWh": KWH, "MWh": 1e3 * KWH},
    )
]
_KIND_OF = {unit: kind for kind in _KINDS for unit in kind}
_PREFIXES = {"kilo": 1e3, "deci": 0.1, "dezi": 0.1, "centi": 0.01, "milli": 1e-3}
# The rates that may be spelt out: units that are counted, each with the unit of time that goes with it.
_RATES = {"mps": "m/s dm/s cm/s mm/s ft/s km/h nmi/h", "degps": "deg/s deg/min rad/s"}
# The power in s⁻¹, which says no more than the slash in m/s.
_POWER = re.compile(r"(?<![a-z])((?:[ckm]?m|ft|deg|rad)?(?:s|sec|second|h|hr|hour|min))[ _^*(−-]*1(?![\d./])")
# A number that multiplies or divides is one word with its sign.
_WORD = re.compile(r"1 ?/ ?10+|[*×/] ?\d+|\d+ ?[*×]|\d+(?:[.,]\d+)?|[^\W\d_]+")
_WITH_UNIT = re.compile(
    r"\s*([-+]?\.?\d[\d.,]*(?:[eE][-+]?\d+)?)\s*(?![eE][-+]?\d)((?:[^\W\d_]|[°'])\S{0,9})\s*"
)


def unit_of(key: str) -> str | None:
    """The unit in which a key ends, if it is one that can be converted."""
    stem, _, unit = key.rpartition("_")
    return unit if stem and unit in _KIND_OF else None


def conversion(given: str, wanted: str) -> float | None:
    """How many of the `wanted` unit make one of the `given`, or None if that is no unit of the same kind."""
    kind = _KIND_OF.get(wanted, {})
    # Capitals matter where they tell units apart: kN from kn, and a chart's M, which is a mile, from m.
    if given not in _KIND_OF and len(given) > 2:
        given = given.lower()
    return kind[given] / kind[wanted] if given in kind else None


def words_of(text: str) -> list[str]:
    """The words and numbers of a name or a unit, in lower case and without accents."""
    text = unicodedata.normalize("NFKD", re.sub("[°º˚]", " deg ", text).replace("%", " pct "))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", re.sub("[\u0300-\u036f]", "", text)).lower()
    return [word for word in _WORD.findall(_POWER.sub(r"\1", text)) if word not in ("per", "pro", "par")]


@cache
def spellings(like: str) -> dict[str, float]:
    """The size in SI of each unit of the same kind as `like`, by its words with spaces between them."""
    sizes = {" ".join(words_of(unit)): size for unit, size in _KIND_OF[like].items() if unit != "'"}
    metre = [name for name, size in sizes.items() if size == 1 and "m" in sizes and name != "m"]
    sizes |= {prefix + name: size for prefix, size in _PREFIXES.items() for name in metre}
    if "rps" in sizes:
        sizes |= {"s": 1.0, "min": 1 / 60, **dict.fromkeys(("radps", "rad s"), 1 / math.tau)}
    for rate in next((rates for unit, rates in _RATES.items() if unit in sizes), "").split():
        (top, high), (bottom, low) = ((spellings(unit), _KIND_OF[unit][unit]) for unit in rate.split("/"))
        # Only symbols run together, or metres would be metres a second.
        pairs = [(a, b) for a in top if top[a] == high for b in bottom if bottom[b] == low]
        sizes = {
            f"{a}{per}{b}": high / low for a, b in pairs for per in (" ", "", "p") if per == " " or len(a) < 4
        } | sizes
    return sizes


def size_of(text: str, like: str) -> float | None:
    """The size in SI of a whole unit, such as `m s-1` or `0.1 kn`, or None unless it is of `like`'s kind."""
    words = words_of(text)
    scale = float(words.pop(0)) if len(words) > 1 and re.fullmatch(r"\d+\.?\d*", words[0]) else 1.0
    size = spellings(like).get(" ".join(words))
    return size and scale * size


def same_quantity(key: str, other: str) -> bool:
    """Whether two keys differ only in their unit, as `speed_kn` and `speed_mps` do."""
    (stem, _, unit), (other_stem, _, other_unit) = key.rpartition("_"), other.rpartition("_")
    return bool(stem) and stem == other_stem and unit != other_unit and other_unit in _KIND_OF.get(unit, ())


def split_unit(text: str) -> tuple[str, str]:
    """`12.5 m` as its number and its unit. Any other text has no unit."""
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def units_like(unit: str) -> str:
    """The units that can be converted to this one, for a message."""
    kind = _KIND_OF[unit]
    return ", ".join(
        next(name for name in kind if kind[name] == size) for size in dict.fromkeys(kind.values())
    )


def metres(length: float) -> str:
    """A length for people to read: three figures, to the millimetre at most, and never an exponent."""
    return f"{length:.0f} m" if abs(length) >= 100 else f"{round(length, 3) + 0.0:.3g} m"


def bearing(degrees: float) -> str:
    """A direction as navigators write it, from 000° to 359°."""
    return f"{round(degrees) % 360:03d}°"


def wrap(angle: Array | float) -> Array:
    """The same angle in (−π, π]."""
    return np.asarray(np.pi - (np.pi - angle) % (2 * np.pi))
