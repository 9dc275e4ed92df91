"""A run folder."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

from berthing.output.orders import order_table
from berthing.output.tables import columns_of, write_csv
from berthing.plan.plan import Plan
from berthing.plan.storage import save_plan
from berthing.simulation.table import trajectory_columns

_FIGURES = ("chart", "closeup", "series", "convergence")
_FILES = ("plan.json", "history.csv", "trajectory.csv", "orders.csv", *(f"{name}.*" for name in _FIGURES))


def set_aside(folder: Path, patterns: Iterable[str]) -> None:
    """Move earlier results that match into `earlier-N/`, so that reusing a folder loses nothing."""
    present = [path for pattern in patterns for path in folder.glob(pattern)]
    for number in itertools.count(1) if present else ():
        try:
            (folder / f"earlier-{number}").mkdir()
        except FileExistsError:
            continue
        for path in present:
            path.rename(folder / f"earlier-{number}" / path.name)
        return


def save_run(plan: Plan, folder: str | Path, figures: Sequence[str] = ("png",)) -> None:
    """Write `plan.json`, the tables and the figures in each given format. The plan goes first."""
    folder = Path(folder)
    set_aside(folder, _FILES)
    save_plan(plan, folder / "plan.json")
    save_views(plan, folder, figures)


def save_views(plan: Plan, folder: Path, figures: Sequence[str]) -> None:
    """All that a run folder holds beside the plan."""
    if plan.history_rows:
        write_csv(columns_of(plan.history_rows), folder / "history.csv")
    if plan.verification.step_s is None:
        return  # The replay diverged, so there is nothing to show.
    write_csv(columns_of(order_table(plan)), folder / "orders.csv")
    write_csv(trajectory_columns(plan.scenario, plan.schedule, plan.track), folder / "trajectory.csv")
    if figures:
        _save_figures(plan, folder, figures)


def _save_figures(plan: Plan, folder: Path, formats: Sequence[str]) -> None:
    # matplotlib is slow to import, and a sweep may want no figures.
    from berthing.output.figures.chart import plot_chart, plot_closeup
    from berthing.output.figures.convergence import plot_convergence
    from berthing.output.figures.series import plot_series
    from berthing.output.figures.style import save_figure

    for name, plot in zip(_FIGURES, (plot_chart, plot_closeup, plot_series, plot_convergence), strict=True):
        if plan.history_rows or plot is not plot_convergence:
            save_figure(plot(plan), folder / name, formats)
