"""A port in metres. Every point, in shapely geometry too, is (north, east)."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import Field, model_validator

from berthing.record import Bearing, NonNegative, Number, Positive, Record
from berthing.scenario.depth.layers import ALLOWANCE_M
from berthing.scenario.depth.needs import Tide
from berthing.scenario.depth.records import Depths
from berthing.scenario.depth.seabed import Seabed, seabed_of
from berthing.scenario.frame import Origin, position
from berthing.scenario.nautical import UNSAFE, Charted, NauticalChart
from berthing.units import Array

Ring = Annotated[tuple[tuple[Number, Number], ...], Field(min_length=3)]
# A chart's land and structures stray by less than this share of what its depth areas do.
_FINER = 0.2


class Position(Record):
    north_m: Number
    east_m: Number

    @property
    def point(self) -> tuple[float, float]:
        return self.north_m, self.east_m


class Pose(Position):
    heading_deg: Bearing

    @property
    def heading(self) -> float:
        return math.radians(self.heading_deg)


class Area(Record):
    name: str = ""
    corners_m: Ring
    holes_m: tuple[Ring, ...] = ()

    @cached_property
    def shape(self) -> shapely.Geometry:
        """The outline as valid geometry, whatever its winding or self-contact."""
        polygon = shapely.Polygon(self.corners_m, self.holes_m)
        return shapely.make_valid(polygon, method="structure", keep_collapsed=False)

    @model_validator(mode="after")
    def _has_area(self) -> "Area":
        if self.shape.is_empty:
            raise ValueError(f"the corners of '{self.name}' enclose no area; give it some width")
        return self


class Obstacle(Area):
    """Land, a structure or restricted water."""


class SpeedZone(Area):
    """Water in which the midship's speed over the ground is limited."""

    limit_kn: Positive


class ApproachLimit(Record):
    """A limit on speed over the ground that grows linearly with the distance from the berth."""

    at_berth_kn: Positive
    gain_kn_per_km: NonNegative


class Chart(Record):
    """The rectangle outside which nothing is known and no plan may go."""

    north_m: tuple[Number, Number]
    east_m: tuple[Number, Number]

    @model_validator(mode="after")
    def _ordered(self) -> "Chart":
        if self.north_m[0] >= self.north_m[1] or self.east_m[0] >= self.east_m[1]:
            raise ValueError("write each range as [from, to], the smaller number first")
        return self

    @classmethod
    def of(cls, port: Mapping[str, Any]) -> "Chart | None":
        """The one among a port's keys."""
        return cls.parse(port["chart"], "port.chart") if "chart" in port else None

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.box(self.north_m[0], self.east_m[0], self.north_m[1], self.east_m[1])


class Port(Record):
    """A berth, the entrance that leads to it, and what stands in the way."""

    name: str
    berth: Pose
    entrance: Pose
    passage_width_m: Positive
    obstacles: tuple[Obstacle, ...] = ()
    origin: Origin | None = None
    chart: Chart | None = None
    waypoints: tuple[Position, ...] = ()
    speed_zones: tuple[SpeedZone, ...] = ()
    approach_limit: ApproachLimit | None = None
    depth_m: Positive | None = None
    tide_m: Tide = 0.0
    keel_clearance_m: NonNegative | None = None
    min_keel_clearance_m: NonNegative | None = None
    fender_m: NonNegative | None = None
    contact_mps: Positive | None = None
    min_clearance_m: NonNegative | None = None
    nautical: NauticalChart | None = None
    depths: Depths | None = None
    # What a file other than a chart shows in the water that is no obstacle, and is not known to be harmless.
    notices: tuple[Charted, ...] = ()

    @model_validator(mode="after")
    def _has_the_depths_that_it_needs(self) -> "Port":
        if self.tide_m and self.needed_m is None:
            raise ValueError(
                "tide_m counts from a nautical chart's datum, and the port has no such chart, survey or"
                " depth_zones; give the whole depth of water as port.depth_m instead"
            )
        if self.min_keel_clearance_m is not None and self.needed_m is None and not self.depth_m:
            raise ValueError(
                "min_keel_clearance_m needs a depth; give port.depth_m, a nautical chart, port.survey or"
                " port.depth_zones"
            )
        return self

    @property
    def needed_m(self) -> float | None:
        """The depth below chart datum for which safe water was drawn, if any was."""
        return self.depths.needed_m if self.depths else self.nautical.needs.depth_m if self.nautical else None

    @property
    def seabed(self) -> Seabed | None:
        """The depth from place to place, below chart datum. None where nothing gives one."""
        return seabed_of(self.depths, self.nautical, None if self.needed_m is not None else self.depth_m)

    @cached_property
    def land(self) -> shapely.Geometry:
        """All obstacles as one geometry."""
        return shapely.union_all([obstacle.shape for obstacle in self.obstacles])

    def water(self, window: shapely.Polygon) -> shapely.Geometry:
        """The charted free water inside `window`."""
        return (window & self.chart.shape if self.chart else window) - self.land

    def position(self, point: Array) -> str:
        """A point as people would look for it."""
        return position(self.origin, point)

    @property
    def unknown_water(self) -> str:
        return "uncharted water" if self.nautical else "unsurveyed water"

    def shoal_in(self, area: shapely.Geometry) -> Charted | None:
        """The shallowest water in an area, if it has less than is needed, placed at a point of the area."""
        if self.seabed is None or self.needed_m is None:
            return None
        (depth,), (source,) = self.seabed.least(np.array([area]))
        if not depth < self.needed_m - ALLOWANCE_M:
            return None
        layer = self.seabed.layers[source]
        spot = ((layer.shallower(depth + 0.01) & area) or area).representative_point()
        return Charted(kind="depth", name=layer.describe(depth), wkt_m=spot.wkt, depth_m=depth)

    def name_of(self, obstacle: str, point: Array) -> str:
        """What the obstacle of that name is at one of its points, where the depths or a chart can tell."""
        if obstacle != UNSAFE or self.needed_m is None:
            return obstacle
        spot, chart = shapely.Point(point), self.nautical
        thing = None
        if chart:
            thing = chart.nearest(spot, [one for one in chart.stopping() if one.kind != "depth"])
            width = max(chart.line_width_m, chart.point_width_m)
            if thing and thing.shape.dwithin(
                spot, _FINER * chart.thinning_m + width / 2 * (not thing.shape.area)
            ):
                return thing.name
            thing = chart.nearest(spot, chart.stopping())
        thing = self.shoal_in(spot.buffer(0.1)) or thing
        return thing.name if thing else self.unknown_water

    def summary(self) -> list[tuple[str, str]]:
        """Labelled lines on the depth and the nautical chart, for a port that has them."""
        lines = []
        if chart := self.nautical:
            lines += [("cell", cell) for cell in chart.cells]
        if self.needed_m is not None:
            safe = f"charted at {self.needed_m:.2f} m or more, with a tide of {self.tide_m:g} m"
            lines.append(("safe water", safe))
        if self.depth_m:
            lines.append(("depth", f"{self.depth_m:g} m for the whole manoeuvre, tide included"))
        for i, berth in enumerate(chart.berths if chart else ()):
            lines.append(("" if i else "named berths", str(berth)))
        return lines

    def __repr__(self) -> str:
        return f"Port({self.name!r}, {len(self.obstacles)} obstacles)"
