"""What drives the model through a log: the controls, the air and the water, each as calibrated."""

import math

import numpy as np

from berthing.readers.logs import Log
from berthing.scenario.calibration import WIND_DIRECTION
from berthing.scenario.ship import Ship
from berthing.simulation.model import air_velocity
from berthing.units import Array

# How long before a window the wind counts towards the water's drift. Anything from one minute to a whole run
# predicted the pond's runs equally well, and the window's own wind alone did worse.
_DRIFT_MEMORY_WINDOWS = 2.0


def logged_air(log: Log) -> Array:
    """Rows of the air's (north, east) velocity."""
    return np.zeros((len(log.t), 2)) if log.wind is None else air_velocity(*log.wind.T)


def held_means(t: Array, values: Array, edges: Array) -> Array:
    """Each column's mean between neighbours in each row of `edges`. A value holds until the next."""
    integral = np.vstack([np.zeros_like(values[:1]), np.cumsum(values[:-1] * np.diff(t)[:, None], axis=0)])
    at_edges = np.stack([np.interp(edges, t, column) for column in integral.T], axis=-1)
    return np.diff(at_edges, axis=-2) / np.diff(edges)[..., None]


def recent_air(t: Array, air: Array, begins: Array, window_s: float) -> Array:
    """For the window from each of `begins`, the mean velocity of the air that drives the water."""
    edges = np.column_stack([begins - _DRIFT_MEMORY_WINDOWS * window_s, begins + window_s]).clip(t[0], t[-1])
    return held_means(t, air, edges)[:, 0]


def corrected_air(ship: Ship, air: Array) -> Array:
    angle = math.radians(ship.calibration.offsets.get(WIND_DIRECTION, 0.0)) if ship.calibration else 0.0
    return air @ np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def corrected_controls(ship: Ship, controls: Array) -> Array:
    if not ship.calibration:
        return controls
    return controls + np.radians(
        [ship.calibration.offsets.get(control.key, 0.0) for control in ship.controls]
    )


def water_drift(ship: Ship, recent: Array) -> Array:
    """The water's (north, east) velocity under `recent_air`."""
    return corrected_air(ship, recent) * (ship.calibration.wind_drift if ship.calibration else 0.0)
