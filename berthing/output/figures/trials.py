"""A ship's standard manoeuvres."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from berthing.kernels.layout import PSI, U
from berthing.output.figures.style import BLUE, CYCLE, RED, dress, legend, new_figure
from berthing.simulation.schedule import Track
from berthing.units import KNOT, Array


def plot_trials(
    title: str, length_m: float, tracks: Mapping[str, Track], helm: Mapping[str, Array]
) -> Figure:
    figure = new_figure(10.0, 7.0, title)
    panels = figure.subplot_mosaic("ab;cd")
    for name, colour in zip(("turn to starboard", "turn to port", "crash stop"), CYCLE, strict=False):
        panels["a"].plot(*(tracks[name].states[:, 1::-1].T / length_m), color=colour, label=name)
    dress(panels["a"], "Transfer (L)", "Advance (L)").set_aspect("equal", adjustable="datalim")
    legend(panels["a"])
    stop = tracks["crash stop"]
    dress(panels["b"], "Time (s)", "Surge in the crash stop (kn)").plot(
        stop.t, stop.samples[:, U] / KNOT, color=CYCLE[2]
    )
    for key, size in (("c", "10/10"), ("d", "20/20")):
        name = f"{size} zigzag, starboard first"
        track, axes = tracks[name], dress(panels[key], "Time (s)", f"{size} zigzag (°)")
        axes.plot(track.t, np.degrees(track.samples[:, PSI]), color=BLUE, label="heading")
        axes.plot(track.t, np.degrees(helm[name]), color=RED, linewidth=0.8, label="helm")
        legend(axes)
    return figure
