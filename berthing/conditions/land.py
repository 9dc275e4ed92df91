"""The ship's domain and its hull keep clear of land, of unsafe water and of the chart's edge."""

from collections.abc import Iterator
from functools import partial
from math import sqrt

import numpy as np
import shapely

from berthing.conditions import packing
from berthing.conditions.clearance import Clearance, found_by_outline
from berthing.conditions.condition import Condition, Finding, Sampling, Step, Term
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, Floats, U, V
from berthing.kernels.outline import Placed, aboard, domain_gap, hull_gap, place_domain, vertex
from berthing.kernels.shore import (
    E0,
    E1,
    FIRST,
    LAST,
    N0,
    N1,
    SKIP,
    aground,
    crosses,
    nearest_edge,
    nearest_on_segment,
    scan,
)
from berthing.scenario import approach
from berthing.scenario.clearance import name_at, no_go
from berthing.scenario.domain import Domain
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# The margins: to either side of the domain, and going alongside, from each half of the hull.
_TO_PORT, _TO_STARBOARD, _FORE, _AFT = range(4)


class Land(Condition):
    def terms(self, sampling: Sampling) -> Iterator[Term]:
        yield shore_term("land", self.scenario, self.scenario.ship_domain, self.scenario.water, sampling)

    def check(self, schedule: Schedule, track: Track) -> Finding:
        return found_by_outline(self.scenario, partial(clearance_from_land, self.scenario, track=track))


def shore_term(
    name: str, scenario: Scenario, outline: Domain, water: shapely.Geometry, sampling: Sampling
) -> Term:
    """The margins by which an outline keeps within an area of water."""
    figures, corners = packing.domain(scenario, outline, sampling)
    return Term(
        name,
        _margins if sampling.horizon else _penetration,
        figures,
        (*packing.shore(water, scenario.ship.length_m), corners),
        reads=(NORTH, EAST, PSI, *(U, V) * (outline.form != "hull")),
        groups=4 if scenario.alongside else 2,
        spare=packing.THINNING_L * scenario.ship.length_m,
    )


def clearance_from_land(scenario: Scenario, outline: Domain, track: Track) -> Clearance | None:
    """The closest that an outline comes to land or to the chart's edge."""
    blocked = no_go(scenario.port)
    return None if blocked.is_empty else clearance_from(scenario, blocked, outline, track)


def clearance_from(scenario: Scenario, blocked: shapely.Geometry, outline: Domain, track: Track) -> Clearance:
    def placed(t: Array) -> approach.Placed:
        states = track.states_at(t)
        return approach.Placed(states[..., :3], outline.semi_axes(states))

    shapely.prepare(blocked)
    closest = approach.closest_approach(outline, placed, float(track.t[-1]), blocked, float(track.t[1]))
    return Clearance.at(track, closest, name_at(scenario.port, closest.point), np.array(closest.point))


def _ends(edges: Floats, d: Placed, i: int) -> tuple[tuple[float, float], tuple[float, float]]:
    return aboard(d, edges[i, N0], edges[i, E0]), aboard(d, edges[i, N1], edges[i, E1])


