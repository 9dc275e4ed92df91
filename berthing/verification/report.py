"""What verification found, as margins."""

from berthing.record import Record
from berthing.units import metres


class EndError(Record):
    """The end state less the goal, in the unit of its key."""

    error: float
    tolerance: float

    @property
    def met(self) -> bool:
        return abs(self.error) <= self.tolerance


class Clearance(Record):
    """The least distance (negative for an overlap), when, where the midship then is, and from what.

    `obstacle_m` is the (north, east) of the obstacle's point in question. Format 1 plans do not hold it.
    """

    min_m: float
    t_s: float
    north_m: float
    east_m: float
    obstacle: str
    obstacle_m: tuple[float, float] | None = None

    def __str__(self) -> str:
        north, east = (round(value, 1) + 0.0 for value in (self.north_m, self.east_m))
        return (
            f"{metres(self.min_m)} from {self.obstacle} at {self.t_s:.1f} s ({north:.1f} m N, {east:.1f} m E)"
        )


class SpeedMargin(Record):
    """The least that the speed over the ground stays under the port's limit, and when."""

    min_kn: float
    t_s: float


class Closing(Record):
    """How the hull meets the face.

    At the berth, `speed_mps` is its fastest corner's speed towards the face, `angle_deg` its angle to the
    face, and `gap_m` its nearest corner's distance. `margin_mps` is the least that any corner stays under the
    limit on the closing speed, at `t_s`.
    """

    speed_mps: float
    angle_deg: float
    gap_m: float
    margin_mps: float
    t_s: float


class Verification(Record):
    """The verdict with its margins. A margin is None where there is nothing to keep one from."""

    feasible: bool
    faults: tuple[str, ...]
    end_errors: dict[str, EndError] = {}  # noqa: RUF012
    domain_clearance: Clearance | None = None
    hull_clearance: Clearance | None = None
    speed_margin: SpeedMargin | None = None
    energy_kwh: float | None = None
    step_s: float | None = None
    halving_shift_m: float | None = None
    closing: Closing | None = None
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines: list[str] = []
        for key, end in self.end_errors.items():
            allowed = f"allowed ±{end.tolerance:.4g}" if end.tolerance else "short of the exit speed"
            lines.append(f"{'' if lines else 'end errors':<18}{key:<12}{end.error:+9.4f}  {allowed}")
        for label, clearance in (("domain", self.domain_clearance), ("hull", self.hull_clearance)):
            if clearance:
                lines.append(f"{label + ' clearance':<18}{clearance}")
        if self.speed_margin:
            lines.append(
                f"{'speed margin':<18}{self.speed_margin.min_kn:.3g} kn at {self.speed_margin.t_s:.1f} s"
            )
        if closing := self.closing:
            lines.append(
                f"{'at the fenders':<18}closing at {closing.speed_mps:.3f} m/s and {closing.angle_deg:.2f}°,"
                f" {metres(closing.gap_m)} off the face"
            )
            lines.append(f"{'closing margin':<18}{closing.margin_mps:.3g} m/s at {closing.t_s:.1f} s")
        if self.energy_kwh is not None:
            lines.append(f"{'energy':<18}{self.energy_kwh:.4g} kWh")
        lines += [f"{'warning':<18}{warning}" for warning in self.warnings]
        return "\n".join([*lines, *(f"misses: {fault}" for fault in self.faults)])
