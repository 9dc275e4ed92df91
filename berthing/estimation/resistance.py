"""A hull's resistance at full scale, by Holtrop (1984) and the ITTC-57 line, checked only second-hand."""

import math

from berthing.estimation.particulars import Particulars
from berthing.units import KNOT

_VISCOSITY, _GRAVITY = 1.19e-6, 9.80665
# Our assumption: Holtrop's c2 for a usual bulb. The centre of buoyancy is amidships, and no transom is wet.
_BULB = 0.75
# The regressions end at these Froude number and prismatic coefficient.
_MOST_FROUDE, _MOST_PRISMATIC = 0.4, 0.87


def resistance(given: Particulars) -> tuple[dict[str, float], float]:
    """The hull's R0, RL and RW, and the share of R0 that is the friction of a flat plate.

    The friction is met at harbour full and at a quarter of it, and the waves at the sea speed.
    """
    L, B, d, Cb = given.length_m, given.breadth_m, given.draft_m, given.block_coefficient
    # Usual midship and waterplane coefficients for that Cb.
    Cm, Cwp, volume = 1 / (1 + (1 - Cb) ** 3.5), (1 + 2 * Cb) / 3, Cb * L * B * d
    Cp, critical = min(Cb / Cm, _MOST_PRISMATIC), math.sqrt(_GRAVITY * L)
    wetted = (
        (2 + B / d) * math.sqrt(Cm) * (0.453 + 0.4425 * Cb - 0.2862 * Cm - 0.003467 * B / d + 0.3696 * Cwp)
    )
    form = 0.487118 * (B / L) ** 1.06806 * (d / L) ** 0.46106 * (L**3 / volume) ** 0.36486
    form = 0.93 + form * (1 - Cp) ** (-0.121563 - 0.604247)
    allowance = max(0.006 * (L + 100) ** -0.16 - 0.00205, 0.0)
    u = given.harbour_full_kn * KNOT
    fast, slow = (0.075 / (math.log10(speed * L / _VISCOSITY) - 2) ** 2 for speed in (u, u / 4))
    falling = (slow - fast) / 3
    steady = form * (fast - falling) + allowance
    Fn = min(given.top_kn * KNOT / critical, _MOST_FROUDE)
    terms = {
        "R0": wetted * steady,
        "RL": wetted * form * falling * u / critical,
        "RW": _waves(L, B, d, volume, Cp, Cwp, Fn) * 2 * volume / (L**2 * d) / Fn**8,
    }
    return terms, fast / steady


def _waves(L: float, B: float, d: float, volume: float, Cp: float, Cwp: float, Fn: float) -> float:
    """The wave resistance over the ship's weight."""
    fine = (L / B) ** 0.80856 * (1 - Cwp) ** 0.30484 * (1 - Cp) ** 0.6367 * (L * (1 - Cp) / B) ** 0.34574
    entrance = 1 + 89 * math.exp(-fine * (100 * volume / L**3) ** 0.16302)
    c7 = 0.229577 * (B / L) ** (1 / 3) if B / L < 0.11 else B / L if B / L < 0.25 else 0.5 - 0.0625 * L / B
    c1 = 2223105 * c7**3.78613 * (d / B) ** 1.07961 * (90 - entrance) ** -1.37565
    c16 = 8.07981 * Cp - 13.8673 * Cp**2 + 6.984388 * Cp**3 if Cp < 0.8 else 1.73014 - 0.7067 * Cp
    m1 = 0.0140407 * L / d - 1.75254 * volume ** (1 / 3) / L - 4.79323 * B / L - c16
    # The term for humps and hollows is left out, since the hull's law is smooth in the speed.
    return _BULB * c1 * math.exp(m1 * Fn**-0.9)
