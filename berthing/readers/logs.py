"""Measured runs: time, state, controls and true wind in a CSV."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables import Table, read_table
from berthing.units import KNOT, Array

_DEG = math.radians(1)
# Each quantity's names, with their factors to SI: first as in trajectory.csv, last as in Osaka
# University's data sets.
_TIME = {"t_s": 1.0, "time_s": 1.0}
_STATES = (
    {"north_m": 1.0, "x_position_mid_m": 1.0},
    {"east_m": 1.0, "y_position_mid_m": 1.0},
    {"heading_deg": _DEG, "heading_rad": 1.0, "psi_hat_rad": 1.0},
    {"u_mps": 1.0, "u_velo_m_s": 1.0},
    {"v_mps": 1.0, "vm_velo_m_s": 1.0},
    {"r_degps": _DEG, "r_radps": 1.0, "r_angvelo_rad_s": 1.0},
)
_HELM = (
    {"rudder_deg": _DEG, "rudder_rad": 1.0, "delta_rudder_rad": 1.0},
    {"propeller_rps": 1.0, "propeller_rpm": 1 / 60, "n_prop_rps": 1.0},
)
_THRUSTERS = ({"bow_thruster_rps": 1.0}, {"stern_thruster_rps": 1.0})
_WIND = (
    {"wind_mps": 1.0, "wind_kn": KNOT, "wind_velo_true_m_s": 1.0},
    {"wind_from_deg": _DEG, "wind_dir_true_rad": 1.0},
)


@dataclass(frozen=True)
class Log:
    """In SI and radians. `wind` holds its speed and where it comes from, and is None if the log has none."""

    t: Array
    states: Array
    controls: Array
    wind: Array | None


def read_log(path: Path) -> Log:
    table = read_table(
        path,
        lambda names: len(names) > 3 and bool(_TIME.keys() & set(names)),
        "t_s, north_m, east_m and so on, as in trajectory.csv",
    )
    t = _column(table, _TIME)
    if len(t) < 2 or (np.diff(t) <= 0).any():
        line = table.lines[int((np.diff(t, prepend=-np.inf) <= 0).argmax())]
        raise InputError(
            f"{path}, line {line}: the time must rise from row to row, over two rows or more; sort or split"
            " the log"
        )
    states = np.column_stack([_column(table, names) for names in _STATES])
    states[:, 2] = np.unwrap(states[:, 2])
    thrusters = [
        np.zeros(len(t)) if table.find(names) is None else _column(table, names) for names in _THRUSTERS
    ]
    windy = any(table.find(names) is not None for names in _WIND)
    wind = np.column_stack([_column(table, names) for names in _WIND]) if windy else None
    return Log(t, states, np.column_stack([*(_column(table, names) for names in _HELM), *thrusters]), wind)


def _column(table: Table, names: dict[str, float]) -> Array:
    column = table.find(names)
    if column is None:
        raise InputError(f"{table.path} lacks a column; add one named {' or '.join(names)}")
    return table.numbers(column) * names[table.names[column]]
