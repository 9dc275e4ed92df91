"""The model against measured runs."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from berthing.output.figures.style import BLUE, INK, RED, dress, legend, literal, new_figure
from berthing.readers.logs import Log

if TYPE_CHECKING:
    from berthing.identification.prediction import Prediction

_COLUMNS, _MOST_RUNS = 5, 40


def plot_predictions(
    title: str, logs: Mapping[str, Log], models: Mapping[str, Mapping[str, "Prediction"]]
) -> Figure:
    """Each log's measured track, and the windows of one or two named models, with dots at their ends."""
    names = list(logs)[:: math.ceil(len(logs) / _MOST_RUNS)]
    if len(names) < len(logs):
        title += f" ({len(names)} of {len(logs)} runs)"
    columns = min(len(names), _COLUMNS)
    rows = math.ceil(len(names) / columns)
    figure = new_figure(max(2.8 * columns, 7.0), max(3.2 * rows, 4.5) + 0.6, title)
    for i, name in enumerate(names):
        axes, log = dress(figure.add_subplot(rows, columns, i + 1), "East (m)", "North (m)"), logs[name]
        for stretch in log.stretches:
            axes.plot(*log.states[stretch, 1::-1].T, color=INK, linewidth=0.8, label="measured")
        for (label, predictions), colour in zip(models.items(), (RED, BLUE), strict=False):
            for states in predictions[name].windows:
                axes.plot(*states[:, 1::-1].T, ".-", color=colour, linewidth=0.9, markevery=[-1], label=label)
        ends = log.states[predictions[name].last_rows, 1::-1]
        axes.plot(*ends.T, "+", color=INK, markersize=5, label="measured at a window's end")
        axes.set_title(literal(name), fontsize=7)
        axes.set_aspect("equal", adjustable="datalim")
    lines = {line.get_label(): line for line in axes.lines}
    legend(figure, handles=list(lines.values()))
    return figure
