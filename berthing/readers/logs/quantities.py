"""What a log may hold, and the names and units under which loggers write it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from berthing.physics.controls import Control
from berthing.readers.tables import column_name
from berthing.units import KNOT

# A unit's spellings, as `compact` leaves them, and its factor to SI.
Units = Mapping[str, float]
_DEG = math.radians(1)


def compact(text: str) -> str:
    """`Yaw rate [°/s]` and `yaw_rate_deg_s` are one name."""
    return column_name(re.sub("[°º˚]", " deg ", text).replace("%", " pct ")).replace("_", "")


def _units(spellings: dict[str, float]) -> Units:
    return {unit: factor for words, factor in spellings.items() for unit in words.split()}


SECONDS = _units(
    {
        "s sec secs seconds": 1,
        "ms msec": 1e-3,
        "us μs": 1e-6,
        "ns": 1e-9,
        "min": 60,
        "h hours": 3600,
        "days": 86400,
    }
)
LENGTH = _units({"m metres meters": 1, "km": 1e3, "cm": 0.01, "mm": 1e-3, "ft feet": 0.3048, "nmi": 1852})
ANGLE = _units({"deg degree degrees degt degtrue degn dege": _DEG, "rad radian radians": 1})
SPEED = _units(
    {
        "mps ms ms1 msec": 1,
        "kn kt kts knot knots": KNOT,
        "kmh kph": 1 / 3.6,
        "cms cmps": 0.01,
        "fts ftps": 0.3048,
        "mph": 0.44704,
    }
)
TURN_RATE = _units(
    {"degps degs degs1 degsec dps": _DEG, "degpm degmin": _DEG / 60, "radps rads rads1 radsec": 1}
)
_REVOLUTIONS = _units(
    {"rps revs 1s s1 hz": 1, "rpm revmin rmin 1min min1": 1 / 60, "radps rads": 1 / math.tau}
)
_FORCE = _units({"kn": 1e3, "n": 1, "mn": 1e6, "t tf tonnes": 9806.65, "kgf": 9.80665})


@dataclass(frozen=True, eq=False)
class Quantity:
    """`key` is its name in trajectory.csv. A column's name is one of `stems` and one of `units`."""

    key: str
    stems: tuple[str, ...]
    units: Units

    def unit_in(self, name: str) -> str | None:
        """The unit in a compact name of this quantity: "" if it has none, and None for any other name."""
        rests = (name.removeprefix(stem) for stem in self.stems if name.startswith(stem))
        return next((rest for rest in rests if name and (not rest or rest in self.units)), None)


def _quantity(key: str, stems: str, units: Units) -> Quantity:
    return Quantity(key, tuple(stems.split()), units)


# The last stem of many is that of Osaka University's free-running data.
TIME = _quantity(
    "t_s",
    "t time elapsed elapsedtime timestamp datetime utc timeutc utctime"
    " timestamputc datetimeutc unixtime epoch gpstime date",
    SECONDS,
)
NORTH = _quantity("north_m", "north northing xpositionmid", LENGTH)
EAST = _quantity("east_m", "east easting ypositionmid", LENGTH)
LATITUDE = _quantity("lat_deg", "lat latitude", ANGLE)
LONGITUDE = _quantity("lon_deg", "lon long lng longitude", ANGLE)
HEADING = _quantity("heading_deg", "heading hdg trueheading headingtrue gyroheading psi ψ psihat", ANGLE)
SURGE = _quantity("u_mps", "u surge surgespeed surgevelocity uvelo", SPEED)
SWAY = _quantity("v_mps", "v vm sway swayspeed swayvelocity vmvelo", SPEED)
YAW_RATE = _quantity("r_degps", "r yawrate rot rateofturn turnrate rangvelo", TURN_RATE)
TRUE_WIND = (
    _quantity("wind_mps", "wind truewind truewindspeed tws windspeed windvelotrue", SPEED),
    _quantity(
        "wind_from_deg", "windfrom truewinddirection truewinddir twd winddirection winddir winddirtrue", ANGLE
    ),
)
APPARENT_WIND = (
    _quantity(
        "apparent_wind_mps",
        "apparentwind apparentwindspeed aws relativewind relativewindspeed windvelorelativemid",
        SPEED,
    ),
    _quantity(
        "apparent_wind_from_deg",
        "apparentwindfrom apparentwindangle awa relativewindangle relativewinddirection winddirrelativemid",
        ANGLE,
    ),
)
MOTION = (TIME, NORTH, EAST, LATITUDE, LONGITUDE, HEADING, SURGE, SWAY, YAW_RATE, *TRUE_WIND, *APPARENT_WIND)
_SYNONYMS = {"rudder": ("delta", "deltarudder"), "propeller": ("prop", "shaft", "n", "nprop", "")}


def control_quantity(control: Control) -> Quantity:
    """A control may be logged in any unit of its kind."""
    stem, unit = compact(control.key.removesuffix(control.unit)), compact(control.unit)
    kinds = (("angle", ANGLE), ("speed", _REVOLUTIONS), ("thrust", _FORCE), ("order", {unit: control.to_si}))
    word, units = next(kind for kind in kinds if unit in kind[1])
    return Quantity(control.key, (stem, stem + word, *_SYNONYMS.get(stem, ())), units)
