"""The figures of a run folder."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from berthing.output.figures.chart import plot_chart, plot_closeup
from berthing.output.figures.convergence import plot_convergence
from berthing.output.figures.series import plot_series
from berthing.output.figures.style import dress, new_figure, save_figure
from berthing.plan.plan import Plan

FIGURES = {
    "chart": plot_chart,
    "closeup": plot_closeup,
    "series": plot_series,
    "convergence": plot_convergence,
}


def save_figures(plan: Plan, folder: Path, formats: Sequence[str], names: Iterable[str] = FIGURES) -> None:
    for name in names:
        if plan.history_rows or name != "convergence":
            save_figure(FIGURES[name](plan), folder / name, formats)


def warm_up() -> None:
    """Load the fonts and the writers that matplotlib leaves until its first figure."""
    figure = new_figure(1.0, 1.0, "title")
    figure.set_layout_engine(None)
    dress(figure.add_subplot(), "label")
    figure.savefig(io.BytesIO(), format="png")
