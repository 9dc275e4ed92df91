"""The figures of the studies."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from berthing.kernels.layout import PSI, SETTINGS, U
from berthing.output.figures.chart import title
from berthing.output.figures.harbour import draw_port
from berthing.output.figures.style import BLUE, CYCLE, INK, RED, dress, legend, new_figure
from berthing.output.outlines import view_box
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.schedule import Track
from berthing.units import KNOT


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


def plot_tradeoff(scenario: Scenario, table: pd.DataFrame) -> Figure:
    figure = new_figure(6.5, 4.2, f"{scenario}: time against energy")
    axes = dress(figure.add_subplot(), "$t_f$ (s)", "Energy (kWh)")
    front, rest = table[table["on_front"]], table[table["feasible"] & ~table["on_front"]]
    axes.plot(front["t_f_s"], front["energy_kwh"], "o-", color=BLUE, label="verified plans on the front")
    if len(rest):
        axes.plot(rest["t_f_s"], rest["energy_kwh"], "x", color=RED, label="verified, but beaten in both")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure


def plot_tracking(
    plan: Plan, table: pd.DataFrame, with_feedback: Sequence[Track], open_loop: Sequence[Track]
) -> Figure:
    """The spread of tracks with feedback, beside the same runs without; below, near the goal."""
    scenario, points = plan.scenario, plan.track.states[:, :2]
    length = scenario.ship.length_m
    figure = new_figure(11.0, 8.0, title(plan))
    views = (
        view_box(points, 3 * length),
        view_box(scenario.goal[:2] + np.array([[-1, -1.6], [1, 1.6]]) * length, 0.0),
    )
    for column, prefix, name, tracks in zip(
        figure.subplots(2, 2).T,
        ("", "open_loop_"),
        ("With feedback", "Without"),
        (with_feedback, open_loop),
        strict=True,
    ):
        safe = table[f"{prefix}arrived"] & ~table[f"{prefix}contact"]
        column[0].set_title(f"{name}: {safe.sum()} of {len(safe)} arrive with no contact", fontsize=10)
        for axes, view in zip(column, views, strict=True):
            draw_port(axes, scenario, view, points)
            lines = LineCollection(
                [track.states[::3, 1::-1] for track in tracks],
                colors=[BLUE if fine else RED for fine in safe],
                linewidths=0.5,
                alpha=0.5,
            )
            axes.add_collection(lines, autolim=False)
            handles = [*axes.plot(*points.T[::-1], color=INK, linewidth=1, linestyle="--", label="plan")]
    for colour, label in ((BLUE, "arrives with no contact"), (RED, "misses or makes contact")):
        handles += axes.plot([], [], color=colour, label=label)
    legend(figure, handles=handles)
    return figure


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
