"""A port as the ground of a chart: north up, equal axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path as Outline

from berthing.output.figures.nautical import draw_nautical
from berthing.output.figures.style import (
    GREEN,
    INK,
    LAND,
    ORANGE,
    PURPLE,
    RED,
    SHORE,
    SKY,
    UNCHARTED,
    WATER,
    dress,
    legend,
    literal,
    new_figure,
)
from berthing.output.outlines import hull_outlines, rings_in, view_box
from berthing.readers.survey import UNKNOWN, Mark, parts
from berthing.scenario.scenario import Scenario
from berthing.units import Array


def chart_figure(scenario: Scenario, view: shapely.Polygon, title: str, busy: Array) -> tuple[Figure, Axes]:
    """A figure shaped to the view, with the port drawn."""
    south, west, north, east = view.bounds
    shape = (north - south) / (east - west)
    width = min(9.0, 6.3 / shape + 0.9)
    figure = new_figure(width, (width - 0.8) * shape + 1.35, title)
    return figure, draw_port(figure.add_subplot(), scenario, view, busy)


def draw_port(axes: Axes, scenario: Scenario, view: shapely.Polygon, busy: Array) -> Axes:
    """The port, its rules, and the weather clear of the `busy` points."""
    south, west, north, east = view.bounds
    dress(axes, "East (m)", "North (m)")
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal", facecolor=WATER)
    port = scenario.port
    if port.nautical:
        draw_nautical(axes, port, view)
    else:
        fill(axes, port.land, view, facecolor=LAND, edgecolor=SHORE, linewidth=0.7)
    unknown = [obstacle.shape for obstacle in port.obstacles if obstacle.name == UNKNOWN]
    fill(
        axes,
        shapely.union_all([*unknown, view - port.chart.shape if port.chart else None]),
        view,
        facecolor=UNCHARTED,
        edgecolor="#AAAAAA",
        hatch="//",
        linewidth=0,
        label="unknown" if unknown else "off the chart",
    )
    for zone in port.speed_zones:
        label = literal(f"{zone.limit_kn:g} kn limit {zone.name}".strip())
        fill(
            axes,
            zone.shape - port.land,
            view,
            facecolor=ORANGE + "22",
            edgecolor=ORANGE,
            linestyle="--",
            linewidth=0.8,
            label=label,
        )
    radius = scenario.problem.weights.waypoint_radius_L * scenario.ship.length_m
    for i, waypoint in enumerate(w for w in port.waypoints if view.contains(shapely.Point(w.point))):
        axes.add_patch(
            Circle(
                waypoint.point[::-1],
                radius,
                fill=False,
                color=PURPLE,
                linestyle="--",
                label=None if i else "waypoint",
            )
        )
    _arrows(axes, scenario, (busy - [south, west]) / [north - south, east - west])
    return axes


def fill(axes: Axes, area: shapely.Geometry, view: shapely.Polygon, **style: Any) -> None:
    if rings := rings_in(area, view):
        outline = Outline.make_compound_path(*(Outline(ring[:, ::-1], closed=True) for ring in rings))
        axes.add_artist(PathPatch(outline, zorder=1, **style))


def polygons(axes: Axes, outlines: Array, **style: Any) -> PolyCollection:
    collection = PolyCollection(list(outlines[..., ::-1]), **style)
    axes.add_collection(collection, autolim=False)
    return collection


def _arrows(axes: Axes, scenario: Scenario, busy: Array) -> None:
    """Arrows in the emptiest corner that fly with the wind and run with the current."""
    top, right = max(((1, 0), (1, 1), (0, 0), (0, 1)), key=lambda corner: np.hypot(*(busy - corner).T).min())
    wind, current = scenario.wind, scenario.current
    flows = [
        ("wind", wind.speed_mps, wind.from_deg + 180),
        ("current", current.speed_mps, current.toward_deg),
    ]
    for i, (name, speed, toward) in enumerate(flow for flow in flows if flow[1]):
        corner = axes.inset_axes(
            (0.88 - 0.12 * i if right else 0.01 + 0.12 * i, 0.79 if top else 0.01, 0.11, 0.2),
            xlim=(-1, 1),
            ylim=(-2.1, 1),
            aspect="equal",
            anchor="SN"[top] + "WE"[right],
        )
        corner.set(xticks=[], yticks=[], facecolor="#FFFFFFCC")
        corner.spines[:].set_visible(False)
        x, y = 0.85 * math.sin(math.radians(toward)), 0.85 * math.cos(math.radians(toward))
        corner.annotate(
            "", (x, y), (-x, -y), arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 1.5}
        )
        corner.text(0, -2.05, f"{name}\n{speed:g} m/s", ha="center", va="bottom", fontsize=7.5)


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
        for label, colour in (("land", LAND), ("water", WATER)):
            axes.fill([], [], facecolor=colour, edgecolor=SHORE, linewidth=0.7, label=label)
    _draw_marks(axes, marks, view)
    if not faulty:
        axes.plot(*route.T[::-1], color=INK, linestyle=":", linewidth=1.2, label="route")
    polygons(axes, domains, facecolor=SKY + "33", edgecolor=SKY, label="domain", zorder=2)
    for outline, colour, label in zip(
        hull_outlines(scenario.ship, ends), (GREEN, RED), ("start", "goal"), strict=True
    ):
        polygons(axes, outline[None], facecolor=colour, edgecolor=INK, linewidth=0.5, label=label, zorder=3)
    legend(figure)
    return figure
