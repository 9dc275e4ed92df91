"""A berthing as a nonlinear programme by direct multiple shooting, with a node at every RK4 step."""

import math
from typing import Any

import casadi as ca
import numpy as np
import shapely

from berthing.benchmark.peers.blocks import Repeated, block
from berthing.benchmark.peers.symbolic import edge_distance, rk4_step
from berthing.kernels.layout import ENERGY, PSI, U
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_model
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# Edges within this many ship lengths of a node of the first guess become constraints at that node.
_NEAR_L = 3.0
# The peer aims inside the tolerances as the search does, so that refining its plan is quick.
_TOLERANCE_USED = 0.85
# The last segment's length, in segments. It may run over, lest a count that is just short leave no plan.
_LAST_SEGMENT = (0.01, 1.5)


class Transcription:
    """The scaling and the compiled blocks, for a ship with no rate limits and no all-round actuators.

    Orders lie between −1 and 1, and revolutions are taken as n·|n|, which gives the force a slope at zero.
    """

    def __init__(self, scenario: Scenario, substeps: int) -> None:
        self.scenario, self.substeps = scenario, substeps
        L, speed, controls = scenario.ship.length_m, scenario.at_entrance[U], scenario.actuation.controls
        self.unit = np.array([L, L, 1, speed, speed, speed / L])
        self._scale = np.abs(scenario.limits).max(axis=0)
        self._squared = np.array([control.law == "revolutions" for control in controls])
        x, c, share = ca.SX.sym("x", ENERGY), ca.SX.sym("c", len(controls)), ca.SX.sym("share")
        settings = [
            scale * c[i] / ((c[i] ** 2 + 1e-4) ** 0.25 if self._squared[i] else 1)
            for i, scale in enumerate(self._scale)
        ]
        # In the last segment the parameter is 1, and the step is scaled to `share` of its length.
        last, edge = ca.SX.sym("last"), ca.SX.sym("edge", 4)
        h = scenario.problem.segment_s / substeps * (1 + last * (share - 1))
        end = rk4_step(search_model(scenario, substeps), x * self.unit, settings, h)
        self.step = block(ca.vertcat(x, c, share), last, -end / self.unit)
        self.clearance = block(x, edge, edge_distance(scenario.ship_domain, x * self.unit, edge))

    def encode(self, commands: Array) -> Array:
        shares = commands / self._scale
        return np.where(self._squared, shares * np.abs(shares), shares)

    def decode(self, orders: Array) -> Array:
        shares = np.where(self._squared, orders / (orders**2 + 1e-4) ** 0.25, orders)
        return (self._scale * shares).clip(*self.scenario.limits)


