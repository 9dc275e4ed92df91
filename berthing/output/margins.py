"""A plan's margins as the rows of a table."""

from collections.abc import Iterator
from typing import NamedTuple

from berthing.output.series import LABELS
from berthing.plan.plan import Plan


class MarginRow(NamedTuple):
    """What the plan achieves, what is asked, and when it is tightest. `met` is None where nothing is."""

    condition: str
    value: str
    required: str = ""
    t_s: float | None = None
    met: bool | None = None


def margins(plan: Plan) -> Iterator[MarginRow]:
    verification = plan.verification
    for own in verification.margins.values():
        yield MarginRow(own.title, own.value, own.required, own.t_s, not own.fault if own.required else None)
    for key, end in verification.binding_ends.items():
        required = f"within ±{end.tolerance:.3g}" if end.tolerance else "no shortfall"
        condition = f"End error, {LABELS[key][0].lower()}{LABELS[key][1:]}"
        yield MarginRow(condition, f"{end.error:+.4f}", required, plan.t_f_s, end.met)
    if (energy := verification.energy_kwh) is not None:
        yield MarginRow("Energy", f"{energy:.4g} kWh")
    for name, seconds in verification.costs_s.items():
        yield MarginRow(f"Cost of {name}", f"{seconds:.1f} s")
