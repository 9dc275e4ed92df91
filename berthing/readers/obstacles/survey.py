"""What a port's files come to: obstacles in metres, and an account of how they were read."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from berthing.readers.shapes.features import parts
from berthing.scenario.jagged import buffered
from berthing.scenario.nautical import Charted
from berthing.scenario.port import Chart, Obstacle

# Widened lines and points get sixteen-sided ends that lie outside the true circle.
_QUARTER_SIDES = 4
_OUTSIDE = 1 / np.cos(np.pi / (4 * _QUARTER_SIDES))

# The names of obstacles that no feature of a file stands for.
AROUND_WATER = "outside the polygons of water"
COASTLINE = "the land side of the coastline"
UNKNOWN = "the area that the files say nothing of"

Role = Literal["line", "point", "skipped"]


@dataclass(frozen=True)
class Mark:
    """Something that was not read as plain land, in metres.

    It is a widened line or point, or a skipped feature.
    """

    role: Role
    name: str
    geometry: shapely.Geometry


@dataclass(frozen=True)
class Survey:
    """`notes` count what was changed or left out. `warnings` are what could make a plan wrong.

    `open_water` is the user's word that the berth need not be near any land. `fault` is a question
    that must be answered before planning, and that a picture helps to answer. `notices` are the port's.
    """

    obstacles: tuple[Obstacle, ...] = ()
    chart: Chart | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    marks: tuple[Mark, ...] = ()
    open_water: bool = False
    fault: str | None = None
    notices: tuple[Charted, ...] = ()


def widened(geometry: shapely.Geometry, width_m: float) -> shapely.Geometry:
    """A line or a point as an area at least `width_m` across."""
    return buffered(geometry, _OUTSIDE * width_m / 2, _QUARTER_SIDES)


def obstacles_of(name: str, geometry: shapely.Geometry) -> list[Obstacle]:
    """An obstacle for each polygon of a geometry in metres."""
    obstacles = []
    for polygon in (part for part in parts(geometry) if part.area):
        shell, *holes = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(polygon))
        fields = {"name": name, "corners_m": shell, "holes_m": holes}
        obstacles.append(Obstacle.parse(fields, f"obstacle '{name}'"))
    return obstacles
