"""Checks that a fitted ship still behaves as a ship where the logs did not go."""

from itertools import product

import numpy as np

from berthing.identification.windows import integrate
from berthing.kernels.layout import ENERGY, U
from berthing.scenario.ship import Ship
from berthing.simulation.replay import time_unit
from berthing.units import Array

# The step and the lengths of the tests, in units of √(L/g). Drag that goes as the square stops a ship slowly.
_STEP, _COAST, _DRIVE = 0.5, 3000, 400
_SAMPLES = 20
# A Froude number of 0.1 is 7.5 kn for a ship of 150 m.
_FROUDE = 0.1
_ORDERS = 32


def implausibility(fitted: Ship, start: Ship) -> str | None:
    """What the fitted ship does that no ship should, unless the starting ship does it too."""
    (left, peak), (start_left, start_peak) = _coasting(fitted), _coasting(start)
    if not left <= max(0.25, 1.5 * start_left):
        return "does not come to rest when left alone"
    if not peak <= max(1.0, 1.1 * start_peak):
        return "gathers energy when left alone"
    if not 1 / 3 <= (_top_speed(fitted) + 1e-9) / (_top_speed(start) + 1e-9) <= 3:
        return "has a top speed over three times, or under a third of, the starting ship's"
    return None


def _steady(ship: Ship, starts: Array, orders: Array, duration: float) -> Array:
    """Rows of (u, v, r) now and then, under steady orders in calm."""
    steps = round(duration / _STEP)
    controls = np.repeat(orders[:, None], steps, axis=1)
    air = np.zeros((len(starts), steps, 2))
    return integrate(ship, starts, controls, air, _STEP * time_unit(ship), steps // _SAMPLES)[..., U:]


def _coasting(ship: Ship) -> tuple[float, float]:
    """The greatest share of its first speed, by kinetic energy, that it keeps to the end, and ever has."""
    speed = _FROUDE * ship.length_m / time_unit(ship)
    velocities = np.array([v for v in product((-0.5, 0, 1), (-0.3, 0, 0.3), (-0.5, 0, 0.5)) if any(v)])
    starts = np.zeros((len(velocities), ENERGY))
    starts[:, U:] = velocities * [speed, speed, speed / ship.length_m]
    later = _steady(ship, starts, np.tile(ship.actuation().idle, (len(starts), 1)), _COAST)
    every, mass = (
        np.concatenate([starts[:, None, U:], later], axis=1),
        ship.hull.mass_matrix(ship.dimensions, ship.inertia),
    )
    energy = np.einsum("wki,ij,wkj->wk", every, mass, every)
    shares = np.sqrt(energy[:, 1:] / energy[:, :1])
    return float(shares[:, -1].max()), float(shares.max())


def _top_speed(ship: Ship) -> float:
    """Over a spread of steady orders, from rest."""
    low, high = ship.actuation().limits()
    orders = np.random.default_rng(0).uniform(low, high, (_ORDERS, len(low)))
    return float(
        np.linalg.norm(_steady(ship, np.zeros((_ORDERS, ENERGY)), orders, _DRIVE)[..., :2], axis=-1).max()
    )
