"""Where a ship lies at a berth that a chart marks only by a point on its pier."""

import numpy as np
import shapely

from berthing.readers.shapes.features import parts
from berthing.scenario.domain import place, rectangle
from berthing.scenario.edges import area_edges
from berthing.scenario.port import Pose
from berthing.scenario.ship import Ship
from berthing.units import Array

# What should be clear, in L and B: the paper's domain at rest with a little to spare, or else the hull.
_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_DOMAIN, _HULL = np.c_[0.77 * np.cos(_ANGLES), 1.6 * np.sin(_ANGLES)], rectangle(1.02, 1.2)
# This many ship lengths of the middle body lie along a straight quay, within one length of the mark.
_ALONG_QUAY_L = 0.5
_SPACING_L = 0.04
# Where the foot of the quay is too shallow, the ship may lie this many breadths further out.
_FURTHER_B = np.linspace(0.01, 1, 5)
# A stretch of quay this many times nearer to another berth's mark belongs to that berth.
_NEIGHBOUR = 1.5
_PARALLEL = np.cos(np.radians(20))


def stand_off(
    marks: Array,
    heading_deg: float | None,
    entrance: Array,
    shore: shapely.Geometry,
    safe: shapely.Geometry,
    ship: Ship,
) -> Pose | None:
    """The pose nearest `marks[0]` that is parallel to a quay and in safe water. None if there is no quay.

    Failing safe water it is one clear of the shore, so that the refusal gives a tide, and failing that too
    the nearest. The bow points away from the entrance unless a heading is given.
    """
    mark = marks[0]
    spots, along = _quay_spots(mark, shore, ship)
    apart = np.linalg.norm(spots[:, None] - marks, axis=-1)
    own = apart[:, 0] <= _NEIGHBOUR * apart.min(axis=1)
    spots, along = spots[own], along[own]
    # The shore's rings have the water on this side.
    seaward = along[:, ::-1] * [1, -1]
    if heading_deg is None:
        inwards = np.where((along * (spots - entrance)).sum(axis=1) < 0, -1, 1)
        headings = np.arctan2(inwards * along[:, 1], inwards * along[:, 0])
    else:
        heading = np.radians(heading_deg)
        parallel = np.abs(along @ [np.cos(heading), np.sin(heading)]) >= _PARALLEL
        spots, seaward, headings = spots[parallel], seaward[parallel], np.full(parallel.sum(), heading)
    if not len(spots):
        return None
    around = shapely.Point(mark).buffer(3 * ship.length_m)
    safe, afloat = around & safe, around - shore
    size = [ship.outline_length_m, ship.breadth_m]
    for outline, water in ((_DOMAIN, safe), (_HULL, safe), (_DOMAIN, afloat), (_HULL, afloat)):
        offsets = (outline[:, 1].max() + _FURTHER_B) * ship.breadth_m
        points = (spots + offsets[:, None, None] * seaward).reshape(-1, 2)
        poses = np.c_[points, np.tile(headings, len(offsets))]
        poses = poses[np.argsort(np.hypot(*(points - mark).T), kind="stable")]
        shapely.prepare(water)
        fits = shapely.covers(water, shapely.polygons(place(outline * size, poses)))
        if fits.any():
            break
    north, east, heading = poses[fits.argmax()]
    return Pose(
        north_m=round(north, 2), east_m=round(east, 2), heading_deg=round(np.degrees(heading) % 360, 2)
    )


def _quay_spots(mark: Array, shore: shapely.Geometry, ship: Ship) -> tuple[Array, Array]:
    """Points along the quays that a mark may stand for, and the direction of the shore at each."""
    L, spot = ship.length_m, shapely.Point(mark)
    near = (shore & spot.buffer(3 * L)).simplify(0.1 * ship.breadth_m)
    outlines = shapely.orient_polygons(np.array([part for part in parts(near) if part.area], object))
    spots, along = [np.empty((0, 2))], [np.empty((0, 2))]
    for start, end in area_edges(outlines)[0]:
        length, end_room = np.hypot(*(end - start)), _ALONG_QUAY_L * L / 2
        points = (
            start + np.arange(end_room, length - end_room, _SPACING_L * L)[:, None] * (end - start) / length
        )
        points = points[np.hypot(*(points - mark).T) <= L]
        sight = shapely.shortest_line(spot, shapely.LineString([start, end]))
        short_of_it = shapely.LineString([spot, sight.interpolate(0.98, normalized=True)])
        # A quay across the water, or behind another, belongs to another berth.
        if len(points) and not short_of_it.crosses(near.boundary):
            spots.append(points)
            along.append(np.tile((end - start) / length, (len(points), 1)))
    return np.vstack(spots), np.vstack(along)
