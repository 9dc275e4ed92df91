"""The swept area on the chart, with its least distances and the actuators' time at their limits."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from berthing.output.figures.chart import title
from berthing.output.figures.harbour import _fill, draw_port, polygons
from berthing.output.figures.style import BLUE, INK, ORANGE, RED, SKY, dress, legend, literal, new_figure
from berthing.output.outlines import hull_outlines, view_box
from berthing.plan.plan import Plan
from berthing.tracking.monte_carlo import Tracking
from berthing.units import metres

# More labels than this hide the chart. `clearances.csv` has them all.
_MARKED = 5


def plot_swept(plan: Plan, result: Tracking) -> Figure:
    """The whole passage; below it, the water near the berth and the share of time at a limit."""
    scenario, swept, points = plan.scenario, result.swept, plan.track.states[:, :2]
    length = scenario.ship.length_m
    figure = new_figure(10.0, 10.0, f"Swept area of {len(result.table)} runs\n{title(plan)}")
    panels = figure.subplot_mosaic("AA;BC", height_ratios=(3, 2), width_ratios=(3, 2))
    for axes, view in (
        (panels["A"], view_box(shapely.get_coordinates(swept.envelope), 1.5 * length)),
        (panels["B"], view_box(scenario.at_berth[:2] + np.array([[-1, -1.4], [1, 1.4]]) * length, 0.0)),
    ):
        draw_port(axes, scenario, view, points)
        _fill(axes, swept.envelope, view, facecolor=ORANGE, edgecolor=ORANGE, linewidth=0.6, label="all runs")
        _fill(axes, swept.envelope_95, view, facecolor=SKY, linewidth=0, label="95% of the runs")
        axes.plot(*points.T[::-1], color=INK, linewidth=0.8, linestyle="--", label="plan")
        berth = hull_outlines(scenario.ship, scenario.at_berth[None])
        polygons(axes, berth, facecolor="none", edgecolor=INK, linewidth=0.8, label="berth", zorder=3)
        _mark_clearances(axes, result, view)
    _draw_saturation(panels["C"], result)
    legend(figure, handles=panels["A"].get_legend_handles_labels()[0])
    return figure


def _mark_clearances(axes: Axes, result: Tracking, view: shapely.Polygon) -> None:
    """Nearest first, and none so close to another that their labels would overlap."""
    table, marked = result.swept.clearances, shapely.Polygon()
    south, west, north, east = view.bounds
    for name, least, spot in zip(
        table["obstacle"], table["least_m"], shapely.points(table[["north_m", "east_m"]]), strict=True
    ):
        if not view.contains(spot) or marked.contains(spot):
            continue
        tall, wide = 0.06 * (north - south), 0.3 * (east - west)
        marked |= shapely.box(spot.x - tall, spot.y - wide, spot.x + tall, spot.y + wide)
        first, leftwards = not axes.texts, spot.y > (west + east) / 2
        axes.plot(spot.y, spot.x, "o", color=RED, markersize=4, label="least distance" if first else None)
        axes.annotate(
            literal(f"{metres(least)}, {name[:40]}"),
            (spot.y, spot.x),
            (-6 if leftwards else 6, 6),
            textcoords="offset points",
            ha="right" if leftwards else "left",
            fontsize=7.5,
            bbox={"facecolor": "#FFFFFFCC", "linewidth": 0, "pad": 1},
        ).set_in_layout(False)
        if len(axes.texts) == _MARKED:
            break


def _draw_saturation(axes: Axes, result: Tracking) -> None:
    table, labels = result.saturation, {one.key: one.label for one in result.scenario.actuation.controls}
    names = [literal(labels[key]) for key in table["control"]]
    axes.barh(names, 100 * table["share_at_limit"], height=0.6, color=BLUE, label="all runs")
    axes.plot(100 * table["worst_run_share"], names, "|", color=INK, markersize=12, label="worst run")
    dress(axes, "Time at a limit (%)").invert_yaxis()
    axes.set_xlim(left=0)
    legend(axes)
