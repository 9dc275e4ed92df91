"""A plan as a list of orders that a pilot could read."""

import math
from typing import Any, NamedTuple

import numpy as np

from berthing.output.series import NEGLIGIBLE, control_name, from_the_bow
from berthing.physics.controls import Control
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.simulation.forces import actuator_forces
from berthing.simulation.model import pack_model, scenario_model
from berthing.simulation.schedule import sample_times
from berthing.units import KNOT, Array

_AHEAD, _ABEAM = ("ahead", "astern"), ("to starboard", "to port")
# The Froude number at which a control is tried: enough for a rudder, and under a thruster's cut-off.
_TRIAL_FROUDE = 0.02


class OrderRow(NamedTuple):
    """Where the ship is when orders change, and those orders. The last row is the end, and has none."""

    t_s: float
    north_m: float
    east_m: float
    heading_deg: float
    speed_kn: float
    orders: list[str]


def order_list(plan: Plan) -> list[OrderRow]:
    """An order is given again only when its rounded value changes."""
    times = sample_times(plan.t_f_s, plan.segment_s)
    wordings, rows = _wordings(plan, times), []
    for k, (t, state) in enumerate(zip(times.tolist(), plan.track.states_at(times).tolist(), strict=True)):
        last = k == len(times) - 1
        orders = [] if last else [own[k] for own in wordings if k == 0 or own[k] != own[k - 1]]
        if orders or last:
            north, east, psi, u, v, _ = state
            heading = round(math.degrees(psi), 1) % 360
            rows.append(OrderRow(t, north, east, heading, math.hypot(u, v) / KNOT, orders))
    return rows


def order_table(plan: Plan) -> list[dict[str, Any]]:
    """The rows of `orders.csv`."""
    table, origin = [], plan.scenario.port.origin
    for row in order_list(plan):
        cells: dict[str, Any] = {"time": clock(row.t_s)}
        cells |= {key: round(getattr(row, key), 1) + 0.0 for key in OrderRow._fields[:-1]}
        if origin:
            lon, lat = origin.to_lonlat(np.array([[row.north_m, row.east_m]]))[0].round(6)
            cells |= {"lat": lat, "lon": lon}
        # Spreadsheets on Windows misread a degree sign.
        table.append(cells | {"orders": "; ".join(row.orders).replace("°", " deg") or "end of the plan"})
    return table


def clock(t: float) -> str:
    """With its hours, so that a spreadsheet does not take minutes for them."""
    minutes, seconds = divmod(round(t), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"


def _wordings(plan: Plan, times: Array) -> list[list[str]]:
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
                wordings.append([f"{name} {from_the_bow(order, _ABEAM)}" for order in orders[:, i]])
            continue
        senses = None if pointed else _senses(scenario, i)
        words = [_amount(control, order, senses) for order in orders[:, i]]
        if part.angle is not None and pointed:
            slews = bool(controls[part.angle].rate)
            words = [
                _pointed(word, angle, slews) for word, angle in zip(words, orders[:, part.angle], strict=True)
            ]
        if i == part.drive:
            stopped = np.logical_and.reduceat(
                ~forces[actuation.mounted.index(part)].any(axis=(0, 2)), segment
            )
            remark = "cut off at this speed" if part.actuator.ABOARD else "has no effect at this speed"
            for k in np.flatnonzero(stopped):
                # The order is then arbitrary, unless it is running the actuator up for later.
                words[k] = f"{words[k]}, " * bool(control.rate) + remark
        wordings.append([f"{name} {word}" for word in words])
    return wordings


def _senses(scenario: Scenario, index: int) -> tuple[str, str] | None:
    """The words for a positive and a negative order, from what it does to a ship going slowly ahead."""
    actuation, ship = scenario.actuation, scenario.ship
    state = np.array([0, 0, 0, _TRIAL_FROUDE * math.sqrt(ship.gravity_mps2 * ship.length_m), 0, 0])
    settings = np.tile(actuation.idle, (2, 1))
    settings[:, index] = actuation.limits()[:, index] / 2
    forces = actuator_forces(pack_model(ship, tugs=scenario.tugs), np.tile(state, (2, 1)), settings)
    X, Y, N = np.diff(np.sum(forces, axis=0), axis=0)[0]
    if actuation.controls[index].law == "deflection":
        words, effect = _ABEAM, N
    else:
        words, effect = (_AHEAD, X) if abs(X) > abs(Y) else (_ABEAM, Y)
    return None if not effect else words if effect > 0 else (words[1], words[0])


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
        return f"stop, stand by {from_the_bow(degrees, _ABEAM)}" if slews else "stop"
    return f"{amount} {from_the_bow(degrees, _ABEAM)}"
