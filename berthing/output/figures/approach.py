"""A plan's speed against its distance from the berth, beside that of real ships."""

import math

import numpy as np
from matplotlib.figure import Figure

from berthing.output.figures.chart import title
from berthing.output.figures.style import BELOW, BLUE, INK, LEFT, RED, RIGHT, dress, legend, new_figure
from berthing.output.figures.wrapping import wrapped
from berthing.plan.plan import Plan
from berthing.scenario.practice import FULL_SIZE_M, table_speed
from berthing.units import KNOT

# From AIS records in cynsky/vessel-trajectory-modeller: how many manoeuvres there were, and their median and
# 90th percentile in knots at these distances from the berth, in ship lengths.
_LENGTHS = (0.5, 1, 2, 3, 5, 10)
_RECORDED = {
    "berthing": ("28 arrivals", (0.8, 1.1, 1.7, 2.6, 3.6, 4.8), (1.2, 1.9, 3.0, 3.4, 4.4, 7.1)),
    "unberthing": ("22 departures", (1.0, 1.7, 2.6, 3.4, 4.2, 5.7), (1.5, 2.2, 3.5, 4.2, 7.1, 8.7)),
}
_CREDIT = (
    "Recorded: {} of five tankers of 144 to 244 m at Singapore, 2013 to 2014, from AIS"
    " (cynsky/vessel-trajectory-modeller). It is one port and one kind of ship, with wind and tugs unknown."
)
_WIDTH, _HEIGHT, _CREDIT_PT = 7.5, 3.6, 7


def plot_approach(plan: Plan) -> Figure:
    """Speed over the ground against the straight distance from the berth, over that of recorded tankers."""
    scenario, states = plan.scenario, plan.track.states
    length = scenario.ship.length_m
    lengths = np.hypot(*(states[:, :2] - scenario.port.berth.point).T) / length
    count, *recorded = _RECORDED[scenario.maneuver]
    froude = math.sqrt(min(length / FULL_SIZE_M, 1.0))
    credit = _CREDIT.format(count) + f" The speeds are Froude-scaled by {froude:.2f} for this ship." * (
        froude < 0.995
    )
    credit = wrapped(credit, _CREDIT_PT, _WIDTH - LEFT - RIGHT)
    below = 0.13 * (credit.count("\n") + 1) + 0.1

    figure = new_figure(_WIDTH, _HEIGHT, title(plan))
    axes = figure.add_panel()
    dress(axes, f"Distance from the berth (ship lengths of {length:.4g} m)", "Speed over the ground (kn)")
    axes.plot(
        lengths, np.hypot(*states[:, 3:5].T) / KNOT, color=BLUE, linewidth=1.6, label="this plan", zorder=3
    )
    median, ninetieth = froude * np.array(recorded)
    axes.fill_between(_LENGTHS, median, ninetieth, color=INK, alpha=0.08, linewidth=0)
    axes.plot(_LENGTHS, median, "o-", color=INK, linewidth=0.9, markersize=3.5, label="recorded median")
    axes.plot(
        _LENGTHS, ninetieth, "^:", color=INK, linewidth=0.9, markersize=4, label="recorded 90th percentile"
    )
    farthest = max(1.03 * lengths.max(), _LENGTHS[-2])
    if table := scenario.speed_table:
        at = np.unique(np.clip([*(row[0] for row in table), farthest], 0, farthest))
        axes.plot(at, table_speed(table, at), "--", color=RED, linewidth=1.2, label="its practice's limit")
    # An arrival reads from left to right, as time does.
    axes.set(xlim=(farthest, 0) if scenario.inbound else (0, farthest), ylim=(0, None))
    legend(figure)
    figure.fix_layout(below + _HEIGHT)
    figure.place(axes, below, _HEIGHT)
    axes.annotate(
        credit,
        (0, 0),
        (0, -72 * (BELOW + 0.1)),
        xycoords="axes fraction",
        textcoords="offset points",
        va="top",
        size=_CREDIT_PT,
        color="#555555",
    )
    return figure
