"""Margins and costs in plain NumPy on the trajectory's columns, for the search and for the judge."""

import ctypes
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from berthing.conditions.condition import TIME, Term
from berthing.errors import InputError
from berthing.kernels.layout import EAST, ENERGY, NORTH, PSI, SETTINGS, Ints, R, U, V
from berthing.kernels.programme import AGAIN, ALONG
from berthing.record import suggest
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS, Schedule, Track
from berthing.simulation.table import columns_at, depth_columns
from berthing.units import KNOT, KWH, Array, wrap

# A column's function of the rows, and the columns of those that it reads.
Formula = tuple[Callable[[Array], Array], Sequence[int]]

_MEMORY: Any = ctypes.c_char * (1 << 40)
_PROBES = 256
# The probes of a pair lie about this many ship lengths apart, and a margin's spread over them counts as much.
_SPREAD_L = 0.2
# A search tries manoeuvres that diverge. Beyond this speed in m/s, a NaN is not the function's fault.
_WILD = 1e3


def formulas(scenario: Scenario) -> dict[str, Formula]:
    """Each column of the trajectory, from the rows that the kernels hand to a term."""

    def scaled(column: int, factor: float, angle: bool = False) -> Formula:
        return (lambda rows: factor * (wrap(rows[:, column]) if angle else rows[:, column])), (column,)

    controls = scenario.actuation.controls
    known = {"t_s": scaled(TIME, 1.0), **{key: scaled(i, STATE_UNITS[i]) for i, key in enumerate(STATE_KEYS)}}
    known["speed_kn"] = (lambda rows: np.hypot(rows[:, U], rows[:, V]) / KNOT), (U, V)
    for prefix, first in (("", SETTINGS), ("commanded_", SETTINGS + len(controls))):
        known |= {prefix + c.key: scaled(first + i, 1 / c.to_si, c.all_round) for i, c in enumerate(controls)}
    known["energy_kwh"] = scaled(ENERGY, 1 / KWH)
    if origin := scenario.port.origin:
        known["lon"] = (lambda rows: origin.to_lonlat(rows[:, :2])[:, 0]), (NORTH, EAST)
        known["lat"] = (lambda rows: origin.to_lonlat(rows[:, :2])[:, 1]), (NORTH, EAST)

    def by_depth(key: str) -> Formula:
        return (lambda rows: depth_columns(scenario, rows[:, :ENERGY])[key]), (NORTH, EAST, PSI, U, V)

    return known | {key: by_depth(key) for key in depth_columns(scenario, scenario.initial_state[None])}


class Columns:
    """The `x` that a function is given. A column is worked out when it is first asked for."""

    def __init__(self, keys: Sequence[str] | dict[str, Any], column: Callable[[str], Array]) -> None:
        self._keys, self._column = keys, column

    def __getattr__(self, key: str) -> Array:
        if key not in self._keys:
            raise AttributeError(f"there is no column '{key}'; {suggest(key, list(self._keys))}")
        value = self.__dict__[key] = self._column(key)
        return value

    def __getitem__(self, key: str) -> Array:
        return getattr(self, key)


def called(what: str, function: Callable[[Any], Any], x: Columns, count: int, sound: Any = True) -> Array:
    """A value for each row. `what` names the function in the message on anything else."""
    try:
        with np.errstate(all="ignore"):
            result = function(x)
        values = np.asarray(result)
    except Exception as error:
        raise InputError(
            f"{what} raised {type(error).__name__}: {error}. It is given arrays with a value for each instant"
        ) from error
    if values.dtype.kind not in "fiu":
        kind = "True or False" if values.dtype.kind == "b" else type(result).__name__
        raise InputError(f"{what} returns {kind}; return numbers, such as a limit less the value")
    if values.shape != (count,):
        raise InputError(
            f"{what} returns the shape {values.shape} for columns of shape {(count,)}; return one number for"
            " each instant"
        )
    if (bad := np.isnan(values)).any() and (bad := bad & sound).any():
        i = bad.argmax()
        where = ", ".join(f"{key} = {column[i]:.4g}" for key, column in vars(x).items() if key[0] != "_")
        raise InputError(
            f"{what} returns NaN{where and ' at '}{where}; make it a number for any state and orders"
        )
    return values


def on_replay(scenario: Scenario, schedule: Schedule, track: Track) -> tuple[Array, Callable[[], Columns]]:
    """The replay's times, with the last instant of each segment too, and a maker of its columns there."""
    ends = np.arange(schedule.segment_s, schedule.t_f, schedule.segment_s) * (1 - 1e-9)
    t = np.sort(np.append(track.t, ends))
    table = columns_at(scenario, schedule, track, t)
    return t, lambda: Columns(table, lambda key: table[key].copy())


