"""The figures of a run folder."""

import io
import string
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from berthing.output.figures.approach import plot_approach
from berthing.output.figures.chart import plot_chart, plot_closeup
from berthing.output.figures.convergence import plot_convergence
from berthing.output.figures.series import plot_series
from berthing.output.figures.style import dress, new_figure, rendered, save_figure, save_png
from berthing.output.series import is_set
from berthing.plan.plan import Plan

FIGURES = {
    "chart": plot_chart,
    "closeup": plot_closeup,
    "series": plot_series,
    "convergence": plot_convergence,
    "approach": plot_approach,
}


def save_figures(plan: Plan, folder: Path, formats: Sequence[str], names: Iterable[str] = FIGURES) -> None:
    applies = {"convergence": bool(plan.history_rows), "approach": is_set(plan.scenario.practice)}
    # Compressing lets go of the GIL, so one image is written while the next is drawn.
    with ThreadPoolExecutor(1) as writer:
        writing = []
        for name in (name for name in names if applies.get(name, True)):
            figure = FIGURES[name](plan)
            if "png" in formats:
                writing.append(writer.submit(save_png, rendered(figure), folder / name))
            save_figure(figure, folder / name, [one for one in formats if one != "png"])
        for written in writing:
            written.result()


def warm_up() -> None:
    """Load the letters and the writers that are otherwise left until the first figure."""
    figure = new_figure(2.0, 1.0, f"{string.ascii_letters} {string.digits}")
    figure.fix_layout(1.0)
    dress(figure.add_panel(), "label")
    rendered(figure, 10).save(io.BytesIO(), "PNG")
