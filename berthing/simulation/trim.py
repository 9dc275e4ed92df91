"""The settings with which a ship's own actuators drive it straight ahead."""

import numpy as np

from berthing.kernels.layout import ENERGY, SETTINGS, U
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.forces import actuator_forces, total_force
from berthing.simulation.model import pack_model
from berthing.units import Array

# Two passes over this many shares of full ahead find the steady one to a part in 10⁹.
_GRID = 257


def full_ahead(ship: Ship) -> Array:
    """Commands in SI: every drive that pushes ahead at its limit, and all else idle."""
    actuation = ship.actuation()
    commands, drives = actuation.idle, [part.drive for part in actuation.mounted if part.drive is not None]
    full = commands.copy()
    full[drives] = actuation.limits()[1, drives]
    for part, (X, Y, _) in zip(
        actuation.mounted, actuator_forces(pack_model(ship), np.zeros(ENERGY), full), strict=True
    ):
        if part.drive is not None and 2 * abs(Y) < X:
            commands[part.drive] = full[part.drive]
    return commands


def steady_commands(ship: Ship, speed: float) -> Array:
    """The share of full ahead that holds `speed` on a straight course in calm, up to all of it."""
    model, idle, state = pack_model(ship), ship.actuation().idle, np.zeros(ENERGY)
    extra, low, high, state[U] = full_ahead(ship) - idle, 0.0, 1.0, speed
    for _ in range(2):
        shares = np.linspace(low, high, _GRID)
        surplus = total_force(model, state, idle + shares[:, None] * extra)[:, 0]
        last = min(int(np.flatnonzero(surplus <= 0).max(initial=0)), _GRID - 2)
        low, high = shares[last : last + 2]
    return idle + np.interp(0.0, surplus[last : last + 2], [low, high]) * extra


def first_sample(scenario: Scenario) -> Array:
    """The start, with the actuators where it says, and else idle or driving the ship at its speed."""
    actuation, state = scenario.actuation, scenario.initial_state
    sample = np.concatenate([state, [0.0], actuation.idle])
    settings = sample[SETTINGS:]
    if state[U] > 0 and actuation.rate_limited:
        steady = steady_commands(scenario.ship_at_depth, state[U])
        own = dict(zip(scenario.ship.actuation().keys, steady, strict=True))
        settings[:] = np.clip(
            [own.get(*pair) for pair in zip(actuation.keys, settings, strict=True)], *scenario.limits
        )
    if scenario.start and (given := scenario.start.actuators):
        known = [key in given for key in actuation.keys]
        settings[known] = actuation.commands({key: [given.get(key, 0.0)] for key in actuation.keys})[0, known]
    return sample
