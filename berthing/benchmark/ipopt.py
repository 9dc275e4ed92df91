"""The same problem by direct multiple shooting in CasADi, solved by IPOPT from the same first guesses."""

import math
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

import casadi as ca
import numpy as np
import shapely

from berthing.benchmark.measure import Row
from berthing.config.scenarios import build_scenario
from berthing.kernels.interpreted import by_name, interpreted_forces
from berthing.kernels.layout import CONTROLS, ENERGY, PSI
from berthing.optimizers.guided.starts import PLAIN_STARTS, Starts
from berthing.optimizers.local.descent import Descent
from berthing.optimizers.local.finish import Finisher
from berthing.optimizers.local.shooting import Shooting
from berthing.plan.judging import plan_of
from berthing.planner import optimize
from berthing.simulation.objective import search_substeps
from berthing.simulation.schedule import Schedule
from berthing.units import Array

# Edges within this many ship lengths of a node of the first guess become constraints at that node.
_NEAR_L = 3.0
# Plans count as equal within this share of t_f.
_EQUAL = 0.002
_PATIENCE_S = 20.0


def _rates(problem: Shooting) -> Any:
    """The search's own blended model, through the one copy of the physics."""
    x, c = ca.SX.sym("x", ENERGY), ca.SX.sym("c", CONTROLS)
    # The small number keeps the derivatives of roots finite.
    forces = interpreted_forces(select=ca.if_else, sqrt=lambda a: ca.sqrt(a + 1e-9), abs=ca.fabs)
    cos, sin, p = ca.cos(x[2]), ca.sin(x[2]), by_name(problem.model[0])
    n = [problem.scale[i] * c[i] / (c[i] ** 2 + 1e-4) ** 0.25 for i in (1, 2, 3)]
    delta = problem.scale[0] * c[0]
    du, dv, dr, _ = forces.accelerations(p, cos, sin, x[3], x[4], x[5], ca.sin(delta), ca.cos(delta), *n)
    return ca.Function(
        "rates", [x, c], [ca.vertcat(x[3] * cos - x[4] * sin, x[3] * sin + x[4] * cos, x[5], du, dv, dr)]
    )


def _gauge(problem: Shooting, x: Any, edge: Array) -> Any:
    """The squared distance to an edge where the domain is the unit circle."""
    domain = problem.scenario.ship_domain
    grown = ca.fmin(
        ca.fmax((ca.sqrt(x[3] ** 2 + x[4] ** 2 + 1e-6) - domain.slow) / (domain.fast - domain.slow), 0), 1
    )
    leading, trailing = (
        domain.along_rest + grown * (fast - domain.along_rest)
        for fast in (domain.ahead_fast, domain.astern_fast)
    )
    abeam = domain.abeam_rest + grown * (domain.abeam_fast - domain.abeam_rest)
    turn = ca.blockcat([[ca.cos(x[2]), ca.sin(x[2])], [-ca.sin(x[2]), ca.cos(x[2])]])
    a, b = (turn @ (ca.DM(end) - x[:2]) for end in (edge[:2], edge[2:]))

    def nearest(along: Any) -> Any:
        first, span = a / ca.vertcat(along, abeam), (b - a) / ca.vertcat(along, abeam)
        return first + ca.fmin(ca.fmax(-ca.dot(first, span) / ca.sumsqr(span), 0), 1) * span

    long, short = nearest(leading), nearest(trailing)
    return ca.if_else(long[0] * x[3] >= 0, ca.sumsqr(long), ca.sumsqr(short))


