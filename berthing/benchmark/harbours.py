"""Seeded random harbours, berths and winds."""

import math

import joblib
import numpy as np
import pandas as pd

from berthing.benchmark.audit import audit
from berthing.config.compose import Config, compose
from berthing.config.scenarios import draft_scenario
from berthing.config.search import available_cores
from berthing.errors import InputError
from berthing.planner import optimize
from berthing.scenario.domain import place, rectangle
from berthing.scenario.scenario import Scenario


def random_scenario(seed: int) -> Scenario:
    """The first draw that `berthing check` passes without a note, in or out, in up to 15 m/s."""
    rng, config = np.random.default_rng(seed), compose("scenario", [])
    config |= {
        "maneuver": str(rng.choice(["berthing", "unberthing"])),
        "wind": {"speed_mps": rng.uniform(0, 15), "from_deg": rng.uniform(0, 360)},
    }
    while True:
        try:
            draft = draft_scenario(config | {"port": _random_port(rng)})
            if not draft.notes:
                return draft.checked()
        except InputError:
            continue


def _random_port(rng: np.random.Generator) -> Config:
    """A shore with piers, a breakwater with a gap, and islands and piles, all turned to a random bearing."""
    shapes = [np.array([[0, -4000], [0, 4000], [-500, 4000], [-500, -4000]], float)]
    piers = np.cumsum(rng.uniform(400, 800, 4)) - 1500
    for across in piers:
        length = rng.uniform(250, 700)
        shapes.append(
            place(
                rectangle(2 * length, rng.uniform(20, 160)), np.array([0.0, across, rng.uniform(-0.3, 0.3)])
            )
        )
    out, gap, half = rng.uniform(1300, 1900), rng.uniform(-900, 900), rng.uniform(140, 280)
    shapes += [
        place(rectangle(12, 4000), np.array([out, gap + side * (2000 + half), 0.0])) for side in (-1, 1)
    ]
    for size in (*rng.uniform(60, 250, rng.integers(3)), *np.full(rng.integers(5), 2.0)):
        shapes.append(
            place(
                rectangle(size, size * rng.uniform(0.5, 2)),
                rng.uniform([500, -1200, 0], [out - 200, 1200, math.pi]),
            )
        )
    # The berth lies 40 m off the shore or off the long side of a pier.
    if rng.random() < 0.3:
        berth = np.array([40.0, rng.uniform(piers[0], piers[-1]), math.pi / 2])
    else:
        pier, side = shapes[1 + rng.integers(4)], int(rng.integers(2))
        tip, root = (pier[0], pier[1]) if side else (pier[3], pier[2])
        heading = math.atan2(*(tip - root)[::-1])
        berth = np.append(
            place(np.array([[-rng.uniform(80, 400), 40.0 if side else -40.0]]), np.append(tip, heading))[0],
            heading,
        )
    berth[2] += math.pi * rng.integers(2)
    start, bearing = rng.uniform(100, 900), math.pi + rng.uniform(-0.35, 0.35)
    entrance = np.array([out - start * math.cos(bearing), gap - start * math.sin(bearing), bearing])
    turn = np.array([0.0, 0.0, rng.uniform(0, math.tau)])

    def pose(values: np.ndarray) -> Config:
        north, east = place(values[None, :2], turn)[0].tolist()
        return {"north_m": north, "east_m": east, "heading_deg": math.degrees(values[2] + turn[2]) % 360}

    obstacles = [{"corners_m": place(shape, turn).tolist()} for shape in shapes]
    return {
        "name": "random harbour",
        "berth": pose(berth),
        "entrance": pose(entrance),
        "obstacles": obstacles,
    }


def _trial(seed: int) -> dict[str, object]:
    plan = optimize(random_scenario(seed), seed=seed, threads=1)
    faults = audit(plan) if plan.feasible else plan.verification.faults
    return {
        "seed": seed,
        "maneuver": plan.scenario.maneuver,
        "feasible": plan.feasible,
        "t_f_s": plan.t_f_s,
        "faults": "; ".join(faults),
    }


def harbours(count: int) -> pd.DataFrame:
    """A row for each harbour. The faults of a feasible plan are what the independent replay found."""
    return pd.DataFrame(
        joblib.Parallel(available_cores())(joblib.delayed(_trial)(seed) for seed in range(count))
    )
