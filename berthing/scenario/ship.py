"""A ship: particulars, MMG coefficients in the field's symbols, and actuator limits."""

import math
from typing import Annotated, Any

from pydantic import Field, model_validator

from berthing.record import NonNegative, Number, Positive, Record

# The power of the length ratio by which Froude similarity scales a key, by its unit.
_FROUDE_POWER = {"m": 1.0, "m2": 2.0, "mps": 0.5, "rps": -0.5, "degps": -0.5, "rps2": -1.0}

ShipLength = Annotated[Number, Field(ge=0.1, le=1000)]


class Inertia(Record):
    """Masses over ½ρL²d, the yaw inertia with its added part over ½ρL⁴d, and xG over L."""

    m: Positive
    mx: NonNegative
    my: NonNegative
    I: Positive  # noqa: E741
    xG: Number


class Hull(Record):
    X0F: Annotated[Number, Field(lt=0)]
    X0A: Annotated[Number, Field(lt=0)]
    Xvr: Number
    Yv: Number
    Yr: Number
    Nv: Number
    Nr: Number
    CD: NonNegative
    CrY: Positive
    CrN: Positive


class Propeller(Record):
    diameter_m: Positive
    pitch_ratio: Positive
    max_ahead_rps: Positive
    max_astern_rps: NonNegative
    rate_rps2: Positive | None = None
    tP: Annotated[Number, Field(lt=1)]
    wP0: Number
    tau: Number
    Cp: Number
    xP: Number
    k0: Positive
    k1: Number
    k2: Number
    C3: Number
    C6: Number
    C7: Number
    C10: Number
    Js_low: Number
    Js_high: Number
    A: Annotated[tuple[Number, ...], Field(min_length=8, max_length=8)]
    B: Annotated[tuple[Number, ...], Field(min_length=8, max_length=8)]


class Rudder(Record):
    area_m2: Positive
    aspect_ratio: Positive
    max_deg: Annotated[Positive, Field(le=70)]
    rate_degps: Positive | None = None
    xR: Number
    tR: Number
    aH: Number
    xH: Number
    lR: Number
    kx: Number
    kxR: Number
    epsilon: Positive
    CPR: Number
    gammaP: Number
    gammaN: Number


class Thruster(Record):
    diameter_m: Positive
    x_m: Number
    max_rps: NonNegative
    rate_rps2: Positive | None = None
    cutoff_mps: Positive
    KT_starboard: Positive
    KT_port: Annotated[Number, Field(lt=0)]
    aY: Number
    aN: Number


class Windage(Record):
    """The above-water shape, as Fujiwara's regression takes it."""

    AT_m2: Positive
    AL_m2: Positive
    AOD_m2: Positive
    C_m: Number
    CBR_m: Number
    HBR_m: Positive
    HC_m: Positive


class Ship(Record):
    """One ship, as its YAML file gives it."""

    name: str
    estimate: bool = False
    length_m: ShipLength
    breadth_m: Positive
    draft_m: Positive
    water_density_kgpm3: Positive
    air_density_kgpm3: NonNegative
    gravity_mps2: Positive
    inertia: Inertia
    hull: Hull
    propeller: Propeller
    rudder: Rudder
    bow_thruster: Thruster | None = None
    stern_thruster: Thruster | None = None
    windage: Windage

    @model_validator(mode="after")
    def _ship_shaped(self) -> "Ship":
        if self.breadth_m >= self.length_m:
            raise ValueError("breadth_m must be less than length_m")
        for key in ("bow_thruster", "stern_thruster"):
            if (thruster := getattr(self, key)) and abs(thruster.x_m) > 0.6 * self.length_m:
                raise ValueError(f"{key}.x_m lies off the hull; give it in metres forward of midship")
        return self

    @property
    def thrusters(self) -> tuple[Thruster | None, Thruster | None]:
        return self.bow_thruster, self.stern_thruster

    @property
    def rates(self) -> tuple[float, ...]:
        """The most that (δ in rad, n, n_bow, n_stern) change in a second. Zero stands for no limit."""
        screws = [(part and part.rate_rps2) or 0.0 for part in (self.propeller, *self.thrusters)]
        return math.radians(self.rudder.rate_degps or 0.0), *screws

    @property
    def rate_limited(self) -> bool:
        return any(self.rates)

    def rescaled(self, length_m: float) -> "Ship":
        """The Froude-similar ship of another length."""
        if length_m == self.length_m:
            return self
        scaled = _scale(self.model_dump(), max(length_m, 0.0) / self.length_m or 1.0)
        return Ship.parse(scaled | {"length_m": length_m}, "ship")

    def limits(self, reserve: float = 0.0) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Least and greatest (δ in rad, n, n_bow, n_stern in rps) with a share of each force held back.

        The rudder's normal force goes as sin δ, and thrust as n².
        """
        rudder = math.radians(self.rudder.max_deg)
        if reserve:
            rudder = math.asin((1 - reserve) * math.sin(rudder))
        share = math.sqrt(1 - reserve)
        sides = [share * thruster.max_rps if thruster else 0.0 for thruster in self.thrusters]
        return (
            (-rudder, -share * self.propeller.max_astern_rps, *(-side for side in sides)),
            (rudder, share * self.propeller.max_ahead_rps, *sides),
        )

    def __repr__(self) -> str:
        return f"Ship({self.name!r}, {self.length_m:g} m)"


def _scale(fields: dict[str, Any], ratio: float) -> dict[str, Any]:
    scaled = dict(fields)
    for key, value in fields.items():
        _, separator, unit = key.rpartition("_")
        if isinstance(value, dict):
            scaled[key] = _scale(value, ratio)
        elif separator and unit in _FROUDE_POWER and value is not None:
            scaled[key] = value * ratio ** _FROUDE_POWER[unit]
    return scaled
