"""What a limited depth does to a hull's coefficients, and how far a ship squats.

docs/water.md gives the sources. Each formula was checked only second-hand, against public code that
cites it. L, B, d and h are the length, breadth, draught and depth of water; Cb is the block coefficient.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from berthing.errors import InputError

# The regressions were fitted down to this h/d, and several have a pole at 1.
LEAST_DEPTH_RATIO = 1.2
# The cross-flow drag of a hull that all but touches the bottom (UFC 4-159-03).
_GROUNDED_CD = 3.2
_ICORELS = 2.4


@dataclass(frozen=True)
class DepthFactors:
    """Each coefficient in shallow water over its value in deep water. Jzz is the added yaw inertia."""

    mx: float
    my: float
    Jzz: float
    Yv: float
    Yr: float
    Nv: float
    Nr: float
    CD: float


def depth_factors(L: float, B: float, d: float, Cb: float, h: float, CD: float = 1.0) -> DepthFactors:
    """The factors at depth h, or at the least h/d that the formulas cover. CD is the deep-water drag.

    Added masses are Li and Wu's (1990); Yv, Yr and Nr Kijima's, as in Taimuri et al. (2020); and Nv is that
    of Ankudinov et al. (1990).

    Kijima's model writes its force with Y′r − (m′ + m′x), so his factor may be meant for that whole term and
    not for Y′r alone, which would reverse its effect. No source at hand settles it, and here it is on Y′r.
    """
    x = min(d / h, 1 / LEAST_DEPTH_RATIO)
    g, c = 1 / x - 1, Cb * B / d
    b = c * (1 + B / L) ** 2

    def kijima(n: float) -> float:
        return (1 - x) ** -n - x

    K0 = 1 + 0.0775 / g**2 - 0.011 / g**3 + 0.000068 / g**5
    K1 = -0.0643 / g + 0.0724 / g**2 - 0.0113 / g**3 + 0.0000767 / g**5
    K2 = (0.137 * d / B if B / d > 4 else 0.0342) / g
    return DepthFactors(
        mx=max(1 + (3.77 + 1.14 * B / d - 0.233 * L / d - 3.43 * Cb) / g**1.3, 1.0),
        my=1 + (0.413 + 0.032 * B / d + 0.0129 * (B / d) ** 2) / g**0.82,
        Jzz=1 + (0.413 + 0.0192 * B / d + 0.00554 * (B / d) ** 2) / g**0.82,
        Yv=kijima(0.4 * c),
        Yr=1
        + (-5.5 * c**2 + 26 * c - 31.5) * x
        + (37 * c**2 - 185 * c + 230) * x**2
        + (-38 * c**2 + 197 * c - 250) * x**3,
        Nv=K0 + K1 * b + K2 * b**2,
        Nr=kijima(1.5 - 14.28 * d / L),
        CD=1 + (_GROUNDED_CD / CD - 1) * x**2 if CD else 1.0,
    )


def form_factor_rise(d: float, h: float) -> float:
    """What the bottom adds to the form factor 1 + k of a hull's friction (Millward 1989)."""
    return 0.644 * (d / h) ** 1.72


def check_afloat(d: float, h: float) -> None:
    if h <= d:
        raise InputError(
            f"port.depth_m is {h:g} m and the ship draws {d:.4g} m, so it is aground; give the whole depth"
            " of water, tide included, or use a smaller ship"
        )


def depth_cautions(L: float, B: float, d: float, Cb: float, h: float) -> list[str]:
    """Where the factors are used beyond what they were fitted to."""
    cautions = []
    if h < LEAST_DEPTH_RATIO * d:
        cautions.append(
            f"the depth is {h / d:.3f} draughts and the shallow-water formulas hold from {LEAST_DEPTH_RATIO},"
            " which is used instead; the real ship will be more sluggish than planned"
        )
    factors = asdict(depth_factors(L, B, d, Cb, h))
    if wrong := [f"{name} ({factor:.2f})" for name, factor in factors.items() if factor <= 0]:
        cautions.append(
            f"the shallow-water factor reverses the sign of {' and '.join(wrong)}: this hull is unlike those"
            " that the formulas were fitted to, so do not trust its turning at this depth"
        )
    return cautions


def squat(L: float, B: float, d: float, Cb: float, h: Any, U: Any, gravity: float = 9.80665) -> Any:
    """The sinkage in metres at U m/s through the water (ICORELS). Infinite from the critical speed.

    h and U are numbers or arrays.
    """
    Fh2 = np.square(U) / (gravity * h)
    with np.errstate(divide="ignore"):
        return _ICORELS * (Cb * B * d / L) * Fh2 / np.sqrt(np.maximum(1 - Fh2, 0.0))


def squat_froude(L: float, B: float, d: float, Cb: float, sinkage: Any) -> Any:
    """The depth Froude number at which `squat` is this many metres."""
    s = sinkage / (_ICORELS * Cb * B * d / L)
    return np.sqrt(2 * s / (s + np.sqrt(s * s + 4)))
