"""Trace time against energy, a cost or the impact after a failure."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from pydantic import Field

import berthing
from berthing.cli.inputs import Keys, own_keys, scenario_of
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling, progress
from berthing.config.compose import Config
from berthing.config.search import build_options
from berthing.plan.plan import Plan
from berthing.record import Positive

# The steps set the limit, so the failures may be listed without one.
_ANY_IMPACT_KN = 1000.0


class _Keys(Keys):
    shares: tuple[Annotated[Positive, Field(lt=1)], ...]
    against: str = "energy"
    weights: tuple[Positive, ...] = ()


def prepare(config: Config) -> Callable[[Path], int]:
    from berthing.studies.tradeoff import Front

    if config["against"] == "impact" and isinstance(given := config["failsafe"], dict):
        config = config | {
            "failsafe": given | {"impact_kn": _ANY_IMPACT_KN} if given.get("impact_kn") is None else given
        }
    keys, options, scenario = own_keys(_Keys, config), build_options(config), scenario_of(config)
    front = Front.parse(keys.model_dump(exclude={"figures"}))

    def work(folder: Path) -> int:
        from berthing.output.figures.style import save_figure
        from berthing.output.figures.tradeoff import plot_tradeoff
        from berthing.output.run import set_aside
        from berthing.output.tables import write_csv

        announce_compiling()
        set_aside(folder, ("tradeoff.*", "plans"))
        paths: list[str] = []
        with progress() as show:

            def found(plan: Plan) -> None:
                paths.append(f"plans/{len(paths)}/plan.json")
                berthing.save_plan(plan, folder / paths[-1])
                text = (
                    f"{plan.t_f_s:.1f} s with {front.columns[1]} {front.amount(plan, scenario.failsafe):.4g}"
                    if plan.feasible
                    else "no plan at that step"
                )
                show(len(paths) / front.count, text)

            table = berthing.tradeoff(
                scenario, **front.model_dump(), found=found, **options.arguments()
            ).assign(plan=paths)
        write_csv(table, folder / "tradeoff.csv")
        save_figure(plot_tradeoff(scenario, table), folder / "tradeoff", keys.figures)
        print(
            table.to_string(index=False, float_format="{:.5g}".format, na_rep="-"),
            f"folder: {folder}",
            sep="\n",
        )
        return FEASIBLE if table["feasible"].any() else INFEASIBLE

    return work
