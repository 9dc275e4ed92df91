"""The numbers that pose the planning problem: horizon, tolerances, domain shape and the weights of J."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from berthing.record import Count, NonNegative, Positive, Record

# The subproblem's rows are dense, so memory grows as the square of this.
MOST_SEGMENTS = 1000


class Tolerance(Record):
    position_m: Positive
    speed_mps: Positive
    heading_deg: Positive
    yaw_rate_degps: Positive


class DomainShape(Record):
    """Semi-axes at rest in ship lengths (L) and breadths (B), and at speed in passage widths (W)."""

    slow_kn: NonNegative
    fast_kn: Positive
    rest_along_L: Annotated[Positive, Field(ge=0.5)]
    rest_abeam_B: Annotated[Positive, Field(ge=0.5)]
    ahead_W: Positive
    astern_W: Positive
    abeam_W: Positive
    vertices: Annotated[Count, Field(ge=3, le=64)]

    @model_validator(mode="after")
    def _grows(self) -> "DomainShape":
        if self.fast_kn <= self.slow_kn:
            raise ValueError("fast_kn must be above slow_kn")
        if self.astern_W > self.ahead_W:
            raise ValueError("astern_W must not be above ahead_W")
        return self


class Weights(Record):
    """The weights of the paper's J."""

    collision: Annotated[float, Field(gt=0)]
    miss: Annotated[float, Field(gt=0)]
    length_L: Positive
    waypoint_radius_L: NonNegative


class Problem(Record):
    segment_s: Positive
    segments: Annotated[Count, Field(le=MOST_SEGMENTS)]
    t_f_min_s: Positive
    t_f_max_s: Positive
    entry_speed_kn: Positive
    exit_speed_kn: Positive
    tolerance: Tolerance
    domain_shape: DomainShape
    weights: Weights
    # These defaults are what plans of format 3 and earlier meant.
    exit: Literal["point", "gate"] = "point"
    solid_fenders: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> "Problem":
        if self.t_f_min_s >= self.t_f_max_s:
            raise ValueError(f"t_f_min_s ({self.t_f_min_s:g}) must be below t_f_max_s ({self.t_f_max_s:g})")
        span = self.segments * self.segment_s
        if self.t_f_max_s > span * (1 + 1e-12):
            raise ValueError(
                f"t_f_max_s is past the last segment's end at {span:g} s; add segments or lower it"
            )
        return self
