"""The low-speed hull's cross-flow terms, for a hull that was only tested or estimated going ahead."""

from collections.abc import Mapping
from types import SimpleNamespace

import numpy as np

from berthing.physics.equations import Flow
from berthing.physics.hulls.low_speed import low_speed_force
from berthing.physics.hulls.standard import CUBIC_TERMS, polynomial_force
from berthing.units import Array

CROSS_FLOW = ("CD", "CrY", "CrN")
_L_D, _L_B = (13, 22), (4.8, 6.9)
# Our choice: a miss of this share of the cubic terms' peak is worth a warning.
_TOLERABLE_MISFIT = 0.2
_NO_OTHER_TERMS = dict.fromkeys(("X0F", "X0A", "Xvv", "Xvr", "Xrr", "Xvvvv", "Yv", "Yr", "Nv", "Nr"), 0.0)


def regressed_cross_flow(L: float, B: float, d: float) -> dict[str, float] | None:
    """By Yoshimura's regressions (checked only second-hand), or None outside the hulls that they cover."""
    if not (_L_D[0] <= L / d <= _L_D[1] and _L_B[0] <= L / B <= _L_B[1]):
        return None
    return nearest_cross_flow(L, B, d)


def nearest_cross_flow(L: float, B: float, d: float) -> dict[str, float]:
    """That of the nearest hull that those regressions cover."""
    d, B = min(max(d, L / _L_D[1]), L / _L_D[0]), min(max(B, L / _L_B[1]), L / _L_B[0])
    return {"CD": 1.848 - 0.0591 * L / d, "CrY": 0.520 * L / B - 1.062, "CrN": 0.0742 * L / d - 0.297}


def fitted_cross_flow(cubics: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """The least-squares fit to the cubic terms of Y′ and N′, with a warning if it misses them by much."""
    from scipy.optimize import least_squares

    # Drift and yaw rate as they come together in a turn, out to where the cubics were measured.
    v, r = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.45, 0, 10), np.linspace(0, 0.9, 10)))
    terms = SimpleNamespace(**_NO_OTHER_TERMS, **{key: cubics[key] for key in CUBIC_TERMS})
    wanted = np.array(polynomial_force(terms, v, r)[1:])
    peaks = np.abs(wanted).max(axis=1, keepdims=True).clip(min=1e-6)

    def misfit(values: Array) -> Array:
        hull = SimpleNamespace(L=1.0, **_NO_OTHER_TERMS, **dict(zip(CROSS_FLOW, values, strict=True)))
        force = low_speed_force(hull, Flow(np.sqrt(1 - v * v), v, r, 1.0, 0.0, 0.0, 0.0))
        return ((force[1:] - wanted) / peaks).ravel()

    fit = least_squares(misfit, np.ones(3), bounds=(0.1, 5.0))
    worst = np.abs(fit.fun).max()
    warning = (
        f"the cross-flow fit (CD, CrY, CrN) misses the cubic terms by up to {worst:.0%} of their peak, so"
        " tight turns and sideways motion are uncertain"
    )
    return dict(zip(CROSS_FLOW, fit.x.tolist(), strict=True)), [warning] if worst > _TOLERABLE_MISFIT else []
