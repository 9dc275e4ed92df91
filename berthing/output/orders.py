"""A plan as a list of orders that a pilot could read.

Under a practice they are in the words and steps of a bridge, and their exact values are kept beside them.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from berthing.output.series import (
    ABEAM,
    NEGLIGIBLE,
    control_name,
    from_the_bow,
    is_set,
    senses_of,
    telegraph_orders,
)
from berthing.physics.controls import Control
from berthing.plan.plan import Plan
from berthing.scenario.actuation import Mounted
from berthing.scenario.scenario import Scenario
from berthing.simulation.forces import actuator_forces
from berthing.simulation.model import scenario_model
from berthing.simulation.schedule import sample_times
from berthing.simulation.stowing import is_stowed
from berthing.units import KNOT, Array

_QUARTERS = ("minimum", "quarter", "half", "three quarters", "full")
_HELM_STEP_DEG = 5
# A tug or a thruster is told to stop when it is ordered less than this share of its force.
_LEAST_SHARE = 0.02


class OrderRow(NamedTuple):
    """Where the ship is when orders change, and those orders. The last row is the end, and has none.

    `settings` are the figures of all orders in force, where the `orders` are a bridge's.
    """

    t_s: float
    north_m: float
    east_m: float
    heading_deg: float
    speed_kn: float
    orders: list[str]
    settings: tuple[str, ...] = ()


def order_list(plan: Plan) -> list[OrderRow]:
    """An order is given again only when its rounded value changes."""
    times = sample_times(plan.t_f_s, plan.segment_s)
    bridge, rows = is_set(plan.scenario.practice), []
    wordings, figures = _wordings(plan, times, bridge), _wordings(plan, times, False) if bridge else []
    for k, (t, state) in enumerate(zip(times.tolist(), plan.track.states_at(times).tolist(), strict=True)):
        last = k == len(times) - 1
        orders = [] if last else [own[k] for own in wordings if k == 0 or own[k] != own[k - 1]]
        if orders or last:
            north, east, psi, u, v, _ = state
            heading = round(math.degrees(psi), 1) % 360
            settings = () if last else tuple(own[k] for own in figures)
            rows.append(OrderRow(t, north, east, heading, math.hypot(u, v) / KNOT, orders, settings))
    return rows


def order_table(plan: Plan) -> list[dict[str, Any]]:
    """The rows of `orders.csv`."""
    table, origin, rows = [], plan.scenario.port.origin, order_list(plan)
    for row in rows:
        cells: dict[str, Any] = {"time": clock(row.t_s)}
        cells |= {key: round(getattr(row, key), 1) + 0.0 for key in OrderRow._fields[:-2]}
        if origin:
            lon, lat = origin.to_lonlat(np.array([[row.north_m, row.east_m]]))[0].round(6)
            cells |= {"lat": lat, "lon": lon}
        cells["orders"] = _cell(row.orders) or "end of the plan"
        table.append(cells | ({"settings": _cell(row.settings)} if rows[0].settings else {}))
    return table


def _cell(orders: Sequence[str]) -> str:
    # Spreadsheets on Windows misread a degree sign.
    return "; ".join(orders).replace("°", " deg")


def clock(t: float) -> str:
    """With its hours, so that a spreadsheet does not take minutes for them."""
    minutes, seconds = divmod(round(t), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"


def _wordings(plan: Plan, times: Array, bridge: bool) -> list[list[str]]:
    """For each control, or each force with its direction, its order in each segment."""
    scenario, track = plan.scenario, plan.track
    actuation, wordings = scenario.actuation, []
    controls, orders = actuation.controls, plan.schedule.at(times[:-1]) / actuation.to_si
    # An actuator is without effect where it gives no force, and would give none at its limit either.
    settings = np.stack(np.broadcast_arrays(track.actuators, actuation.limits()[1]))
    forces = actuator_forces(scenario_model(scenario), track.states, settings)
    segment = np.searchsorted(track.t, times[:-1])
    for i, control in enumerate(controls):
        parts = [part for part in actuation.mounted if i in (part.drive, part.angle)]
        if control.fixed or not parts:
            continue
        part, name = parts[0], control_name(actuation, i)
        pointed = part.angle is not None and controls[part.angle].law == "direction"
        if control.law == "direction":
            if part.drive is None:
                wordings.append([f"{name} {from_the_bow(order, ABEAM)}" for order in orders[:, i]])
            continue
        senses = None if pointed else senses_of(scenario, i)
        words = [_amount(control, order, senses) for order in orders[:, i]]
        if part.angle is not None and pointed:
            slews = bool(controls[part.angle].rate)
            words = [
                _pointed(word, angle, slews) for word, angle in zip(words, orders[:, part.angle], strict=True)
            ]
        words = [f"{name} {word}" for word in words]
        if bridge:
            spoken = (_on_the_bridge(scenario, part, i, row, senses) for row in orders)
            words = [said or word for said, word in zip(spoken, words, strict=True)]
        if i == part.drive:
            stopped = np.logical_and.reduceat(
                ~forces[actuation.mounted.index(part)].any(axis=(0, 2)), segment
            )
            remark = "cut off at this speed" if part.actuator.ABOARD else "has no effect at this speed"
            for k in np.flatnonzero(stopped):
                # The order is then arbitrary, unless it is running the actuator up for later.
                if not bridge or _share(control, orders[k, i]) >= _LEAST_SHARE:
                    words[k] = f"{words[k]}, {remark}" if control.rate else f"{name} {remark}"
        if part.actuator.reach:
            for k in np.flatnonzero(
                np.logical_and.reduceat(is_stowed(scenario, part, track.states), segment)
            ):
                words[k] = f"{name} stop, lie along the hull"
        wordings.append(words)
    return wordings


def _on_the_bridge(
    scenario: Scenario, part: Mounted, index: int, orders: Array, senses: tuple[str, str] | None
) -> str | None:
    """One of a row of orders as a pilot gives it, or None if there are no such words for it."""
    actuation = scenario.actuation
    control, order, name = actuation.controls[index], float(orders[index]), control_name(actuation, index)
    if control.is_engine:
        alone = sum(other.is_engine for other in actuation.controls) == 1
        step = _telegraph(control, order, scenario.practice.telegraph)
        if alone:
            return "stop engine" if step == "stop" else step
        return step and f"{name.removesuffix(' engine')} engine {step}"
    if control.is_rudder:
        alone = sum(other.is_rudder for other in actuation.controls) == 1
        helm = _helm(control, order if senses != ABEAM[::-1] else -order)
        return helm if alone else f"{name} {helm}"
    share = _share(control, order)
    power = _QUARTERS[min(round(4 * share), 4)] if share >= _LEAST_SHARE else None
    if not part.actuator.ABOARD and part.angle is not None:
        return f"{name} {_tug_order(actuation.controls[part.angle], orders[part.angle], order, power)}"
    if senses and set(senses) == set(ABEAM):
        return f"{name} {power} {senses[order < 0]}" if power else f"{name} stop"
    return None


def _share(control: Control, order: float) -> float:
    """Of the greatest force."""
    return (abs(order) / control.high) ** (2 if control.law == "revolutions" else 1)


def _telegraph(control: Control, order: float, steps: Sequence[float] | None) -> str | None:
    """Nothing for revolutions that lie between the steps."""
    named = telegraph_orders(control, steps or ())
    return next((words for rps, words in named if abs(order - rps) <= NEGLIGIBLE * control.high), None)


def _helm(control: Control, to_starboard: float) -> str:
    side, degrees = "port" if to_starboard < 0 else "starboard", abs(to_starboard)
    if (rounded := _HELM_STEP_DEG * round(degrees / _HELM_STEP_DEG)) >= control.high:
        return f"hard to {side}"
    return f"{side} {rounded}" if rounded else "midships"


def _tug_order(angle: Control, degrees: float, order: float, power: str | None) -> str:
    """Its bearing is by the clock, with the bow at twelve. A boat that keeps to one side may be abeam."""
    hour = round(degrees / 30) % 12 or 12
    where = "abeam" if hour in (3, 9) and angle.high - angle.low < 90 else f"at {hour} o'clock"
    if power:
        return f"{'push' if order < 0 else 'pull'} {power} {where}"
    return f"stop, stand by {where}" if angle.rate else "stop"


def _amount(control: Control, order: float, senses: tuple[str, str] | None) -> str:
    """To the degree, or to about a hundredth of the control's range."""
    sense, size = (f" {senses[bool(order < 0)]}", abs(order)) if senses else ("", order)
    if control.is_angle:
        return f"{size:.0f}°{sense}" if round(order) else "midships"
    most = max(control.high, -control.low)
    if abs(order) <= NEGLIGIBLE * most:
        return "stop"
    if control.unit == "pct":
        return f"{size:.0f}%{sense}"
    digits = max(2 - math.floor(math.log10(most)), 0)
    share = order / ((control.high if order > 0 else control.low) or most)
    return f"{size:.{digits}f} {control.unit}{sense} ({share:.0%})"


def _pointed(amount: str, degrees: float, slews: bool) -> str:
    """A force of nothing has no direction, but what turns slowly must still be turned in good time."""
    if amount == "stop":
        return f"stop, stand by {from_the_bow(degrees, ABEAM)}" if slews else "stop"
    return f"{amount} {from_the_bow(degrees, ABEAM)}"
