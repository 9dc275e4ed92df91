"""How briskly a ship handles, from a few runs at full power."""

from dataclasses import dataclass

import numpy as np

from berthing.kernels.layout import CONTROLS, SAMPLE, R, U, V
from berthing.kernels.shooting import shoot
from berthing.optimizers.local.shooting import Shooting
from berthing.simulation.model import pack_model


@dataclass(frozen=True)
class Handling:
    """Speeds in m/s, accelerations from rest in m/s², and the yaw rate in rad/s, in still air and water."""

    ahead: float
    astern: float
    sideways: float
    pickup: float
    braking: float
    yaw_rate: float

    @classmethod
    def of(cls, problem: Shooting) -> "Handling":
        model = pack_model(problem.scenario.ship, instant=True)
        most_astern, most_ahead = problem.lower[2], problem.upper[2]
        runs = [
            [0, most_ahead, 0, 0],
            [0, most_astern, 0, 0],
            [0, 0, 0.5, 1],
            [0, 0, 1, -1],
            [1, most_ahead, 0, 0],
        ]
        duration, steps = 30 * problem.time_scale, 150
        zs = np.column_stack([np.ones(len(runs)), np.reshape(runs, (-1, CONTROLS))])
        ahead, astern, crab, spin, turn = np.nan_to_num(
            shoot(model, np.zeros(SAMPLE), zs, problem.scale, duration, steps)
        )
        # Floors keep the references finite for a ship that lacks an actuator.
        least, dt = 0.05 * problem.speed, duration / steps
        return cls(
            ahead=max(ahead[:, U].max(), least),
            astern=max(-astern[:, U].min(), least),
            sideways=max(np.abs(crab[: steps // 4, V]).max(), least),
            pickup=max(ahead[1, U] / dt, 0.1 * least / problem.time_scale),
            braking=max(-astern[1, U] / dt, 0.1 * least / problem.time_scale),
            yaw_rate=max(np.abs(spin[:, R]).max(), np.abs(turn[:, R]).max(), least / problem.length),
        )
