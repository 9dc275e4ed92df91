"""What verification found, as margins."""

from berthing.conditions.clearance import Clearance
from berthing.conditions.closing import Closing
from berthing.conditions.condition import Margin
from berthing.conditions.speed import SpeedMargin
from berthing.record import Record


class EndError(Record):
    """The end state less the goal, in the unit of its key."""

    error: float
    tolerance: float

    @property
    def met(self) -> bool:
        return abs(self.error) <= self.tolerance


class Verification(Record):
    """The verdict, with every condition's `margins` by name, and each cost in seconds.

    The clearances, the speed margin and the closing are also given as records, or None where there is nothing
    to keep one from. `warnings` and `notes` are all that a reader of the plan should know, and all that was
    assumed for it.
    """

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
    notes: tuple[str, ...] = ()
    margins: dict[str, Margin] = {}  # noqa: RUF012
    costs_s: dict[str, float] = {}  # noqa: RUF012

    @property
    def binding_ends(self) -> dict[str, EndError]:
        """At a gate, its own margins take the place of all the end errors but the rate of turn."""
        gated = "gate_line" in self.margins
        return {key: end for key, end in self.end_errors.items() if key == "r_degps" or not gated}

    def __str__(self) -> str:
        lines: list[str] = []
        for key, end in self.binding_ends.items():
            allowed = f"allowed ±{end.tolerance:.4g}" if end.tolerance else "short of the exit speed"
            lines.append(f"{'' if lines else 'end errors':<18}{key:<12}{end.error:+9.4f}  {allowed}")
        lines += [f"{margin.label:<17} {margin.text}" for margin in self.margins.values() if margin.label]
        if self.energy_kwh is not None:
            lines.append(f"{'energy':<18}{self.energy_kwh:.4g} kWh")
        if self.costs_s:
            parts = " + ".join(f"{name} {seconds:.1f} s" for name, seconds in self.costs_s.items())
            lines.append(f"{'costs':<18}{parts} = {sum(self.costs_s.values()):.1f} s, besides t_f")
        lines += [f"{'note':<18}{note}" for note in self.notes]
        lines += [f"{'warning':<18}{warning}" for warning in self.warnings]
        return "\n".join([*lines, *(f"misses: {fault}" for fault in self.faults)])