class Programme:
    """Minimise the length of the last of so many segments, from a first guess and its track.

    Unknowns and constraints are ordered by node. With `staged`, as Fatrop needs, each node within a segment
    carries its own copy of the segment's orders as further states.
    """

    def __init__(
        self, form: Transcription, guess: Schedule, track: Track, segments: int, staged: bool
    ) -> None:
        self._form, scenario, steps = form, form.scenario, form.substeps
        # The guess keeps its own timing if the last segment allows, and is stretched to fit if not.
        self._share = float(np.clip(guess.t_f / guess.segment_s - (segments - 1), 0.2, 1.0))
        t = np.append(0.0, np.repeat([*np.ones(segments - 1), self._share], steps).cumsum())
        t *= guess.t_f / t[-1]
        states, orders = track.states_at(t), form.encode(guess.at(t[steps // 2 :: steps]))
        self._unknowns: list[tuple[float, float, float]] = []
        self._bounds: list[tuple[float, float]] = []
        self._ones: list[tuple[int, int, float]] = []
        self._segments: list[list[int]] = []
        self.stages: dict[str, list[int]] = {"nx": [], "nu": [], "ng": []}
        nodes = [self._add_node(k, states, orders, staged) for k in range(len(states))]
        edges = _edges(scenario)
        lines, moves, clearances = shapely.linestrings(edges.reshape(-1, 2, 2)), [], []
        for k, (x, held) in enumerate(nodes):
            if k + 1 < len(nodes):
                (following, copies), last = nodes[k + 1], k // steps == segments - 1
                rows = [self._equal(place) for place in following]
                if staged and (k + 1) % steps:
                    for copy, place in zip(copies, held, strict=True):
                        self._ones.append((self._equal(copy), place, -1.0))
                # Before the last segment the share has no effect, so any unknown of this node stands for it.
                moves.append(([*x, *held] if last else [*x, *held, held[0]], rows, [float(last)]))
            reach = _NEAR_L * scenario.ship.length_m
            near = edges[shapely.dwithin(lines, shapely.Point(states[k, :2]), reach)] if k else []
            for edge in near:
                clearances.append((x, [len(self._bounds)], edge))
                self._bounds.append((1.0, math.inf))
            self.stages["ng"].append(len(near))
        self._repeated = [
            Repeated(own, *map(np.array, zip(*uses, strict=True)))
            for own, uses in ((form.step, moves), (form.clearance, clearances))
        ]
        names = ("x0", "lbx", "ubx", "lbg", "ubg")
        self.arguments = dict(
            zip(names, (*np.array(self._unknowns).T, *np.array(self._bounds).T), strict=True)
        )

    def _add(self, values: Any, low: Any, high: Any) -> list[int]:
        first = len(self._unknowns)
        self._unknowns += zip(*np.broadcast_arrays(values, low, high), strict=True)
        return list(range(first, len(self._unknowns)))

    def _equal(self, place: int) -> int:
        """A new equality constraint, in which this unknown has a coefficient of 1."""
        self._ones.append((len(self._bounds), place, 1.0))
        self._bounds.append((0.0, 0.0))
        return len(self._bounds) - 1

    def _add_node(self, k: int, states: Array, orders: Array, staged: bool) -> tuple[list[int], list[int]]:
        """The places of node k's state, and of the orders in force there."""
        form, scenario = self._form, self._form.scenario
        middle, slack = states[k].copy(), np.full(ENERGY, math.inf if k else 0.0)
        if k == len(states) - 1:
            middle, slack = scenario.goal, _TOLERANCE_USED * scenario.tolerances
            middle[PSI] += math.tau * round((states[k, PSI] - middle[PSI]) / math.tau)
        x = self._add(states[k] / form.unit, (middle - slack) / form.unit, (middle + slack) / form.unit)
        segment, within = divmod(k, form.substeps)
        held: list[int] = []
        if within:
            held = self._segments[-1]
            held = self._add([self._unknowns[i][0] for i in held], -math.inf, math.inf) if staged else held
        elif segment < len(orders):
            held = self._add(orders[segment], *form.encode(scenario.limits))
            held += self._add([self._share], *_LAST_SEGMENT) if segment == len(orders) - 1 else []
            self._segments.append(held)
        self.stages["nx"].append(ENERGY + (len(held) if within else 0))
        self.stages["nu"].append(0 if within else len(held))
        return x, held

    def expressions(self, w: Any, multipliers: Any) -> tuple[Any, Any, Any, Any]:
        """The objective, the constraints, their Jacobian and the Hessian of the Lagrangian."""
        rows, columns, values = (list(own) for own in zip(*self._ones, strict=True))
        linear = ca.DM.triplet(rows, columns, values, len(self._bounds), len(self._unknowns))
        moves, clearances = (repeated.terms(w, multipliers) for repeated in self._repeated)
        g, jacobian, hessian = (a + b for a, b in zip(moves, clearances, strict=True))
        return w[self._segments[-1][-1]], g + linear @ w, jacobian + linear, hessian

    def schedule(self, w: Array) -> Schedule:
        width, segment_s = len(self._form.scenario.actuation.keys), self._form.scenario.problem.segment_s
        orders = np.array([w[places[:width]] for places in self._segments])
        t_f = (len(orders) - 1 + float(np.clip(w[self._segments[-1][-1]], *_LAST_SEGMENT))) * segment_s
        return Schedule(t_f, segment_s, self._form.decode(np.vstack([orders, orders[-1]])))


def _edges(scenario: Scenario) -> Array:
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(scenario.port.land)))
    return np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
