"""One whole planning task."""

import math
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from berthing.record import Bearing, NonNegative, Positive, Record
from berthing.scenario.domain import Domain, DomainForm
from berthing.scenario.port import Port
from berthing.scenario.problem import Problem
from berthing.scenario.route import Route, Waters
from berthing.scenario.ship import Ship
from berthing.scenario.traffic import Traffic
from berthing.units import KNOT, Array, wrap

Maneuver = Literal["berthing", "unberthing"]


class Wind(Record):
    """A steady true wind."""

    speed_mps: Annotated[NonNegative, Field(le=100)] = 0.0
    from_deg: Bearing = 0.0


class Current(Record):
    """A steady, uniform current."""

    speed_mps: Annotated[NonNegative, Field(le=10)] = 0.0
    toward_deg: Bearing = 0.0


class Scenario(Record):
    """Everything that decides whether a plan is feasible. `build_scenario` makes one from configs.

    A state is (north, east, ψ, u, v, r) in SI and radians, with u and v over the ground.
    """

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

    @property
    def inbound(self) -> bool:
        return self.maneuver == "berthing"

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
    def start(self) -> Array:
        return self.at_entrance if self.inbound else self.at_berth

    @property
    def goal(self) -> Array:
        return self.at_berth if self.inbound else self.at_entrance

    @property
    def tolerances(self) -> Array:
        """The end error allowed in each state. A leaving ship may be faster than the goal, never slower."""
        allowed = self.problem.tolerance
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
        """The least and the greatest (δ, n, n_bow, n_stern) that a plan may command."""
        return np.array(self.ship.limits(self.reserve))

    @cached_property
    def ship_domain(self) -> Domain:
        return Domain.of(self.domain, self.problem.domain_shape, self.ship, self.port.passage_width_m)

    @cached_property
    def hull(self) -> Domain:
        return Domain.of("hull", self.problem.domain_shape, self.ship, 0.0)

    @property
    def waters(self) -> Waters:
        return Waters.of(self.port, self.ship, self.ship_domain.abeam_rest)

    @property
    def route(self) -> Route:
        """A short way through free water, from the berth to the entrance."""
        return self.waters.route

    def __str__(self) -> str:
        wind, current = self.wind, self.current
        weather = f"wind {wind.speed_mps:g} m/s from {wind.from_deg % 360:.0f}°" if wind.speed_mps else "calm"
        if current.speed_mps:
            weather += f", current {current.speed_mps:g} m/s towards {current.toward_deg % 360:.0f}°"
        domain = "" if self.domain == "exact" else f", {self.domain} domain"
        reserve = f", {100 * self.reserve:.3g}% reserve" if self.reserve else ""
        return f"{self.ship.name}, {self.maneuver} at {self.port.name}, {weather}{domain}{reserve}"

    def __repr__(self) -> str:
        return f"Scenario({self})"
