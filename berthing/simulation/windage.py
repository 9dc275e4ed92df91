"""Wind force coefficients from a ship's above-water shape."""

from berthing.scenario.ship import Ship


def wind_coefficients(ship: Ship) -> dict[str, float]:
    """The regression of Fujiwara, Ueno and Nimura (1998). All ten coefficients are dimensionless."""
    L, B, w = ship.length_m, ship.breadth_m, ship.windage
    AT, AL, AOD, C, CBR, HBR, HC = w.AT_m2, w.AL_m2, w.AOD_m2, w.C_m, w.CBR_m, w.HBR_m, w.HC_m
    # fmt: off
    return {
        "X0": -0.330 + 0.293 * B * HBR / AT + 0.0193 * C / HC + 0.682 * AOD / L**2,
        "X1": (-1.353 + 1.70 * AL / (L * B) + 2.87 * L * HC / AL - 0.463 * L * HBR / AL - 0.570 * AOD / AL
               - 6.64 * AT / (L * B) - 0.0123 * L**2 / AT + 0.0202 * L / HC),
        "X3": (0.830 - 0.413 * AL / (L * HBR) - 0.0827 * AL / AT - 0.563 * L * HC / AL + 0.804 * AOD / AL
               - 5.67 * AOD / L**2 + 0.0401 * C / HC - 0.132 * CBR / L),
        "X5": 0.0372 - 0.0075 * AL / AOD - 0.103 * CBR / L + 0.0921 * AL / (L * B),
        "Y1": (0.684 + 0.717 * CBR / L - 3.22 * C / L + 0.0281 * AL / AOD + 0.0661 * C / HC
               + 0.298 * AT / (B * HBR)),
        "Y3": (-0.400 + 0.282 * AL / (L * B) + 0.307 * L * HC / AL + 0.0519 * CBR / L + 0.0526 * B / HBR
               - 0.0814 * AOD / AL + 0.0582 * AT / (B * HBR)),
        "Y5": (0.122 - 0.166 * AL / (L * B) - 0.0054 * L / HBR - 0.0481 * CBR / L - 0.0136 * B**2 / AT
               + 0.0864 * C / L - 0.0297 * C * HC / AL),
        "N1": (0.299 + 1.71 * C / L + 0.183 * L * HC / AL - 1.09 * AT / AL - 0.0442 * C / HC
               - 0.289 * AL / (L * B) + 4.24 * AT / L**2 - 0.0646 * B**2 / AT + 0.0306 * CBR / L),
        "N2": (0.117 + 0.123 * CBR / L - 0.323 * C / L + 0.0041 * AL / AOD - 0.166 * AT / B**2
               - 0.0109 * L / HBR + 0.174 * AT / (B * HBR) + 0.214 * AL / (L * B) - 1.06 * AL / L**2),
        "N3": 0.0230 + 0.0385 * CBR / L - 0.0339 * AT / (B * HBR) + 0.0023 * AL / AT,
    }
    # fmt: on
