"""States and controls over time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter, MaxNLocator, MultipleLocator

from berthing.output.figures.chart import title
from berthing.output.figures.style import BLUE, GRID, INK, RED, dress, legend, literal, new_figure
from berthing.output.series import Series, control_series, from_the_bow, state_series
from berthing.plan.plan import Plan
from berthing.simulation.table import trajectory_columns
from berthing.units import Array, bearing

_ACTUAL: dict[str, Any] = {"color": BLUE, "linewidth": 1.2, "zorder": 3}
_COMMANDED: dict[str, Any] = {"color": RED, "linewidth": 0.8, "linestyle": "--"}
_LIMIT: dict[str, Any] = {"color": INK, "linewidth": 0.8, "linestyle": ":", "zorder": 4}
_ANGLE_STEPS = (1, 2, 5, 10, 15, 30, 45, 90, 180)
_WORDING: dict[str, Callable[[float], str]] = {
    "number": lambda value: f"{value:g}".replace("-", "−"),
    "heading": bearing,
    "direction": from_the_bow,
}
# In inches: a column, the room for its numbers or named steps and for a panel's name, and the lowest row.
_COLUMN, _NUMBERS, _NAMES, _NAME, _ROW = 4.5, 0.75, 1.15, 0.28, 1.05
_MOST_ROWS = 12


def plot_series(plan: Plan) -> Figure:
    """States on the left; on the right the controls within their limits, thrusters at zero while cut off."""
    table = trajectory_columns(plan.scenario, plan.schedule, plan.track)
    east = table["east_m"]
    position = Series("Position (m)", table["north_m"], bounds=(east.min(), east.max()))
    states = [*state_series(plan, table, ("speed_kn", "heading_deg", "u_mps", "v_mps", "r_degps")), position]
    controls = control_series(plan, table)
    columns = [states, *_split(controls)]
    figure = new_figure(_COLUMN * len(columns), 1.0, title(plan))
    keys: list[Artist] = [Line2D([], [], label="actual", **_ACTUAL), Line2D([], [], label="limit", **_LIMIT)]
    if any(one.commanded is not None for one in controls):
        keys.append(Line2D([], [], label="commanded", **_COMMANDED))
    legend(figure, handles=keys)
    height = _ROW * max(map(_rows, columns))
    figure.fix_layout(height)
    for i, column in enumerate(columns):
        bottom, left = height, _NAMES if any(series.steps for series in column) else _NUMBERS
        for series in column:
            row = height * _rows([series]) / _rows(column)
            bottom -= row
            axes = figure.add_panel(sharex=figure.axes[0] if figure.axes else None)
            figure.place(axes, bottom, row - _NAME, i * _COLUMN + left, _COLUMN - left - 0.15)
            _time_axis(dress(axes, "Time (s)"), plan.t_f_s, labelled=series is column[-1])
            _draw(axes, table["t_s"], series)
            if series is position:
                lines = [axes.lines[0], *axes.plot(table["t_s"], east, **_ACTUAL | {"color": RED})]
                corner = {
                    "loc": "lower right",
                    "bbox_to_anchor": (1, 1),
                    "borderaxespad": 0,
                    "borderpad": 0.2,
                }
                legend(axes, handles=lines, labels=["north", "east"], ncols=2, frameon=False, **corner)
    return figure


def _rows(column: list[Series]) -> int:
    """Named steps need the room of two."""
    return sum(2 if series.steps else 1 for series in column)


def _split(controls: list[Series]) -> list[list[Series]]:
    """Columns of like length, with each direction under its force."""
    if len(controls) <= _MOST_ROWS:
        return [controls]
    half = math.ceil(len(controls) / 2)
    half += controls[half].scale == "direction"
    return [controls[:half], controls[half:]]


def _time_axis(axes: Axes, t_f: float, labelled: bool) -> None:
    """Ticks are most of the cost of a figure, so a panel without numbers gets plain lines for its grid."""
    times = [t for t in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(0, t_f) if t <= t_f]
    axes.set_xlim(0, t_f)
    axes.xaxis.set(visible=labelled, major_locator=FixedLocator(times))
    if not labelled:
        lines = [[(t, 0), (t, 1)] for t in times]
        axes.add_collection(
            LineCollection(lines, transform=axes.get_xaxis_transform(), **GRID), autolim=False
        )


def _draw(axes: Axes, t: Array, series: Series) -> None:
    # Above the panel, where a long name has room however low the panel is.
    axes.set_ylabel(literal(series.label), fontsize=8.5, rotation=0, ha="left", va="bottom")
    axes.yaxis.set_label_coords(0, 1.02, axes.transAxes)
    for values, style in ((series.values, _ACTUAL), (series.commanded, _COMMANDED)):
        if values is not None:
            axes.plot(t, _unjoined(values) if series.scale == "direction" else values, **style)
    axes.update_datalim([(0, bound) for bound in series.bounds])
    axes.autoscale_view()
    low, high = axes.set_ylim(axes.get_ylim())
    for limit in series.limits:
        axes.plot(t, limit, **_LIMIT)
    if series.steps:
        axes.yaxis.set_major_locator(FixedLocator([value for value, _ in series.steps]))
        axes.yaxis.set_major_formatter(FixedFormatter([name for _, name in series.steps]))
        return
    if series.scale == "number":
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
    else:
        axes.set_ylim(min(low, high - 2), max(high, low + 2))
        step = next((step for step in _ANGLE_STEPS if high - low < 5 * step), high - low)
        axes.yaxis.set_major_locator(MultipleLocator(step))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _WORDING[series.scale](value)))


def _unjoined(degrees: Array) -> Array:
    """With a gap where a direction passes astern, in place of a line across the whole panel."""
    return np.where(np.abs(np.diff(degrees, append=np.nan)) > 180, np.nan, degrees)
