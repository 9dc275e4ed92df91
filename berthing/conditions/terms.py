"""The one place where a scenario's margins and costs are packed for the kernels."""

import ctypes
from typing import Any

import numpy as np

from berthing.conditions.compiling import TABLES, compiled
from berthing.conditions.condition import TIME, Sampling, Term
from berthing.conditions.registry import conditions_of
from berthing.kernels.layout import ENERGY, SETTINGS
from berthing.kernels.programme import APART, TERM, WHOLE_TRACK
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array

CALLBACK = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 7)
_NO_TABLE = np.empty((0, 0))


def sampling(scenario: Scenario, dt: float = 0.0, horizon: float = 0.0, blend: float = 1e-9) -> Sampling:
    # The ramp is steeper than any ship can brake.
    return Sampling(dt, horizon, blend, scenario.problem.entry_speed_kn * KNOT / scenario.ship.length_m)


class Terms:
    """`rows` holds bare addresses, so this must live for as long as kernels use them.

    A segment has `substeps` steps. With `every_step` a margin has a value for each, whatever its span.
    `metres` and `spares` have an entry for each group of margins.
    """

    def __init__(self, scenario: Scenario, seen: Sampling, substeps: int, every_step: bool = False) -> None:
        declared = [term for condition in conditions_of(scenario) for term in condition.terms(seen)]
        self._kept: list[Any] = []
        self._python: list[Any] = []
        self._width = SETTINGS + 2 * len(scenario.actuation.controls) + 1
        self.names, self.rows = [term.name for term in declared], np.zeros(len(declared), TERM)
        metres: list[float] = []
        spares: list[float] = []
        for i, given in enumerate(declared):
            term, address, data = self._bound(scenario, given)
            groups, span = 0 if term.is_cost else term.groups, term.span
            window = substeps if span == "segment" and (term.is_cost or not every_step) else 1
            self.rows[i] = (
                *(address, data, len(metres), groups, WHOLE_TRACK if span == "track" else window),
                *(
                    sum({1 << column % self._width for column in own})
                    for own in (term.reads, term.reads_before)
                ),
            )
            metres += [term.metres] * groups
            spares += [term.spare] * groups
        self.metres, self.spares = np.array(metres, float), np.array(spares, float)

    def _bound(self, scenario: Scenario, term: Term) -> tuple[Term, int, int]:
        """The term as it is called, the address of its function, and that of its data."""
        if term.on_columns or term.on_rows:
            from berthing.conditions.columns import OnColumns, OnRows

            function = OnRows(term) if term.on_rows else OnColumns(scenario, term)
            self._python.append(function)
            self._kept.append(callback := CALLBACK(function))
            return function.term, ctypes.cast(callback, ctypes.c_void_p).value or 0, 0
        figures = {"unused": 0.0} | dict(term.figures)
        row = np.array([tuple(figures.values())], [(name, np.float64) for name in figures])
        tables = [np.ascontiguousarray(table, float) for table in term.tables]
        tables += [_NO_TABLE] * (TABLES - len(tables))
        places = [number for table in tables for number in (table.ctypes.data, *table.shape)]
        data = np.array([row.ctypes.data, term.groups, *places], np.int64)
        self._kept += [row, tables, data]
        return term, compiled(term.function, row.dtype).address, data.ctypes.data

    def raise_errors(self) -> None:
        """Raise what went wrong in a NumPy term while a kernel was calling it."""
        for function in self._python:
            if function.error:
                raise function.error

    def at(self, t: Array, samples: Array) -> list[Array]:
        """Each margin's (..., groups) at samples on their own, with the orders that the actuators have."""
        flat = samples.reshape(-1, samples.shape[-1])
        pairs = np.empty((len(flat), 2, self._width))
        pairs[..., :TIME] = np.hstack([flat, flat[:, SETTINGS:]])[:, None]
        pairs[..., TIME] = np.broadcast_to(t, samples.shape[:-1]).reshape(-1, 1)
        sound, found = np.isfinite(flat[:, :ENERGY]).all(axis=1), []
        pairs[~sound] = 0.0
        for row in self.rows[self.rows["groups"] > 0]:
            out, contacts = (np.zeros((len(flat), row["groups"]), kind) for kind in (float, np.int64))
            given = pairs.ctypes.data, len(flat), self._width, APART, out.ctypes.data, contacts.ctypes.data
            if len(flat):
                CALLBACK(int(row["address"]))(int(row["data"]), *given)
            out[~sound] = -np.inf
            found.append(out.reshape(*samples.shape[:-1], row["groups"]))
        self.raise_errors()
        return found


class Margins:
    """Each margin at any samples, in its own unit. Distances are lower bounds, of up to a ship length."""

    def __init__(self, scenario: Scenario) -> None:
        seen = sampling(scenario, horizon=scenario.ship.length_m)._replace(ramp=1e9)
        self._terms = Terms(scenario, seen, 1)

    def __call__(self, t: Array, samples: Array) -> dict[str, Array]:
        terms = self._terms
        names = [name for name, groups in zip(terms.names, terms.rows["groups"], strict=True) if groups]
        found = zip(names, terms.at(t, samples), strict=True)
        # The gate binds only the end.
        return {name: own.min(axis=-1) for name, own in found if name != "gate"}
