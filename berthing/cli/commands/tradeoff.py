"""Trace time against energy, a cost or the impact after a failure."""

from typing import Annotated

from pydantic import Field

import berthing
from berthing.cli.inputs import Invocation, Keys, own_keys, scenario_of
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling, progress
from berthing.config.search import build_options
from berthing.plan.plan import Plan
from berthing.record import Positive

# The steps set the limit, so the failures may be listed without one.
_ANY_IMPACT_KN = 1000.0


class _Keys(Keys):
    shares: tuple[Annotated[Positive, Field(lt=1)], ...]
    against: str = "energy"
    weights: tuple[Positive, ...] = ()


def run(call: Invocation) -> int:
    from berthing.studies.tradeoff import Front

    config = call.config
    if config["against"] == "impact" and isinstance(given := config["failsafe"], dict):
        config = config | {
            "failsafe": given | {"impact_kn": _ANY_IMPACT_KN} if given.get("impact_kn") is None else given
        }
    keys, options, scenario = own_keys(_Keys, config), build_options(config), scenario_of(config)
    front = Front.parse(keys.model_dump(exclude={"figures"}))

    from berthing.output.figures.tradeoff import plot_tradeoff

    folder = call.make_folder(keys.figures)
    announce_compiling()
    folder.set_aside("tradeoff.*", "plans")
    paths: list[str] = []
    with progress() as show:

        def found(plan: Plan) -> None:
            paths.append(f"plans/{len(paths)}/plan.json")
            berthing.save_plan(plan, folder.path / paths[-1])
            text = (
                f"{plan.t_f_s:.1f} s with {front.columns[1]} {front.amount(plan, scenario.failsafe):.4g}"
                if plan.feasible
                else "no plan at that step"
            )
            show(len(paths) / front.count, text)

        table = berthing.tradeoff(scenario, **front.model_dump(), found=found, **options.arguments()).assign(
            plan=paths
        )
    folder.save_table("tradeoff", table)
    folder.save_figure("tradeoff", plot_tradeoff(scenario, table))
    print(
        table.to_string(index=False, float_format="{:.5g}".format, na_rep="-"),
        f"folder: {folder}",
        sep="\n",
    )
    return FEASIBLE if table["feasible"].any() else INFEASIBLE
