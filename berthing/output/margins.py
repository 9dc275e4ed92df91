"""A plan's margins as the rows of a table."""

from collections.abc import Iterator
from typing import NamedTuple

from berthing.output.series import LABELS
from berthing.plan.plan import Plan
from berthing.units import metres


class Margin(NamedTuple):
    """What the plan achieves, what is asked, and when it is tightest. `met` is None where nothing is."""

    condition: str
    value: str
    required: str = ""
    t_s: float | None = None
    met: bool | None = None


def margins(plan: Plan) -> Iterator[Margin]:
    verification, scenario = plan.verification, plan.scenario
    clearances = {"Hull": verification.hull_clearance}
    if scenario.domain != "hull":
        clearances["Domain"] = verification.domain_clearance
    for name, gap in clearances.items():
        if gap:
            condition = f"{name} clearance, from {gap.obstacle}"
            yield Margin(condition, metres(gap.min_m), "over 0", gap.t_s, gap.min_m > 0)
    if speed := verification.speed_margin:
        value = f"{speed.min_kn:.3f} kn"
        yield Margin("Speed under the port's limit", value, "0 or more", speed.t_s, speed.min_kn >= 0)
    if closing := verification.closing:
        value, met = f"{closing.margin_mps:.4f} m/s", closing.margin_mps >= 0
        yield Margin("Closing speed under its limit", value, "0 or more", closing.t_s, met)
        at_berth = plan.t_f_s if scenario.inbound else 0.0
        yield Margin("Closing speed at the fenders", f"{closing.speed_mps:.3f} m/s", t_s=at_berth)
        yield Margin("Angle to the face", f"{closing.angle_deg:.2f}°", t_s=at_berth)
        yield Margin("Gap to the face", metres(closing.gap_m), t_s=at_berth)
    for key, end in verification.end_errors.items():
        required = f"within ±{end.tolerance:.3g}" if end.tolerance else "no shortfall"
        condition = f"End error, {LABELS[key][0].lower()}{LABELS[key][1:]}"
        yield Margin(condition, f"{end.error:+.4f}", required, plan.t_f_s, end.met)
    if (energy := verification.energy_kwh) is not None:
        limit = scenario.energy_limit_kwh
        required = f"{limit:.4g} kWh or less" if limit else ""
        yield Margin("Energy", f"{energy:.4g} kWh", required, None, energy <= limit if limit else None)
