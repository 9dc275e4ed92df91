"""Rules that narrow some orders for the whole of each segment in which the ship is ever in a given state."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from math import inf

import numpy as np

from berthing.conditions.condition import Condition, Sampling, Step, Term
from berthing.kernels.layout import SETTINGS, Fields, Model
from berthing.physics.equations import Flow
from berthing.simulation.forces import flow_at
from berthing.simulation.model import scenario_model
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# For the search, an order that is out of its range by the full force counts as this many ship lengths.
FULL_ORDER_L = 0.25
# Until a search rounds its orders, their range narrows gradually, over this many ship lengths of room below
# zero. It can then trade the one for the other, where the rule itself would leave it in a corner.
TAPER_L = 0.2
# Rounding may carry an order past its range by this share, and the search's force by the second.
_ROUNDING, _TINY = 1e-9, 1e-14
# A row of a term's first table: an order's column, its greatest size, whether its force goes as its square,
# and the ends of its range.
_COLUMN, _MOST, _SQUARED, _LOW, _HIGH = range(5)


class Interlock(Condition):
    """The search, the exact check and the tracking controller all read `ranges` and `room`.

    With `ON_SETTINGS`, an actuator must also have run down to its range by then.
    """

    ON_SETTINGS = False

    @property
    def ranges(self) -> dict[int, tuple[float, float]]:
        """For each control in question, its least and greatest order in SI while the rule holds."""
        raise NotImplementedError

    def room(self, states: Array) -> Array:
        """How far each state is from those in which the rule holds, as metres. It holds below zero."""
        raise NotImplementedError

    @property
    def running_down_s(self) -> float:
        """How long before the rule holds its orders must be given, at the most."""
        controls = [self.scenario.actuation.controls[i] for i in self.ranges if self._lags(i)]
        return max((control.high / (control.rate or inf) for control in controls), default=0.0)

    def _flow(self, states: Array) -> Flow:
        return flow_at(self._model, states)

    @cached_property
    def _model(self) -> Model:
        return scenario_model(self.scenario)

    def _terms(
        self,
        sampling: Sampling,
        name: str,
        function: Callable[[Fields, Step], None],
        figures: Mapping[str, float],
        moving: Sequence[int],
        *tables: Array,
    ) -> Iterator[Term]:
        """`function` finds the room from the columns `moving`, and passes it to `nearer_mend`."""
        actuation, most = self.scenario.actuation, np.abs(self.scenario.actuation.limits()).max(axis=0)
        rows = [
            (column, most[i], actuation.controls[i].law == "revolutions", *ends)
            for i, ends in self.ranges.items()
            for column in (self.order_column(i), SETTINGS + i)[: 1 + self._lags(i)]
        ]
        length, taper = self.scenario.ship.length_m, TAPER_L * bool(sampling.dt and not sampling.pinned)
        if rows:
            yield Term(
                name,
                function,
                {**figures, "full_order": FULL_ORDER_L * length, "taper": taper * length},
                (np.array(rows, float), *tables),
                reads=(*moving, *(int(row[_COLUMN]) for row in rows)),
                reads_before=moving,
                groups=len(rows),
                span="segment",
            )

    def _lags(self, control: int) -> bool:
        return self.ON_SETTINGS and bool(self.scenario.actuation.controls[control].rate)

    def _worst(self, schedule: Schedule, track: Track) -> tuple[float, float] | None:
        """The least room at which an order is out of its range, and when. None if none ever is."""
        orders, used = schedule.at((track.t[:-1] + track.t[1:]) / 2), np.zeros(len(track.t), bool)
        for i, (low, high) in self.ranges.items():
            slack = _ROUNDING * np.abs(self.scenario.actuation.limits()[:, i]).max()
            outside = (orders[:, i] < low - slack) | (orders[:, i] > high + slack)
            used |= np.append(outside, False) | np.append(False, outside)
            if self._lags(i):
                used |= (track.actuators[:, i] < low - slack) | (track.actuators[:, i] > high + slack)
        if not used.any():
            return None
        room = self.room(track.states[used])
        return float(room.min()), float(track.t[used][room.argmin()])


def _excess(row: Array, x: Array) -> float:
    """By how much an order is out of its range, as a share of the full force."""
    order = x[int(row[_COLUMN])]
    share, allowed = order / row[_MOST], min(max(order, row[_LOW]), row[_HIGH]) / row[_MOST]
    return abs(share * abs(share) - allowed * abs(allowed) if row[_SQUARED] else share - allowed)


def all_in_range(step: Step) -> bool:
    """Then there is no margin to keep, and the room need not be found."""
    within = True
    for i in range(len(step.out)):
        step.out[i] = inf
        within &= _excess(step.tables[0][i], step.x) <= _TINY
    return within


def nearer_mend(p: Fields, step: Step, room: float) -> None:
    """An order that is out of its range is mended by more room or by a smaller order, whichever is nearer."""
    for i in range(len(step.out)):
        excess = _excess(step.tables[0][i], step.x)
        if excess > _TINY:
            step.out[i] = max(room + p.taper * (1 - excess), -p.full_order * excess)
