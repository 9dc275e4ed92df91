"""The manoeuvres of sea trials, in still air and water."""

import math
from typing import NamedTuple

import numpy as np

from berthing.kernels.layout import EAST, NORTH, PSI, SETTINGS, U
from berthing.scenario.route import arc_length
from berthing.scenario.ship import Ship
from berthing.simulation.model import pack_model
from berthing.simulation.replay import integrate
from berthing.simulation.schedule import Track
from berthing.simulation.trim import full_ahead, full_astern, steady_commands, steering, top_speed
from berthing.units import Array

SIDES = {"starboard": 1, "port": -1}
# A manoeuvre's step, in the time to sail one ship length. It may take so many stretches of so many steps.
_STEP, _STRETCHES, _STEPS = 0.005, 16, 1000


class Turn(NamedTuple):
    """In metres. A measure is infinite where the ship never gets there."""

    track: Track
    advance: float
    tactical: float


class Stop(NamedTuple):
    track: Track
    reach: float
    seconds: float


class Helm:
    """Steers one ship from a steady approach. All of its rudders and working pods take the same angle."""

    def __init__(self, ship: Ship, speed: float) -> None:
        self.ship, self._model, self.speed = ship, pack_model(ship), speed
        top, self._limits = top_speed(ship), ship.actuation().limits()
        self._ahead = steady_commands(ship, speed, 4 * (speed / top) ** 2 if speed > top else 1.0)
        self._signs, self._astern = steering(ship, speed), full_astern(ship)
        # At sea the drives pass their harbour limits. Pods and controllable pitch do so astern too.
        for i in np.flatnonzero(self._ahead > self._limits[1]):
            if not ship.controls[i].is_engine:
                self._astern[i] *= (gain := self._ahead[i] / full_ahead(ship)[i])
                self._model.servos["rate"][i] *= gain
            self._limits[1, i] = self._ahead[i]
        self.approach = np.concatenate([speed * np.eye(SETTINGS)[U], self._ahead])
        self._t = np.arange(_STEPS + 1) * _STEP * ship.length_m / speed

    def commands(self, angle: float) -> Array:
        return (self._ahead + angle * self._signs).clip(*self._limits)

    def angle(self, track: Track) -> Array:
        return (track.actuators - self._ahead) @ self._signs / max(np.abs(self._signs).sum(), 1)

    def until(self, start: Array, commands: Array, row: int, value: float) -> tuple[Array, bool]:
        """Samples up to the first that is past `value` in a row, and whether there was one."""
        stretches = [start[None]]
        for _ in range(_STRETCHES):
            samples = integrate(self._model, self.ship, stretches[-1][-1], self._t, commands).samples[1:]
            if (past := (samples[:, row] - value) * (value - start[row]) >= 0).any():
                return np.vstack([*stretches, samples[: past.argmax() + 1]]), True
            stretches.append(samples)
        return np.vstack(stretches), False

    def track(self, samples: Array) -> Track:
        return Track(np.arange(len(samples)) * self._t[1], samples)

    def turn(self, sign: int, through: float = 3 * math.pi) -> Turn:
        samples, _ = self.until(self.approach, self.commands(sign * math.radians(35)), PSI, sign * through)
        turned = np.maximum.accumulate(sign * samples[:, PSI])
        advance = np.interp(math.pi / 2, turned, samples[:, NORTH], right=math.inf)
        diameter = np.interp(math.pi, turned, sign * samples[:, EAST], right=math.inf)
        return Turn(self.track(samples), float(advance), float(diameter))

    def crash_stop(self) -> Stop:
        return self._slowing(self._astern, 0.0)

    def coast(self, to_speed: float) -> Stop:
        """With the engine stopped and the helm amidships. Nothing here makes the ship sheer."""
        return self._slowing(self.ship.actuation().idle, to_speed)

    def _slowing(self, commands: Array, to_speed: float) -> Stop:
        samples, slowed = self.until(self.approach, commands, U, to_speed)
        track = self.track(samples)
        return Stop(
            track, *((arc_length(samples[:, :2])[-1], track.t[-1]) if slowed else (math.inf, math.inf))
        )

    def zigzag(self, angle: float, executes: int = 4) -> tuple[Track, list[float], float]:
        """The track, the overshoots in degrees, and the distance to the second execute."""
        legs: list[Array] = [self.approach[None]]
        overshoots, reach = [], math.inf
        for execute in range(executes):
            order = angle * (-1) ** execute
            leg, reached = self.until(legs[-1][-1], self.commands(order), PSI, order)
            legs.append(leg[1:] if reached else leg[1 : len(leg) // 8])
            if execute:
                overshoots.append(
                    math.degrees((-np.sign(order) * leg[:, PSI]).max() - abs(angle)) if reached else math.inf
                )
            elif reached:
                reach = arc_length(leg[:, :2])[-1]
            if not reached:
                break
        return self.track(np.vstack(legs)), [*overshoots, math.inf, math.inf], reach
