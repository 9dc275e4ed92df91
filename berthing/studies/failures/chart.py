"""A plan's track, coloured by what comes of a failure at each place on it."""

import math

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from berthing.conditions.responses.contact import Response
from berthing.output.figures.chart import title
from berthing.output.figures.harbour import draw_port, polygons
from berthing.output.figures.style import BLUE, INK, ORANGE, legend, literal, new_figure
from berthing.output.outlines import hull_outlines, view_box
from berthing.scenario.scenario import Scenario
from berthing.studies.failures.results import Failures, share_in_words
from berthing.units import KNOT

_SPEEDS = ListedColormap(colormaps["YlOrRd"](np.linspace(0.3, 1, 64))).with_extremes(bad=BLUE)
_PLACES, _ASPECT = 1500, 0.68


def plot_failures(found: Failures) -> Figure:
    """The whole track under all the failures, and then each kind that makes contact, where it does."""
    plan, worst, table = found.plan, found.worst, found.table
    touching = worst[worst["contact"]]
    heading = ", ".join(worst["kind"]) if len(worst) < 3 else f"the worst of {len(worst)} kinds of failure"
    panels = [(heading, table, touching.index if len(touching) else worst.index, plan.track.states[:, :2])]
    for row in touching.index if len(worst) > 1 else ():
        kind, share, speed = (touching[key][row] for key in ("kind", "contact_share", "impact_mps"))
        own = table[[one.failure.kind == kind for one in found.trials]]
        heading = f"{kind}: contact at {share_in_words(share)} of the moments, at up to {speed / KNOT:.2f} kn"
        panels.append((heading, own, pd.Index([row]), own[own["contact"]][["north_m", "east_m"]].to_numpy()))
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = new_figure(6.0 + 3.0 * columns, 0.9 + rows * (7.4 - 1.7 * columns), title(plan))
    colours = ScalarMappable(Normalize(0, max(worst["impact_mps"].max() / KNOT, 1.0)), _SPEEDS)
    for i, (heading, own, drawn, places) in enumerate(panels, 1):
        responses = [found.trials[row].response for row in drawn]
        busy = np.vstack([places, *(one.track.states[:, :2] for one in responses)])
        axes = figure.add_subplot(rows, columns, i)
        # All the panels have one shape.
        draw_port(
            axes, plan.scenario, view_box(busy, plan.scenario.ship.length_m, _ASPECT, 1 / _ASPECT), busy
        )
        axes.set_title(literal(heading), fontsize=9)
        _draw_outcomes(axes, found, own, colours)
        for response in responses:
            _draw_response(axes, plan.scenario, response)
    figure.colorbar(colours, ax=figure.axes, label="Speed of contact (kn)", shrink=0.6, aspect=30, pad=0.01)
    handles = axes.plot([], [], color=BLUE, linewidth=3, label="a failure here need not end in contact")
    handles += axes.plot([], [], color=_SPEEDS(0.5), linewidth=3, label="no escape was found")
    handles += axes.plot([], [], "o--", color=INK, lw=1, mfc="none", label="a worst case, from its failure")
    legend(figure, handles=handles)
    return figure


def _draw_outcomes(axes: Axes, found: Failures, rows: pd.DataFrame, colours: ScalarMappable) -> None:
    """Each place takes the worst outcome of the nearest moment, unless moments were picked far apart."""
    rows = rows[~rows["finer"] | rows["contact"]]
    knots = (rows["impact_mps"] / KNOT).where(rows["contact"]).groupby(rows["t_s"]).max()
    t, tried = np.linspace(0, found.plan.t_f_s, _PLACES), knots.index.to_numpy()
    points, nearest = found.plan.track.states_at(t)[:, 1::-1], np.searchsorted(tried[1:] + tried[:-1], 2 * t)
    shown = np.flatnonzero(np.abs(tried[nearest] - t) <= max(found.settings.every_s, t[1]))
    shades = colours.to_rgba(np.ma.masked_invalid(knots.to_numpy()[nearest[shown]]))
    axes.plot(*points.T, color=INK, linewidth=0.5, zorder=3)
    pieces = [points[k : k + 2] for k in shown]
    axes.add_collection(LineCollection(pieces, colors=shades, linewidths=3.5, capstyle="round", zorder=6))


def _draw_response(axes: Axes, scenario: Scenario, response: Response) -> None:
    track, line = response.track, response.track.states[:, 1::-1].T
    hulls = hull_outlines(scenario.ship, track.states_at(np.linspace(0, track.t[-1], 4)))
    polygons(axes, hulls, facecolor=["#FFFFFF66"] * 3 + [INK + "55"], edgecolor=INK, linewidth=0.5, zorder=3)
    axes.plot(*line, "o--", color=INK, linewidth=1, mfc="none", ms=8, markevery=[0], zorder=7)
    for other in scenario.traffic.ships:
        hull = hull_outlines(other, other.poses(response.t_s + track.t[-1:]))
        polygons(axes, hull, facecolor=ORANGE + "88", edgecolor=ORANGE, zorder=3)