class OnRows:
    """A NumPy term as kernels call it. They cannot take an exception, so it is kept as `error`."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.error: BaseException | None = None

    def __call__(
        self, data: int, rows: int, count: int, width: int, mode: int, out: int, contacts: int
    ) -> None:
        result, stride = np.frombuffer(_MEMORY.from_address(out), float, count), 1 if mode == ALONG else 2
        try:
            table = np.frombuffer(_MEMORY.from_address(rows), float, (stride * (count - 1) + 2) * width)
            table = table.reshape(-1, width)
            named = np.frombuffer(_MEMORY.from_address(contacts), np.int64, count)
            if mode != AGAIN:
                named[:] = -1
            result[:] = np.nan if self.error else self._over_steps(table[:-1:stride], table[1::stride], named)
        except BaseException as error:
            result[:], self.error = np.nan, error

    def _over_steps(self, before: Array, x: Array, contacts: Ints) -> Array:
        """Where `contacts` holds −1, the function may name what sets the margin, as a `Step`'s does."""
        return self.term.function(before, x, contacts)


class OnColumns(OnRows):
    """The function is first tried on states along the route, to see what it reads and how large it is."""

    def __init__(self, scenario: Scenario, term: Term) -> None:
        super().__init__(term)
        self._what = f"the {'cost' if term.is_cost else 'constraint'} '{term.name}'"
        self._formulas = formulas(scenario)
        count = len(scenario.actuation.controls)
        instant = [SETTINGS + i for i, control in enumerate(scenario.actuation.controls) if not control.rate]
        self._jumping = [*instant, *range(SETTINGS + count, SETTINGS + 2 * count)]
        values, x = self._values(_probes(scenario))
        reads = {column for key in vars(x) if key in self._formulas for column in self._formulas[key][1]}
        steady = reads - set(self._jumping)
        # Where orders and states both count, the worst of a step can be at its beginning.
        self._both_ends = bool(steady) and (term.is_cost or steady != reads)
        with np.errstate(invalid="ignore"):
            spread = np.abs(values[::2] - values[1::2])
        usual = spread[np.isfinite(spread) & (spread > 0)]
        self.term = replace(
            term,
            reads=(*reads, *[TIME] * term.is_cost),
            reads_before=tuple(steady) if self._both_ends else (),
            metres=_SPREAD_L * scenario.ship.length_m / np.median(usual) if len(usual) else 1.0,
        )

    def _values(self, rows: Array) -> tuple[Array, Columns]:
        x, function = Columns(self._formulas, lambda key: self._formulas[key][0](rows)), self.term.function
        return called(self._what, function, x, len(rows), abs(rows[:, U]) < _WILD), x

    def _over_steps(self, before: Array, x: Array, contacts: Ints) -> Array:
        contacts[:] = 0
        count, is_cost = len(x), self.term.is_cost
        if self._both_ends:
            rows = np.concatenate([before, x])
            rows[:count, self._jumping] = x[:, self._jumping]
            both = self._values(rows)[0]
            values = (both[:count] + both[count:]) / 2 if is_cost else np.minimum(both[:count], both[count:])
        else:
            values = self._values(x)[0]
        return values * (x[:, TIME] - before[:, TIME]) if is_cost else values


def _probes(scenario: Scenario) -> Array:
    """Pairs of rows near each other on the route, with any velocity and orders that a search might try."""
    rng, route, length = np.random.default_rng(0), scenario.route.points, scenario.ship.length_m
    speed, orders = (
        scenario.at_entrance[U],
        rng.uniform(scenario.limits[0], scenario.limits[1], (_PROBES, scenario.limits.shape[1])),
    )
    rows = np.hstack([np.zeros((_PROBES, SETTINGS)), orders, orders, np.zeros((_PROBES, 1))])

    def in_pairs(values: Array, spread: float) -> Array:
        twice = np.repeat(values, 2, axis=0)
        return twice + spread * rng.uniform(-1, 1, twice.shape)

    along = np.linspace(0, 1, _PROBES // 2)
    rows[:, :2] = in_pairs(route[(along * (len(route) - 1)).astype(int)], _SPREAD_L * length)
    rows[:, PSI] = in_pairs(scenario.initial_state[PSI] + 2 * np.pi * (along - 0.5), 2 * _SPREAD_L)
    rows[:, U : R + 1] = rng.uniform([0, -0.2, -0.4 / length], [1, 0.2, 0.4 / length], (_PROBES, 3)) * speed
    rows[:, TIME] = np.abs(in_pairs(along * scenario.problem.t_f_max_s / 2, length / speed))
    # The energy goes by the ship's kinetic energy at the entrance.
    rows[:, ENERGY] = rng.uniform(0, 1, _PROBES) * scenario.ship.dimensions.q * length * speed**2 / 5
    return rows
