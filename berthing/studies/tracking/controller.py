"""Model predictive control along a plan.

It knows the state, the plan's model and the mean wind, and no more.
"""

import numpy as np

from berthing.kernels.following import Fit, fit_window
from berthing.kernels.layout import ENERGY, PSI
from berthing.optimizers.local.shooting import Shooting
from berthing.plan.plan import Plan
from berthing.scenario.domain import place
from berthing.simulation.schedule import Schedule
from berthing.units import Array

_ORDERS_A_SEGMENT = 9
_HORIZON = 16
_STEPS = 2
# The price of leaving the plan's controls, and of changing the last solution, against errors in ship lengths.
_EFFORT, _DAMPING = 0.02, 1e-3


class Controller:
    """Every `hold_s` it refits the next orders within the ship's full limits, reserve included."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self.hold_s = plan, plan.segment_s / _ORDERS_A_SEGMENT
        horizon = {
            "segment_s": self.hold_s,
            "segments": _HORIZON,
            "t_f_min_s": self.hold_s,
            "t_f_max_s": _HORIZON * self.hold_s,
        }
        self._problem = problem = Shooting(plan.scenario.replace(reserve=0.0, problem=horizon), substeps=1)
        L, T = problem.length, problem.time_scale
        weights = np.diag([1 / L, 1 / L, 0.7, T / L, T / L, 0.5 * T])
        self._weights = np.tile(weights, (_HORIZON + 1, 1, 1))
        # The last state stands in for all that lies beyond the horizon.
        self._weights[-1] *= 2

    def _wanted(self, t: Array) -> Array:
        """The plan, and after its end the berth, or the course out to sea."""
        plan, scenario = self._plan, self._plan.scenario
        states, end = plan.track.states_at(t), plan.track.states[-1]
        after = np.tile(scenario.goal, (len(t), 1))
        after[:, PSI] = end[PSI] - scenario.end_errors(end)[PSI]
        after[:, :2] = place(np.outer(t - plan.t_f_s, scenario.goal[3:5]), scenario.goal)
        return np.where((t > plan.t_f_s)[:, None], after, states)

    def orders(self, t: float, sample: Array, memory: Array | None) -> tuple[Array, Array]:
        """The commands to hold from `t`, and a `memory` for next time: their departure from the plan."""
        problem, plan = self._problem, self._plan
        times = t + self.hold_s * np.arange(_HORIZON + 1)
        middles = times[:-1] + self.hold_s / 2
        planned = plan.schedule.at(middles) * (middles < plan.t_f_s)[:, None]
        usual = problem.encode(Schedule(_HORIZON * self.hold_s, self.hold_s, planned))
        z = usual.copy()
        if memory is not None:
            z[1:] += np.append(memory[problem.width :], memory[-problem.width :])
        z, start = np.clip(z, problem.lower, problem.upper), sample.copy()
        z[0], start[ENERGY] = _HORIZON, 0.0
        fit = Fit(self._wanted(times), self._weights, problem.lower, problem.upper, usual, _EFFORT, _DAMPING)
        z, _ = fit_window(problem.transcription, start, z, fit, _STEPS)
        return problem.decode(z).commands[0], z[1:] - usual[1:]
