"""The most probable coefficients given the logs, by the prediction error method over many steps.

A window's errors are mostly carried over from one check to the next, so e holds only what they gain between
checks. With σ the usual size of e, and z the unknowns, it minimises

    Σ 2·ln(1 + |e|²/σ²) + pull·|z|²

over the windows. Cauchy's loss lets a window with a glitch or an unmeasured gust count for little, and the
second term is a Gaussian prior round the starting ship. scipy's trust-region reflective method solves it as
least squares.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from berthing.errors import InputError
from berthing.identification.coefficients import Unknowns
from berthing.identification.windows import Windows
from berthing.kernels.layout import Ints
from berthing.scenario.ship import Ship
from berthing.units import Array

# A hundredth of the prior's spread: wide enough to step over the kinks in the forces.
_NUDGE = 0.01
# No unknown goes further than this many spreads from its start.
_REACH = 5.0
# The logs say nothing of an unknown if moving it by a whole spread adds less than this to the sum.
SILENT = 0.25
# σ is the median window's error. The fit is repeated with a fresh σ until that keeps this share of the last.
_SETTLED, _MOST_ROUNDS = 0.7, 5
# The integration's own error, in lengths, below which σ would only fit that.
_LEAST_SIGMA_L = 5e-4
# A window holds about six independent errors, which it shares with the two that overlap it.
_WEIGHT = 2.0
_DIVERGED_L = 100.0


def estimate(unknowns: Unknowns, windows: Windows, pull: float, tick: Callable[[], None]) -> Array:
    """The most probable z. `tick` is called once an iteration."""
    z: Array = np.zeros(len(unknowns.coefficients))
    loss = _Loss(unknowns.ship, windows, z)
    for _ in range(_MOST_ROUNDS):
        free, untried = z != 0, np.flatnonzero(z == 0)
        if len(untried):
            free[untried] = (jacobian(loss.residuals, z, untried) ** 2).sum(axis=0) > SILENT
        z = most_probable(loss.residuals, z, np.flatnonzero(free), pull, tick) if free.any() else z
        before, loss = loss, _Loss(unknowns.ship, windows, z)
        if loss.sigma > _SETTLED * before.sigma:
            break
    return z


def information(ship_at: Callable[[Array], Ship], windows: Windows, z: Array) -> Array:
    """JᵀJ at z. With the pull on its diagonal, it is about the inverse of z's covariance."""
    slopes = jacobian(_Loss(ship_at, windows, z).residuals, z, np.arange(len(z)))
    return slopes.T @ slopes


class _Loss:
    """Residuals whose squares sum to Cauchy's loss, with σ as it is at `z`."""

    def __init__(self, ship_at: Callable[[Array], Ship], windows: Windows, z: Array) -> None:
        self._ship_at, self._windows = ship_at, windows
        self.sigma = max(float(np.median(np.linalg.norm(self._errors(z), axis=1))), _LEAST_SIGMA_L)

    def _errors(self, z: Array) -> Array:
        """A row for each window, of what its errors gain from check to check."""
        try:
            errors = self._windows.errors(self._ship_at(z))
        except InputError:
            errors = np.full(self._windows.poses.shape, np.nan)
        errors = np.diff(errors, axis=1, prepend=0.0)
        errors = np.where(np.abs(errors) < _DIVERGED_L, errors, _DIVERGED_L)
        return errors.reshape(len(errors), -1)

    def residuals(self, z: Array) -> Array:
        errors = self._errors(z) / self.sigma
        squares = (errors**2).sum(axis=1, keepdims=True) + 1e-12
        return np.asarray(errors * np.sqrt(_WEIGHT * np.log1p(squares) / squares)).ravel()


def jacobian(residuals: Callable[[Array], Array], z: Array, free: Ints, nudge: float = _NUDGE) -> Array:
    here = residuals(z)
    return np.array([residuals(z + step) - here for step in nudge * np.eye(len(z))[free]]).T / nudge


def most_probable(
    residuals: Callable[[Array], Array],
    z: Array,
    free: Ints,
    pull: float = 1.0,
    tick: Callable[[], None] = lambda: None,
    nudge: float = _NUDGE,
) -> Array:
    """The z that minimises |residuals|² + pull·|z|², changing only its `free` ones."""

    def whole(x: Array) -> Array:
        filled = z.copy()
        filled[free] = x
        return filled

    def slopes(x: Array) -> Array:
        tick()
        return np.vstack([jacobian(residuals, whole(x), free, nudge), root * np.eye(len(x))])

    root = math.sqrt(pull)
    result = least_squares(
        lambda x: np.concatenate([residuals(whole(x)), root * x]),
        z[free],
        slopes,
        bounds=(-_REACH, _REACH),
        ftol=2e-3,
        max_nfev=25,
    )
    return whole(result.x)
