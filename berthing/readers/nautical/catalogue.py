"""The S-57 object classes that bear on where a ship can go, and what each object means for it.

Acronyms, codes and attributes are those of the IHO's object catalogue (S-57, appendix A), as GDAL lists them.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from berthing.scenario.nautical import Kind

Attributes = Mapping[str, Any]

_MARKS = ("BCNCAR", "BCNISD", "BCNLAT", "BCNSAW", "BCNSPP")
_BUOYS = ("BOYCAR", "BOYINB", "BOYISD", "BOYLAT", "BOYSAW", "BOYSPP")
# Each class's code, kind and plain name.
CLASSES: dict[str, tuple[int, Kind, str]] = {
    "DEPARE": (42, "depth", "water"),
    "DRGARE": (46, "depth", "a dredged area"),
    "UNSARE": (154, "depth", "unsurveyed water"),
    "SOUNDG": (129, "danger", "a sounding"),
    "OBSTRN": (86, "danger", "an obstruction"),
    "WRECKS": (159, "danger", "a wreck"),
    "UWTROC": (153, "danger", "a rock"),
    "MARCUL": (82, "danger", "a marine farm"),
    "FSHFAC": (55, "danger", "fishing gear"),
    "LNDARE": (71, "land", "land"),
    "SLCONS": (122, "structure", "a pier or shore works"),
    "PONTON": (95, "structure", "a pontoon"),
    "HULKES": (65, "structure", "a hulk"),
    "FLODOC": (57, "structure", "a floating dock"),
    "DRYDOC": (47, "structure", "a dry dock"),
    "MORFAC": (84, "structure", "a dolphin or mooring"),
    "PILPNT": (90, "structure", "a pile"),
    "PYLONS": (98, "structure", "a pylon"),
    "OFSPLF": (87, "structure", "a platform"),
    "DAMCON": (38, "structure", "a dam"),
    "GATCON": (61, "structure", "a gate"),
    "CAUSWY": (26, "structure", "a causeway"),
    "DYKCON": (49, "structure", "a dyke"),
    "OILBAR": (89, "structure", "an oil barrier"),
    "LOGPON": (80, "structure", "a log pond"),
    "GRIDRN": (62, "structure", "a gridiron"),
    "FNCLNE": (52, "structure", "a fence or wall"),
    "FORSTC": (59, "structure", "a fort"),
    "BUISGL": (12, "structure", "a building"),
    "SILTNK": (125, "structure", "a tank"),
    "LNDMRK": (74, "structure", "a tower or mast"),
    **{acronym: (5 + i, "mark", "a beacon") for i, acronym in enumerate(_MARKS)},
    **{acronym: (14 + i, "mark", "a buoy") for i, acronym in enumerate(_BUOYS)},
    "LITFLT": (76, "mark", "a light float"),
    "LITVES": (77, "mark", "a light vessel"),
    "BRIDGE": (11, "overhead", "a bridge"),
    "CBLOHD": (21, "overhead", "an overhead cable"),
    "PIPOHD": (93, "overhead", "an overhead pipe"),
    "CONVYR": (34, "overhead", "a conveyor"),
    "CTNARE": (27, "notice", "a caution area"),
    "RESARE": (112, "notice", "a restricted area"),
}
CODES = {acronym: entry[0] for acronym, entry in CLASSES.items()} | {"BERTHS": 10, "M_COVR": 302}

# CATBRG: opening, swing, lifting, bascule and draw bridges, and one that floats.
_OPENING, _PONTOON_BRIDGE = {2, 3, 4, 5, 7}, 6
# RESTRN: entry prohibited, entry restricted, and an area to be avoided.
_KEEP_OUT = {7: "entry is prohibited", 8: "entry is restricted", 14: "to be avoided"}
_LONGEST_NOTICE = 160


@dataclass(frozen=True)
class Meaning:
    """An object as a ship meets it. The fields are those of `Charted`."""

    kind: Kind
    name: str
    depth_m: float | None = None
    clearance_m: float | None = None


def number(attributes: Attributes, key: str) -> float | None:
    """An attribute's value, or None where the chart leaves it out."""
    try:
        value = float(attributes[key])
    except (KeyError, TypeError, ValueError):
        return None
    # Single precision, which some formats keep, would make 9.1 m a little more or less.
    return round(value, 3) if math.isfinite(value) else None


def text(attributes: Attributes, key: str) -> str:
    value = attributes.get(key)
    return " ".join(value.split()) if isinstance(value, str) else ""


def _listed(attributes: Attributes, key: str) -> set[int]:
    """A list of codes, however a format wrote it: [4, 5], "4,5", 4.0, or GDAL's "(2:4,5)"."""
    return {int(code) for code in re.findall(r"(?<![.\d])\d+(?![:\d])", str(attributes.get(key)))}


def meaning(acronym: str, attributes: Attributes) -> Meaning | None:
    """None for an object that neither stops a ship nor calls for a word."""
    _, kind, noun = CLASSES[acronym]
    own = text(attributes, "OBJNAM")
    named = f"{noun} '{own}'" if own else noun
    if acronym == "UNSARE":
        return Meaning(kind, noun)
    if kind == "depth":
        least, most = number(attributes, "DRVAL1"), number(attributes, "DRVAL2")
        if least is None:
            return Meaning(kind, f"{named} of unknown depth")
        span = f"{least:g} to {most:g} m" if most is not None and most > least else f"{least:g} m"
        return Meaning(kind, f"{'drying ground' if least < 0 else named} charted at {span}", least)
    if kind == "danger":
        depth = number(attributes, "VALSOU")
        return Meaning(
            kind, f"{named} of unknown depth" if depth is None else f"{named} at {depth:g} m", depth
        )
    if kind == "overhead":
        return _overhead(named, attributes)
    if acronym == "RESARE":
        rules = [rule for code, rule in _KEEP_OUT.items() if code in _listed(attributes, "RESTRN")]
        return Meaning(kind, f"{named} ({', '.join(rules)})") if rules else None
    if kind == "notice":
        notice = text(attributes, "INFORM")[:_LONGEST_NOTICE]
        return Meaning(kind, f"{named} ('{notice}')" if notice else named)
    return Meaning(kind, named)


def _overhead(named: str, attributes: Attributes) -> Meaning:
    category = _listed(attributes, "CATBRG")
    if _PONTOON_BRIDGE in category:
        return Meaning("structure", named)
    if category & _OPENING or number(attributes, "VERCOP") is not None:
        clearance, when = number(attributes, "VERCOP"), " when open"
    else:
        # A power line's safe clearance is less than its height.
        heights = [number(attributes, key) for key in ("VERCLR", "VERCSA", "VERCCL")]
        clearance, when = min((height for height in heights if height is not None), default=None), ""
    height = "unknown clearance" if clearance is None else f"{clearance:g} m clearance"
    return Meaning("overhead", f"{named} of {height}{when}", clearance_m=clearance)
