"""The settings with which a ship's own actuators drive it straight ahead, steer it and stop it."""

import math

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.kernels.layout import ENERGY, SETTINGS, U
from berthing.scenario.actuation import Mounted
from berthing.scenario.boats import boat_lines, closed_to_boats, made_fast
from berthing.scenario.domain import place
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.forces import actuator_forces, total_force
from berthing.simulation.model import pack_model
from berthing.units import KNOT, Array

# Two passes over this many shares of full ahead find the steady one to a part in 10⁹.
_GRID = 257
# Froude numbers among which the speed at full ahead is sought. Neighbours differ by two parts in 1000.
_FROUDE = np.geomspace(1e-3, 10, 4000)
# A speed that was printed to three figures may be asked for again.
_ROUNDING = 1.005
# An estimate that names no sea speed was sized without the air's drag, and falls short by up to this.
_WITHOUT_AIR = 1.04
# A boat's first bearing is sought in steps of this, and keeps this share of its reach clear if it can.
_BEARING_STEP, _BOAT_ROOM = math.radians(0.1), 0.02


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


def full_astern(ship: Ship) -> Array:
    """Every drive that pushes ahead is reversed, or is turned as far astern as its sector allows."""
    actuation, commands = ship.actuation(), full_ahead(ship)
    limits = actuation.limits()
    for part in actuation.mounted:
        if part.drive is None or commands[part.drive] == actuation.idle[part.drive]:
            continue
        if part.angle is not None and actuation.controls[part.angle].law == "direction":
            commands[part.angle] = max(
                (math.pi, -math.pi), key=lambda a: abs(np.clip(a, *limits[:, part.angle]))
            )
            # One that cannot point abaft the beam is stopped.
            if np.abs(limits[:, part.angle]).max() > math.pi / 2:
                continue
        commands[part.drive] = limits[0, part.drive]
    return commands.clip(*limits)


def steering(ship: Ship, speed: float) -> Array:
    """For each control, +1 or −1 if raising or lowering that angle turns the ship to starboard, else 0."""
    model, steady, state = pack_model(ship), steady_commands(ship, speed), speed * np.eye(ENERGY)[U]
    nudges = 0.1 * np.diag([control.is_angle for control in ship.controls])
    moments = total_force(model, state, np.array([steady + nudges, steady - nudges]))[..., 2]
    return np.sign(moments[0] - moments[1])


def top_speed(ship: Ship, commands: Array | None = None) -> float:
    """The steady speed in m/s in calm, at full ahead or under these commands, or 0 if there is none."""
    commands = full_ahead(ship) if commands is None else commands
    speeds = _FROUDE * math.sqrt(ship.gravity_mps2 * ship.length_m)
    surplus = total_force(pack_model(ship), np.outer(speeds, np.eye(ENERGY)[U]), commands)[:, 0]
    first = int((surplus <= 0).argmax())
    return float(np.interp(0.0, surplus[[first, first - 1]], speeds[[first, first - 1]])) if first else 0.0


def approach_speed(ship: Ship, speed_kn: float | None = None) -> float:
    """The top speed in m/s, or the one asked for. Raises InputError if the ship cannot hold it."""
    if not (top := top_speed(ship)):
        raise InputError(
            "the ship reaches no steady speed at full ahead; check that it has a propeller or a pod that"
            " pushes ahead, and the signs of the hull's resistance and of the propeller's k0, k1 and k2"
        )
    most = max(top, ship.sea_speed_mps or _WITHOUT_AIR * top * ship.estimate)
    if speed_kn and speed_kn * KNOT > _ROUNDING * most:
        sea = f" and {most / KNOT:.3g} kn at sea" if ship.sea_speed_mps else ""
        raise InputError(
            f"speed_kn is {speed_kn:g} and the ship makes {top / KNOT:.3g} kn at full ahead{sea}; lower it,"
            " or give the ship's true sea speed, as in ++ship.sea_speed_mps='15 kn'"
        )
    return min(speed_kn * KNOT, most) if speed_kn else top


def steady_commands(ship: Ship, speed: float, most: float = 1.0) -> Array:
    """The share of full ahead that holds `speed` on a straight course in calm, up to `most`."""
    model, idle, state = pack_model(ship), ship.actuation().idle, np.zeros(ENERGY)
    extra, low, high, state[U] = full_ahead(ship) - idle, 0.0, most, speed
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
    for part in actuation.mounted:
        if part.actuator.reach and part.angle is not None:
            settings[part.angle] = _clear_bearing(scenario, part)
    if scenario.alongside and scenario.practice.along_quay_kn and not (scenario.inbound or scenario.start):
        # A master turns the pods off the quay before letting go. To do so under load makes the ship surge.
        pods = list(scenario.ship.actuation().slewing_all_round)
        settings[pods] = math.pi / 2 if scenario.side_to == "port" else -math.pi / 2
    if scenario.start and (given := scenario.start.actuators):
        known = [key in given for key in actuation.keys]
        settings[known] = actuation.commands({key: [given.get(key, 0.0)] for key in actuation.keys})[0, known]
    return sample


def _clear_bearing(scenario: Scenario, boat: Mounted) -> float:
    """The middle of a boat's sector, or else the nearest bearing on which it is clear at the start."""
    pose, reach = scenario.initial_state[:3], boat.actuator.reach
    low, high = scenario.limits[:, boat.angle]
    middle, root = (low + high) / 2, made_fast(boat, pose)
    closed = closed_to_boats(scenario)
    blocked = closed & shapely.box(*(root - 2 * reach), *(root + 2 * reach))
    for other in scenario.traffic.ships:
        blocked |= shapely.Polygon(place(other.corners, other.poses(np.zeros(1))[0]))
    swings = np.linspace(0, high - middle, math.ceil((high - middle) / _BEARING_STEP) + 1)
    for bearings in (np.array([middle]), middle + np.outer(swings, [1, -1]).ravel()):
        lines = boat_lines(boat, pose, bearings)
        # The distance to nothing is NaN, which fmin passes over.
        room = np.fmin(shapely.distance(lines, blocked) / reach, _BOAT_ROOM)
        if room.max() == _BOAT_ROOM:
            break
    return float(bearings[room.argmax()].clip(low, high))
