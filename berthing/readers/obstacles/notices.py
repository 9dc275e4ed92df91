"""What files show in the water that is no obstacle, and is not known to be harmless either."""

from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np
import shapely

from berthing.readers.shapes.features import parts
from berthing.scenario.nautical import Charted
from berthing.scenario.port import Obstacle

# Shapes are kept to this many metres. What stands out of the land by no more only edges it.
_GRID_M = 0.1


class Notice(NamedTuple):
    """`deck` is for a bridge, and `unchosen` for what the port's keys left out."""

    kind: Literal["notice", "overhead"]
    name: str
    clearance_m: float | None = None
    deck: bool = False
    unchosen: bool = False


def in_the_water(
    noticed: list[tuple[Notice, shapely.Geometry]], obstacles: list[Obstacle], window: shapely.Geometry
) -> tuple[Charted, ...]:
    """One record for each notice and dimension, of the parts that a ship could meet."""
    if not noticed:
        return ()
    water = window - shapely.union_all([obstacle.shape for obstacle in obstacles])
    shapely.prepare(water)
    groups = defaultdict(list)
    for notice, shape in noticed:
        # A ship may be wholly inside an area that was drawn as its outline.
        closed = notice.kind == "notice" and shape.is_closed and shapely.get_num_points(shape) > 3
        shape = shapely.make_valid(shapely.Polygon(shape) if closed else shape)
        for part in parts(shape & water) if water.intersects(shape) else ():
            dimension = shapely.get_dimensions(part)
            size = (np.inf, part.length, part.area / max(part.length, _GRID_M))[dimension]
            if size > _GRID_M and (dimension or not shape.length):
                groups[notice, dimension].append(part)
    kept = [
        (notice, shapely.set_precision(shapely.union_all(pieces).simplify(_GRID_M), _GRID_M))
        for (notice, _), pieces in groups.items()
    ]
    return tuple(
        Charted(
            kind=kind, name=name, clearance_m=clearance, wkt_m=shapely.to_wkt(shape, rounding_precision=1)
        )
        for (kind, name, clearance, *_), shape in kept
        if not shape.is_empty
    )
