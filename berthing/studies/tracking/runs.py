"""Seeded runs of a plan, each with feedback and without."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from berthing.kernels.layout import PSI, U, V
from berthing.plan.plan import Plan
from berthing.simulation.model import pack_model
from berthing.simulation.replay import integrate, sample_times
from berthing.simulation.schedule import Track
from berthing.simulation.trim import first_sample
from berthing.studies.tracking.controller import Controller
from berthing.studies.tracking.gusts import gusty_air
from berthing.studies.tracking.upsets import Upsets
from berthing.units import Array
from berthing.verification.judge import least_clearance

# The defaults and the terms of arrival are for a ship of this length, and are Froude-scaled to others.
_LENGTH_M = 150.0
_START_ERROR_M = 10.0
_NEAR_M, _SQUARE_DEG, _SLOW_MPS, _GRACE_S = 5.0, 3.0, 0.15, 120.0
_STEPS_AN_ORDER = 10


@dataclass(frozen=True)
class Tracking:
    """`table` has a row for each run.

    Its `open_loop_` columns and `open_loop` are the same runs without feedback.
    """

    table: pd.DataFrame
    with_feedback: list[Track]
    open_loop: list[Track]


def track(
    plan: Plan,
    runs: int = 100,
    seed: int = 0,
    *,
    turbulence: float = 0.15,
    start_error_m: float | None = None,
    start_error_deg: float = 2.0,
    coefficient_error: float = 0.05,
    done: Callable[[int], None] | None = None,
) -> Tracking:
    """Follow a plan through gusts, from a perturbed start, with perturbed hull coefficients.

    `start_error_m` is along each axis, by default 10 m for a 150 m ship. `done` is told how many runs
    have ended.
    """
    upsets = Upsets.parse(
        {
            "runs": runs,
            "seed": seed,
            "turbulence": turbulence,
            "start_error_m": start_error_m,
            "start_error_deg": start_error_deg,
            "coefficient_error": coefficient_error,
        }
    )
    controller, rows, closed, opened = Controller(plan), [], [], []
    with threadpool_limits(1):
        for number in range(upsets.runs):
            run = _Run(plan, upsets, controller.hold_s, np.random.default_rng([upsets.seed, number]))
            closed.append(run.with_feedback(controller))
            opened.append(run.open_loop())
            without = {f"open_loop_{key}": value for key, value in run.outcome(opened[-1]).items()}
            rows.append({"run": number, **run.outcome(closed[-1]), **without})
            if done:
                done(number + 1)
    return Tracking(pd.DataFrame(rows), closed, opened)


class _Run:
    """One draw of the ship, its start and the gusts. A run ends when the ship arrives or the time is up."""

    def __init__(self, plan: Plan, upsets: Upsets, hold_s: float, rng: np.random.Generator) -> None:
        self._plan, scenario, ship = plan, plan.scenario, plan.scenario.ship_at_depth
        size = ship.length_m / _LENGTH_M
        self._allowed = np.array([_NEAR_M * size, _SQUARE_DEG, _SLOW_MPS * math.sqrt(size)])
        self._t = sample_times(plan.t_f_s + _GRACE_S * math.sqrt(size), hold_s / _STEPS_AN_ORDER)
        hull = {
            key: value * max(1 + upsets.coefficient_error * rng.standard_normal(), 0.05)
            for key, value in ship.hull
            if isinstance(value, float)
        }
        self._model = pack_model(ship.replace(hull=hull), scenario.wind, scenario.current, tugs=scenario.tugs)
        off = _START_ERROR_M * size if upsets.start_error_m is None else upsets.start_error_m
        self._start = first_sample(scenario)
        self._start[:3] += rng.standard_normal(3) * [off, off, math.radians(upsets.start_error_deg)]
        self._air = gusty_air(
            scenario.wind,
            upsets.turbulence,
            (ship.windage and ship.windage.HBR_m) or ship.breadth_m,
            len(self._t),
            self._t[1],
            rng,
        )

    def _sail(self, start: Array, span: slice, commands: Array) -> Array:
        return integrate(
            self._model, self._plan.scenario.ship, start, self._t[span], commands, self._air[span]
        ).samples

    def _misses(self, samples: Array) -> Array:
        """Rows of the distance, the angle in degrees and the speed by which each sample misses the goal."""
        errors = self._plan.scenario.end_errors(samples)
        return np.column_stack(
            [
                np.hypot(*errors[:, :2].T),
                np.degrees(np.abs(errors[:, PSI])),
                np.hypot(errors[:, U], errors[:, V]),
            ]
        )

    def _arrived(self, samples: Array) -> np.ndarray:
        return np.asarray((self._misses(samples) <= self._allowed).all(axis=1))

    def _until_arrival(self, samples: Array) -> Track:
        arrived = self._arrived(samples)
        count = max(int(arrived.argmax()) + 1, 2) if arrived.any() else len(samples)
        return Track(self._t[:count], samples[:count])

    def with_feedback(self, controller: Controller) -> Track:
        pieces, memory = [self._start[None]], None
        for first in range(0, len(self._t) - 1, _STEPS_AN_ORDER):
            commands, memory = controller.orders(float(self._t[first]), pieces[-1][-1], memory)
            pieces.append(self._sail(pieces[-1][-1], slice(first, first + _STEPS_AN_ORDER + 1), commands)[1:])
            if self._arrived(pieces[-1]).any():
                break
        return self._until_arrival(np.vstack(pieces))

    def open_loop(self) -> Track:
        commands = self._plan.schedule.at(self._t) * (self._t < self._plan.t_f_s)[:, None]
        return self._until_arrival(self._sail(self._start, slice(None), commands))

    def outcome(self, track: Track) -> dict[str, float | bool]:
        scenario, end = self._plan.scenario, track.samples[-1:]
        clearance = least_clearance(scenario, scenario.hull, track)
        gap, arrived = clearance.min_m if clearance else math.inf, bool(self._arrived(end)[0])
        misses = dict(
            zip(
                ("position_error_m", "heading_error_deg", "speed_error_mps"),
                self._misses(end)[0].tolist(),
                strict=True,
            )
        )
        return {
            "arrived": arrived,
            "contact": gap <= 0,
            "min_hull_clearance_m": gap,
            "arrival_s": float(track.t[-1]) if arrived else math.nan,
            **misses,
        }
