"""A ship's standard manoeuvres."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from berthing.kernels.layout import PSI, SETTINGS, U
from berthing.output.figures.style import BLUE, CYCLE, RED, dress, legend, new_figure
from berthing.scenario.ship import Ship
from berthing.simulation.schedule import Track
from berthing.units import KNOT


def plot_trials(ship: Ship, speed_kn: float, tracks: Mapping[str, Track]) -> Figure:
    figure = new_figure(10.0, 7.0, f"{ship.name}, {ship.length_m:g} m: trials from {speed_kn:.1f} kn")
    panels = figure.subplot_mosaic("ab;cd")
    for name, colour in zip(("turn to starboard", "turn to port", "crash stop"), CYCLE, strict=False):
        panels["a"].plot(*(tracks[name].states[:, 1::-1].T / ship.length_m), color=colour, label=name)
    dress(panels["a"], "Transfer (L)", "Advance (L)").set_aspect("equal", adjustable="datalim")
    legend(panels["a"])
    stop = tracks["crash stop"]
    dress(panels["b"], "Time (s)", "Surge in the crash stop (kn)").plot(
        stop.t, stop.samples[:, U] / KNOT, color=CYCLE[2]
    )
    for key, size in (("c", "10/10"), ("d", "20/20")):
        track, axes = (
            tracks[f"{size} zigzag, starboard first"],
            dress(panels[key], "Time (s)", f"{size} zigzag (°)"),
        )
        axes.plot(track.t, np.degrees(track.samples[:, PSI]), color=BLUE, label="heading")
        axes.plot(track.t, np.degrees(track.samples[:, SETTINGS]), color=RED, linewidth=0.8, label="rudder")
        legend(axes)
    return figure
