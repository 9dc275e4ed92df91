"""Land from what bounds it: lines along the shore, or polygons of water. All is in metres, (north, east).

A shore divides land from water only as far as it runs. So the plane is first cut down to a convex region
that holds the manoeuvre and no loose end. The lines cross that region from edge to edge, and split it
into faces that are each all land or all water. What was cut off is unknown, and no plan may go there.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy
import shapely

from berthing.errors import InputError
from berthing.readers.obstacles.request import Site
from berthing.readers.shapes.features import parts
from berthing.scenario.edges import line_edges
from berthing.units import Array

# Pieces whose ends miss each other by up to this many ship lengths are joined: no ship fits in between.
_JOIN_L = 0.1
# The land and the unknown reach this many times `Site.near_m` past all that was drawn.
_MARGIN = 5
# In ship lengths: how far lines overlap what they are to cross, and the widest seam between tiles of water.
_OVERLAP_L = 4e-4
# A line of no stated width and of more ship lengths than this may well be a shore.
LONG_L = 4.0
# A face is on the wrong side of a shore if it is so along more than this many ship lengths.
_CONFLICT_L = 0.5


@dataclass
class Shore:
    """`dangling` lines lie in the water, and divide nothing. `joins` counts the gaps that were closed."""

    land: shapely.Geometry
    water: shapely.Geometry
    unknown: shapely.Geometry = field(default_factory=shapely.Polygon)
    dangling: shapely.Geometry = field(default_factory=shapely.LineString)
    joins: int = 0
    warnings: list[str] = field(default_factory=list)


def _frame(drawn: list[shapely.Geometry], site: Site, margins: float) -> shapely.Polygon:
    bounds, margin = shapely.total_bounds([*drawn, site.ends]), margins * site.near_m
    return shapely.box(*(bounds[:2] - margin), *(bounds[2:] + margin))


def from_water(water: list[shapely.Geometry], site: Site, shore: Shore | None = None) -> Shore:
    """All is land but the polygons of water, and the sea of a `shore` where there is one."""
    seam, merged = _OVERLAP_L * site.length_m, shapely.union_all(water)
    if len(shapely.STRtree(water).query(water, "dwithin", seam).T) > len(water):
        # Tiles that meet in a T miss each other by millimetres once they are projected.
        merged = merged.buffer(seam, join_style="mitre").buffer(-seam, join_style="mitre")
    if shore is None:
        return Shore(_frame(water, site, _MARGIN) - merged, merged)
    shore.land, shore.unknown, shore.water = shore.land - merged, shore.unknown - merged, shore.water | merged
    return shore


def from_lines(
    directed: list[shapely.Geometry],
    undirected: list[shapely.Geometry],
    site: Site,
    place: Callable[[Array], str],
) -> Shore:
    """Land lies to the left of `directed` lines. Without those, the water is the entrance's side.

    `place` words a point for messages.
    """
    lines = [*directed, *undirected]
    chains, joins = _joined(parts(shapely.line_merge(shapely.union_all(lines))), site)
    # Whichever way it was drawn, a ring with neither end of the manoeuvre in it is an island.
    rings = [shapely.Polygon(chain) for chain in chains if chain.is_closed]
    islands = shapely.union_all([ring for ring in rings if not ring.intersects(site.ends)])
    loose = _loose_ends(chains)
    known, beyond = _known(_frame(lines, site, _MARGIN), loose, site)
    noded = parts(shapely.union_all([*chains, known.exterior]))
    faces, *stray = (np.array(parts(kind), object) for kind in shapely.polygonize_full(noded))
    inner = shapely.point_on_surface(faces)
    shapely.prepare(islands)
    faces = faces[shapely.contains(known, inner) & ~shapely.contains(islands, inner)]
    wet = _wet(faces, directed, islands, site, place)
    water = shapely.union_all(faces[wet])
    shore = Shore(shapely.union_all([*faces[~wet], islands & known]), water, joins=joins)
    if any(not chain.is_closed for chain in chains):
        shore.unknown = _frame(lines, site, _MARGIN + 1) - known
    shore.dangling = shapely.line_merge(
        shapely.MultiLineString(
            [line for line in parts(shapely.union_all(np.concatenate(stray)) & water) if line.length]
        )
    )
    entrance = shapely.Point(site.entrance)
    nearest = shapely.distance(chains, entrance).min()
    shore.warnings = [
        f"the shore stops at {place(end)}, short of the entrance, and nothing is known of the land beyond;"
        " extend the shore, or move the entrance in"
        for end in beyond
        if entrance.distance(shapely.Point(end)) <= nearest + site.length_m
    ][:1]
    shore.warnings += [
        f"the line of shore near {place(np.array(line.centroid.coords[0]))} has water on both sides, and is"
        " read as a wall; if land lies behind it, join it to the rest of the shore"
        for line in parts(shore.dangling)
        if line.length > LONG_L * site.length_m
    ][:1]
    return shore


def _ends(chains: list[shapely.Geometry]) -> tuple[Array, np.ndarray, np.ndarray]:
    """The points at which chains end, each chain's two as indices, and the indices that only one end has."""
    ends = shapely.get_coordinates(shapely.get_point(np.array(chains, object)[:, None], [0, -1]))
    nodes, index, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    return nodes, index.reshape(-1, 2), np.flatnonzero(counts == 1)


