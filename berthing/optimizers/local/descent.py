"""Damped Gauss-Newton descent on t_f plus a quadratic penalty on the constraints."""

import math

import daqp
import numpy as np

from berthing.kernels.layout import CONTROLS
from berthing.optimizers.local.shooting import Point, Shooting
from berthing.units import Array

# DAQP's mark for a constraint that may be violated at a price.
_SOFT = 8
_FRACTIONS = np.array([1.0, 0.6, 0.3, 0.1])[:, None]
_PROPELLER = slice(2, None, CONTROLS)
# Steps for which the propeller may not reverse after a reversal has spoilt one.
_FENCED_STEPS = 3
_STIFFEN, _LOOSEN, _STIFFEST = 2.0, 0.7, 300.0


class _Programme:
    """The quadratic programme of one step: bounds on z, and the linearised constraints as soft rows."""

    def __init__(self, problem: Shooting, point: Point, fenced: bool) -> None:
        self.rows, self._chosen = problem.linearise(point)
        self.size = size = self.rows.shape[1]
        self._index = np.concatenate([np.arange(size), self._chosen])
        self._values = point.values[self._index]
        self._low, self._high = (
            problem.floor[self._index] - self._values,
            problem.ceiling[self._index] - self._values,
        )
        self._low[0], self._high[0] = max(self._low[0], -1.0), min(self._high[0], 0.5)
        if fenced:
            thrust = self._values[:size][_PROPELLER]
            np.copyto(self._low[:size][_PROPELLER], -thrust, where=thrust >= 0)
            np.copyto(self._high[:size][_PROPELLER], np.maximum(-thrust - 1e-9, 0.0), where=thrust < 0)
        self._solver = daqp.Model()

    def solve(self, cost: float, damping: Array, penalty: float, duals: Array) -> Array | None:
        """The step. `duals`, one for each of a point's values, start the solver and take its result."""
        if not math.isfinite(self.rows.sum()):
            return None
        gradient, sense = np.zeros(self.size), np.zeros(len(self._index), np.intc)
        gradient[0], sense[self.size :] = cost, _SOFT
        start = duals[self._index]
        duals[:] = 0.0
        if (
            self._solver.setup(
                np.diag(damping[: self.size]),
                gradient,
                self.rows,
                self._high,
                self._low,
                sense,
                dual_start=start,
            )[0]
            < 0
        ):
            return None
        softness = np.full(len(sense), 1 / penalty)
        self._solver.soft_weights(rho_l=softness, rho_u=softness)
        step, _, status, info = self._solver.solve()
        if status <= 0:
            return None
        duals[self._index] = info["lam"]
        return step

    def squares(self, step: Array) -> float:
        """The sum of squared violations that the linear model expects."""
        change = self.rows @ step
        over = np.maximum(np.maximum(change - self._high[self.size :], self._low[self.size :] - change), 0.0)
        return float(over @ over)

    def bend(self, step: Array, reached: Point) -> Array:
        """The second-order correction: what to add to the step, given where it really led."""
        error = reached.values[self._index] - self._values
        error[: self.size] = 0.0
        error[self.size :] -= self.rows @ step
        self._solver.update(bupper=self._high - error, blower=self._low - error)
        corrected, _, status, _ = self._solver.solve()
        return corrected - step if status > 0 else 0 * step


