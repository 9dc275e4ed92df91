"""A ship set beside its pilot card and its wheelhouse poster, and fitted to them."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from berthing.identification.estimation import jacobian, most_probable
from berthing.kernels.layout import PSI, R, U
from berthing.scenario.card import Card
from berthing.scenario.ship import Ship
from berthing.scenario.spread import QUANTITIES, Spread, scaled
from berthing.simulation.forces import total_force
from berthing.simulation.manoeuvres import SIDES, Helm
from berthing.simulation.model import pack_model
from berthing.simulation.trim import full_ahead, top_speed
from berthing.units import KNOT, Array

# Our aims: knots on a step of the telegraph, and shares of the stop, of the turn and of all other figures.
_STEP_KN, _STOP, _TURN, _OTHER = 0.3, 0.05, 0.1, 0.2
# The error of a figure is taken to be this share of its aim. One that lies far out counts for little.
_ERROR, _OUTLIER = 1 / 3, 3.0
# Our assumption: the share of the engine's power that overcomes the resistance.
_EFFICIENCY = 0.65
# What a fit may change besides the quantities of the spread, with the deviation of each one's logarithm.
_DETAILS = {
    ("k0", "pitch_ratio", "C3", "C6"): 0.2,
    ("RL",): 1.0,
    ("RW",): 0.7,
    ("KT_stopped",): 0.2,
    ("reversing_mps",): 0.2,
    ("gammaP",): 0.3,
    ("gammaN",): 0.3,
    ("Nv",): 0.1,
    ("Nvvr", "Nrrr"): 0.25,
    ("CrN",): 0.2,
}
# A share of each deviation that is wide enough to step over the sampling of a manoeuvre.
_NUDGE = 0.15


class Figure(NamedTuple):
    """`aim` is the error that still counts as a match. `trust` is lower for what the model leaves out."""

    figure: str
    unit: str
    card: float | None
    ship: float
    aim: float
    trust: float = 1.0


def compared(ship: Ship) -> pd.DataFrame:
    """Each figure of the ship's card beside its own."""
    table = pd.DataFrame(_figures(ship, ship.card or Card()), columns=Figure._fields).drop(columns="trust")
    return table.assign(matched=(table["ship"] - table["card"]).abs() <= table["aim"])


def fitted_to_card(ship: Ship) -> Ship:
    """The most probable ship given its card, with its spread narrowed by what the card tells."""
    card, spread = ship.card or Card(), ship.spread or Spread()
    deviations = {QUANTITIES[name]: share for name, share in spread} | _DETAILS
    # A ship whose revolutions are not on the card must still make its speed at full ahead.
    harbour = top_speed(ship) if not any(step.rpm and step.kn for step in card.orders.values()) else None

    def changed(z: Array) -> Ship:
        return scaled(
            ship, {keys: math.exp(sd * x) for (keys, sd), x in zip(deviations.items(), z, strict=True)}
        )

    def residuals(z: Array) -> Array:
        own = changed(z)
        misses = [(one.ship - (one.card or 0)) / one.aim * one.trust for one in _figures(own, card)]
        misses += [(top_speed(own) - harbour) / (_ERROR * _STEP_KN * KNOT)] if harbour else []
        errors = np.nan_to_num(misses, nan=1e3).clip(-1e3, 1e3) / (_ERROR * _OUTLIER)
        return np.asarray(_OUTLIER * np.sign(errors) * np.sqrt(2 * (np.hypot(1, errors) - 1)))

    if not _figures(ship, card):
        return ship
    every = np.arange(len(deviations))
    z = most_probable(residuals, np.zeros(len(every)), every, nudge=_NUDGE)
    slopes = jacobian(residuals, z, every, _NUDGE)
    return changed(z).replace(spread=spread.narrowed(slopes.T @ slopes))


def _figures(ship: Ship, card: Card) -> list[Figure]:
    return [one for one in (*_speeds(ship, card), *_manoeuvres(ship, card)) if one.card]


def _speeds(ship: Ship, card: Card) -> Iterator[Figure]:
    engines, speed = ship.actuation().engines, (card.sea_speed.kn or 0.0) * KNOT
    for name, step in card.orders.items():
        if step.rpm and engines:
            commands = full_ahead(ship)
            commands[engines] = step.rpm / 60
            knots = top_speed(ship, commands) / KNOT
            yield Figure(f"{name.replace('_', ' ')} at {step.rpm:g} rpm", "kn", step.kn, knots, _STEP_KN)
    if speed and (kW := card.sea_speed.kW):
        model = pack_model(ship)
        drag = -total_force(model._replace(parts=model.parts[:1]), speed * np.eye(R + 1)[U], np.empty(0))[0]
        yield Figure("power at sea speed", "kW", kW, drag * speed / _EFFICIENCY / 1e3, _OTHER * kW)


def _manoeuvres(ship: Ship, card: Card) -> Iterator[Figure]:
    @cache
    def helm(knots: float | None) -> Helm:
        return Helm(ship, (knots or card.sea_speed.kn or 0.0) * KNOT or ship.sea_speed_mps or top_speed(ship))

    def share(
        name: str, unit: str, given: float | None, own: float, aim: float, trust: float = 1.0
    ) -> Figure:
        return Figure(name, unit, given, own, aim * (given or 0.0), trust)

    if stop := card.crash_stop:
        run = helm(stop.from_kn).crash_stop()
        yield share("crash stop, reach", "m", stop.reach_m, run.reach, _STOP)
        yield share("crash stop, time", "s", stop.seconds, run.seconds, _STOP)
        if engines := ship.actuation().engines:
            screws = (getattr(part.actuator, "propeller", None) for part in ship.actuation().mounted)
            least = min(screw.reversing_mps or math.inf for screw in screws if screw)
            astern = (run.track.actuators[:, engines[0]] < 0) & (run.track.samples[:, U] < least)
            yield share("engine astern after", "s", stop.astern_after_s, run.track.t[astern.argmax()], _OTHER)
    if coasting := card.coasting:
        # A real ship sheers as it coasts, which slows it, and that must not be put down to its resistance.
        run = helm(coasting.from_kn).coast(coasting.to_kn * KNOT)
        yield share("coasting, reach", "m", coasting.reach_m, run.reach, _OTHER, _ERROR)
        yield share("coasting, time", "s", coasting.seconds, run.seconds, _OTHER, _ERROR)
    for side, sign in SIDES.items():
        if card.turning and (circle := getattr(card.turning, side)).model_dump(exclude_none=True):
            turn = helm(card.turning.from_kn).turn(sign, math.pi)
            yield share(f"advance, {side}", "m", circle.advance_m, turn.advance, _TURN)
            yield share(f"tactical diameter, {side}", "m", circle.tactical_m, turn.tactical, _TURN)
    if zigzag := card.zigzag:
        angle, first = zigzag.angle_deg, helm(zigzag.from_kn).zigzag(math.radians(zigzag.angle_deg), 2)[1][0]
        yield share(f"{angle:g}/{angle:g} first overshoot", "deg", zigzag.overshoot_deg, first, _OTHER)
    if card.thruster_turn_degpmin and (thruster := ship.bow_thruster):
        actuation = ship.actuation()
        commands = actuation.idle
        i = actuation.keys.index(thruster.controls("bow_thruster")[0].key)
        commands[i] = actuation.limits()[1, i]
        samples, _ = helm(None).until(0 * helm(None).approach, commands, PSI, math.pi / 2)
        rate = 60 * math.degrees(samples[-1, R])
        yield share("turn on the bow thruster", "deg/min", card.thruster_turn_degpmin, rate, _OTHER, _ERROR)
