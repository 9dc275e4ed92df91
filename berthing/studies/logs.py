"""The model's prediction error on a measured run."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from berthing.kernels.layout import PSI
from berthing.readers.logs import Log
from berthing.scenario.domain import place
from berthing.scenario.ship import Ship
from berthing.simulation.model import air_velocity, pack_model
from berthing.simulation.replay import integrate
from berthing.units import Array, wrap


@dataclass(frozen=True)
class Prediction:
    """The predicted states of each window, and a row of errors for each."""

    windows: list[Array]
    errors: pd.DataFrame


def predict(ship: Ship, log: Log, first_s: float, window_s: float) -> Prediction:
    """Restart from the measured state every `window_s`, under the measured controls and wind.

    `held_error_L` is the error of simply holding the velocity over the ground, which a model should beat.
    """
    model = pack_model(ship, instant=True)
    air = np.zeros((len(log.t), 2)) if log.wind is None else air_velocity(*log.wind.T)
    slack = 1e-6 * window_s
    cuts = np.unique(
        np.searchsorted(log.t, np.arange(log.t[0] + first_s, log.t[-1] + slack, window_s) - slack)
    )
    windows, rows = [], []
    for first, last in pairwise(cuts):
        span, start, end = slice(first, last + 1), log.states[first], log.states[last]
        states = integrate(
            model,
            ship,
            np.concatenate([start, [0.0], log.controls[first]]),
            log.t[span],
            log.controls[span],
            air[span],
        ).states
        held = place(start[None, 3:5] * (log.t[last] - log.t[first]), start)[0]
        errors = [np.hypot(*(guess[:2] - end[:2])) / ship.length_m for guess in (states[-1], held)]
        windows.append(states)
        rows.append((log.t[first], errors[0], abs(np.degrees(wrap(states[-1, PSI] - end[PSI]))), errors[1]))
    return Prediction(
        windows,
        pd.DataFrame(
            rows, columns=["t_s", "position_error_L", "heading_error_deg", "held_error_L"], dtype=float
        ),
    )