def solve(problem: Shooting, z: Array, segments: int, hessian: str) -> tuple[Schedule, float]:
    """IPOPT's schedule of `segments` segments, the last of free length, and the solve's own seconds."""
    scenario, rates, steps = problem.scenario, _rates(problem), problem.substeps
    nodes, track = segments * steps, problem.track(z)
    unit = np.array([problem.length, problem.length, 1, problem.speed, problem.speed, 1 / problem.time_scale])
    X, C, last = ca.SX.sym("X", ENERGY, nodes + 1), ca.SX.sym("C", CONTROLS, segments), ca.SX.sym("last")
    along = np.linspace(0, problem.times(z)[-1], nodes + 1)
    guess = np.column_stack([np.interp(along, problem.times(z), column) for column in track[:, :ENERGY].T])
    edges = problem.world.edges
    lines, defects, gauges = shapely.linestrings(edges.reshape(-1, 2, 2)), [], []
    for k in range(nodes):
        x, c, h = X[:, k] * unit, C[:, k // steps], problem.dt * (last if k // steps == segments - 1 else 1)
        k1 = rates(x, c)
        k2 = rates(x + h / 2 * k1, c)
        k3 = rates(x + h / 2 * k2, c)
        defects.append(X[:, k + 1] - (x + h / 6 * (k1 + 2 * k2 + 2 * k3 + rates(x + h * k3, c))) / unit)
        near = shapely.dwithin(lines, shapely.Point(guess[k + 1, :2]), _NEAR_L * problem.length)
        gauges += [_gauge(problem, X[:, k + 1] * unit, edge) for edge in edges[near]]
    goal = scenario.goal
    goal[PSI] += math.tau * round((guess[-1, PSI] - goal[PSI]) / math.tau)
    low, high = np.full(guess.shape, -np.inf), np.full(guess.shape, np.inf)
    low[0], high[0], low[-1], high[-1] = (
        scenario.start,
        scenario.start,
        goal - scenario.tolerances,
        goal + scenario.tolerances,
    )
    controls = z[1:].reshape(-1, CONTROLS)[((np.arange(segments) + 0.5) * z[0] / segments).astype(int)]
    options: dict[str, Any] = {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-4,
        "acceptable_tol": 1e-2,
        "acceptable_iter": 5,
        "max_wall_time": _PATIENCE_S,
    }
    options |= {"hessian_approximation": hessian, "mu_strategy": "adaptive"}
    programme = {"x": ca.vertcat(last, ca.vec(C), ca.vec(X)), "f": last, "g": ca.vertcat(*defects, *gauges)}
    solver, size = (
        ca.nlpsol("solver", "ipopt", programme, {"ipopt": options, "print_time": False}),
        CONTROLS * segments,
    )
    began = time.perf_counter()
    found = (
        solver(
            x0=np.concatenate([[1.0], controls.ravel(), (guess / unit).ravel()]),
            lbx=np.concatenate([[0.01], problem.lower[1 : 1 + size], (low / unit).ravel()]),
            ubx=np.concatenate([[1.0], problem.upper[1 : 1 + size], (high / unit).ravel()]),
            lbg=np.concatenate([np.zeros(ENERGY * nodes), np.ones(len(gauges))]),
            ubg=np.concatenate([np.zeros(ENERGY * nodes), np.full(len(gauges), np.inf)]),
        )["x"]
        .full()
        .ravel()
    )
    result = np.zeros(len(z))
    result[0], result[1 : 1 + size] = segments - 1 + found[0], found[1 : 1 + size]
    return (
        problem.decode(np.nan_to_num(result).clip(problem.lower, problem.upper)),
        time.perf_counter() - began,
    )


def against_ipopt() -> Iterator[Row]:
    """For each first guess: IPOPT's time to a verified plan, and the search's to one as good.

    IPOPT cannot change the number of segments, so it is told the number that suits the guess. It gets
    the better of two Hessians, and our finish. Neither building its problem nor its guess is timed.
    """
    scenario = build_scenario()
    history = optimize(scenario).history
    problem, finisher = Shooting(scenario, search_substeps(scenario, coarseness=1.5)), Finisher(scenario)

    def verified(schedule: Schedule, seconds: float) -> tuple[float, float]:
        began = time.perf_counter()
        plan = plan_of(scenario, finisher.finish(schedule)[0])
        return seconds + time.perf_counter() - began, plan.t_f_s if plan.feasible else math.inf

    starts, pairs, notes = Starts(problem), [], []
    for index in range(PLAIN_STARTS):
        z = starts.guess(index, np.random.default_rng([0, index]))[0]
        segments = math.ceil(Descent(problem, z).run(20.0, 10).run(1000.0, 35).point.z[0])
        tries = [verified(*solve(problem, z, segments, hessian)) for hessian in ("exact", "limited-memory")]
        best = min(t_f for _, t_f in tries) * (1 + _EQUAL)
        theirs, t_f = min(attempt for attempt in tries if attempt[1] <= best)
        ours = min(history["seconds"][history["best_t_f_s"] <= t_f * (1 + _EQUAL)], default=math.inf)
        pairs.append((ours, theirs))
        notes.append(f"t_f {t_f:.0f} s: {ours:.2f} s against {theirs:.1f} s")
    fast, slow = (median(column) for column in zip(*pairs, strict=True))
    yield Row(
        "a verified plan of equal t_f", fast, "CasADi with IPOPT", slow, "s", slow / fast, "; ".join(notes)
    )
