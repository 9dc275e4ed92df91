"""The paper's objective J, for a population at once."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from berthing.kernels.layout import ENERGY, LANES, SETTINGS, Model
from berthing.kernels.penalty import score
from berthing.scenario.scenario import Scenario
from berthing.simulation.model import scenario_model
from berthing.simulation.replay import time_unit
from berthing.simulation.trim import first_sample
from berthing.simulation.world import pack_world
from berthing.units import KWH, Array

# A search's step in units of √(L/g), which is 10 s for a 150 m ship.
_SEARCH_STEP = 2.56
# Fewer candidates than this are done before another thread has woken.
_LEAST_SHARE = 3 * LANES


def search_substeps(scenario: Scenario, coarseness: float = 1.0) -> int:
    return math.ceil(scenario.problem.segment_s / (coarseness * _SEARCH_STEP * time_unit(scenario.ship)))


def search_model(scenario: Scenario, substeps: int) -> Model:
    """The model with its thruster cut-off spread over about the speed that a ship loses in one step."""
    blend = 1e-3 * scenario.ship.gravity_mps2 * scenario.problem.segment_s / substeps
    return scenario_model(scenario, blend)


def port_waypoints(scenario: Scenario) -> Array:
    return np.array([waypoint.point for waypoint in scenario.port.waypoints]).reshape(-1, 2)


def paper_objective(scenario: Scenario, t_f: Array, ends: Array, collision: Array, misses: Array) -> Array:
    """J = w_c·C + t_f·(end-state term + waypoint term), from last samples and distances to waypoints.

    Energy over its limit counts like a position out of tolerance. A diverged candidate gets infinity.
    """
    weights, length = scenario.problem.weights, scenario.ship.length_m
    w_L, w_U = weights.length_L * length, scenario.at_entrance[3] / 2
    w_dim = np.array([1 / w_L**2, 1 / w_L**2, np.pi**2, 1 / w_U**2, 1 / w_U**2, w_L**2 / w_U**2])
    tolerances = scenario.tolerances
    with np.errstate(over="ignore", invalid="ignore"):
        errors = scenario.end_errors(ends)
        terms = np.where(np.abs(errors) <= tolerances, tolerances**2, weights.miss * errors**2) @ w_dim
        terms += (np.maximum(misses, weights.waypoint_radius_L * length) ** 2).sum(axis=-1) / w_L**2
        if scenario.energy_limit_kwh:
            excess = np.maximum(ends[..., ENERGY] / (scenario.energy_limit_kwh * KWH) - 1, 0.0)
            terms += weights.miss * (excess * length / w_L) ** 2
        J = weights.collision * collision + t_f * terms
    return np.where(np.isfinite(J), J, np.inf)


class Objective:
    """J of many candidates. Each is computed alone in its lane, so threads change no result."""

    def __init__(
        self,
        scenario: Scenario,
        substeps: int,
        waypoints: Array | None = None,
        pool: ThreadPoolExecutor | None = None,
        threads: int = 1,
    ) -> None:
        self._scenario, self._substeps, self._pool, self._threads = scenario, substeps, pool, threads
        self._waypoints = port_waypoints(scenario) if waypoints is None else waypoints
        self._fixed = (
            search_model(scenario, substeps),
            pack_world(scenario),
            self._waypoints,
            first_sample(scenario),
        )

    def __call__(self, t_f: Array, commands: Array) -> Array:
        return paper_objective(self._scenario, t_f, *self.parts(t_f, commands))

    def parts(self, t_f: Array, commands: Array) -> tuple[Array, Array, Array]:
        """Each candidate's last state and energy, its C, and its distances from the waypoints."""
        # Candidates of like t_f share a block, so that few lanes idle.
        order = np.argsort(t_f, kind="stable")
        t_f, commands = t_f[order], commands[order]
        out = np.empty((len(t_f), SETTINGS + 1 + len(self._waypoints)))

        def run(share: slice) -> None:
            segment_s = self._scenario.problem.segment_s
            score(*self._fixed, commands[share], t_f[share], segment_s, self._substeps, out[share])

        shares = self._shares(t_f)
        others = [self._pool.submit(run, share) for share in shares[1:]] if self._pool else []
        run(shares[0])
        for other in others:
            other.result()
        out[order] = out.copy()
        return out[:, :SETTINGS], out[:, SETTINGS], out[:, SETTINGS + 1 :]

    def _shares(self, t_f: Array) -> list[slice]:
        """Whole blocks for each thread, with about equal time to integrate."""
        count = max(min(self._threads, len(t_f) // _LEAST_SHARE), 1) if self._pool else 1
        work = np.cumsum(t_f)
        cuts = [LANES * round(np.searchsorted(work, work[-1] * i / count) / LANES) for i in range(count)]
        return [slice(low, high) for low, high in zip(cuts, [*cuts[1:], len(t_f)], strict=True)]
