"""What a designer knows of a ship before any model test."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from berthing.physics.wind import Windage
from berthing.record import Count, Named, Number, Positive, Record
from berthing.scenario.card import Card

# Our assumption for a ship of no type: its sea speed over harbour full.
_SEA_SPEED = 1.3
# How far harbour_full_kn may lie from the card's speed at full.
_SAME_KN = 0.5


class ThrusterParticulars(Record):
    thrust_kN: Positive
    diameter_m: Positive | None = None
    x_m: Number | None = None
    run_up_s: Positive | None = None


class Particulars(Record):
    """The propeller's and the rudder's figures are those of one of them.

    `engine_run_up_s` is the time from stop to harbour full. `delays` gives usual figures for those left out.
    """

    name: str
    type: str | None = None
    length_m: Positive
    length_overall_m: Positive | None = None
    breadth_m: Positive
    draft_m: Positive
    block_coefficient: Annotated[Number, Field(gt=0.3, lt=1)]
    xG_m: Number = 0.0
    trim_m: Number = 0.0
    harbour_full_kn: Positive
    sea_speed_kn: Positive | None = None
    astern_share: Annotated[Number, Field(ge=0, le=2)] = 1.0
    propulsion: Literal["fixed_pitch", "controllable_pitch", "pods"] = "fixed_pitch"
    propellers: Annotated[Count, Field(le=2)] = 1
    propeller_offset_m: Positive | None = None
    propeller_diameter_m: Positive
    pitch_ratio: Annotated[Number, Field(ge=0.4, le=1.6)] | None = None
    rudder_area_m2: Positive | None = None
    rudder_aspect_ratio: Positive | None = None
    coupled_rudders: bool = True
    delays: bool = False
    engine_run_up_s: Positive | None = None
    steering_rate_degps: Positive | None = None
    bow_thruster: ThrusterParticulars | None = None
    stern_thruster: ThrusterParticulars | None = None
    tunnels: Named[ThrusterParticulars] = Field(default={}, validate_default=True)
    windage: Windage
    card: Card = Card()

    @property
    def top_kn(self) -> float:
        """The fastest that the ship is said to sail, or else is likely to."""
        said = max(self.card.fastest_kn, self.sea_speed_kn or 0.0)
        return max(said, self.harbour_full_kn) if said else _SEA_SPEED * self.harbour_full_kn

    @property
    def full_rpm(self) -> float | None:
        """At harbour full, where the card tells."""
        sea, steps = self.card.sea_speed, self.card.steps("rpm")
        return steps[-1] if steps else sea.rpm and sea.rpm * self.harbour_full_kn / (sea.kn or self.top_kn)

    @model_validator(mode="after")
    def _ship_shaped(self) -> "Particulars":
        L, B, d, full = self.length_m, self.breadth_m, self.draft_m, self.card.telegraph.full.kn
        if not (2 <= L / B <= 15 and 1 <= B / d <= 12 and abs(self.trim_m) <= d):
            raise ValueError(
                f"a length of {L:g}, a breadth of {B:g}, a draught of {d:g} and a trim of {self.trim_m:g} m"
                " are unlike any ship that the regressions cover; check them and their units"
            )
        if full and abs(full - self.harbour_full_kn) > _SAME_KN:
            raise ValueError(
                f"harbour_full_kn is {self.harbour_full_kn:g} and the card's full is {full:g} kn;"
                " set one to null"
            )
        for side in ("port", "starboard") if self.card.turning else ():
            for key, metres in getattr(self.card.turning, side):
                if metres and not L / 2 < metres < 12 * L:
                    raise ValueError(
                        f"card.turning.{side}.{key} is {metres:g}, which is {metres / L:.2g} lengths;"
                        " give metres"
                    )
        return self

    @model_validator(mode="after")
    def _one_arrangement(self) -> "Particulars":
        for key in ("rudder_area_m2", "rudder_aspect_ratio"):
            if self.propulsion == "pods" and getattr(self, key):
                raise ValueError(f"pods have no rudders; set {key} to null")
            if self.propulsion != "pods" and not getattr(self, key):
                raise ValueError(f"{key} is missing; add it")
        if self.propellers == 1 and self.propeller_offset_m:
            raise ValueError("one propeller stands on the centreline; set propeller_offset_m to null")
        if self.propellers == 2 and not (
            self.propeller_diameter_m <= 2 * (self.propeller_offset_m or 0) <= self.breadth_m
        ):
            raise ValueError(
                "two propellers need propeller_offset_m, each one's distance from the centreline; make it"
                f" between {self.propeller_diameter_m / 2:g} and {self.breadth_m / 2:g} m"
            )
        if self.propulsion == "controllable_pitch" and not self.astern_share:
            raise ValueError("a controllable pitch also goes astern; make astern_share more than 0")
        return self
