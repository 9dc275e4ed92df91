"""A file of obstacles with the keys that say how to read it, and the place that it is read for."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator

from berthing.record import Positive, Record
from berthing.scenario.port import Chart

# Land is near a manoeuvre within this distance of it, or this many ship lengths if that is more. A wrong
# coordinate system puts it tens of kilometres off.
_NEAR_M, _NEAR_L = 2000.0, 10.0
# A berth further than this many ship lengths from everything is at no quay.
QUAY_L = 3.0


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


_Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
_Values = Annotated[tuple[str, ...], BeforeValidator(lambda value: [str(one) for one in _listed(value)])]


class ObstacleKeys(Record):
    """These keys stand in the port for all its files, or beside one `file` for that alone."""

    shapes: Literal["land", "water", "shore"] = "land"
    line_width_m: Positive | None = None
    point_width_m: Positive | None = None
    crs: str | None = None
    first_axis: Literal["east", "north"] | None = None
    layer: _Names = ()
    keep: dict[str, _Values] | None = None
    drop: dict[str, _Values] | None = None
    group_by: _Names = ()
    encoding: str | None = None


class ObstacleFile(ObstacleKeys):
    file: Path


@dataclass(frozen=True)
class Site:
    """Where the manoeuvre is, in metres. `open_water` says that no land need be near it.

    `charted` says that a nautical chart gives the land.
    """

    berth: tuple[float, float] = (0.0, 0.0)
    entrance: tuple[float, float] = (0.0, 0.0)
    length_m: float = 150.0
    chart: Chart | None = None
    open_water: bool = False
    air_draft_m: float | None = None
    charted: bool = False

    @property
    def ends(self) -> shapely.MultiPoint:
        return shapely.MultiPoint([self.berth, self.entrance])

    @property
    def track(self) -> shapely.Geometry:
        """The straight line from the berth to the entrance."""
        return self.ends.convex_hull

    @property
    def near_m(self) -> float:
        return max(_NEAR_M, _NEAR_L * self.length_m)
