"""Ships of every kind in open water, and short ways to ask them for forces and motion."""

from functools import cache

import numpy as np

from berthing.config.compose import compose
from berthing.config.scenarios import build_ship
from berthing.estimation.ship import estimate_ship
from berthing.estimation.types import completed
from berthing.simulation.forces import actuator_forces
from berthing.simulation.model import pack_model
from berthing.simulation.replay import integrate

POD = {"kind": "azimuth", "x_m": -68, "y_m": -6, "thrust_kN": 250, "zero_thrust_mps": 12}
TUG = {"x_m": 54, "y_m": 10, "bollard_pull_kN": 300, "fade_kn": 6}
BARE = dict.fromkeys(("propeller", "rudder", "bow_thruster", "stern_thruster"))


@cache
def shipped(name, *overrides):
    return build_ship(compose("scenario", [f"ship={name}", *overrides]))


def five_keys(kind, L, B, d, **more):
    given = completed({"name": kind, "type": kind, "length_m": L, "breadth_m": B, "draft_m": d} | more)[0]
    return estimate_ship(given, shipped("esso_osaka")).ship


def fitted_with(**actuators):
    """The paper's hull with only these actuators."""
    return shipped("esso_osaka").replace(**BARE, actuators=actuators)


def screw(like="esso_osaka", **keys):
    ship = shipped(like)
    return {"kind": "screw", "x_m": -75, "propeller": ship.propeller, "rudder": ship.rudder} | keys


def moving(u=0.0, v=0.0, r=0.0):
    return np.array([0, 0, 0, u, v, r], float)


def commands(actuation, **orders):
    return actuation.commands({key: [0] for key in actuation.keys} | {k: [x] for k, x in orders.items()})[0]


def thrust(ship, state, tugs=None, **orders):
    """(X, Y, N) of all the actuators in kN and kN·m, under orders in their keys' units."""
    return (
        sum(actuator_forces(pack_model(ship, tugs=tugs), state, commands(ship.actuation(tugs), **orders)))
        / 1e3
    )


def sail(ship, state, t, tugs=None, wind=None, actual=None, **orders):
    """The compiled replay under constant orders, from settings of zero or the `actual` ones."""
    actuation = ship.actuation(tugs)
    start = np.concatenate([state, [0], commands(actuation, **actual or {})])
    return integrate(
        pack_model(ship, wind, tugs=tugs), ship, start, np.array(t), commands(actuation, **orders)
    )