def _joined(chains: list[shapely.Geometry], site: Site) -> tuple[list[shapely.Geometry], int]:
    """The chains, with a link from each free end to another end, or else to a chain, that it nearly meets."""
    nodes, index, free = _ends(chains)
    reach, overlap = _JOIN_L * site.length_m, _OVERLAP_L * site.length_m
    owner = np.empty(len(nodes), int)
    owner[index] = np.arange(len(chains))[:, None]
    pairs = free[scipy.spatial.KDTree(nodes[free]).query_pairs(reach, output_type="ndarray")]
    links, waiting = [], set(free.tolist())
    for a, b in sorted(pairs.tolist(), key=lambda pair: np.hypot(*np.subtract(*nodes[pair]))):
        own_ends = owner[a] == owner[b] and chains[owner[a]].length < 3 * np.hypot(*(nodes[a] - nodes[b]))
        if {a, b} <= waiting and not own_ends:
            links.append(shapely.LineString(nodes[[a, b]]))
            waiting -= {a, b}
    tree = shapely.STRtree(chains)
    for node in sorted(waiting):
        spot = shapely.Point(nodes[node])
        others = [chains[i] for i in tree.query(spot, "dwithin", reach) if i != owner[node]]
        if others:
            way = np.diff(
                shapely.get_coordinates(shapely.shortest_line(spot, min(others, key=spot.distance))), axis=0
            )[0]
            links.append(
                shapely.LineString(
                    [nodes[node], nodes[node] + way * (1 + overlap / max(np.hypot(*way), 1e-9))]
                )
            )
    if not links:
        return chains, 0
    return parts(shapely.line_merge(shapely.union_all([*chains, *links]))), len(links)


def _loose_ends(chains: list[shapely.Geometry]) -> Array:
    """Of each connected shore, the two free ends furthest apart. Its other free ends are those of piers."""
    nodes, index, free = _ends(chains)
    links = scipy.sparse.coo_array((np.ones(len(index)), index.T.astype(np.int32)), shape=(len(nodes),) * 2)
    labels = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    loose = []
    for label in np.unique(labels[free]):
        own = nodes[free[labels[free] == label]]
        first = own[np.hypot(*(own - own[0]).T).argmax()]
        second = own[np.hypot(*(own - first).T).argmax()]
        # The free ends on a closed shore are all those of piers.
        rings = parts(shapely.polygonize([chains[i] for i in np.flatnonzero(labels[index[:, 0]] == label)]))
        if 4 * shapely.minimum_bounding_radius(rings).max(initial=0) <= np.hypot(*(first - second)):
            loose += [first, second]
    return np.reshape(loose, (-1, 2))


def _known(frame: shapely.Polygon, loose: Array, site: Site) -> tuple[shapely.Polygon, list[Array]]:
    """The frame, cut off at each loose end square to the way there, and the ends short of the entrance.

    The way is that from the berth or, where that would cut off the entrance, from the track's nearest point.
    """
    overlap, berth, beyond = _OVERLAP_L * site.length_m, np.array(site.berth), []
    known = frame
    if site.chart and len(loose) and site.chart.shape.contains(site.ends):
        # A shore that was clipped to the chart may stop a hair short of its edge.
        known = frame & site.chart.shape.buffer(-overlap, join_style="mitre")
    for end in loose[shapely.distance(shapely.points(loose), site.track).argsort()]:
        if not known.contains(shapely.Point(end)):
            continue
        way = end - berth
        spare = (end - site.entrance) @ way / max(np.hypot(*way), overlap)
        if spare < site.length_m:
            way = end - shapely.get_coordinates(shapely.shortest_line(site.track, shapely.Point(end)))[0]
            beyond += [end] * bool(spare < 0)
        way = way / np.hypot(*way) if way.any() else np.array([1.0, 0.0])
        across, edge = frame.length * np.array([-way[1], way[0]]), end - overlap * way
        back = frame.length * way
        known &= shapely.Polygon([edge + across, edge - across, edge - across - back, edge + across - back])
    if not known.area:
        raise InputError("the shore's loose ends lie all round the berth; draw it whole, or join its pieces")
    return known, beyond


def _wet(
    faces: np.ndarray,
    directed: list[shapely.Geometry],
    islands: shapely.Geometry,
    site: Site,
    place: Callable[[Array], str],
) -> np.ndarray:
    """Which faces are water."""
    entered = shapely.intersects(faces, shapely.Point(site.entrance))
    edges = line_edges(shapely.segmentize(directed, site.length_m))[0]
    steps, middles = edges[:, 1] - edges[:, 0], edges.mean(axis=1)
    lengths = np.hypot(*steps.T)
    # With north first, this points to the left.
    left = 0.01 * _OVERLAP_L * site.length_m * steps[:, ::-1] * [1, -1] / np.maximum(lengths, 1e-12)[:, None]
    counted = lengths > 0
    for side in (left, -left):
        counted &= ~shapely.contains_xy(islands, *(middles + side).T)
    middles, left, lengths = middles[counted], left[counted], lengths[counted]
    landward, seaward = (
        shapely.STRtree(shapely.points(middles + side)).query(faces, "contains") for side in (left, -left)
    )
    dry, wet = (np.bincount(face, lengths[edge], len(faces)) for face, edge in (landward, seaward))
    torn = np.minimum(dry, wet) > _CONFLICT_L * site.length_m
    for i in np.flatnonzero(torn & shapely.intersects(faces, site.ends)):
        face, edge = landward if dry[i] < wet[i] else seaward
        spots = middles[edge[face == i]]
        raise InputError(
            f"the coastline contradicts itself near {place(spots[len(spots) // 2])}: a piece there runs the"
            " wrong way or has a gap. Land belongs on its left; turn the piece, or add what is missing"
        )
    return np.where(dry + wet > 0, (wet > dry) & ~torn, entered)
