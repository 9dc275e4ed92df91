"""Find the strongest wind with a verified plan."""

from typing import Annotated

from pydantic import Field

import berthing
from berthing.cli.inputs import Invocation, Keys, scenario_of
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling, progress, say
from berthing.config.search import build_options
from berthing.plan.plan import Plan
from berthing.record import Bearing, Positive

_COLUMNS = ["from_deg", "limit_mps", "plan", "t_f_s", "hold_mps", "bound_by"]


class _Keys(Keys):
    directions: Annotated[tuple[Bearing, ...], Field(min_length=1)]
    resolution_mps: Positive
    max_mps: Annotated[Positive, Field(le=100)]


def run(call: Invocation) -> int:
    keys, options, scenario = call.keys(_Keys), build_options(call.config), scenario_of(call.config)
    scenario.replace(wind={"speed_mps": keys.max_mps})  # Refuses a ship with no windage.

    import pandas as pd

    from berthing.output.figures.wind_limit import plot_wind_limit

    folder = call.make_folder(keys.figures)
    announce_compiling()
    folder.set_aside("wind_limit.*", "plans")
    paths: list[str | None] = []
    with progress() as show:

        def found(direction: float, plan: Plan | None) -> None:
            paths.append(f"plans/from_{direction:g}/plan.json" if plan else None)
            if plan:
                berthing.save_plan(plan, folder.path / str(paths[-1]))
            limit = f"{plan.scenario.wind.speed_mps:g} m/s" if plan else "no plan, even in calm"
            if plan and plan.scenario.wind.speed_mps + keys.resolution_mps > keys.max_mps + 1e-9:
                limit = f"at least {limit}, the cap"
            show(len(paths) / len(keys.directions), f"from {direction:g}°: {limit}")

        show(0.0, "planning in calm, then raising the wind")
        table = berthing.wind_limit(
            scenario, found=found, **keys.model_dump(exclude={"figures"}), **options.arguments()
        )
    table = table.assign(plan=pd.Series(paths, dtype=object))[_COLUMNS]
    folder.save_table("wind_limit", table)
    folder.save_figure("wind_limit", plot_wind_limit(scenario, table))
    print(table.to_string(index=False, float_format="{:.1f}".format), f"folder: {folder}", sep="\n")
    say("Each limit is a lower bound: a plan for a stronger wind may exist.")
    if (table["bound_by"] == "cap").any():
        say("Where bound_by is cap, no stronger wind was tried; raise max_mps to find the limit.")
    if (table["limit_mps"] > table["hold_mps"].fillna(-1.0)).any():
        say("Above hold_mps the ship cannot lie still at its berth without lines or fenders.")
    say("These are not operating limits, which must allow for gusts; `berthing operability` finds those.")
    return FEASIBLE if any(paths) else INFEASIBLE
