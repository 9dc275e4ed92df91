"""What a practice sets besides its own keys: the reserve, the costs, and the default speeds."""

import math

import numpy as np

from berthing.conditions.registry import speed_cap
from berthing.config.compose import Config
from berthing.errors import InputError
from berthing.kernels.layout import ENERGY, PSI, U
from berthing.scenario.aims import Costs
from berthing.scenario.practice import Practice
from berthing.scenario.route import resample
from berthing.scenario.scenario import Scenario, Wind
from berthing.simulation.forces import accelerations
from berthing.simulation.model import scenario_model
from berthing.simulation.trim import full_ahead, full_astern
from berthing.units import KNOT, Array

# A default speed is this share of what a straight run could shed or gather. A real run turns, which helps it
# to slow, but leaves it only the second share of its acceleration.
_ATTAINED, _TURNING = 0.94, 0.7
# A ship with a spread may coast farther than its model does, and must then still be able to kick ahead to
# steer. So only this share of what coasting sheds is counted on.
_COASTING = 0.6
_PLACES, _SPEEDS = 100, 16


def with_practice(config: Config) -> Config:
    """The config with its practice checked, and with the reserve, costs and exit that are left to it."""
    given = config.get("practice") or {}
    if not isinstance(given, dict):
        raise InputError(f"practice should be a group of keys, not {given!r}")
    rules = {key: value for key, value in given.items() if key not in ("reserve", "costs", "exit")}
    preset, own = (
        Costs.parse(section.get("costs") or {}, where).model_dump(exclude_none=True)
        for section, where in ((given, "practice.costs"), (config, "costs"))
    )
    reserve = next(value for value in (config.get("reserve"), given.get("reserve"), 0.0) if value is not None)
    if isinstance(problem := config.get("problem"), dict) and problem.get("exit") is None:
        config = config | {"problem": problem | {"exit": given.get("exit") or "point"}}
    return config | {"practice": Practice.parse(rules, "practice"), "reserve": reserve, "costs": preset | own}


def practice_warnings(scenario: Scenario) -> list[str]:
    vectors = [name for name, tug in scenario.tugs.items() if not tug.reach]
    if not (vectors and scenario.practice.is_pilotage):
        return []
    return [
        f"tugs {', '.join(vectors)}: a vector tug takes up no room and can pull from where the quay is; give"
        " each a mode, or use tugs=push_pull or tugs=on_lines"
    ]


def fitting_speed_kn(scenario: Scenario) -> float | None:
    """About the fastest that the ship can pass the entrance within a speed table, in calm and in its wind."""
    if not scenario.speed_table:
        return None
    route = scenario.route
    points = resample(route.points, route.length / _PLACES)
    caps = speed_cap(scenario, points)
    speeds = np.linspace(0, caps.max(), _SPEEDS)
    outward, step = np.gradient(points, axis=0), math.dist(*points[:2])
    states = np.zeros((len(points), _SPEEDS, ENERGY))
    states[..., :2], states[..., U] = points[:, None], speeds
    states[..., PSI] = np.arctan2(outward[:, 1:], outward[:, :1]) + math.pi * scenario.inbound
    fitting, hardest = caps[-1], _hardest(scenario, speeds)
    for wind in {scenario.wind, Wind()}:
        model = scenario_model(scenario.model_copy(update={"wind": wind}))
        gains = accelerations(model, states, hardest)[..., 0] * (-1 if scenario.inbound else _TURNING)
        if scenario.inbound and scenario.ship.spread:
            gains *= np.where(hardest[:, scenario.actuation.engines].all(axis=1), 1.0, _COASTING)
        speed = 0.0
        # Both ways the speed is built up outwards from rest at the berth.
        for cap, gain in zip(caps[1:], gains, strict=False):
            speed = min(math.sqrt(max(speed**2 + 2 * step * np.interp(speed, speeds, gain), 0.0)), cap)
        # Where the engine alone cannot do it, tugs may, and the search decides.
        fitting = min(fitting, max(speed, caps[-1] / 4))
    return math.floor(100 * _ATTAINED * fitting / KNOT) / 100


def failsafe_speed_kn(scenario: Scenario) -> float | None:
    if not scenario.failsafe:
        return None
    from berthing.conditions.failsafe import FailSafe  # It loads a kernel that no other scenario needs.

    return FailSafe(scenario).entrance_speed_kn()


def _hardest(scenario: Scenario, speeds: Array) -> Array:
    """For each speed, the settings with which the ship's own actuators slow it, or drive it, the most."""
    ship, actuation, limits = scenario.ship_at_depth, scenario.actuation, scenario.limits
    settings, own = (
        np.tile(actuation.idle, (len(speeds), 1)),
        (full_astern if scenario.inbound else full_ahead)(ship),
    )
    for key, order in zip(ship.actuation().keys, own, strict=True):
        control = actuation.controls[i := actuation.keys.index(key)]
        settings[:, i] = order = np.clip(order, *limits[:, i])
        if control.is_engine and scenario.practice.telegraph:
            steps = scenario.practice.steps(control) * control.to_si
            settings[:, i] = max(steps[(steps * order >= 0) & (abs(steps) <= abs(order))], key=abs)
        if control.is_engine and scenario.inbound and scenario.astern_below is not None:
            settings[speeds > scenario.astern_below, i] = 0.0
    return settings
