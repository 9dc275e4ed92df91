"""A replay as a table in the units that people read."""

import numpy as np
import pandas as pd

from berthing.errors import InputError
from berthing.kernels.layout import ENERGY
from berthing.scenario.scenario import Scenario
from berthing.simulation.sailing import sample_times
from berthing.simulation.schedule import CONTROL_KEYS, CONTROL_UNITS, STATE_KEYS, STATE_UNITS, Schedule, Track
from berthing.units import KNOT, KWH, Array

_MOST_ROWS = 5_000_000


def state_columns(t: Array, states: Array) -> dict[str, Array]:
    """Headings run on past 360°, so that they plot without jumps."""
    columns = dict(zip(STATE_KEYS, (states * STATE_UNITS).T, strict=True))
    return {"t_s": t, **columns, "speed_kn": np.hypot(states[:, 3], states[:, 4]) / KNOT}


def trajectory(scenario: Scenario, schedule: Schedule, track: Track, step_s: float) -> pd.DataFrame:
    if not step_s >= schedule.t_f / _MOST_ROWS:
        raise InputError(f"step_s is {step_s:g}; make it at least {schedule.t_f / _MOST_ROWS:.2g}")
    t = sample_times(schedule.t_f, step_s)
    states = track.states_at(t)
    columns = state_columns(t, states)
    columns |= dict(zip(CONTROL_KEYS, (_actual(scenario, track, t, states) * CONTROL_UNITS).T, strict=True))
    commanded = (schedule.at(t) * CONTROL_UNITS).T
    columns |= {f"commanded_{key}": column for key, column in zip(CONTROL_KEYS, commanded, strict=True)}
    columns["energy_kwh"] = np.interp(t, track.t, track.samples[:, ENERGY]) / KWH
    if origin := scenario.port.origin:
        columns["lon"], columns["lat"] = origin.to_lonlat(states[:, :2]).T
    return pd.DataFrame(columns)


def _actual(scenario: Scenario, track: Track, t: Array, states: Array) -> Array:
    """The actuators' actual values, with a thruster at zero while it is cut off."""
    actual = track.actuators[np.searchsorted(track.t, t * (1 + 1e-12), side="right") - 1]
    current = scenario.current
    through_water = states[:, 3] - current.speed_mps * np.cos(np.radians(current.toward_deg) - states[:, 2])
    for column, thruster in enumerate(scenario.ship.thrusters, 2):
        actual[np.abs(through_water) > (thruster.cutoff_mps if thruster else -1.0), column] = 0.0
    return actual
