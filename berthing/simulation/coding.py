"""A segment's commands as a search's unknowns, each between −1 and 1, from what the controls declare."""

import math
from collections.abc import Mapping

import numpy as np

from berthing.kernels.programme import CODING, DIRECTION, LINEAR, MAGNITUDE, ROOT
from berthing.kernels.shooting import decode
from berthing.scenario.actuation import Actuation
from berthing.units import Array, wrap

# A pod or tug with a sector is searched by size and angle, and at zero size its angle would have no slope.
_LEAST_FORCE = 1e-3
# An angle that may point all round can be searched this far either way.
_HALF_TURNS = 3.0


class Coding:
    """A fixed control has no unknown, and a force that may point all round has its two components.

    With `polar` it has its size and its angle instead, which suits small changes.

    With `by_thrust`, revolutions are searched as n·|n|, which unlike n gives the force a slope at zero.
    `free` holds each unknown's control, `groups` each actuator's unknowns, and `jumps` marks those at whose
    zero the force jumps.
    """

    def __init__(
        self, actuation: Actuation, limits: Array, by_thrust: bool = True, polar: bool = False
    ) -> None:
        controls, self.limits = actuation.controls, limits
        free = np.flatnonzero(limits[0] < limits[1]).tolist()
        self.width, self.free = len(free), free
        self.rows = rows = np.zeros(len(controls), CODING)
        rows["column"][free], rows["offset"] = range(self.width), limits[0]
        for i in free:
            sector = controls[i].law == "direction"
            rows["offset"][i] = limits[:, i].mean() if sector else 0.0
            rows["scale"][i] = np.abs(limits[:, i] - rows["offset"][i]).max()
            rows["law"][i] = ROOT if by_thrust and controls[i].law == "revolutions" else LINEAR
        self.lower, self.upper = self._scaled(limits)
        self.groups = [
            [free.index(i) for i in (part.drive, part.angle) if i in free] for part in actuation.mounted
        ]
        for part, group in zip(actuation.mounted, self.groups, strict=True):
            if part.angle is None or len(group) < 2 or controls[part.angle].law != "direction":
                continue
            if controls[part.angle].all_round and polar:
                self.lower[group[1]], self.upper[group[1]] = -_HALF_TURNS, _HALF_TURNS
            elif controls[part.angle].all_round:
                rows[part.drive] = MAGNITUDE, *group, 0.0, limits[1, part.drive]
                rows[part.angle] = DIRECTION, *group, 0.0, 1.0
                self.lower[group] = -1.0
            elif by_thrust and not polar and limits[0, part.drive] == 0:
                self.lower[group[0]] = _LEAST_FORCE
        self._all_round = [i for i, control in enumerate(controls) if control.all_round]
        self.jumps = np.array([controls[i].jumps_at_zero for i in free], bool)

    def _scaled(self, commands: Array) -> Array:
        rows = self.rows[self.free]
        shares = (commands[:, self.free] - rows["offset"]) / rows["scale"]
        return np.where(rows["law"] == ROOT, shares * np.abs(shares), shares)

    def ranges(self, ranges: Mapping[int, tuple[float, float]]) -> Array:
        """The least and greatest unknowns for these controls' ranges in SI. The others are not bounded."""
        ends = np.tile([[-np.inf], [np.inf]], len(self.rows))
        for control, own in ranges.items():
            ends[:, control] = own
        return self._scaled(ends)

    def encode(self, commands: Array) -> Array:
        """The nearest unknowns to each row of commands."""
        unknowns = self._scaled(commands)
        for i in np.flatnonzero(self.rows["law"] == DIRECTION):
            first, second = self.rows[i]["column"], self.rows[i]["partner"]
            size = unknowns[:, first].clip(0, 1)
            a, b = size * np.cos(commands[:, i]), size * np.sin(commands[:, i])
            unknowns[:, first], unknowns[:, second] = _to_square(a, b), _to_square(b, a)
        return unknowns.clip(self.lower, self.upper)

    def decode(self, unknowns: Array) -> Array:
        """A row of commands in SI for each row of unknowns."""
        commands = decode(self.rows, np.ascontiguousarray(unknowns))
        commands[:, self._all_round] = wrap(commands[:, self._all_round])
        return commands.clip(*self.limits) + 0.0


def _to_square(a: Array, b: Array) -> Array:
    """The inverse of the elliptical grid mapping: the square's coordinate along a, for (a, b) in the disc."""
    middle, side = 2 + a * a - b * b, 2 * math.sqrt(2) * a
    return (np.sqrt(np.maximum(middle + side, 0.0)) - np.sqrt(np.maximum(middle - side, 0.0))) / 2
