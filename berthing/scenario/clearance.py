"""Exact distances between outlines and land, on shapely alone."""

import threading

import numpy as np
import shapely

from berthing.scenario.domain import Domain
from berthing.scenario.port import Port
from berthing.units import Array

_MOST_PROBES = 1000
# The last area that each thread measured against, since threads cannot share a prepared geometry.
_latest = threading.local()


def shapes(domain: Domain, states: Array) -> np.ndarray:
    """What must stay clear at each state: the paper's bare vertices, or else the whole area."""
    outlines = domain.outline(states)
    return shapely.multipoints(outlines) if domain.form == "paper" else shapely.polygons(outlines)


def no_go(port: Port) -> shapely.Geometry:
    """The obstacles, and everything off the chart."""
    blocked = port.land
    if port.chart:
        chart = port.chart.shape
        blocked = blocked | (chart.buffer(100 * chart.length, join_style="mitre") - chart)
    shapely.prepare(blocked)
    return blocked


def _indexed(blocked: shapely.Geometry | np.ndarray) -> shapely.Geometry | np.ndarray:
    """The edges of an area, prepared. GEOS finds nearest points by an index only on prepared lines."""
    if not isinstance(blocked, shapely.Polygon | shapely.MultiPolygon):
        return blocked
    if getattr(_latest, "area", None) is not blocked:
        _latest.area, _latest.edges = blocked, blocked.boundary
        shapely.prepare(_latest.edges)
    return _latest.edges


def gaps(blocked: shapely.Geometry | np.ndarray, outlines: np.ndarray) -> Array:
    """Each outline's distance from `blocked`: zero on contact, infinite if there is nothing to hit."""
    lengths = np.nan_to_num(shapely.length(shapely.shortest_line(_indexed(blocked), outlines)), nan=np.inf)
    return np.where(shapely.intersects(blocked, outlines), 0.0, lengths)


def signed_gap(blocked: shapely.Geometry, outline: shapely.Geometry) -> tuple[float, Array]:
    """The distance to `blocked`, or minus the depth of the overlap, and the point of it in question."""
    if not blocked.intersects(outline):
        line = shapely.shortest_line(_indexed(blocked), outline)
        return line.length, shapely.get_coordinates(line)[0]
    overlap = blocked & outline
    points = shapely.get_coordinates(overlap.segmentize(overlap.length / 200) if overlap.area else overlap)
    # A jagged overlap has corners by the thousand, and a sample of them tells its depth.
    points = points[:: len(points) // _MOST_PROBES + 1]
    depth = gaps(_indexed(blocked), shapely.points(points))
    if outline.area:
        depth = np.maximum(depth, shapely.distance(outline.boundary, shapely.points(points)))
    return -float(depth.max()), points[depth.argmax()]


def name_at(port: Port, point: Array) -> str:
    """What stands at a point of `no_go`."""
    things = [(obstacle.shape, obstacle.name or "an obstacle") for obstacle in port.obstacles]
    spot = shapely.Point(point)
    if port.chart and not port.chart.shape.contains(spot):
        things.append((spot, "the chart's edge"))
    elif port.chart:
        things.append((port.chart.shape.exterior, "the chart's edge"))
    return port.name_of(min(things, key=lambda thing: thing[0].distance(spot))[1], point)
