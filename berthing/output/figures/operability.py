"""An operability study's limits over the wind rose, its downtime, and the water that its runs sweep."""

import calendar
import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from berthing.output.figures.harbour import chart_figure, fill, lay_out, polygons
from berthing.output.figures.style import (
    BELOW,
    BLUE,
    CYCLE,
    INK,
    LEFT,
    ORANGE,
    RED,
    dress,
    legend,
    literal,
    new_figure,
)
from berthing.output.outlines import hull_outlines, view_box
from berthing.readers.winds.record import WindRecord
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array, bearing

# The rose's sectors are centred on tens of degrees, to which many records are rounded.
_SECTOR_DEG, _RINGS = 30, 12
_SHADES = LinearSegmentedColormap.from_list("rose", ["#F0F0F0", "#6E6E6E"])
# In inches: the height of the plot of widths, and the room for its second axis.
_WIDTHS_HIGH, _SECOND_AXIS = 1.7, 0.65


class Curve(NamedTuple):
    """One choice's limits in m/s, which of them are only the cap, and the limit at every whole degree."""

    label: str
    from_deg: Array
    limits: Array
    capped: np.ndarray
    all_round: Array


class Sweep(NamedTuple):
    """The water swept at one limit, rows of (distance, swept width, safe width), and those past the start."""

    from_deg: float
    area: shapely.Geometry
    widths: Array
    past_start: Array


def plot_limits(panels: Mapping[str, Sequence[Curve]], heading: float, record: WindRecord | None) -> Figure:
    """Speed grows outwards, so the wind outside a line is that choice's downtime."""
    columns = min(len(panels), 2)
    rows, size = math.ceil(len(panels) / columns), 5.2 if columns == 1 else 4.0
    figure = new_figure(columns * size + 1.6, rows * size + 0.7)
    speeds = np.concatenate([curve.limits for curves in panels.values() for curve in curves])
    top = 1.12 * np.nan_to_num([*speeds, record.speed_mps.max() if record else 0.0]).max() / KNOT or 1.0
    rings, mesh = MaxNLocator(_RINGS, steps=[1, 2.5, 5, 10]).tick_values(0, top), None
    for i, (title, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(
            rows, columns, i, projection="polar", theta_offset=math.pi / 2, theta_direction=-1
        )
        mesh = record and _draw_rose(axes, record, rings)
        for curve, colour in zip(curves, cycle(CYCLE)):
            _draw_curve(axes, curve, colour)
        axes.plot(
            [heading] * 2, [0, top], color=INK, linewidth=1, linestyle=":", label="ship's head at the berth"
        )
        no_go = [f"no go with {curve.label}" for curve in curves if np.isnan(curve.limits).all()]
        axes.set_title(literal("\n".join([title, *no_go]).strip()), fontsize=9)
        axes.set_xticks(np.radians(range(0, 360, 30)), map(bearing, range(0, 360, 30)))
        axes.set(ylim=(0, top), rlabel_position=15)
        axes.yaxis.set(
            major_locator=MaxNLocator(5, steps=[1, 2, 5, 10], prune="lower"), major_formatter="{x:g} kn"
        )
        axes.tick_params(labelsize=8)
        axes.grid(color=INK, alpha=0.15)
    handles = list(figure.axes[0].get_legend_handles_labels()[0])
    if any(curve.capped.any() for curves in panels.values() for curve in curves):
        handles.append(
            Line2D([], [], marker="^", color=INK, linestyle="", label="at least: no more was tried")
        )
    if mesh:
        bar = figure.colorbar(mesh, ax=figure.axes, shrink=0.6 / rows, format="{x:g}%")
        bar.set_label("Share of the time in each cell", fontsize=9)
        bar.ax.tick_params(labelsize=8)
    legend(figure, handles=handles)
    return figure


def _draw_rose(axes: Axes, record: WindRecord, rings: Any) -> Any:
    edges = np.arange(0, 361, _SECTOR_DEG)
    turned = (record.from_deg + _SECTOR_DEG / 2) % 360
    weights = 100 * record.hours / record.hours.sum()
    shares = np.histogram2d(record.speed_mps / KNOT, turned, (rings, edges), weights=weights)[0]
    # A cell for each degree, so that the sectors' edges are arcs.
    cells = np.ma.masked_equal(np.repeat(shares, _SECTOR_DEG, axis=1), 0.0)
    angles, norm = np.radians(np.arange(361) - _SECTOR_DEG / 2), LogNorm(0.01, 10, clip=True)
    return axes.pcolormesh(angles, rings, cells, cmap=_SHADES, norm=norm, rasterized=True)


def _draw_curve(axes: Axes, curve: Curve, colour: str) -> None:
    radii = np.append(curve.all_round, curve.all_round[0]).clip(min=0) / KNOT
    axes.plot(np.radians(np.arange(361)), radii, color=colour, linewidth=1.6, label=literal(curve.label))
    for marker, own in (("o", ~curve.capped), ("^", curve.capped)):
        axes.plot(
            np.radians(curve.from_deg[own]), curve.limits[own] / KNOT, marker, color=colour, markersize=5
        )


def plot_downtime(panels: Mapping[str, Mapping[str, Sequence[float]]]) -> Figure:
    """Each choice has twelve shares, with NaN for a month that the record lacks."""
    figure = new_figure(9.0, 1.3 + 1.6 * len(panels))
    for axes, (title, choices) in zip(
        figure.subplots(len(panels), squeeze=False, sharey=True)[:, 0], panels.items(), strict=True
    ):
        width = 0.8 / len(choices)
        for i, ((label, shares), colour) in enumerate(zip(choices.items(), cycle(CYCLE))):
            places = np.arange(12) - 0.4 + (i + 0.5) * width
            axes.bar(places, 100 * np.nan_to_num(shares), width, color=colour, label=literal(label))
        for month in np.flatnonzero(np.isnan(shares)):
            place = {"transform": axes.get_xaxis_transform(), "ha": "center"}
            axes.text(month, 0.04, "no\nrecord", fontsize=7, color="#777777", **place)
        axes.set_title(literal(title), fontsize=9)
        axes.set_xticks(range(12), calendar.month_abbr[1:])
        dress(axes, y_label="Time over the limit (%)").set(xlim=(-0.5, 11.5), axisbelow=True)
        axes.grid(False, axis="x")
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.0))
    legend(figure, handles=figure.axes[0].get_legend_handles_labels()[0])
    return figure


