"""Nonlinear model predictive control along a plan."""

import math

import numpy as np

from berthing.kernels.following import Fit, fit_window
from berthing.kernels.layout import ENERGY, PSI, U, V
from berthing.kernels.shooting import shoot
from berthing.optimizers.local.shooting import Shooting
from berthing.plan.plan import Plan
from berthing.tracking.constraints import ClosingLimit, clearance_excess
from berthing.tracking.prediction import Estimate, as_estimated, with_bias
from berthing.tracking.reference import Reference
from berthing.tracking.scale import froude_scale
from berthing.units import Array

# An order lasts about as long as a gust. Sixteen of them see a large ship stop from the last ship length.
_HOLD_S, _HORIZON = 10.0, 16
# A boat that is fast for its length gets shorter orders: an unstable hull swings off within a length or two.
_HOLD_L = 0.35
# Gauss-Newton steps for each order. The last solution, shifted, is already close.
_STEPS = 2
# The price of leaving the plan's controls, and of changing the last solution, against errors in ship lengths.
# A much lower price turns the estimate's noise into orders that swing from limit to limit.
_EFFORT, _DAMPING = 0.05, 1e-3
# After the plan's end the pose counts this many times more, or the ship would creep over the last metre.
_FINAL_WEIGHT = 3.0
# A broken constraint outweighs the same error from the plan this many times, so the plan gives way to it.
_CLEARANCE_WEIGHT, _CLOSING_WEIGHT = 10.0, 10.0


class Controller:
    """Every `hold_s` it chooses the next orders within the ship's full limits, reserve included.

    It minimises the squared errors from the reference's states and commands over a horizon, with quadratic
    penalties on nearing land and on closing the berth too fast. This is a real-time iteration (Diehl, Bock
    and Schlöder 2005): a fixed number of Gauss-Newton steps from the last solution. Holding the estimated
    bias over the horizon removes the steady offset (Pannocchia and Rawlings 2003).
    """

    def __init__(self, plan: Plan) -> None:
        scenario, top_speed = plan.scenario, np.hypot(*plan.track.states[:, [U, V]].T).max()
        longest = _HOLD_S * froude_scale(scenario.ship)
        longest /= max(longest * top_speed / (_HOLD_L * scenario.ship.length_m), 1.0)
        # Orders divide the plan's segments evenly, so that they can repeat its commands exactly.
        self.hold_s = plan.segment_s / math.ceil(plan.segment_s / longest - 1e-6)
        horizon = {
            "segment_s": self.hold_s,
            "segments": _HORIZON,
            "t_f_min_s": self.hold_s,
            "t_f_max_s": _HORIZON * self.hold_s,
        }
        self._problem = problem = Shooting(scenario.replace(reserve=0.0, problem=horizon), substeps=1)
        self._transcription = problem.transcription._replace(
            model=with_bias(problem.transcription.model, scenario.ship)
        )
        self._closing = ClosingLimit(scenario) if scenario.alongside else None
        L, T = problem.length, problem.time_scale
        # A turn counts by how far it moves the ends, and a speed by the distance that it covers in T.
        self._curvature = np.tile(
            np.diag([1 / L, 1 / L, 0.7, T / L, T / L, 0.5 * T]) ** 2, (_HORIZON + 1, 1, 1)
        )
        # The last state stands in for all that lies beyond the horizon.
        self._curvature[-1] *= 4

    def orders(
        self, reference: Reference, t: float, estimate: Estimate, corrections: Array | None
    ) -> tuple[Array, Array]:
        """The commands to hold from the plan's time `t`, and `corrections` to the plan's for next time."""
        problem, times = self._problem, t + self.hold_s * np.arange(_HORIZON + 1)
        planned = np.append(_HORIZON, problem.coding.encode(reference.commands(times[1:] - self.hold_s / 2)))
        z = planned.copy()
        if corrections is not None:
            z[1:] += np.append(corrections[problem.width :], corrections[-problem.width :])
        z = np.clip(z, problem.lower, problem.upper)
        z[0] = _HORIZON
        transcription = as_estimated(self._transcription, estimate)
        start, wanted = np.append(estimate.sample, estimate.bias), reference.states(times)
        # A new plan counts its turns from its own start.
        wanted[:, PSI] += math.tau * round((start[PSI] - wanted[0, PSI]) / math.tau)
        track = shoot(transcription, start, z[None])[0]
        for _ in range(_STEPS):
            aims, weights = self._least_squares(reference, times, wanted, track[:, :ENERGY])
            fit = Fit(aims, weights, problem.lower, problem.upper, planned, _EFFORT, _DAMPING)
            z, track = fit_window(transcription, start, z, fit, 1)
        return problem.coding.decode(problem.segments(z)[:1])[0], z[1:] - planned[1:]

    def _least_squares(
        self, reference: Reference, times: Array, wanted: Array, states: Array
    ) -> tuple[Array, Array]:
        """The aims and weights of one square for each time, which sums its errors and broken constraints."""
        problem = self._problem
        broken = [
            (_CLEARANCE_WEIGHT / problem.length, clearance_excess(reference.half_planes(times), states))
        ]
        if self._closing and self._closing.in_range(states):
            broken.append((_CLOSING_WEIGHT / problem.speed, self._closing.excess(states)))
        curvature = self._curvature.copy()
        curvature[times > reference.plan.t_f_s, :U, :U] *= _FINAL_WEIGHT**2
        slope = curvature @ (states - wanted)[..., None]
        for weight, (values, gradients) in broken:
            if values.any():
                rows = weight * gradients * (values > 0)[..., None]
                curvature += rows.mT @ rows
                slope += rows.mT @ (weight * values[..., None])
        aims = states - np.linalg.solve(curvature, slope)[..., 0]
        return aims, np.ascontiguousarray(np.linalg.cholesky(curvature).mT)
