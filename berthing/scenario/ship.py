"""A ship: its particulars, a hull model, and any number of actuators."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, SerializeAsAny, model_validator

from berthing.physics.actuators.propeller import Propeller
from berthing.physics.actuators.rudder import Rudder
from berthing.physics.actuators.screw import SINGLE_SCREW, Screw
from berthing.physics.actuators.tunnel import Tunnel
from berthing.physics.controls import Control
from berthing.physics.parts import Actuator, Dimensions, Hull, Inertia, parse_part
from berthing.physics.registry import ACTUATORS, HULLS
from berthing.physics.wind import Windage
from berthing.record import Named, NonNegative, Number, Positive, Record
from berthing.scenario.actuation import Actuation
from berthing.scenario.calibration import Calibration
from berthing.scenario.card import Card
from berthing.scenario.practice import Steps
from berthing.scenario.shallow_water import depth_cautions, depth_factors, form_factor_rise
from berthing.scenario.spread import Spread

ShipLength = Annotated[Number, Field(ge=0.1, le=1000)]
_AnyHull = Annotated[
    SerializeAsAny[Hull], BeforeValidator(partial(parse_part, kinds=HULLS, key="model", default="low_speed"))
]
_ABOARD = {name: kind for name, kind in ACTUATORS.items() if kind.ABOARD}
_AnyActuator = Annotated[
    SerializeAsAny[Actuator], BeforeValidator(partial(parse_part, kinds=_ABOARD, key="kind"))
]

# How far from midship an actuator may act, in lengths and breadths: the ends overhang the perpendiculars.
_REACH = 0.6
_LONGEST_OVERALL = 1.5
_THRUSTERS = ("bow_thruster", "stern_thruster")
# The rigid body's own yaw inertia is taken as that of a radius of gyration of L/4.
GYRATION_L = 0.25
# No hull of this length or more has so high a resistance coefficient, though its tank model has.
_FULL_SCALE_M, _MODEL_RESISTANCE = 50.0, 0.02
AMBIENT = ("water_density_kgpm3", "air_density_kgpm3", "gravity_mps2")


class Ship(Record):
    """One ship, as its YAML file gives it. `estimated` lists what the file lacked and was filled in.

    What made the file may leave notes in `assumed` and warnings in `doubts`, which every plan repeats.
    `friction_share` is the part of the hull's resistance that is plate friction, and grows in shallow water.
    `sea_speed_mps` is for trials, and may be beyond the limits that plans keep to.
    """

    name: str
    estimate: bool = False
    estimated: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    length_m: ShipLength
    length_overall_m: Positive | None = None
    breadth_m: Positive
    draft_m: Positive
    air_draft_m: Positive | None = None
    coefficients_at_depth: bool = False
    friction_share: Annotated[Positive, Field(le=2)] | None = None
    sea_speed_mps: Positive | None = None
    telegraph: Steps | None = None
    water_density_kgpm3: Positive
    air_density_kgpm3: NonNegative
    gravity_mps2: Positive
    inertia: Inertia | None = None
    hull: _AnyHull
    propeller: Propeller | None = None
    rudder: Rudder | None = None
    bow_thruster: Tunnel | None = None
    stern_thruster: Tunnel | None = None
    actuators: Named[_AnyActuator] = Field(default={}, validate_default=True)
    windage: Windage | None
    calibration: Calibration | None = None
    spread: Spread | None = None
    card: Card | None = None

    @model_validator(mode="after")
    def _ship_shaped(self) -> "Ship":
        if self.breadth_m >= self.length_m:
            raise ValueError("breadth_m must be less than length_m")
        if not self.length_m <= self.outline_length_m <= _LONGEST_OVERALL * self.length_m:
            raise ValueError(
                f"length_overall_m should be between length_m, the {self.length_m:g} m between"
                f" perpendiculars, and {_LONGEST_OVERALL:g} times that"
            )
        if bool(self.inertia) != self.hull.NEEDS_INERTIA:
            raise ValueError(
                "inertia is missing; add it"
                if self.hull.NEEDS_INERTIA
                else f"hull.model {self.hull.model} has its own masses; set inertia to null"
            )
        self.check_on_hull({key: part for key in _THRUSTERS if (part := getattr(self, key))}, "")
        self.check_on_hull(self.actuators, "actuators.")
        self.actuation()
        return self

    def check_on_hull(self, actuators: Mapping[str, Actuator], group: str) -> None:
        for name, actuator in actuators.items():
            if abs(actuator.x_m) > max(_REACH * self.length_m, self.outline_length_m / 2):
                raise ValueError(
                    f"{group}{name}.x_m lies off the hull, which ends at ±{self.outline_length_m / 2:g} m;"
                    " give it in metres forward of midship"
                )
            if abs(actuator.y_m) > _REACH * self.breadth_m:
                raise ValueError(
                    f"{group}{name}.y_m lies off the hull, whose sides are at ±{self.breadth_m / 2:g} m;"
                    " give it in metres to starboard of the centreline"
                )

    def actuation(self, tugs: Mapping[str, Actuator] | None = None) -> Actuation:
        """The ship's own actuators, then the tugs."""
        parts: dict[str, Actuator | Control] = {}
        if self.propeller or self.rudder:
            parts[SINGLE_SCREW] = Screw(x_m=-self.length_m / 2, propeller=self.propeller, rudder=self.rudder)
        for key in _THRUSTERS:
            if thruster := getattr(self, key):
                parts[key] = thruster
            elif self.propeller and self.rudder and not self.actuators and key not in (tugs or {}):
                # Plans of the paper's kind of ship always list all four of its controls.
                parts[key] = Control(f"{key}_rps", "revolutions", 0.0, 0.0)
        for group, named in (("actuators", self.actuators), ("tugs", tugs or {})):
            for name, actuator in named.items():
                if name in parts:
                    raise ValueError(f"{group}.{name} has the name of another actuator; rename it")
                parts[name] = actuator
        return Actuation(parts)

    @property
    def controls(self) -> tuple[Control, ...]:
        return self.actuation().controls

    @property
    def outline_length_m(self) -> float:
        """The length of the rectangle, centred on midship, that must stay clear. Forces use `length_m`."""
        return self.length_overall_m or self.length_m

    @property
    def dimensions(self) -> Dimensions:
        densities = self.water_density_kgpm3, self.air_density_kgpm3
        return Dimensions(self.length_m, self.breadth_m, self.draft_m, *densities, self.gravity_mps2)

    @property
    def block_coefficient(self) -> float:
        """From the mass. A hull with its own masses gives the one in surge, which is a few percent more."""
        if self.inertia:
            return self.inertia.m * self.length_m / (2 * self.breadth_m)
        ship = self.dimensions
        return float(self.hull.mass_matrix(ship, None)[0, 0] / (ship.rho * ship.L * ship.B * ship.d))

    @property
    def at_model_scale(self) -> bool:
        """Whether it has a tank model's resistance at a ship's size, and so too much thrust to match."""
        high = -getattr(self.hull, "X0F", 0.0) >= _MODEL_RESISTANCE and not self.friction_share
        return high and (self.estimate or self.length_m >= _FULL_SCALE_M)

    def notes(self) -> list[str]:
        notes = []
        if self.estimate:
            notes.append(
                "the ship is an estimate from main particulars, and the real one may handle otherwise"
            )
        if self.estimated:
            notes.append(f"estimated, since the ship's file lacks them: {'; '.join(self.estimated)}")
        return [*notes, *self.assumed]

    def cautions(self) -> list[str]:
        """Figures that are allowed but are probably mistakes."""
        outdated = (
            "this estimate has the resistance of a tank model and up to three times the real thrust, so it"
            " turns and stops too well; estimate it again with `berthing estimate`",
        ) * (self.estimate and self.at_model_scale)
        return [f"ship: {doubt}" for doubt in (*outdated, *self.doubts)] + [
            f"{'ship' if part.name == SINGLE_SCREW else part.name}: {caution}"
            for part in self.actuation().mounted
            for caution in part.actuator.cautions(self.dimensions)
        ]

    def cautions_at_depth(self, depth_m: float | None) -> list[str]:
        if depth_m is None or self.coefficients_at_depth:
            return []
        if self.at_depth(depth_m) is self:
            return ["this ship's hull model takes no shallow-water factors, so it handles as in deep water"]
        return depth_cautions(self.length_m, self.breadth_m, self.draft_m, self.block_coefficient, depth_m)

    def rescaled(self, length_m: float) -> "Ship":
        """The Froude-similar ship of another length."""
        if length_m == self.length_m:
            return self
        # A card is the real ship's alone.
        return self.replace(card=None).froude_scaled(length_m / self.length_m).replace(length_m=length_m)

    def at_depth(self, depth_m: float | None) -> "Ship":
        """The ship with its coefficients for water of this depth, if its hull model suits the factors."""
        CD, inertia = self.hull.drag_coefficient(), self.inertia
        if depth_m is None or self.coefficients_at_depth or CD is None or inertia is None:
            return self
        factors = depth_factors(
            self.length_m, self.breadth_m, self.draft_m, self.block_coefficient, depth_m, CD
        )
        Jzz = max(inertia.I - inertia.m * GYRATION_L**2, 0.0)
        masses: dict[str, Any] = {"mx": inertia.mx * factors.mx, "my": inertia.my * factors.my}
        rise = 1 + (self.friction_share or 0.0) * form_factor_rise(self.draft_m, depth_m)
        return self.replace(
            hull=self.hull.in_shallow_water(asdict(factors) | dict.fromkeys(("X0F", "X0A", "R0"), rise)),
            inertia=masses | {"I": inertia.I + Jzz * (factors.Jzz - 1)},
            coefficients_at_depth=True,
        )

    def __repr__(self) -> str:
        return f"Ship({self.name!r}, {self.length_m:g} m)"
