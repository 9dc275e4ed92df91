"""The ship's domain and hull against straight edges, as the search sees them, and the water round the hull.

These are plain functions, which are compiled into the margins that call them.
"""

from math import cos, inf, sin, sqrt

from berthing.kernels.layout import EAST, NORTH, PSI, Floats, U, V
from berthing.kernels.shore import nearest_on_segment
from berthing.physics.current import effective_current
from berthing.physics.equations import Fields

# The domain in place: north, east, cos ψ, sin ψ, and its semi-axes towards the bow, the stern and abeam.
Placed = tuple[float, float, float, float, float, float, float]


def from_berth(rules: Fields, sample: Floats) -> float:
    return sqrt((sample[NORTH] - rules.berth_north) ** 2 + (sample[EAST] - rules.berth_east) ** 2)


def place_domain(rules: Fields, sample: Floats) -> Placed:
    """The long half swaps ends as u changes sign. Within half of `swap_speed` of that, both halves are long.

    The old one then shortens over `swap_speed`. If it began at once, the jump could hide between samples.
    """
    u, v = sample[U], sample[V]
    grown = min(max((sqrt(u * u + v * v) - rules.slow) / (rules.fast - rules.slow), 0.0), 1.0)
    short = rules.along_rest + grown * (rules.astern_fast - rules.along_rest)
    extra = grown * (rules.ahead_fast - rules.astern_fast)
    bow = short + extra * min(max(1.5 + u / rules.swap_speed, 0.0), 1.0)
    stern = short + extra * min(max(1.5 - u / rules.swap_speed, 0.0), 1.0)
    abeam = rules.abeam_rest + grown * (rules.abeam_fast - rules.abeam_rest)
    if rules.alongside:
        share = min(from_berth(rules, sample) / (2 * rules.half_length), 1.0)
        bow = rules.half_length + share * (bow - rules.half_length)
        stern = rules.half_length + share * (stern - rules.half_length)
        abeam = rules.half_breadth + share * (abeam - rules.half_breadth)
    return sample[NORTH], sample[EAST], cos(sample[PSI]), sin(sample[PSI]), bow, stern, abeam


def aboard(d: Placed, north: float, east: float) -> tuple[float, float]:
    """A point as (forward, starboard) of midship."""
    return (north - d[0]) * d[2] + (east - d[1]) * d[3], (east - d[1]) * d[2] - (north - d[0]) * d[3]


def vertex(corners: Floats, d: Placed, i: int) -> tuple[float, float]:
    return corners[i, 0] * (d[4] if corners[i, 0] >= 0 else d[5]), corners[i, 1] * d[6]


def _ellipse_gap(d: Placed, x0: float, y0: float, x1: float, y1: float) -> float:
    """Scale the domain to the unit circle, and measure along the normal at the segment's nearest point."""
    per_a, per_b = 1 / d[4], 1 / d[6]
    x, y = nearest_on_segment(x0 * per_a, y0 * per_b, x1 * per_a, y1 * per_b)
    if x < 0:
        per_a = 1 / d[5]
        x, y = nearest_on_segment(x0 * per_a, y0 * per_b, x1 * per_a, y1 * per_b)
    square = x * x + y * y + 1e-24
    return (square - sqrt(square)) / sqrt((x * per_a) ** 2 + (y * per_b) ** 2 + 1e-24 * per_b**2)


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


def domain_gap(
    rules: Fields, corners: Floats, d: Placed, a: tuple[float, float], b: tuple[float, float]
) -> float:
    """A lower bound on the domain's distance from a segment: exact at contact, negative past it."""
    if rules.elliptic:
        return _ellipse_gap(d, a[0], a[1], b[0], b[1])
    return _polygon_gap(corners, d, a[0], a[1], b[0], b[1])


def hull_gap(rules: Fields, fore: bool, a: tuple[float, float], b: tuple[float, float]) -> float:
    """The widest separation of a segment from the fore or the aft half of the hull, along their normals."""
    half, abeam = rules.half_length / 2, rules.half_breadth
    centre = half if fore else -half
    x0, x1, nx, ny = a[0] - centre, b[0] - centre, b[1] - a[1], a[0] - b[0]
    across = (abs(nx * x0 + ny * a[1]) - half * abs(nx) - abeam * abs(ny)) / sqrt(nx * nx + ny * ny)
    return max(across, max(min(x0, x1), -max(x0, x1)) - half, max(min(a[1], b[1]), -max(a[1], b[1])) - abeam)


def other_ship(ship: Floats, fixes: Floats, t: float) -> tuple[float, float, float, float]:
    """North, east, cos ψ and sin ψ of a row of (first fix, last fix, half length, half breadth)."""
    k, last = int(ship[0]), int(ship[1]) - 1
    while k < last and fixes[k + 1, 0] <= t:
        k += 1
    after = min(k + 1, last)
    share = min(max((t - fixes[k, 0]) / (fixes[after, 0] - fixes[k, 0] + 1e-300), 0.0), 1.0)
    north = fixes[k, 1] + share * (fixes[after, 1] - fixes[k, 1])
    east = fixes[k, 2] + share * (fixes[after, 2] - fixes[k, 2])
    psi = fixes[k, 3] + share * (fixes[after, 3] - fixes[k, 3])
    return north, east, cos(psi), sin(psi)


def corner_of(ship: Floats, pose: tuple[float, float, float, float], i: int) -> tuple[float, float]:
    """The (north, east) of such a ship's corner i, counting round it."""
    x, y = ship[2] if (i + 1) % 4 < 2 else -ship[2], ship[3] if i % 4 < 2 else -ship[3]
    return pose[0] + x * pose[2] - y * pose[3], pose[1] + x * pose[3] + y * pose[2]


def through_water(body: Fields, field: Floats, sample: Floats) -> tuple[float, float]:
    """(u, v) through the water, from the figures and the table of `conditions.packing.water`."""
    c, s = cos(sample[PSI]), sin(sample[PSI])
    u = sample[U] - body.current_north * c - body.current_east * s
    v = sample[V] - body.current_east * c + body.current_north * s
    if field.shape[1]:
        ue, ve, _ = effective_current(body, field[0], sample[NORTH], sample[EAST], c, s)
        return u - ue, v - ve
    return u, v
