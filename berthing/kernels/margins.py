"""By how many metres a ship keeps clear of land and of other ships, and within the speed limit."""

from math import cos, inf, sin, sqrt

from berthing.kernels.jit import inline, inner
from berthing.kernels.layout import (
    E0,
    E1,
    EAST,
    FIRST,
    GROUPS,
    LAST,
    N0,
    N1,
    NORTH,
    PSI,
    SKIP,
    SPEED,
    TO_PORT,
    TO_STARBOARD,
    TRAFFIC,
    Fields,
    Floats,
    Ints,
    U,
    V,
    World,
)
from berthing.kernels.shore import aground, nearest_edge, nearest_on_segment, scan

# The domain in place: north, east, cos ψ, sin ψ, and its semi-axes towards the bow, the stern and abeam.
Placed = tuple[float, float, float, float, float, float, float]
# `which` holds an edge for each group, then how many edges the domain touches, then those edges.
TOUCHED = GROUPS


@inline
def which_size(world: World) -> int:
    return TOUCHED + 1 + len(world.edges)


@inline
def place(rules: Fields, sample: Floats) -> Placed:
    """The long half swaps ends as u changes sign. Within `swap_speed` of that, both halves are long."""
    u, v = sample[U], sample[V]
    grown = min(max((sqrt(u * u + v * v) - rules.slow) / (rules.fast - rules.slow), 0.0), 1.0)
    short = rules.along_rest + grown * (rules.astern_fast - rules.along_rest)
    extra = grown * (rules.ahead_fast - rules.astern_fast)
    bow = short + extra * min(max(1 + u / rules.swap_speed, 0.0), 1.0)
    stern = short + extra * min(max(1 - u / rules.swap_speed, 0.0), 1.0)
    abeam = rules.abeam_rest + grown * (rules.abeam_fast - rules.abeam_rest)
    return sample[NORTH], sample[EAST], cos(sample[PSI]), sin(sample[PSI]), bow, stern, abeam


@inline
def aboard(d: Placed, north: float, east: float) -> tuple[float, float]:
    """A point as (forward, starboard) of midship."""
    return (north - d[0]) * d[2] + (east - d[1]) * d[3], (east - d[1]) * d[2] - (north - d[0]) * d[3]


@inline
def vertex(corners: Floats, d: Placed, i: int) -> tuple[float, float]:
    return corners[i, 0] * (d[4] if corners[i, 0] >= 0 else d[5]), corners[i, 1] * d[6]


@inline
def _ellipse_gap(d: Placed, x0: float, y0: float, x1: float, y1: float) -> float:
    """Scale the domain to the unit circle, and measure along the normal at the segment's nearest point."""
    per_a, per_b = 1 / d[4], 1 / d[6]
    x, y = nearest_on_segment(x0 * per_a, y0 * per_b, x1 * per_a, y1 * per_b)
    if x < 0:
        per_a = 1 / d[5]
        x, y = nearest_on_segment(x0 * per_a, y0 * per_b, x1 * per_a, y1 * per_b)
    square = x * x + y * y + 1e-24
    return (square - sqrt(square)) / sqrt((x * per_a) ** 2 + (y * per_b) ** 2 + 1e-24 * per_b**2)


@inner
def _polygon_gap(corners: Floats, d: Placed, x0: float, y0: float, x1: float, y1: float) -> float:
    """The widest separation along the segment's normal or the normal of one of the domain's sides."""
    scale = (1.0 if x0 * y1 > x1 * y0 else -1.0) / sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
    mx, my = (y1 - y0) * scale, (x0 - x1) * scale
    across, widest = inf, -inf
    ax, ay = vertex(corners, d, len(corners) - 1)
    for i in range(len(corners)):
        bx, by = vertex(corners, d, i)
        nx, ny = by - ay, ax - bx
        beyond = min(nx * (x0 - bx) + ny * (y0 - by), nx * (x1 - bx) + ny * (y1 - by))
        widest = max(widest, beyond / sqrt(nx * nx + ny * ny))
        across = min(across, mx * (x0 - bx) + my * (y0 - by))
        ax, ay = bx, by
    return max(widest, across)


@inline
def _gap(rules: Fields, corners: Floats, d: Placed, a: tuple[float, float], b: tuple[float, float]) -> float:
    """A lower bound on the domain's distance from a segment: exact at contact, negative past it."""
    if rules.elliptic:
        return _ellipse_gap(d, a[0], a[1], b[0], b[1])
    return _polygon_gap(corners, d, a[0], a[1], b[0], b[1])


@inline
def _ends(edges: Floats, d: Placed, i: int) -> tuple[tuple[float, float], tuple[float, float]]:
    return aboard(d, edges[i, N0], edges[i, E0]), aboard(d, edges[i, N1], edges[i, E1])


