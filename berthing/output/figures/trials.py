"""A ship's wheelhouse poster: its turns, its stops, its zigzags and its telegraph."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from berthing.kernels.layout import PSI, U
from berthing.output.figures.style import BLUE, GREEN, INK, PURPLE, RED, dress, legend, new_figure
from berthing.scenario.route import arc_length
from berthing.simulation.schedule import Track
from berthing.units import KNOT, Array

_CARD: dict[str, Any] = {"linestyle": "--", "linewidth": 1.0}


def plot_trials(
    title: str,
    tracks: Mapping[str, Track],
    helm: Mapping[str, Array],
    real: Mapping[str, float],
    table: pd.DataFrame,
) -> Figure:
    """`real` has those of the card's figures that belong to these tracks, and `table` the words to print."""
    figure = new_figure(11.7, 8.3, title)
    panels = figure.subplot_mosaic("aaee;aaee;bbcd", width_ratios=[1.1, 1.1, 1, 1])
    turns, stops = dress(panels["a"], "To starboard (m)", "Ahead (m)"), panels["b"]
    for side, sign, colour in (("starboard", 1, GREEN), ("port", -1, RED)):
        states = tracks[f"turn to {side}"].states
        marked = np.abs(sign * states[:, [PSI]] - np.radians([90, 180])).argmin(axis=0).tolist()
        label = f"35° to {side}, with dots after 90° and 180°"
        turns.plot(*states[:, 1::-1].T, "-o", color=colour, markevery=marked, markersize=4, label=label)
        advance, tactical = real.get(f"advance, {side}"), real.get(f"tactical diameter, {side}")
        if advance:
            turns.plot([0, states[marked[1], 1]], [advance] * 2, color=colour, **_CARD)
        if tactical:
            turns.plot([sign * tactical] * 2, [0, advance or tactical], color=colour, **_CARD)
    if any(name.startswith(("advance", "tactical")) for name in real):
        turns.plot([], [], color=INK, label="the card's advance and tactical diameter", **_CARD)
    turns.set_aspect("equal", adjustable="datalim")
    for name, colour in (("crash stop", BLUE), ("coasting", PURPLE)):
        track = tracks[name]
        run, knots = arc_length(track.states[:, :2]), track.samples[:, U] / KNOT
        stops.plot(run, knots, color=colour, label=f"{name}, {track.t[-1]:.0f} s")
        if metres := real.get(f"{name}, reach"):
            stops.plot(metres, knots[-1], "D", color=colour, label=f"the card's {name}")
    dress(stops, "Along the track (m)", "Headway (kn)")
    for key, size in (("c", "10/10"), ("d", "20/20")):
        name = f"{size} zigzag, starboard first"
        track, axes = tracks[name], dress(panels[key], "Time (s)", f"{size} zigzag (°)")
        axes.plot(track.t, np.degrees(track.samples[:, PSI]), color=BLUE, label="heading")
        axes.plot(track.t, np.degrees(helm[name]), color=RED, linewidth=0.8, label="helm")
    for key in "abc":
        legend(panels[key])
    panels["e"].set_axis_off()
    cells = panels["e"].table(
        table.to_numpy().tolist(), colLabels=table.columns.tolist(), loc="center", edges="horizontal"
    )
    cells.auto_set_font_size(False)
    cells.set_fontsize(8)
    cells.auto_set_column_width(range(table.shape[1]))
    for cell in cells.get_celld().values():
        cell.set(height=0.05, linewidth=0.3)
    return figure
