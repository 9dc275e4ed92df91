"""A plan's track, coloured by what comes of a failure at each place on it."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from berthing.output.figures.chart import title
from berthing.output.figures.harbour import draw_port, polygons
from berthing.output.figures.style import BLUE, INK, ORANGE, legend, literal, new_figure
from berthing.output.outlines import hull_outlines, view_box
from berthing.studies.failures.results import Failures, share_in_words
from berthing.units import KNOT, Array

_SPEEDS = ListedColormap(colormaps["YlOrRd"](np.linspace(0.3, 1, 64))).with_extremes(bad=BLUE)
_PLACES, _WIDTH = 600, 11.0


def plot_failures(found: Failures) -> Figure:
    plan, worst = found.plan, found.worst
    runs = [found.trials[row].response.track.states[:, :2] for row in worst.index]
    busy = np.vstack([plan.track.states[:, :2], *runs])
    view = view_box(busy, 1.2 * plan.scenario.ship.length_m)
    south, west, north, east = view.bounds
    aspect = (north - south) / (east - west)
    columns = min(len(worst), 2 if aspect < 0.8 else 3)
    rows, width = math.ceil(len(worst) / columns), min(_WIDTH, 8.0 * columns)
    figure = new_figure(width, rows * (((width - 0.9) / columns - 0.6) * aspect + 0.7) + 0.9, title(plan))
    colours = ScalarMappable(Normalize(0, max(worst["impact_mps"].max() / KNOT, 1.0)), _SPEEDS)
    for i, row in enumerate(worst.index, 1):
        axes = draw_port(figure.add_subplot(rows, columns, i), plan.scenario, view, busy)
        _draw_outcomes(axes, found, row, colours)
        _draw_response(axes, found, row)
    figure.colorbar(colours, ax=figure.axes, label="Speed of contact (kn)", shrink=0.6, aspect=30, pad=0.01)
    handles = [
        *axes.plot([], [], color=BLUE, linewidth=3, label="a failure here has a response with no contact"),
        *axes.plot([], [], color=_SPEEDS(0.5), linewidth=3, label="no escape was found"),
        *axes.plot(
            [], [], "o--", color=INK, linewidth=1, mfc="white", label="the worst case, from its failure"
        ),
    ]
    legend(figure, handles=handles)
    return figure


def _draw_outcomes(axes: Axes, found: Failures, row: int, colours: ScalarMappable) -> None:
    """Each place takes the nearest moment's outcome, and the worst of the kind's cases."""
    plan, worst = found.plan, found.worst.loc[row]
    own = found.table[[one.failure.kind == worst["kind"] for one in found.trials]]
    knots = (own["impact_mps"] / KNOT).where(own["contact"]).groupby(own["t_s"]).max()
    t, tried = np.linspace(0, plan.t_f_s, _PLACES), knots.index.to_numpy()
    points: Array = plan.track.states_at(t)[:, 1::-1]
    axes.plot(*points.T, color=INK, linewidth=0.5, zorder=3)
    nearest = np.searchsorted((tried[1:] + tried[:-1]) / 2, t[:-1])
    # Moments that were picked by hand say nothing of the rest.
    shown = np.flatnonzero(np.abs(tried[nearest] - t[:-1]) <= max(found.settings.every_s, t[1]))
    shades = colours.to_rgba(np.ma.masked_invalid(knots.to_numpy()[nearest[shown]]))
    pieces = [points[k : k + 2] for k in shown]
    axes.add_collection(LineCollection(pieces, colors=shades, linewidths=3.5, capstyle="round", zorder=4))
    outcome = f"contact from {share_in_words(worst['contact_share'])} of the moments"
    outcome += f", at up to {worst['impact_mps'] / KNOT:.2f} kn"
    axes.set_title(literal(f"{worst['kind']}: {outcome if worst['contact'] else 'no contact'}"), fontsize=9)


def _draw_response(axes: Axes, found: Failures, row: int) -> None:
    scenario, response = found.plan.scenario, found.trials[row].response
    track = response.track
    hulls = hull_outlines(scenario.ship, track.states_at(np.linspace(0, track.t[-1], 4)))
    polygons(axes, hulls, facecolor=["#FFFFFF66"] * 3 + [INK + "88"], edgecolor=INK, linewidth=0.5, zorder=3)
    axes.plot(
        *track.states[:, 1::-1].T, "o--", color=INK, linewidth=1, mfc="white", ms=4, markevery=[0], zorder=5
    )
    for other in scenario.traffic.ships:
        hull = hull_outlines(other, other.poses(response.t_s + track.t[-1:]))
        polygons(axes, hull, facecolor=ORANGE + "88", edgecolor=ORANGE, zorder=3)