@inline
def _land(world: World, d: Placed, margins: Floats, which: Ints) -> None:
    rules, nodes = world.rules[0], world.nodes
    per_bow, per_stern, per_beam = (
        1 / (d[4] + rules.horizon),
        1 / (d[5] + rules.horizon),
        1 / (d[6] + rules.horizon),
    )
    node = which[TOUCHED] = 0
    while node < len(nodes):
        half_n, half_e = (nodes[node, N1] - nodes[node, N0]) / 2, (nodes[node, E1] - nodes[node, E0]) / 2
        x, y = aboard(d, nodes[node, N0] + half_n, nodes[node, E0] + half_e)
        dx = max(abs(x) - abs(d[2]) * half_n - abs(d[3]) * half_e, 0.0) * (per_bow if x > 0 else per_stern)
        dy = max(abs(y) - abs(d[3]) * half_n - abs(d[2]) * half_e, 0.0) * per_beam
        if not (dx * dx + dy * dy if rules.elliptic else max(dx, dy)) < 1:
            node = int(nodes[node, SKIP])
            continue
        for i in range(int(nodes[node, FIRST]), int(nodes[node, LAST])):
            a, b = _ends(world.edges, d, i)
            gap = _gap(rules, world.corners, d, a, b)
            if gap < 0:
                which[TOUCHED + 1 + which[TOUCHED]] = i
                which[TOUCHED] += 1
            if gap < rules.horizon:
                side = TO_STARBOARD if nearest_on_segment(a[0], a[1], b[0], b[1])[1] > 0 else TO_PORT
                if gap < margins[side]:
                    margins[side], which[side] = gap, i
        node += 1


@inner
def _traffic(world: World, d: Placed, t: float) -> float:
    least, fixes = inf, world.fixes
    for ship in world.ships:
        k, last = int(ship[0]), int(ship[1]) - 1
        while k < last and fixes[k + 1, 0] <= t:
            k += 1
        after = min(k + 1, last)
        share = min(max((t - fixes[k, 0]) / (fixes[after, 0] - fixes[k, 0] + 1e-300), 0.0), 1.0)
        north, east = (
            fixes[k, 1] + share * (fixes[after, 1] - fixes[k, 1]),
            fixes[k, 2] + share * (fixes[after, 2] - fixes[k, 2]),
        )
        psi = fixes[k, 3] + share * (fixes[after, 3] - fixes[k, 3])
        c, s, x, y = cos(psi), sin(psi), ship[2], ship[3]
        a = aboard(d, north + x * c - y * s, east + x * s + y * c)
        for side in range(4):
            x, y = (-x, y) if side % 2 == 0 else (x, -y)
            b = aboard(d, north + x * c - y * s, east + x * s + y * c)
            least, a = min(least, _gap(world.rules[0], world.corners, d, a, b)), b
    return least


@inner
def _speed(world: World, sample: Floats) -> float:
    """Outside a zone its limit rises steeply with distance, which keeps the margin continuous."""
    rules, north, east = world.rules[0], sample[NORTH], sample[EAST]
    limit = rules.approach_speed + rules.approach_gain * sqrt(
        (north - rules.berth_north) ** 2 + (east - rules.berth_east) ** 2
    )
    for zone in world.zones:
        square, _, crossings = scan(world.zone_edges, zone[0], zone[1], north, east)
        limit = min(limit, zone[2] + (0.0 if crossings % 2 else rules.zone_gain * sqrt(square)))
    return rules.speed_weight * (limit - sqrt(sample[U] ** 2 + sample[V] ** 2))


@inline
def all_margins(world: World, t: float, sample: Floats, touched: bool, margins: Floats, which: Ints) -> bool:
    """Each group's margin, up to the rules' horizon, and for land the edge that sets it.

    Returns whether the domain touches land. Given that for the sample before, it need seldom ask whether
    the midship is aground, since a ship gets there only across the shore.
    """
    rules, north, east = world.rules[0], sample[NORTH], sample[EAST]
    for group in range(GROUPS):
        margins[group], which[group] = rules.horizon, 0
    d = place(rules, sample)
    _land(world, d, margins, which)
    touching = min(margins[TO_PORT], margins[TO_STARBOARD]) < 0
    if (touched or touching) and aground(world.nodes, world.edges, north, east):
        # A negative edge marks the way back to the water.
        depth, edge = nearest_edge(world.nodes, world.edges, north, east, 0)
        for side in (TO_PORT, TO_STARBOARD):
            margins[side], which[side] = -depth - d[6], -1 - edge
        touching = True
    if len(world.ships):
        margins[TRAFFIC] = min(rules.horizon, _traffic(world, d, t))
    if len(world.zones) or rules.approach_speed < inf:
        margins[SPEED] = min(rules.horizon, _speed(world, sample))
    return touching


@inner
def one_margin(world: World, t: float, sample: Floats, group: int, edge: int) -> float:
    """The margin of a contact that `all_margins` found, for differentiating."""
    if group == SPEED:
        return _speed(world, sample)
    d = place(world.rules[0], sample)
    if group == TRAFFIC:
        return _traffic(world, d, t)
    if edge < 0:
        return -sqrt(scan(world.edges, -1.0 - edge, -1.0 * edge, d[0], d[1])[0]) - d[6]
    a, b = _ends(world.edges, d, edge)
    return _gap(world.rules[0], world.corners, d, a, b)