def plot_sweeps(scenario: Scenario, sweeps: Sequence[Sweep]) -> Figure:
    """All the limits' runs on the chart, and their widths, with those that cover most water marked."""
    ship, whole = scenario.ship, shapely.union_all([one.area for one in sweeps])
    largest, points = max(sweeps, key=lambda one: one.area.area), shapely.get_coordinates(whole)
    south, west, north, east = view_box(points, ship.length_m).bounds
    # Wide enough to fill a page's width and leave room for the plot.
    more = max(1.7 * (north - south) - (east - west), 0.0) / 2
    view = shapely.box(south, west - more, north, east + more)
    figure, chart = chart_figure(scenario, view, "", points)
    label = f"wind from {bearing(largest.from_deg)}" + ", the largest area" * (len(sweeps) > 1)
    if len(sweeps) > 1:
        fill(chart, whole, view, facecolor=ORANGE, edgecolor=ORANGE, linewidth=0.5, label="other directions")
    fill(chart, largest.area, view, facecolor=RED, edgecolor=RED, linewidth=0.5, label=label)
    berth = hull_outlines(ship, scenario.at_berth[None])
    polygons(chart, berth, facecolor="none", edgecolor=INK, linewidth=1.0, label="berth", zorder=3)
    box = lay_out(figure, chart, below=BELOW + _WIDTHS_HIGH + 0.15)
    axes = figure.add_axes(box(LEFT, BELOW, figure.get_figwidth() - LEFT - _SECOND_AXIS, _WIDTHS_HIGH))
    for one in sweeps:
        axes.plot(*one.widths.T[:2], color=ORANGE, linewidth=0.9)
    distances, swept, safe = largest.widths.T
    axes.plot(distances, safe, color=BLUE, label="safe water")
    axes.plot(distances, swept, color=RED, label="swept")
    start = np.setdiff1d(distances, largest.past_start[:, 0])
    if len(start):
        axes.axvspan(start[0], start[-1], color=INK, alpha=0.08, linewidth=0, label="the start")
    # Open water would flatten the swept width.
    top = min(1.1 * safe.max(), max(3 * swept.max(), 2 * safe.min()))
    dress(axes, "Distance along the track from the berth (m)", "Width (m)").set(ylim=(0, top))
    axes.set_xlim(left=0)
    axes.legend(fontsize=8, ncols=3, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
    breadths = axes.secondary_yaxis("right", (lambda m: m / ship.breadth_m, lambda b: b * ship.breadth_m))  # type: ignore[operator]
    breadths.set_ylabel("Breadths", fontsize=9)
    breadths.tick_params(labelsize=8)
    return figure
