"""One whole planning task."""

import contextlib
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from berthing.errors import InputError
from berthing.physics.actuators.tug import Tug
from berthing.record import Bearing, Named, NonNegative, Number, Positive, Record, suggest
from berthing.scenario.actuation import Actuation
from berthing.scenario.aims import Costs, Functions, Keys, Own
from berthing.scenario.alongside import Face, Side
from berthing.scenario.current import Current
from berthing.scenario.domain import Domain, DomainForm
from berthing.scenario.failures import MaybeFailsafe, failures_of
from berthing.scenario.port import Port, Pose
from berthing.scenario.practice import FULL_SIZE_M, EngineHistory, Practice, Table
from berthing.scenario.problem import Problem
from berthing.scenario.route import Route, Waters
from berthing.scenario.ship import Ship
from berthing.scenario.traffic import Traffic
from berthing.units import KNOT, Array, wrap

Maneuver = Literal["berthing", "unberthing"]
# Our assumption: a ship crosses the gate turning at under 10° a minute.
_GATE_TURN = math.radians(10) / 60


class Wind(Record):
    """A steady true wind."""

    speed_mps: Annotated[NonNegative, Field(le=100)] = 0.0
    from_deg: Bearing = 0.0


class Start(Pose):
    """A first state over the ground. `actuators` gives actual values by their controls' keys.

    `engines` says what each has been through, which matters under a practice.
    """

    u_mps: Number = 0.0
    v_mps: Number = 0.0
    r_degps: Number = 0.0
    actuators: Named[Number] = Field(default={}, validate_default=True)
    engines: Named[EngineHistory] = Field(default={}, validate_default=True)

    @property
    def state(self) -> Array:
        return np.array([*self.point, self.heading, self.u_mps, self.v_mps, math.radians(self.r_degps)])


