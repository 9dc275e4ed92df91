"""How the default search's time grows with the size of its problem."""

from collections.abc import Iterator

import numpy as np
import shapely

from berthing.benchmark.measure import Row, describe_t_f, t_f_or_inf, timeline
from berthing.config.scenarios import build_scenario
from berthing.scenario.actuation import MOST_ACTUATORS
from berthing.scenario.scenario import Scenario

# A search is repeated with another seed only while its row has taken less than this, in s.
_REPEAT_WITHIN_S = 8.0
_LONG_ROUTE_M = 20e3
_TOTAL_PULL_KN = 600.0


def _finer_outline(base: Scenario) -> Scenario:
    rng, obstacles = np.random.default_rng(0), []
    for obstacle in base.port.obstacles:
        ring = shapely.get_coordinates(obstacle.shape)
        corners = np.linspace(ring[:-1], ring[1:], 10, endpoint=False, axis=1).reshape(-1, 2)
        # Jitter, so that the new corners cannot simply be thinned away.
        corners += rng.uniform(-0.3, 0.3, corners.shape)
        obstacles.append({"name": obstacle.name, "corners_m": corners.tolist()})
    return base.replace(port={"obstacles": obstacles})


def _longer_route(base: Scenario, length_m: float) -> Scenario:
    """The entrance moved out to sea along its own heading."""
    entrance = base.port.entrance
    heading = np.array([np.cos(entrance.heading), np.sin(entrance.heading)])
    north, east = entrance.point - (length_m - base.route.length) * heading
    return build_scenario("port.chart=null", f"port.entrance.north_m={north}", f"port.entrance.east_m={east}")


def _with_actuators(base: Scenario, count: int) -> Scenario:
    """Tugs of one total pull, spread along the hull, make up the number."""
    places = np.linspace(-0.36, 0.36, count - len(base.actuation.mounted)) * base.ship.length_m
    tug = {"bollard_pull_kN": _TOTAL_PULL_KN / len(places), "fade_kn": 6.0}
    return base.replace(tugs={f"tug{i}": tug | {"x_m": x} for i, x in enumerate(places.tolist(), 1)})


def larger_problems(base: Scenario) -> Iterator[tuple[str, Scenario]]:
    yield "ten times the corners", _finer_outline(base)
    yield "30 s orders", build_scenario("problem.segment_s=30")
    yield "ten times the segments", build_scenario(f"problem.segment_s={base.problem.segment_s / 10}")
    for length_m in (2 * base.route.length, _LONG_ROUTE_M):
        longer = _longer_route(base, length_m)
        yield f"a route of {longer.route.length / 1000:.1f} km", longer
    for count in (5, 8, MOST_ACTUATORS):
        larger = _with_actuators(base, count)
        yield f"{count} actuators, {len(larger.actuation.keys)} controls", larger


def growth(seeds: int, max_seconds: float) -> Iterator[Row]:
    base = build_scenario()
    usual = [timeline(base, seed=seed).seconds for seed in range(seeds)]
    for name, scenario in larger_problems(base):
        runs = [timeline(scenario, max_seconds=max_seconds)]
        while len(runs) < seeds and sum(run.seconds for run in runs) < _REPEAT_WITHIN_S:
            runs.append(timeline(scenario, seed=len(runs), max_seconds=max_seconds))
        seconds, remark = (
            [run.seconds for run in runs],
            f"t_f {describe_t_f([t_f_or_inf(run.plan) for run in runs])}",
        )
        if max(seconds) >= max_seconds:
            remark += f"; stopped at {max_seconds:g} s"
        yield Row(name, seconds, "Nanko as it is", usual[: len(runs)], remark=remark, inverted=True)
