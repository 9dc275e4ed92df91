"""The strongest wind, by where it comes from."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from berthing.output.figures.style import BLUE, RED, legend, new_figure
from berthing.scenario.scenario import Scenario


def plot_wind_limit(scenario: Scenario, table: pd.DataFrame) -> Figure:
    figure = new_figure(
        6.0,
        6.4,
        f"{scenario.ship.name}, {scenario.maneuver} at {scenario.port.name}\nstrongest wind with a verified"
        " plan (m/s), by where it comes from",
    )
    axes = figure.add_subplot(projection="polar", theta_offset=math.pi / 2, theta_direction=-1)
    table = table.assign(from_deg=table["from_deg"] % 360).sort_values("from_deg")
    angles, limits = np.radians(table["from_deg"].to_numpy(float)), table["limit_mps"].to_numpy(float)
    top = 1.25 * np.nan_to_num(limits).max() or 1.0
    # Between directions far apart nothing is known, so no line joins them.
    if np.diff(angles, append=angles[0] + math.tau).max() <= math.radians(91):
        axes.fill(angles, np.nan_to_num(limits), facecolor=BLUE + "22", edgecolor=BLUE)
    axes.plot(
        angles, limits, "o", color=BLUE, markersize=5, label="verified plan (a lower bound on the limit)"
    )
    for angle, limit in zip(angles, limits, strict=True):
        axes.text(
            angle,
            np.nan_to_num(limit) + 0.1 * top,
            "none" if math.isnan(limit) else f"{limit:g}",
            ha="center",
            va="center",
            fontsize=8,
            color=BLUE,
        )
    axes.plot(
        [scenario.port.berth.heading] * 2,
        [0, top],
        color=RED,
        linewidth=1,
        linestyle="--",
        label="heading at the berth",
    )
    axes.set(ylim=(0, top), xticks=np.radians(np.arange(0, 360, 30)))
    axes.tick_params(labelsize=8, axis="both")
    axes.tick_params(axis="y", labelcolor="#888888")
    legend(figure)
    return figure
