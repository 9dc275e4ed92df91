"""The figures of a ship's pilot card and wheelhouse poster, worked out for its model."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from berthing.kernels.layout import ENERGY, PSI, R, U
from berthing.scenario.card import Card
from berthing.scenario.ship import Ship
from berthing.simulation.forces import total_force
from berthing.simulation.manoeuvres import SIDES, Helm
from berthing.simulation.model import pack_model
from berthing.simulation.trim import full_ahead, top_speed
from berthing.units import KNOT, Array

# Our aims: knots on a step of the telegraph, and shares of the stop, of the turn and of all other figures.
STEP_KN, _STOP, _TURN, _OTHER = 0.3, 0.05, 0.1, 0.2
# Our assumption: the share of the engine's power that overcomes the resistance.
_EFFICIENCY = 0.65


class Entry(NamedTuple):
    """`aim` is the error that still counts as a match, and `from_kn` the speed at which the run begins."""

    figure: str
    unit: str
    card: float | None
    ship: float
    aim: float
    from_kn: float | None = None

    @property
    def missed(self) -> bool:
        return self.card is not None and not abs(self.ship - self.card) <= self.aim


def entries(ship: Ship, card: Card) -> list[Entry]:
    """The ship's own figures for each step and each run that the card names."""
    return [*_speeds(ship, card), *_runs(ship, card)]


def bare_drag(ship: Ship, speeds: Array) -> Array:
    """That of the water and the air on the hull alone, in N."""
    model, states = pack_model(ship), np.outer(speeds, np.eye(ENERGY)[U])
    return -total_force(model._replace(parts=model.parts[:1]), states, np.empty(0))[:, 0]


def _speeds(ship: Ship, card: Card) -> Iterator[Entry]:
    engines, speed, commands = ship.actuation().engines, (card.sea_speed.kn or 0.0) * KNOT, full_ahead(ship)
    for name, step in card.orders.items():
        if step.rpm and engines:
            commands[engines] = step.rpm / 60
            knots = top_speed(ship, commands) / KNOT
            yield Entry(f"{name.replace('_', ' ')} at {step.rpm:.4g} rpm", "kn", step.kn, knots, STEP_KN)
    if speed and (kW := card.sea_speed.kW):
        power = bare_drag(ship, np.array([speed]))[0] * speed / _EFFICIENCY
        yield Entry("power at sea speed", "kW", kW, power / 1e3, _OTHER * kW)


def _runs(ship: Ship, card: Card) -> Iterator[Entry]:
    actuation, sea_kn = ship.actuation(), card.sea_speed.kn or (ship.sea_speed_mps or top_speed(ship)) / KNOT
    helm = cache(lambda knots: Helm(ship, knots * KNOT))

    def entry(name: str, unit: str, given: float | None, own: float, aim: float) -> Entry:
        return Entry(name, unit, given, float(own), aim * (given or 0.0), knots)

    if stop := card.crash_stop:
        run = helm(knots := stop.from_kn or sea_kn).crash_stop()
        yield entry("crash stop, reach", "m", stop.reach_m, run.reach, _STOP)
        yield entry("crash stop, time", "s", stop.seconds, run.seconds, _STOP)
        screws = [screw for part in actuation.mounted if (screw := getattr(part.actuator, "propeller", None))]
        if screws:
            slow_enough = run.track.samples[:, U] < (screws[0].reversing_mps or math.inf)
            first = ((run.track.actuators[:, actuation.engines[0]] < 0) & slow_enough).argmax()
            yield entry("engine astern after", "s", stop.astern_after_s, run.track.t[first], _OTHER)
    if coasting := card.coasting:
        run = helm(knots := coasting.from_kn or sea_kn).coast(coasting.to_kn * KNOT)
        yield entry("coasting, reach", "m", coasting.reach_m, run.reach, _OTHER)
        yield entry(f"coasting, time to {coasting.to_kn:.3g} kn", "s", coasting.seconds, run.seconds, _OTHER)
    if turning := card.turning:
        for side, sign in SIDES.items():
            circle, turn = (
                getattr(turning, side),
                helm(knots := turning.from_kn or sea_kn).turn(sign, math.pi),
            )
            yield entry(f"advance, {side}", "m", circle.advance_m, turn.advance, _TURN)
            yield entry(f"tactical diameter, {side}", "m", circle.tactical_m, turn.tactical, _TURN)
    if zigzag := card.zigzag:
        angle, knots = zigzag.angle_deg, zigzag.from_kn or sea_kn
        overshoot = max(helm(knots).zigzag(math.radians(side), 2)[1][0] for side in (angle, -angle))
        yield entry(f"{angle:g}/{angle:g} first overshoot", "deg", zigzag.overshoot_deg, overshoot, _OTHER)
    if (given := card.thruster_turn_degpmin) and ship.bow_thruster:
        commands, i = actuation.idle, actuation.keys.index(ship.bow_thruster.controls("bow_thruster")[0].key)
        commands[i] = actuation.limits()[1, i]
        samples, _ = helm(sea_kn).until(0 * helm(sea_kn).approach, commands, PSI, math.pi / 2)
        yield Entry(
            "turn on the bow thruster", "deg/min", given, 60 * math.degrees(samples[-1, R]), _OTHER * given
        )
