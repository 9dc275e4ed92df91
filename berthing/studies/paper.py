"""Our results beside those that Miyauchi et al. (2022) print."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from berthing.output.figures.chart import plot_overlay
from berthing.output.figures.style import save_figure
from berthing.output.tables import write_csv
from berthing.plan.storage import load_plan
from berthing.studies.sweeps import STATISTICS, load_sweep, sweep_statistics

_TEN_TRIALS = {
    "t_f_s": (1081.6, 1177.1, 1086.5, 1098.2, 1103.4, 1106.0, 29.3),
    "J": (18.077, 19.673, 18.159, 18.355, 18.407, 18.484, 0.490),
    "C": (0.0,) * 7,
}
_CASE = ["study", "port", "maneuver", "domain"]
_OURS = ["optimizer", "feasible", "t_f_s", "hull_clearance_m", "evaluations", "seconds"]
# By case. The paper shows its other results only as figures.
_PRINTED = {
    ("both_ports", "nanko", "berthing", "paper"): "1177.1",
    ("both_ports", "nanko", "unberthing", "paper"): "994.0",
    ("bare_hull", "nanko", "berthing", "paper"): "1177.1",
    ("offshore_no_waypoints", "nanko from offshore", "berthing", "paper"): "not solved",
}


def write_comparison(sweeps: Mapping[tuple[str, str], Path], folder: Path, figures: Sequence[str]) -> str:
    """From the folders of (study, optimizer), write `ten_seeds.csv`, `cases.csv` and the overlays.

    Returns the tables.
    """
    printed = pd.DataFrame(_TEN_TRIALS, STATISTICS).T.reset_index(names="quantity")
    seeds, cases = [printed.assign(source="paper", feasible_share=1.0)], []
    for (study, optimizer), place in sweeps.items():
        sweep = load_sweep(place)
        if study == "ten_seeds":
            seeds.append(sweep_statistics(sweep).assign(source=optimizer))
            continue
        sweep = sweep.assign(study=study, port=sweep["port"].str.lower(), optimizer=optimizer)
        sweep["paper_t_f_s"] = [_PRINTED.get(tuple(case), "figure only") for case in sweep[_CASE].to_numpy()]
        cases += sweep[[*_CASE, "paper_t_f_s", *_OURS]].to_dict("records")
        if study == "bare_hull":
            plans = [load_plan(place / name) for name in sweep["plan"]]
            save_figure(
                plot_overlay(plans, [f"{optimizer}, domain={plan.scenario.domain}" for plan in plans]),
                folder / f"bare_hull_{optimizer}",
                figures,
            )
    statistics = pd.concat(seeds)[["quantity", "source", "feasible_share", *STATISTICS]]
    tables = {
        "ten_seeds": statistics.sort_values("quantity", ascending=False, kind="stable"),
        "cases": pd.DataFrame(cases),
    }
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    return "\n\n".join(
        table.to_string(index=False, float_format="{:.5g}".format) for table in tables.values() if len(table)
    )
