"""What a finished plan should say of itself, though it makes the plan no less feasible."""

import math

import numpy as np
import shapely

from berthing.scenario.clearance import shapes
from berthing.scenario.nautical import Charted
from berthing.scenario.port import keel_clearance
from berthing.scenario.scenario import Scenario
from berthing.scenario.shallow_water import squat
from berthing.simulation.schedule import Track
from berthing.units import KNOT, Array, metres


def cautions(scenario: Scenario, track: Track) -> list[str]:
    return [*_squatting(scenario, track), *_passing(scenario, track)]


def _passing(scenario: Scenario, track: Track) -> list[str]:
    """What the hull goes under, and the chart's caution and restricted areas that it goes through."""
    chart = scenario.port.nautical
    if chart is None:
        return []
    hulls, met = shapely.STRtree(shapes(scenario.hull, track.states)), []
    for thing in chart.of_kind("overhead", "notice"):
        if len(samples := hulls.query(chart.footprint(thing), "intersects")):
            met.append((samples.min(), _meeting(thing, chart.needs.air_draft_m)))
    return [
        f"at {track.t[first]:.0f} s ({scenario.port.position(track.states[first, :2])}) the ship {words}"
        for first, words in sorted(met)
    ]


def _meeting(thing: Charted, air_draft_m: float | None) -> str:
    if thing.kind == "notice":
        return f"is in {thing.name}, which the plan takes no account of"
    if thing.clearance_m is None:
        return f"passes under {thing.name}; make sure that it can"
    if air_draft_m is None:
        return f"passes under {thing.name}; give ship.air_draft_m to have it checked"
    return f"passes under {thing.name} with an air draught of {air_draft_m:g} m; check it for this tide"


def _depths(scenario: Scenario, track: Track, h: float) -> Array:
    """The depth at each sample: h, or less where a nautical chart gives less."""
    port, depths = scenario.port, np.full(len(track.t), h)
    if chart := port.nautical:
        midships, stopping = shapely.STRtree(shapely.points(track.states[:, :2])), chart.stopping()
        for area in chart.of_kind("depth"):
            if area not in stopping and area.depth_m is not None:
                over = midships.query(area.shape, "intersects")
                depths[over] = np.minimum(depths[over], area.depth_m + port.tide_m)
    return depths


def _squatting(scenario: Scenario, track: Track) -> list[str]:
    ship, port = scenario.ship, scenario.port
    if port.depth_m is None:
        return []
    states, current = track.states, scenario.current
    set_off_bow = math.radians(current.toward_deg) - states[:, 2]
    speeds = np.hypot(
        states[:, 3] - current.speed_mps * np.cos(set_off_bow),
        states[:, 4] - current.speed_mps * np.sin(set_off_bow),
    )
    depths = _depths(scenario, track, port.depth_m)
    worst = (speeds**2 / depths).argmax()
    L, B, d = ship.length_m, ship.breadth_m, ship.draft_m
    sinkage = squat(L, B, d, ship.block_coefficient, depths[worst], speeds[worst], ship.gravity_mps2)
    clearance = min(keel_clearance(d, port.keel_clearance_m), depths[worst] - d)
    if sinkage <= clearance:
        return []
    return [
        f"at {track.t[worst]:.0f} s, making {speeds[worst] / KNOT:.1f} kn through {metres(depths[worst])} of"
        f" water, the ship squats {metres(sinkage) if math.isfinite(sinkage) else 'without bound'}, more than"
        f" its keel clearance of {metres(clearance)}; limit its speed, or allow more water under the keel"
    ]
