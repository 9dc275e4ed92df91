"""States and controls over time."""

import math

from matplotlib.figure import Figure

from berthing.output.figures.chart import title
from berthing.output.figures.style import BLUE, INK, LABELS, RED, dress, legend, new_figure
from berthing.plan.plan import Plan
from berthing.scenario.rules import speed_limit
from berthing.units import KNOT

_STATES = ("u_mps", "v_mps", "heading_deg", "r_degps", "speed_kn", "north_m")


def plot_series(plan: Plan) -> Figure:
    """States on the left; on the right the controls within their limits, thrusters at zero while cut off."""
    table, scenario = plan.trajectory(), plan.scenario
    controls = [
        control.with_reserve(scenario.reserve) for control in scenario.actuation.controls if not control.fixed
    ]
    rows = math.ceil((len(_STATES) + len(controls)) / 2)
    figure = new_figure(9.0, 1.44 * rows, title(plan))
    grid, t = figure.subplots(rows, 2, sharex=True), table["t_s"]
    panels = list(grid.T.ravel())
    position = panels.pop()
    for axes, key in zip([*panels[:5], position], _STATES, strict=True):
        dress(axes, y_label=LABELS[key]).plot(t, table[key], color=BLUE, linewidth=1.2, label="north")
    dress(position, y_label="Position (m)").plot(t, table["east_m"], color=RED, linewidth=1.2, label="east")
    legend(position)
    allowed = speed_limit(scenario.port, table[["north_m", "east_m"]].to_numpy()) / KNOT
    panels[4].plot(t, allowed, color=INK, linewidth=0.8, linestyle=":", scaley=False)
    for axes, control in zip(panels[5:], controls, strict=False):
        key, limits = control.key, (control.low, control.high)
        dress(axes, y_label=control.label.replace(" (", "\n("))
        lines = axes.plot(
            t, table[key], color=BLUE, linewidth=1.2, drawstyle="steps-post", label="actual", zorder=3
        )
        if scenario.actuation.rate_limited:
            lines += axes.plot(
                t,
                table[f"commanded_{key}"],
                color=RED,
                linewidth=0.8,
                linestyle="--",
                drawstyle="steps-post",
                label="commanded",
            )
        lines.append(
            axes.hlines(limits, 0, plan.t_f_s, color=INK, linewidth=0.8, linestyle=":", label="limit")
        )
    for axes in grid[-1]:
        axes.set_xlabel("Time (s)", fontsize=9)
        axes.set_xlim(0, plan.t_f_s)
    legend(figure, handles=lines)
    figure.align_ylabels()
    return figure
