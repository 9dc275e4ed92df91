"""A port as the ground of a chart: north up, equal axes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

from berthing.output.figures.forces import KEY_HEIGHT
from berthing.output.figures.ground import port_layers
from berthing.output.figures.layers import draw_layers, fill_area, write_texts
from berthing.output.figures.style import (
    GREEN,
    INK,
    LEFT,
    ORANGE,
    PURPLE,
    RED,
    RIGHT,
    SHORE,
    SKY,
    WATER,
    PanelFigure,
    dress,
    legend,
    new_figure,
)
from berthing.output.figures.weather import draw_current, draw_flows, dry_land
from berthing.output.nautical import chart_texts
from berthing.output.outlines import clipped, hull_outlines, view_box
from berthing.readers.obstacles.survey import Mark
from berthing.readers.shapes.features import parts
from berthing.scenario.scenario import Scenario
from berthing.units import Array


def chart_figure(
    scenario: Scenario, view: shapely.Polygon, title: str, busy: Array
) -> tuple[PanelFigure, Axes]:
    """A figure shaped to the view, with the port drawn. `lay_out` finishes it."""
    figure, axes = blank_chart(view, title)
    return figure, draw_port(axes, scenario, view, busy)


def blank_chart(view: shapely.Polygon, title: str, inches: float = 9.0) -> tuple[PanelFigure, Axes]:
    south, west, north, east = view.bounds
    width = min(inches, 0.7 * inches * (east - west) / (north - south) + 0.9)
    figure = new_figure(width, width, title)
    return figure, _frame(figure.add_panel(), view)


def _frame(axes: Axes, view: shapely.Polygon) -> Axes:
    south, west, north, east = view.bounds
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal", facecolor=WATER)
    return dress(axes, "East (m)", "North (m)")


def lay_out(
    figure: PanelFigure, axes: Axes, above: float = 0.0, below: float = 0.0, **key: Any
) -> Callable[..., Any]:
    """Add the legend, and give the chart the figure's width, with so many inches kept above and below it."""
    legend(figure, **key)
    width = figure.get_figwidth() - LEFT - RIGHT
    height = width * float(np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim()))
    if any(isinstance(artist, Quiver) for artist in axes.collections):
        above = max(above, KEY_HEIGHT)
    figure.fix_layout(below + height + above)
    figure.place(axes, below, height)
    return figure.box


def draw_port(axes: Axes, scenario: Scenario, view: shapely.Polygon, busy: Array) -> Axes:
    """The port, its rules, and the weather clear of the `busy` points."""
    south, west, north, east = view.bounds
    _frame(axes, view)
    draw_layers(axes, port_layers(scenario, view))
    write_texts(axes, chart_texts(scenario.port, view))
    if scenario.current.varies:
        draw_current(axes, scenario.current, dry_land(scenario.port.obstacles, scenario.port.nautical), view)
    draw_flows(axes, scenario, (busy - [south, west]) / [north - south, east - west])
    return axes


def fill(axes: Axes, area: shapely.Geometry, view: shapely.Polygon, **style: Any) -> None:
    fill_area(axes, clipped(area, view), **style)


def polygons(axes: Axes, outlines: Array, **style: Any) -> PolyCollection:
    collection = PolyCollection(list(outlines[..., ::-1]), **style)
    axes.add_collection(collection, autolim=False)
    return collection


def _draw_marks(axes: Axes, marks: Sequence[Mark], view: shapely.Polygon) -> None:
    """What was not read as plain land. Lines and points are drawn thickly enough to show at any scale."""
    lines, points, skipped = (
        [mark.geometry for mark in marks if mark.role == role and mark.geometry.envelope.intersects(view)]
        for role in ("line", "point", "skipped")
    )
    fill(
        axes,
        shapely.union_all(lines),
        view,
        facecolor=INK,
        edgecolor=INK,
        linewidth=1.0,
        label="widened line",
    )
    if points:
        spots = shapely.get_coordinates(shapely.centroid(points)).T[::-1]
        axes.plot(*spots, "o", color=ORANGE, markeredgecolor=INK, markersize=4, label="widened point")
    shapes = [part for shape in skipped for part in parts(shape)]
    rings = (
        [*shapely.get_rings(shapes), *(part for part in shapes if isinstance(part, shapely.LineString))]
        if shapes
        else []
    )
    if rings:
        paths = [shapely.get_coordinates(ring)[:, ::-1] for ring in rings]
        dashed = LineCollection(
            paths, color=PURPLE, linewidth=0.9, linestyle="--", label="skipped", zorder=1.5
        )
        axes.add_collection(dashed, autolim=False)
    if pins := [part for part in shapes if isinstance(part, shapely.Point)]:
        axes.plot(
            *shapely.get_coordinates(pins).T[::-1], "x", color=PURPLE, markersize=5, label="skipped point"
        )


def plot_port(scenario: Scenario, faulty: bool = False, marks: Sequence[Mark] = ()) -> Figure:
    """The port, the ship and its domain at the start and the goal, and unless `faulty` the route.

    `marks` show how the port's files were read.
    """
    ends = np.array([scenario.initial_state, scenario.goal])
    domains = scenario.ship_domain.outline(ends)
    route = ends[:, :2] if faulty else scenario.route.points
    view = view_box(np.vstack([route, *domains]), 2.5 * scenario.ship.length_m)
    width = f"passage width {scenario.port.passage_width_m:g} m"
    figure, axes = chart_figure(
        scenario, view, f"{scenario}: {'cannot be planned' if faulty else width}", route
    )
    if not scenario.port.nautical:
        axes.fill([], [], facecolor=WATER, edgecolor=SHORE, linewidth=0.7, label="water")
    _draw_marks(axes, marks, view)
    if not faulty:
        axes.plot(*route.T[::-1], color=INK, linestyle=":", linewidth=1.2, label="route")
    polygons(axes, domains, facecolor=SKY + "33", edgecolor=SKY, label="domain", zorder=2)
    for outline, colour, label in zip(
        hull_outlines(scenario.ship, ends), (GREEN, RED), ("start", "goal"), strict=True
    ):
        polygons(axes, outline[None], facecolor=colour, edgecolor=INK, linewidth=0.5, label=label, zorder=3)
    lay_out(figure, axes)
    return figure
