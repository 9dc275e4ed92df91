"""Plans on the chart."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from berthing.errors import InputError
from berthing.output.figures.harbour import chart_figure, polygons
from berthing.output.figures.style import BLUE, CYCLE, INK, ORANGE, RED, SKY, legend, literal
from berthing.output.outlines import hull_outlines, plan_view, round_times, view_box
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.units import Array


def title(plan: Plan) -> str:
    return f"{plan.scenario}: {plan.t_f_s:.1f} s{'' if plan.feasible else ', NOT FEASIBLE'}"


def plot_chart(plan: Plan) -> Figure:
    """The whole manoeuvre, with hull outlines and domains at even times."""
    track, scenario = plan.track, plan.scenario
    figure, axes = chart_figure(scenario, plan_view(plan), title(plan), track.states[:, :2])
    _draw_plan(axes, plan, *round_times(0.0, plan.t_f_s, 18))
    legend(figure)
    return figure


def plot_closeup(plan: Plan) -> Figure:
    """The two ship lengths next to the berth."""
    track, scenario = plan.track, plan.scenario
    length, berth = scenario.ship.length_m, scenario.at_berth[:2]
    near = np.hypot(*(track.states[:, :2] - berth).T) <= 2 * length
    # A failed attempt may never get there.
    near[np.argsort(np.hypot(*(track.states[:, :2] - berth).T))[:2]] = True
    figure, axes = chart_figure(
        scenario,
        view_box(np.vstack([track.states[near, :2], berth]), length),
        title(plan),
        track.states[near, :2],
    )
    _draw_plan(axes, plan, *round_times(track.t[near][0], track.t[near][-1], 12))
    legend(figure)
    return figure


def _draw_plan(axes: Axes, plan: Plan, times: Array, step: float) -> None:
    scenario, track = plan.scenario, plan.track
    states = track.states_at(times)
    sparse = np.unique(np.append(np.arange(0, len(times), 2), len(times) - 1))
    domains = scenario.ship_domain.outline(states[sparse])
    if scenario.domain != "hull":
        polygons(axes, domains, facecolor=SKY + "1A", edgecolor=SKY, linewidth=0.6, label="domain", zorder=2)
    if scenario.domain == "paper":
        axes.plot(*domains.reshape(-1, 2).T[::-1], ".", color=BLUE, markersize=2.5, zorder=2)
    axes.plot(*track.states[:, 1::-1].T, color=BLUE, linewidth=1.0, zorder=4, label="midship")
    hulls = hull_outlines(scenario.ship, states)
    polygons(
        axes,
        hulls,
        facecolor="#FFFFFF88",
        edgecolor=INK,
        linewidth=0.6,
        label=f"hull every {step:g} s",
        zorder=3,
    )
    polygons(
        axes,
        hull_outlines(scenario.ship, scenario.goal[None]),
        facecolor=RED + "66",
        edgecolor=RED,
        label="goal",
        zorder=3,
    )
    _draw_traffic(axes, scenario, times[sparse])
    if scenario.traffic.ships:
        _stamp(axes, times[sparse], states[sparse], INK)
    if clearance := plan.verification.domain_clearance:
        label = f"least clearance, {clearance.min_m:.2g} m"
        axes.plot(clearance.east_m, clearance.north_m, "x", color=RED, markersize=6, zorder=5, label=label)


def _stamp(axes: Axes, times: Array, poses: Array, colour: str) -> None:
    for t, (north, east) in zip(times, poses[:, :2], strict=True):
        axes.annotate(
            f"{t:.0f} s",
            (east, north),
            (4, 6),
            textcoords="offset points",
            fontsize=6.5,
            color=colour,
            zorder=6,
        )


def _draw_traffic(axes: Axes, scenario: Scenario, times: Array) -> None:
    for i, other in enumerate(scenario.traffic.ships):
        poses = other.poses(times)
        moved = np.append(True, np.diff(poses, axis=0).any(axis=1))
        axes.plot(*other.fixes[:, 2:0:-1].T, color=ORANGE, linewidth=0.8, linestyle="--", zorder=2)
        label = None if i else "other ships"
        polygons(
            axes,
            hull_outlines(other, poses[moved]),
            facecolor=ORANGE + "88",
            edgecolor=ORANGE,
            label=label,
            zorder=3,
        )
        _stamp(axes, times[moved], poses[moved], "#9A6A00")


def plot_overlay(plans: Sequence[Plan], labels: Sequence[str] | None = None) -> Figure:
    """Several plans of one port on one chart."""
    if not plans or (labels is not None and len(labels) != len(plans)):
        raise InputError("give at least one plan, and either no labels or one for each plan")
    first = plans[0].scenario
    if any(
        (plan.scenario.port.origin, plan.scenario.port.obstacles) != (first.port.origin, first.port.obstacles)
        for plan in plans
    ):
        raise InputError(
            "the plans are for different ports or origins; overlay plans that share their obstacles"
        )
    points = np.vstack([plan.track.states[:, :2] for plan in plans])
    view = view_box(points, 2 * first.ship.length_m)
    shared = {
        key: {}
        if all(getattr(plan.scenario, key) == getattr(first, key) for plan in plans)
        else {"speed_mps": 0.0}
        for key in ("wind", "current")
    }
    figure, axes = chart_figure(first.replace(**shared), view, first.port.name, points)
    handles = []
    for i, plan in enumerate(plans):
        colour, states = CYCLE[i % len(CYCLE)], plan.track.states_at(round_times(0.0, plan.t_f_s, 10)[0])
        axes.plot(*plan.track.states[:, 1::-1].T, color=colour, linewidth=1.1, zorder=3)
        polygons(
            axes,
            hull_outlines(plan.scenario.ship, states),
            facecolor=colour + "22",
            edgecolor=colour,
            linewidth=0.6,
            zorder=2,
        )
        name = labels[i] if labels else f"{plan.scenario}, {plan.search.optimizer} seed {plan.search.seed}"
        handles.append(
            Line2D(
                [],
                [],
                color=colour,
                label=literal(f" {name}: {plan.t_f_s:.1f} s{'' if plan.feasible else ', NOT FEASIBLE'}"),
            )
        )
    legend(figure, handles=handles, ncols=1)
    figure.set_figheight(figure.get_figheight() + 0.18 * (len(plans) - 1))
    return figure
