"""What a finished plan should say of itself, though it makes the plan no less feasible."""

import math

import numpy as np

from berthing.scenario.scenario import Scenario
from berthing.scenario.shallow_water import squat
from berthing.simulation.schedule import Track
from berthing.units import KNOT, metres


def cautions(scenario: Scenario, track: Track) -> list[str]:
    return _squatting(scenario, track)


def _squatting(scenario: Scenario, track: Track) -> list[str]:
    ship, h = scenario.ship, scenario.port.depth_m
    if h is None:
        return []
    states, current = track.states, scenario.current
    set_off_bow = math.radians(current.toward_deg) - states[:, 2]
    speeds = np.hypot(
        states[:, 3] - current.speed_mps * np.cos(set_off_bow),
        states[:, 4] - current.speed_mps * np.sin(set_off_bow),
    )
    L, B, d, top = ship.length_m, ship.breadth_m, ship.draft_m, float(speeds.max())
    sinkage = squat(L, B, d, ship.inertia.m * L / (2 * B), h, top, ship.gravity_mps2)
    clearance = min(scenario.port.keel_clearance(d), h - d)
    if sinkage <= clearance:
        return []
    return [
        f"at {top / KNOT:.1f} kn through the water ({track.t[speeds.argmax()]:.0f} s) the ship squats"
        f" {metres(sinkage) if math.isfinite(sinkage) else 'without bound'}, more than its keel clearance of"
        f" {metres(clearance)}; limit its speed, or allow more water under the keel"
    ]
