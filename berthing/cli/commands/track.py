"""Follow a plan with feedback through gusts."""

from collections.abc import Callable
from pathlib import Path

import berthing
from berthing.cli.inputs import Keys, own_keys
from berthing.cli.terminal import announce_compiling, progress, say
from berthing.config.compose import Config
from berthing.studies.tracking.upsets import Upsets
from berthing.units import metres


class _Keys(Keys, Upsets):
    plan: Path


def prepare(config: Config) -> Callable[[Path], int]:
    keys = own_keys(_Keys, config)
    plan = berthing.load_plan(keys.plan)

    def work(folder: Path) -> int:
        from berthing.output.figures.style import save_figure
        from berthing.output.figures.tracking import plot_tracking
        from berthing.output.run import set_aside
        from berthing.output.tables import write_csv

        if not plan.feasible:
            say("note: this plan is not feasible")
        elif not plan.scenario.reserve:
            say("note: this plan holds no reserve for feedback; try reserve=0.25")
        announce_compiling()
        with progress() as show:
            upsets = keys.model_dump(include=set(Upsets.model_fields))
            result = berthing.track(plan, done=lambda count: show(count / keys.runs, "sailing"), **upsets)
        table = result.table
        set_aside(folder, ("tracking.*",))
        write_csv(table, folder / "tracking.csv")
        save_figure(
            plot_tracking(plan, table, result.with_feedback, result.open_loop),
            folder / "tracking",
            keys.figures,
        )
        for label, prefix in (("with feedback", ""), ("without", "open_loop_")):
            arrived, contact = table[f"{prefix}arrived"], table[f"{prefix}contact"]
            least = table[f"{prefix}min_hull_clearance_m"].min()
            print(
                f"{label:<18}{(arrived & ~contact).sum()} of {len(table)} arrive with no contact;"
                f" {contact.sum()} make contact; least hull clearance {metres(least)}"
            )
        print(f"{'folder':<18}{folder}")
        return 0

    return work
