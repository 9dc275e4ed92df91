"""What a log may hold."""

from collections.abc import Sequence

from berthing.physics.controls import Control
from berthing.readers.tables.places import LATITUDE, LONGITUDE
from berthing.readers.tables.quantities import Quantity

_LARGEST = 1e9
# For the unit of each kind of control: the unit in which it is read, and the word for it in a heading.
_KINDS = {"deg": ("rad", "angle"), "rps": ("rps", "speed"), "rpm": ("rps", "speed"), "kN": ("N", "thrust")}


def _quantity(key: str, unit: str, term: str = "", **others: str) -> Quantity:
    """`key` is its name in trajectory.csv."""
    return Quantity(key, term or key, unit, -_LARGEST, _LARGEST, first=True, **others)  # type: ignore[arg-type]


TIME = _quantity("t_s", "s")
NORTH, EAST = (_quantity(key, "m", assumed="m") for key in ("north_m", "east_m"))
HEADING = _quantity("heading_deg", "rad")
SURGE, SWAY, YAW_RATE = _quantity("u_mps", "mps"), _quantity("v_mps", "mps"), _quantity("r_degps", "radps")
TRUE_WIND, APPARENT_WIND = (
    (_quantity(f"{wind}_mps", "mps"), _quantity(f"{wind}_from_deg", "rad"))
    for wind in ("wind", "apparent_wind")
)
MOTION = (TIME, NORTH, EAST, LATITUDE, LONGITUDE, HEADING, SURGE, SWAY, YAW_RATE, *TRUE_WIND, *APPARENT_WIND)


def control_quantities(controls: Sequence[Control]) -> dict[Quantity, Control]:
    """A control may be logged in any unit of its kind. A pod has two that share its name."""
    stems, found = [control.key.rpartition("_")[0] for control in controls], {}
    for stem, control in zip(stems, controls, strict=True):
        unit, word = _KINDS.get(control.unit, (control.unit, "order"))
        own = f"{stem}_{word}" if stems.count(stem) > 1 else stem
        found[_quantity(control.key, unit, stem, names=f"{stem} {stem}_{word}", short=own)] = control
    return found
