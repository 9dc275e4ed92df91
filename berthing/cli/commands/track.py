"""Follow a plan with feedback through gusts."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import berthing
from berthing.cli.inputs import Invocation, Keys
from berthing.cli.terminal import progress, say
from berthing.plan.plan import Plan
from berthing.record import Count
from berthing.tracking.disturbances import Settings, Threads
from berthing.tracking.sensors import sensors_for
from berthing.tracking.truth import read_truth
from berthing.units import metres

if TYPE_CHECKING:
    from berthing.tracking.monte_carlo import Tracking

_NEAREST_SHOWN = 3


class _Keys(Keys, Settings):
    plan: Path
    runs: Count
    threads: Threads | None
    sensors: Any
    truth: Any


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    plan = berthing.load_plan(keys.plan)
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", UserWarning)
        truth = read_truth(keys.truth, plan.scenario)
    for remark in remarks:
        say(f"note: {remark.message}")
    sensors_for(keys.sensors, plan.scenario.ship)

    from berthing.kernels.jit import is_cached
    from berthing.kernels.tracking import improve
    from berthing.output.tracking import save_tracking

    folder = call.make_folder()
    if not plan.feasible:
        say("note: this plan is not feasible")
    elif not plan.scenario.reserve:
        say("note: this plan holds no reserve for feedback; try reserve=0.25")
    if plan.scenario.port.origin is None:
        say("note: the port has no origin, so there will be no swept.geojson")
    if not is_cached(improve):
        say("Compiling the controller. This happens once and takes under a minute.")
    with progress() as show:
        result = berthing.track(
            plan,
            keys.runs,
            sensors=keys.sensors,
            truth=dict(truth),
            threads=keys.threads,
            done=lambda count: show(count / keys.runs, "following the plan"),
            **keys.model_dump(include=set(Settings.model_fields)),
        )
    save_tracking(plan, result, folder.path, keys.figures)
    for label, text in (*_summary(plan, result), ("folder", folder)):
        print(f"{label:<18}{text}")
    return 0


def _summary(plan: Plan, result: "Tracking") -> Iterator[tuple[str, str]]:
    table, swept = result.table, result.swept
    for label, prefix in (("with feedback", ""), ("without", "open_loop_")):
        safe, contact = table[f"{prefix}arrived_safely"], table[f"{prefix}contact"]
        least = table[f"{prefix}min_hull_clearance_m"].min()
        yield (
            label,
            f"{safe.sum()} of {len(table)} arrive with no contact;"
            f" {contact.sum()} make contact; least hull clearance {metres(least)}",
        )
    if plan.scenario.alongside:
        speeds = table["contact_mps"]
        face = f"{(speeds > 0).sum()} touch the face, at up to {speeds.max():.2g} m/s"
        fenders = f"onto the fenders at up to {table['fender_mps'].max():.2g} m/s"
        if plan.scenario.inbound or speeds.any():
            yield "at the berth", f"{fenders}; {face if speeds.any() else 'none touches the face'}"
    for label, key in (("boats' room", "boat_room"), ("keel clearance", "keel_clearance")):
        if f"kept_{key}" in table:
            least = metres(table[f"min_{key}_m"].min())
            yield label, f"kept in {table[f'kept_{key}'].sum()} of {len(table)} runs; the least is {least}"
    if table["arrived"].any():
        times = table["arrival_s"]
        yield "arrival", f"{times.min():.1f} to {times.max():.1f} s, against t_f = {plan.t_f_s:.1f} s"
    if (found := table["replans"].sum()) + (failed := table["failed_replans"].sum()):
        yield "replans", f"{found} in {(table['replans'] > 0).sum()} runs; {failed} more found no plan"
    areas = (
        f"{area.area:,.{0 if area.area > 100 else 2}f} m²" for area in (swept.envelope, swept.envelope_95)
    )
    yield "swept area", "{}; 95% of the runs keep within {}".format(*areas)
    for i, row in enumerate(swept.clearances.head(_NEAREST_SHOWN).to_dict("records")):
        distances = f"{metres(row['least_m'])} (95%: {metres(row['least_95_m'])})"
        yield "" if i else "nearest", f"{distances} from {row['obstacle']}"
    shares = zip(result.saturation["control"], result.saturation["share_at_limit"], strict=True)
    yield "time at a limit", ", ".join(f"{key} {share:.1%}" for key, share in shares)
