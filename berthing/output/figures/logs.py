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
        handles = {}
        for stretch in log.stretches:
            (handles["measured"],) = axes.plot(*log.states[stretch, 1::-1].T, color=INK, linewidth=0.8)
        for (label, predictions), colour in zip(models.items(), (RED, BLUE), strict=False):
            for states in predictions[name].windows:
                style = {"linewidth": 0.9, "marker": "o", "markersize": 2.5, "markevery": [-1]}
                (handles[label],) = axes.plot(*states[:, 1::-1].T, color=colour, **style)
        ends = log.states[
            log.t.searchsorted(predictions[name].errors["t_s"])
            + [len(w) - 1 for w in predictions[name].windows]
        ]
        (handles["measured at a window's end"],) = axes.plot(*ends[:, 1::-1].T, "+", color=INK, markersize=5)
        axes.set_title(literal(name), fontsize=7)
        axes.set_aspect("equal", adjustable="datalim")
    legend(figure, handles=list(handles.values()), labels=list(handles))
    return figure
