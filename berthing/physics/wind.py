"""The wind's force as a series in its relative angle (Fujiwara, Ueno and Nimura 1998)."""

from math import atan2, cos, sin
from typing import ClassVar

from pydantic import model_validator

from berthing.physics.equations import TINY, Fields, Flow, Force, equation, scalar_twin, sqrt
from berthing.physics.parts import Dimensions
from berthing.record import Number, Positive, Record

HARMONICS = ("X0", "X1", "X3", "X5", "Y1", "Y3", "Y5", "N1", "N2", "N3")
_SHAPE = ("AOD_m2", "C_m", "CBR_m", "HBR_m", "HC_m")


class Windage(Record):
    """The areas above water, with either the ten harmonics or the shape from which they are estimated."""

    FIELDS: ClassVar[str] = " ".join(("front", "side", "lever", *HARMONICS))
    COEFFICIENTS: ClassVar[tuple[str, ...]] = HARMONICS

    AT_m2: Positive
    AL_m2: Positive
    AOD_m2: Positive | None = None
    C_m: Number | None = None
    CBR_m: Number | None = None
    HBR_m: Positive | None = None
    HC_m: Positive | None = None
    X0: Number | None = None
    X1: Number | None = None
    X3: Number | None = None
    X5: Number | None = None
    Y1: Number | None = None
    Y3: Number | None = None
    Y5: Number | None = None
    N1: Number | None = None
    N2: Number | None = None
    N3: Number | None = None

    @model_validator(mode="after")
    def _complete(self) -> "Windage":
        given = any(getattr(self, key) is not None for key in HARMONICS)
        if missing := [key for key in (HARMONICS if given else _SHAPE) if getattr(self, key) is None]:
            other = "leave out all ten harmonics" if given else f"give the harmonics {', '.join(HARMONICS)}"
            raise ValueError(f"{missing[0]} is missing; add it, or {other}")
        return self

    def harmonics(self, ship: Dimensions) -> dict[str, float]:
        if self.X0 is None:
            return _regression(
                ship.L, ship.B, self.AT_m2, self.AL_m2, *(getattr(self, key) for key in _SHAPE)
            )
        return {key: getattr(self, key) for key in HARMONICS}

    def pack(self, ship: Dimensions) -> dict[str, float]:
        areas = {"front": ship.rho_air * self.AT_m2 / 2, "side": ship.rho_air * self.AL_m2 / 2}
        return self.harmonics(ship) | areas | {"lever": ship.L}


@equation
def wind_force(p: Fields, flow: Flow) -> Force:
    square = flow.u_air * flow.u_air + flow.v_air * flow.v_air
    inverse = 1 / sqrt(square + TINY)
    cos1, sin1 = flow.u_air * inverse, -flow.v_air * inverse
    twice_cos2 = 4 * cos1 * cos1 - 2
    cos3, sin3 = twice_cos2 * cos1 - cos1, twice_cos2 * sin1 + sin1
    cos5, sin5 = twice_cos2 * cos3 - cos1, twice_cos2 * sin3 - sin1
    X = p.front * square * (p.X0 + p.X1 * cos1 + p.X3 * cos3 + p.X5 * cos5)
    Y = p.side * square * (p.Y1 * sin1 + p.Y3 * sin3 + p.Y5 * sin5)
    N = p.side * p.lever * square * (p.N1 * sin1 + p.N2 * 2 * sin1 * cos1 + p.N3 * sin3)
    return X, Y, N


@scalar_twin
def wind_twin(p: Fields, ship: Dimensions, flow: Flow) -> Force:
    """`p` is a windage whose harmonics are given."""
    a, P = -atan2(flow.v_air, flow.u_air), ship.rho_air / 2 * (flow.u_air**2 + flow.v_air**2)
    return (
        P * p.AT_m2 * (p.X0 + p.X1 * cos(a) + p.X3 * cos(3 * a) + p.X5 * cos(5 * a)),
        P * p.AL_m2 * (p.Y1 * sin(a) + p.Y3 * sin(3 * a) + p.Y5 * sin(5 * a)),
        P * p.AL_m2 * ship.L * (p.N1 * sin(a) + p.N2 * sin(2 * a) + p.N3 * sin(3 * a)),
    )


def _regression(L: float, B: float, AT: float, AL: float, *shape: float) -> dict[str, float]:
    """The ten dimensionless harmonics from the above-water shape."""
    AOD, C, CBR, HBR, HC = shape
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
