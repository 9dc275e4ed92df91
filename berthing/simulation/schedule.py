"""What goes into a simulation and what comes out."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from berthing.kernels.layout import ENERGY, SETTINGS
from berthing.units import Array

# States as people read them, and the factors from SI and radians to those units.
STATE_KEYS = ("north_m", "east_m", "heading_deg", "u_mps", "v_mps", "r_degps")
STATE_UNITS = np.array([1, 1, math.degrees(1), 1, 1, math.degrees(1)])


def sample_times(t_f: float, dt: float) -> Array:
    return np.append(np.arange(max(math.ceil(t_f / dt - 1e-9), 1)) * dt, t_f)


@dataclass(frozen=True)
class Schedule:
    """A row of commands in SI for each segment, followed until `t_f`."""

    t_f: float
    segment_s: float
    commands: Array

    def at(self, t: Array) -> Array:
        """The commands in force from each time on, and at t_f those that were last in force."""
        segment = np.floor(np.minimum(t, self.t_f * (1 - 1e-12)) / self.segment_s + 1e-13)
        return self.commands[np.minimum(segment.astype(int), len(self.commands) - 1)]

    def regridded(self, segment_s: float, segments: int) -> "Schedule":
        """The nearest schedule on other segments.

        It is the same manoeuvre if they are as long and cover it.
        """
        begins = np.arange(segments) * segment_s
        return Schedule(min(self.t_f, segments * segment_s), segment_s, self.at(begins + segment_s / 2))


@dataclass(frozen=True, eq=False)
class Track:
    """Samples, laid out as in `kernels.layout`, at the times `t`."""

    t: Array
    samples: Array

    @property
    def states(self) -> Array:
        return self.samples[:, :ENERGY]

    @property
    def actuators(self) -> Array:
        return self.samples[:, SETTINGS:]

    @property
    def energy(self) -> float:
        return float(self.samples[-1, ENERGY])

    @cached_property
    def _columns(self) -> Array:
        return np.ascontiguousarray(self.states.T)

    def states_at(self, t: Array) -> Array:
        return np.stack([np.interp(t, self.t, column) for column in self._columns], axis=-1)
