"""Seeded runs of a plan, each with feedback and without."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.schedule import Track
from berthing.tracking.disturbances import Settings
from berthing.tracking.guidance import Guidance
from berthing.tracking.reference import Reference
from berthing.tracking.run import Run, Simulator
from berthing.tracking.sensors import sensors_for
from berthing.tracking.swept import SweptArea, saturation, swept_area
from berthing.tracking.truth import read_truth


@dataclass(frozen=True)
class Tracking:
    """`table` has a row for each run, and `scenario` is the plan's as it really was.

    The table's `open_loop_` columns and `open_loop` are the same runs without feedback.
    """

    table: pd.DataFrame
    with_feedback: list[Track]
    open_loop: list[Track]
    scenario: Scenario

    @cached_property
    def swept(self) -> SweptArea:
        """The water that the hull covers in the runs with feedback."""
        return swept_area(self.scenario, self.with_feedback)

    @cached_property
    def saturation(self) -> pd.DataFrame:
        """The share of those runs' time that each control spends at a limit."""
        return saturation(self.scenario, self.with_feedback)


def track(
    plan: Plan,
    runs: int = 100,
    seed: int = 0,
    *,
    turbulence: float = 0.15,
    start_error_m: float | None = None,
    start_error_deg: float = 2.0,
    coefficient_error: float = 0.05,
    sensors: str | Mapping[str, float] = "exact",
    truth: Mapping[str, Any] | Ship | str | Path | None = None,
    max_replans: int = 3,
    done: Callable[[int], None] | None = None,
) -> Tracking:
    """Follow a plan through gusts, from a perturbed start, with perturbed hull coefficients.

    `start_error_m` is along each axis, by default 10 m for a 150 m ship. `sensors` is "exact", "gnss" or
    noise figures. `truth` holds any of `ship`, `depth_m` and `current` that differ from the plan's. `done`
    is told how many runs have ended.
    """
    settings = Settings.parse(
        {
            "runs": runs,
            "seed": seed,
            "max_replans": max_replans,
            "turbulence": turbulence,
            "start_error_m": start_error_m,
            "start_error_deg": start_error_deg,
            "coefficient_error": coefficient_error,
        }
    )
    true = read_truth(truth, plan.scenario).applied_to(plan.scenario)
    instruments = sensors_for(sensors, plan.scenario.ship)
    simulator, rows, closed, opened = Simulator(Reference(plan), true, settings, instruments), [], [], []
    with threadpool_limits(1):
        for number in range(settings.runs):
            run = Run(simulator, np.random.default_rng([settings.seed, number]))
            guidance = Guidance(simulator.reference, settings.max_replans)
            closed.append(run.with_feedback(guidance))
            opened.append(run.open_loop())
            own, without = (simulator.arrival.outcome(tracks[-1])._asdict() for tracks in (closed, opened))
            rows.append(
                {"run": number, **own, "replans": guidance.replans, "failed_replans": guidance.failed_replans}
                | {f"open_loop_{key}": value for key, value in without.items()}
            )
            if done:
                done(number + 1)
    return Tracking(pd.DataFrame(rows), closed, opened, true)
