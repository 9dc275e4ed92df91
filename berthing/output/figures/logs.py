"""The model against measured runs."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from berthing.output.figures.style import INK, LABELS, RED, dress, legend, literal, new_figure
from berthing.scenario.ship import Ship
from berthing.units import Array


def plot_predictions(ship: Ship, runs: Mapping[str, tuple[Array, Sequence[Array]]]) -> Figure:
    """For each log, the measured states and the model's windows."""
    columns = min(len(runs), 5)
    rows = math.ceil(len(runs) / columns)
    figure = new_figure(
        max(2.6 * columns, 6.0), max(2.6 * rows, 4.5) + 0.6, f"{ship.name} against measured runs"
    )
    for i, (name, (measured, windows)) in enumerate(runs.items()):
        axes = dress(figure.add_subplot(rows, columns, i + 1), LABELS["east_m"], LABELS["north_m"])
        axes.plot(*measured[:, 1::-1].T, color=INK, linewidth=0.8, label=None if i else "measured")
        for j, states in enumerate(windows):
            axes.plot(
                *states[:, 1::-1].T,
                color=RED,
                linewidth=0.9,
                marker="o",
                markersize=2.5,
                markevery=[0],
                label=None if i or j else "model, from each restart",
            )
        axes.set_title(literal(name), fontsize=7)
        axes.set_aspect("equal", adjustable="datalim")
    legend(figure)
    return figure