class Scenario(Record):
    """Everything that decides whether a plan is feasible. `build_scenario` makes one from configs.

    A state is (north, east, ψ, u, v, r) in SI and radians, with u and v over the ground.
    """

    practice: Practice = Practice()
    ship: Ship
    port: Port
    problem: Problem
    maneuver: Maneuver = "berthing"
    domain: DomainForm = "exact"
    wind: Wind = Wind()
    current: Current = Current()
    traffic: Traffic = Traffic()
    reserve: Annotated[NonNegative, Field(lt=1)] = 0.0
    energy_limit_kwh: Positive | None = None
    tugs: Named[Tug] = Field(default={}, validate_default=True)
    alongside: bool = False
    side_to: Side | None = None
    start: Start | None = None
    # `limits` in configs and in plans. The property of that name is older.
    path_limits: Named[tuple[Number | None, Number | None]] = Field(default={}, validate_default=True)
    costs: Costs = Costs()
    failsafe: MaybeFailsafe = None
    own: Own = Own()
    conditions: Named[Keys] = Field(default={}, validate_default=True)
    # What was assumed or worked out as the scenario was built, and what could make its plans wrong.
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _renamed(cls, data: Any) -> Any:
        if not (isinstance(data, Mapping) and "limits" in data):
            return data
        return {key: value for key, value in data.items() if key != "limits"} | {
            "path_limits": data["limits"]
        }

    @model_serializer(mode="wrap")
    def _as_written(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {"limits" if key == "path_limits" else key: value for key, value in handler(self).items()}

    @field_validator("ship")
    @classmethod
    def _with_rudder_rate(cls, ship: Ship, info: ValidationInfo) -> Ship:
        """The practice's rate goes to each rudder that has none."""
        if not (rate := getattr(info.data.get("practice"), "rudder_rate_degps", None)):
            return ship

        def rated(part: Any) -> Any:
            rudder = getattr(part, "rudder", None)
            return part.replace(rudder={"rate_degps": rate}) if rudder and not rudder.rate_degps else part

        return rated(ship).replace(actuators={name: rated(part) for name, part in ship.actuators.items()})

    @model_validator(mode="after")
    def _consistent(self) -> "Scenario":
        self.ship.check_on_hull(self.tugs, "tugs.")
        controls = {control.key: control for control in self.actuation.controls}
        if all(control.fixed or control.is_angle for control in controls.values()):
            raise ValueError(
                "the ship has no way to move; give it a propeller or other actuators, or add tugs=two"
            )
        if self.wind.speed_mps and self.ship.windage is None:
            raise ValueError(
                "ship.windage is null, so the wind's force is unknown; give it, or use wind=calm"
            )
        if self.alongside != bool(self.side_to):
            raise ValueError("alongside moves the berth, so set it as an override of build_scenario")
        if self.failsafe:
            failures_of(self.actuation, self.failsafe.failures)
        for key, value in self.start.actuators.items() if self.start else ():
            if key not in controls:
                raise ValueError(
                    f"start.actuators: no control is named '{key}'; {suggest(key, list(controls))}"
                )
            low, high = controls[key].low, controls[key].high
            turns = round((value - (low + high) / 2) / 360) if controls[key].law == "direction" else 0
            if not low - 1e-9 * abs(low) <= value - 360 * turns <= high + 1e-9 * abs(high):
                raise ValueError(f"start.actuators.{key} is {value:g}; keep it between {low:g} and {high:g}")
        for key in self.start.engines if self.start else ():
            if key not in (engines := [key for key, control in controls.items() if control.is_engine]):
                raise ValueError(f"start.engines: no engine is named '{key}'; {suggest(key, engines)}")
        return self

    def with_own(self, constraints: Functions | None, costs: Functions | None) -> "Scenario":
        """With these functions of the user's, in place of any of the same names."""
        given = constraints is not None or costs is not None
        return self.replace(own=self.own.given(constraints, costs)) if given else self

    @property
    def practice_scale(self) -> float:
        """The factor on a practice's speeds for this ship."""
        return math.sqrt(min(self.ship.length_m / FULL_SIZE_M, 1.0))

    def practice_speed(self, knots: float) -> float:
        """One of a practice's speeds for this ship, in m/s."""
        return knots * KNOT * self.practice_scale

    @property
    def speed_table(self) -> Table | None:
        """The practice's rows of (distance in L, knots) for this manoeuvre and this ship."""
        table = getattr(self.practice.speed_kn, self.maneuver, None)
        return table and tuple((lengths, knots * self.practice_scale) for lengths, knots in table)

    @property
    def astern_below(self) -> float | None:
        """The headway in m/s above which the practice orders this ship's engine no astern."""
        knots = self.practice.astern_below_kn
        return knots and self.practice_speed(knots)

    @cached_property
    def actuation(self) -> Actuation:
        return self.ship.actuation(self.tugs)

    @cached_property
    def ship_at_depth(self) -> Ship:
        return self.ship.at_depth(self.port.depth_m)

    @property
    def face(self) -> Face | None:
        return Face.of(self.port, self.ship, self.side_to) if self.side_to else None

    @property
    def inbound(self) -> bool:
        return self.maneuver == "berthing"

    @property
    def ends_at_gate(self) -> bool:
        return self.problem.exit == "gate" and not self.inbound

    @property
    def at_berth(self) -> Array:
        return np.array([*self.port.berth.point, self.port.berth.heading, 0.0, 0.0, 0.0])

    @property
    def at_entrance(self) -> Array:
        entrance, problem = self.port.entrance, self.problem
        heading = entrance.heading if self.inbound else (entrance.heading + math.pi) % (2 * math.pi)
        speed = problem.entry_speed_kn if self.inbound else problem.exit_speed_kn
        return np.array([*entrance.point, heading, speed * KNOT, 0.0, 0.0])

    @property
    def initial_state(self) -> Array:
        if self.start:
            return self.start.state
        return self.at_entrance if self.inbound else self.at_berth

    @property
    def goal(self) -> Array:
        return self.at_berth if self.inbound else self.at_entrance

    @property
    def tolerances(self) -> Array:
        """The end error allowed in each state. A leaving ship may be faster than the goal, never slower.

        At a gate, which is a condition of its own, these only keep the ship near it, bow first and steady.
        """
        allowed, problem = self.problem.tolerance, self.problem
        if self.ends_at_gate:
            near, turning = self.ship.breadth_m + allowed.position_m, _GATE_TURN / self.practice_scale
            speeds = problem.exit_speed_kn * KNOT, (problem.exit_speed_kn + problem.entry_speed_kn) * KNOT
            return np.array([near, near, math.pi / 2, *speeds, turning])
        position, speed = allowed.position_m, allowed.speed_mps
        heading, yaw_rate = math.radians(allowed.heading_deg), math.radians(allowed.yaw_rate_degps)
        return np.array([position, position, heading, speed if self.inbound else 0.0, speed, yaw_rate])

    def end_errors(self, states: Array) -> Array:
        """States less the goal. Headings are wrapped, and a leaving ship's surplus speed is no error."""
        errors = states[..., :6] - self.goal
        errors[..., 2] = wrap(errors[..., 2])
        if not self.inbound:
            errors[..., 3] = np.minimum(errors[..., 3], 0.0)
        return errors

    @property
    def limits(self) -> Array:
        """The least and the greatest commands of a plan, in SI."""
        return self.actuation.limits(self.reserve)

    @cached_property
    def ship_domain(self) -> Domain:
        berth = self.port.berth.point if self.alongside else None
        return Domain.of(self.domain, self.problem.domain_shape, self.ship, self.port.passage_width_m, berth)

    @cached_property
    def hull(self) -> Domain:
        return Domain.of("hull", self.problem.domain_shape, self.ship, 0.0)

    @property
    def waters(self) -> Waters:
        port = self.port
        if self.start:
            pose = Pose(**self.start.model_dump(include=set(Pose.model_fields)))
            port = port.model_copy(update={"entrance" if self.inbound else "berth": pose})
        return Waters.of(port, self.ship, self.ship_domain.abeam_rest)

    @property
    def water(self) -> shapely.Polygon:
        """The free water round the manoeuvre. A start well inside the port's own needs no new grid."""
        if self.start:
            with contextlib.suppress(InputError):
                own = Waters.of(self.port, self.ship, self.ship_domain.abeam_rest)
                if own.surrounds(self.start.point):
                    return own.water
        return self.waters.water

    @property
    def route(self) -> Route:
        """A short way through free water, from the berth to the entrance. A start replaces its own end."""
        return self.waters.route

    def __str__(self) -> str:
        wind = self.wind
        weather = (
            f"wind {wind.speed_mps:g} m/s from {round(wind.from_deg) % 360}°" if wind.speed_mps else "calm"
        )
        if current := str(self.current):
            weather += f", {current}"
        domain = "" if self.domain == "exact" else f", {self.domain} domain"
        reserve = f", {100 * self.reserve:.3g}% reserve" if self.reserve else ""
        tugs = f" with {len(self.tugs)} tug{'s' * (len(self.tugs) > 1)}" if self.tugs else ""
        maneuver = self.maneuver + (
            (" alongside" if self.inbound else " from alongside") if self.alongside else ""
        )
        depth = f", {self.port.depth_m:.3g} m deep" if self.port.depth_m else ""
        practice = "" if self.practice.name == "none" else f", {self.practice.name} practice"
        where = f"{maneuver} at {self.port.name}"
        return f"{self.ship.name}{tugs}, {where}, {weather}{depth}{domain}{practice}{reserve}"

    def __repr__(self) -> str:
        return f"Scenario({self})"
