"""The keel clearance along the track, under a chart."""

import numpy as np
from matplotlib.axes import Axes

from berthing.output.figures.harbour import lay_out
from berthing.output.figures.style import BELOW, BLUE, INK, RED, PanelFigure, dress
from berthing.output.series import Series
from berthing.scenario.route import arc_length
from berthing.units import Array

# In inches, with the panel's numbers and the gap above it.
_HEIGHT = 1.75


def draw_keel_clearance(figure: PanelFigure, chart: Axes, points: Array, keel: Series) -> None:
    """Finishes a chart with a panel in the colours of the depths' sources. The least is marked on both."""
    along = arc_length(points)
    axes = dress(figure.add_panel(), "Distance along the track (m)", "Keel clearance (m)")
    labelled = set(chart.get_legend_handles_labels()[1])
    for first, last, label, colour in keel.spans:
        axes.axvspan(
            *along[[first, last]],
            facecolor=colour,
            edgecolor="#D0D0D0",
            linewidth=0.5,
            label=None if label in labelled else label,
        )
        labelled.add(label)
    axes.plot(along, keel.values, color=BLUE, linewidth=1.2)
    for limit in keel.limits:
        axes.plot(along, limit, color=INK, linewidth=0.8, linestyle=":", label="limit")
    least = np.nanargmin(keel.values)
    value = keel.values[least]
    axes.plot(along[least], value, "v", color=RED, mfc="none", clip_on=False)
    chart.plot(
        *points[least, ::-1],
        "v",
        color=RED,
        mfc="none",
        zorder=7,
        label=f"least keel clearance, {value:.2f} m",
    )
    top = min(1.1 * np.nanmax([*keel.values, *keel.bounds, 0.1]), keel.ceiling or np.inf)
    axes.set(xlim=(0, along[-1] or 1), ylim=(min(0, 1.1 * value), top))
    axes.locator_params(axis="y", nbins=4)
    lay_out(figure, chart, below=_HEIGHT)
    figure.place(axes, 0, _HEIGHT - BELOW - 0.15)