def _walk(p: Fields, d: Placed, step: Step, vertices: int) -> int:
    """Measure to each edge within the horizon, and name the nearest as the contact.

    Returns a bit for each of the first `vertices` that an odd number of edges part from the midship.
    """
    (nodes, edges, corners, _), out = step.tables, step.out
    # Only where the domain has shrunk do the hull's corners stick out of it.
    exposed = p.alongside and (p.half_length / min(d[4], d[5])) ** 2 + (p.half_breadth / d[6]) ** 2 > 0.8
    reach = p.horizon + (p.half_length / 2 if exposed else 0.0)
    per_bow, per_stern, per_beam = 1 / (d[4] + reach), 1 / (d[5] + reach), 1 / (d[6] + reach)
    node = parted = 0
    while node < len(nodes):
        half_n, half_e = (nodes[node, N1] - nodes[node, N0]) / 2, (nodes[node, E1] - nodes[node, E0]) / 2
        x, y = aboard(d, nodes[node, N0] + half_n, nodes[node, E0] + half_e)
        dx = max(abs(x) - abs(d[2]) * half_n - abs(d[3]) * half_e, 0.0) * (per_bow if x > 0 else per_stern)
        dy = max(abs(y) - abs(d[3]) * half_n - abs(d[2]) * half_e, 0.0) * per_beam
        if not (dx * dx + dy * dy if p.elliptic else max(dx, dy)) < 1:
            node = int(nodes[node, SKIP])
            continue
        for i in range(int(nodes[node, FIRST]), int(nodes[node, LAST])):
            a, b = _ends(edges, d, i)
            gap = domain_gap(p, corners, d, a, b)
            for j in range(vertices if gap < 0 else 0):
                x, y = vertex(corners, d, j)
                parted ^= int(crosses(edges, i, d[0], d[1], x * d[2] - y * d[3], x * d[3] + y * d[2])) << j
            if gap < p.horizon:
                side = _TO_STARBOARD if nearest_on_segment(a[0], a[1], b[0], b[1])[1] > 0 else _TO_PORT
                if gap < out[side]:
                    out[side], step.contacts[side] = gap, i
            for group in range(_FORE, _AFT + 1 if exposed else 0):
                gap = hull_gap(p, group == _FORE, a, b)
                if gap < out[group]:
                    out[group], step.contacts[group] = gap, i
        node += 1
    return parted


def _measure(p: Fields, d: Placed, step: Step, vertices: int) -> int:
    """A ship gets aground only across the shore, so that is asked only if it touches now or did before."""
    nodes, edges, out = step.tables[0], step.tables[1], step.out
    touched = out[_TO_PORT] < 0 or out[_TO_STARBOARD] <= 0
    for group in range(len(out)):
        out[group], step.contacts[group] = p.horizon, 0
    parted = _walk(p, d, step, vertices)
    if (touched or min(out[_TO_PORT], out[_TO_STARBOARD]) < 0) and aground(nodes, edges, d[0], d[1]):
        # A negative edge marks the way back to the water.
        depth, edge = nearest_edge(nodes, edges, d[0], d[1], 0)
        for side in (_TO_PORT, _TO_STARBOARD):
            out[side], step.contacts[side] = -depth - d[6], -1 - edge
        return ~parted
    return parted


def _margins(p: Fields, step: Step) -> None:
    d, edges, group = place_domain(p, step.x), step.tables[1], step.known
    if group < 0:
        _measure(p, d, step, 0)
        return
    edge = step.contacts[group]
    if edge < 0:
        step.out[group] = -sqrt(scan(edges, -1.0 - edge, -1.0 * edge, d[0], d[1])[0]) - d[6]
    else:
        a, b = _ends(edges, d, edge)
        step.out[group] = (
            hull_gap(p, group == _FORE, a, b) if group >= _FORE else domain_gap(p, step.tables[2], d, a, b)
        )


def _penetration(p: Fields, step: Step) -> None:
    """As in the paper's C, the vertices' depths in obstacles; and the depth of what enters a solid domain."""
    (nodes, edges, corners, _), out, d = step.tables, step.out, place_domain(p, step.x)
    inside = _measure(p, d, step, len(corners))
    entered, hint = min(out[_TO_PORT], 0.0) + min(out[_TO_STARBOARD], 0.0), step.contacts[_TO_PORT]
    # A margin of zero or less tells the next step that the domain touches.
    out[_TO_PORT], out[_TO_STARBOARD] = p.solid * entered, 0.0 if entered < 0 else 1.0
    hint = max(hint, -1 - hint)
    for j in range(len(corners) if inside else 0):
        if inside >> j & 1:
            x, y = vertex(corners, d, j)
            depth, hint = nearest_edge(
                nodes, edges, d[0] + x * d[2] - y * d[3], d[1] + x * d[3] + y * d[2], hint
            )
            out[_TO_PORT] -= depth