class Descent:
    """One start on its way down. `hurry` weighs t_f; at zero the descent only mends the constraints."""

    def __init__(self, problem: Shooting, z: Array, hurry: float = 1.0, damping: float = 3.0) -> None:
        self.problem, self.point, self.evaluations = problem, problem.point(z), 1
        self._cost, self._penalty = hurry * problem.segment_s / problem.time_scale, 0.0
        self._damping, self._stiffness, self._last_step = damping, np.ones(len(z)), np.zeros(len(z))
        self._duals, self._fenced_steps = np.zeros(len(problem.floor)), 0

    def _merit(self, point: Point) -> float:
        return self._cost * point.z[0] + self._penalty / 2 * point.squares

    @property
    def merit(self) -> float:
        """t_f in units of the time to sail one ship length, plus the penalty."""
        return self._merit(self.point)

    @property
    def promise(self) -> float:
        """The merit that meeting the constraints would leave, to first order: the penalty counts twice."""
        return (
            self.merit + self._penalty / 2 * self.point.squares if self.point.squares < math.inf else math.inf
        )

    def run(
        self, penalty: float, steps: int, least_gain: float = 0.0, patience: int = 6, enough: float = -1.0
    ) -> "Descent":
        """Step until `patience` steps gain at most `least_gain`, or the squared violation is `enough`."""
        self._penalty, self._damping = penalty, min(self._damping, 30.0)
        merits = [self.merit]
        for _ in range(steps if math.isfinite(merits[0]) else 0):
            if self.point.squares <= enough:
                break
            self._step()
            merits.append(self.merit)
            if len(merits) > patience and merits[-1 - patience] - merits[-1] <= least_gain:
                break
        return self

    def _moved(self, steps: Array) -> Array:
        zs, size = self.point.z[None].repeat(len(steps), axis=0), steps.shape[1]
        zs[:, :size] += steps
        if size < zs.shape[1]:
            # A segment that a later t_f opens carries on as the last one did.
            zs[:, size : size + CONTROLS] = zs[:, size - CONTROLS : size]
        if self._fenced_steps:
            # Rounding must not carry a stopped propeller over the fence.
            np.maximum(zs[:, _PROPELLER], 0.0, out=zs[:, _PROPELLER], where=self.point.z[_PROPELLER] >= 0)
        return np.minimum(np.maximum(zs, self.problem.lower), self.problem.upper)

    def _step(self) -> None:
        programme, before = _Programme(self.problem, self.point, self._fenced_steps > 0), self.merit
        step = programme.solve(self._cost, self._damping * self._stiffness, self._penalty, self._duals)
        self.evaluations += programme.size + 1
        if step is None:
            self._damping *= 4
            return
        expected = (
            before - self._cost * (self.point.z[0] + step[0]) - self._penalty / 2 * programme.squares(step)
        )
        best = trial = self.problem.point(self._moved(step[None])[0])
        fraction = 1.0
        if not before - self._merit(trial) > 0.7 * expected:
            best, fraction = self._search_arc(
                step, programme.bend(step, trial) if trial.squares < math.inf else 0 * step, trial
            )
        gain = before - self._merit(best)
        self._fenced_steps = max(self._fenced_steps - 1, 0)
        if (gain <= 0 or fraction < 0.5) and (
            (trial.z[_PROPELLER] < 0) != (self.point.z[_PROPELLER] < 0)
        ).any():
            # The forces jump as the propeller reverses. Keep it from reversing for a while, and blame
            # nothing else.
            self._fenced_steps = _FENCED_STEPS
        elif gain <= 0:
            self._damping *= 8
        elif fraction < 1:
            self._damping /= fraction
        else:
            self._damping *= 0.4 if gain > 0.6 * expected else 0.8 if gain > 0.3 * expected else 1.5
        self._damping = min(max(self._damping, 1e-3), 1e8)
        if gain > 0:
            self._accept(best)

    def _accept(self, point: Point) -> None:
        taken = point.z - self.point.z
        # An unknown that swings back and forth sits on a kink or in a steep valley: hold it tighter.
        self._stiffness *= np.where(taken * self._last_step < 0, _STIFFEN, _LOOSEN)
        np.minimum(np.maximum(self._stiffness, 1.0), _STIFFEST, out=self._stiffness)
        self.point, self._last_step = point, taken

    def _search_arc(self, step: Array, bend: Array, trial: Point) -> tuple[Point, float]:
        """The best point along the bent step, and how far along it is."""
        best, chosen, last = trial, 1.0, math.inf
        points = self.problem.points(self._moved(_FRACTIONS * step + _FRACTIONS**2 * bend))
        for fraction, point in zip(_FRACTIONS[:, 0].tolist(), points, strict=True):
            self.evaluations += 1
            merit = self._merit(point)
            if merit < self._merit(best):
                best, chosen = point, fraction
            if self._merit(best) < self.merit and (merit > last or fraction == 1):
                break
            last = merit
        return best, chosen
