"""Dimensionless coefficients from main particulars. All were checked only second-hand."""

import math

from berthing.estimation.particulars import Particulars
from berthing.scenario.ship import GYRATION_L

# Cw in the usual law of the wake, wP = wP0·exp(−Cw·βP²).
WAKE_DECAY = 4.0
# Our assumptions: pods hang a little ahead of the aft perpendicular, and their struts steady the course as a
# rudder does amidships, by this Y′ for each unit of v′ there.
POD_L, _STRUTS = -0.45, 0.016


def _fullness(given: Particulars) -> float:
    return given.block_coefficient * given.breadth_m / given.length_m


def inertia(given: Particulars) -> dict[str, float]:
    """Added masses by Zhou et al. (1983), with a twentieth of the mass in surge."""
    Cb, slender = given.block_coefficient, given.length_m / given.breadth_m
    deep, m = given.draft_m / given.breadth_m, 2 * _fullness(given)
    sway = 0.882 - 0.54 * Cb * (1 - 1.6 * deep) - 0.156 * (1 - 0.673 * Cb) * slender
    sway += 0.826 * deep * slender * (1 - 0.678 * deep) - 0.638 * Cb * deep * slender * (1 - 0.669 * deep)
    gyration = (33 - 76.85 * Cb * (1 - 0.784 * Cb) + 3.43 * slender * (1 - 0.63 * Cb)) / 100
    return {
        "m": m,
        "mx": 0.05 * m,
        "my": sway * m,
        "I": m * (GYRATION_L**2 + gyration**2),
        "xG": given.xG_m / given.length_m,
    }


def linear_terms(given: Particulars) -> dict[str, float]:
    """Yoshimura and Masumoto (2012), with Xvr, and with the factors of Inoue et al. (1981) for the trim."""
    c, k, masses = _fullness(given), 2 * given.draft_m / given.length_m, inertia(given)
    lift, trim = math.pi / 2 * k + 1.4 * c, given.trim_m / given.draft_m
    fin = _STRUTS if given.propulsion == "pods" else 0.0
    return {
        "Xvr": 1.91 * c - 0.08 - masses["my"],
        "Yv": -lift * (1 + 0.67 * trim) - fin,
        "Yr": (masses["mx"] + 0.5 * c) * (1 + 0.8 * trim) - fin * POD_L,
        "Nv": -(k - 0.27 * trim * lift) - fin * POD_L,
        "Nr": (-0.54 * k + k * k) * (1 + 0.3 * trim) - fin * POD_L**2,
    }


def higher_terms(given: Particulars) -> dict[str, float]:
    """Yoshimura and Masumoto (2012)."""
    Cb, slender, c = given.block_coefficient, given.length_m / given.breadth_m, _fullness(given)
    return {
        "Xvv": 1.15 * c - 0.18,
        "Xrr": 0.008 - 0.085 * c,
        "Xvvvv": 1.1 - 6.68 * c,
        "Yvvv": -(0.185 * slender + 0.48),
        "Yvvr": -0.75,
        "Yvrr": -(0.26 * (1 - Cb) * slender + 0.11),
        "Yrrr": -0.051,
        "Nvvv": 0.69 * Cb - 0.66,
        "Nvvr": 1.55 * c - 0.76,
        "Nvrr": 0.098 - 0.075 * (1 - Cb) * slender,
        "Nrrr": 0.25 * c - 0.056,
    }


def wake(given: Particulars) -> float:
    """wP0, as in Kijima et al. (1990)."""
    return 0.5 * given.block_coefficient - 0.05


def rudder_terms(given: Particulars) -> dict[str, float]:
    """Yoshimura and Masumoto (2012)."""
    c = _fullness(given)
    return {
        "tR": 0.39,
        "aH": 3.6 * c,
        "xH": -0.4,
        "lR": -0.9,
        "kx": 0.55,
        "epsilon": 2.26 - 1.82 * (1 - wake(given)),
        "gammaP": 2.06 * c + 0.14,
        "gammaN": 2.06 * c + 0.14,
    }


def out_of_range(given: Particulars) -> list[str]:
    """Where the hull is unlike those of Yoshimura and Masumoto's database."""
    ratios = {
        "L/B": (given.length_m / given.breadth_m, 2.6, 7.1),
        "d/B": (given.draft_m / given.breadth_m, 0.25, 0.46),
        "Cb": (given.block_coefficient, 0.51, 0.65),
    }
    return [
        f"{key} is {value:.3g}, outside the regression's {low} to {high}"
        for key, (value, low, high) in ratios.items()
        if not low <= value <= high
    ]
