"""A chart's named berths, and where a ship lies at one."""

from collections import Counter

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import text
from berthing.readers.nautical.cells import Cell
from berthing.readers.nautical.overlay import to_local
from berthing.record import suggest
from berthing.scenario.domain import place, rectangle
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import NamedBerth
from berthing.scenario.port import Pose
from berthing.scenario.ship import Ship
from berthing.units import Array

# What should be clear, as semi-axes in L and B: the paper's domain at rest with a little to spare, and
# failing that the hull.
_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_OUTLINES = (np.c_[0.77 * np.cos(_ANGLES), 1.6 * np.sin(_ANGLES)], rectangle(1.02, 1.2))
# A quay is a straight stretch of at least this many ship lengths, within one length of the berth's mark.
_SHORTEST_QUAY_L = 0.3
# Where the foot of the quay is too shallow, the ship may lie this many breadths further out.
_FURTHER_B = np.linspace(0, 1, 5)
_PARALLEL = np.cos(np.radians(20))


def named_berths(shared: list[tuple[Cell, shapely.Geometry]], origin: Origin) -> tuple[NamedBerth, ...]:
    """In order of name. Those that share one are numbered from west to east, as in `Pier 1/2`."""
    found = []
    for cell, share in shared:
        for berth in cell.features("BERTHS"):
            name = text(berth.attributes, "OBJNAM") or text(berth.attributes, "NOBJNM")
            if name and berth.shape and (shape := to_local(berth.shape, origin) & share):
                middle = (
                    shape.interpolate(0.5, normalized=True)
                    if shape.geom_type == "LineString"
                    else shape.centroid
                )
                found.append((name, *origin.to_lonlat(middle.coords[0]).round(7).tolist()))
    total, seen = Counter(name.lower() for name, _, _ in found), Counter[str]()
    berths = []
    for name, lon, lat in sorted(found, key=lambda berth: (berth[0].lower(), berth[1])):
        seen[name.lower()] += 1
        label = f"{name}/{seen[name.lower()]}" if total[name.lower()] > 1 else name
        berths.append(NamedBerth(name=label, lat=lat, lon=lon))
    return tuple(berths)


def pick(berths: tuple[NamedBerth, ...], name: str | None) -> NamedBerth:
    position = "give port.berth as {lat: ..., lon: ..., heading_deg: ...}"
    if not berths:
        raise InputError(
            f"port.berth {'is a name' if name else 'is missing'}, and the chart names no berths; {position}"
        )
    if name is None:
        raise InputError(
            f"port.berth is missing; {position}, or name one of: {', '.join(one.name for one in berths)}"
        )
    wanted = " ".join(name.lower().split())
    found = [one for one in berths if wanted in (one.name.lower(), one.name.lower().rpartition("/")[0])]
    if not found:
        raise InputError(
            f"port.berth: the chart has no berth '{name}'; {suggest(name, [one.name for one in berths])}"
        )
    if len(found) > 1:
        raise InputError(
            f"port.berth: {len(found)} berths are named '{name}'; choose from {', '.join(map(str, found))}"
        )
    return found[0]


def stand_off(
    mark: Array,
    heading_deg: float | None,
    entrance: Array,
    shore: shapely.Geometry,
    safe: shapely.Geometry,
    ship: Ship,
) -> Pose | None:
    """The pose nearest a berth's mark that is parallel to a quay, with the ship's domain in safe water.

    If there is none, it is the one with most safe water, which the checks will refuse with the reason. The
    bow points away from the entrance unless a heading is given. None means that there is no quay.
    """
    size = np.array([ship.length_m, ship.breadth_m])
    spots, along = _quay_spots(mark, shore, ship)
    ahead = spots - entrance if heading_deg is None else _direction(heading_deg)
    agreement = (along * ahead).sum(axis=1)
    # The shore's rings have the water on this side.
    seaward = along[:, ::-1] * [1, -1]
    headings = np.arctan2(*(along * np.where(agreement < 0, -1, 1)[:, None]).T[::-1])
    if heading_deg is not None:
        parallel = np.abs(agreement) >= _PARALLEL
        spots, seaward, headings = (
            spots[parallel],
            seaward[parallel],
            np.full(parallel.sum(), np.radians(heading_deg)),
        )
    if not len(spots):
        return None
    safe = safe & shapely.Point(mark).buffer(3 * ship.length_m)
    shapely.prepare(safe)
    for outline in _OUTLINES:
        offsets = (outline[:, 1].max() + 0.01 + _FURTHER_B) * ship.breadth_m
        points = (spots + offsets[:, None, None] * seaward).reshape(-1, 2)
        poses = np.c_[points, np.tile(headings, len(offsets))]
        poses = poses[np.argsort(np.hypot(*(points - mark).T), kind="stable")]
        if (fits := shapely.covers(safe, shapely.polygons(place(outline * size, poses)))).any():
            return _pose(poses[fits.argmax()])
    poses = np.c_[spots + _OUTLINES[0][:, 1].max() * ship.breadth_m * seaward, headings]
    outlines = shapely.polygons(place(_OUTLINES[0] * size, poses))
    ashore = shapely.area(shapely.intersection(outlines, shore & shapely.union_all(outlines)))
    return _pose(poses[np.lexsort((np.hypot(*(poses[:, :2] - mark).T), ashore))[0]])


def _direction(heading_deg: float) -> Array:
    return np.array([np.cos(np.radians(heading_deg)), np.sin(np.radians(heading_deg))])


def _pose(pose: Array) -> Pose:
    return Pose(
        north_m=round(pose[0], 2), east_m=round(pose[1], 2), heading_deg=round(np.degrees(pose[2]) % 360, 2)
    )


def _quay_spots(mark: Array, shore: shapely.Geometry, ship: Ship) -> tuple[Array, Array]:
    """Points along the quays that a mark may stand for, and the direction of the shore at each."""
    L, spot = ship.length_m, shapely.Point(mark)
    near = (shore & spot.buffer(3 * L)).simplify(0.1 * ship.breadth_m)
    rings = shapely.get_rings(
        shapely.orient_polygons(
            [part for part in shapely.get_parts(near) if part.area] or [shapely.Polygon()]
        )
    )
    spots, along = [np.empty((0, 2))], [np.empty((0, 2))]
    for corners in map(shapely.get_coordinates, rings):
        for start, edge in zip(corners, np.diff(corners, axis=0), strict=False):
            if (length := np.hypot(*edge)) < _SHORTEST_QUAY_L * L:
                continue
            # The midship stays abreast of the quay.
            points = start + np.linspace(0, 1, int(20 * length / L))[:, None] * edge
            points = points[np.hypot(*(points - mark).T) <= L]
            sight = shapely.shortest_line(spot, shapely.LineString([start, start + edge]))
            # A quay across the water, or behind another, belongs to another berth.
            if not shapely.LineString([mark, sight.interpolate(0.98, normalized=True).coords[0]]).crosses(
                near.boundary
            ):
                spots.append(points)
                along.append(np.tile(edge / length, (len(points), 1)))
    return np.vstack(spots), np.vstack(along)
