"""Plans on the chart."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from berthing.errors import InputError
from berthing.output.figures.alongside import FACE_HEIGHT, draw_last_metres, last_metres
from berthing.output.figures.forces import draw_boats, draw_forces
from berthing.output.figures.harbour import chart_figure, lay_out, polygons
from berthing.output.figures.keel import draw_keel_clearance
from berthing.output.figures.layers import draw_layers
from berthing.output.figures.style import BLUE, CYCLE, GREEN, INK, ORANGE, RED, SKY, literal
from berthing.output.forces import force_arrows
from berthing.output.nautical import ChartLayer
from berthing.output.outlines import (
    clipped,
    fender_strip,
    hull_outlines,
    nearest_approaches,
    plan_view,
    round_times,
    view_box,
)
from berthing.output.series import keel_series
from berthing.plan.plan import Plan
from berthing.scenario.port import Port
from berthing.scenario.scenario import Scenario
from berthing.simulation.table import columns_at
from berthing.units import Array

_KEEL_SAMPLES = 400
_FARTHEST_M = 30_000
_CLEARANCES = {"domain": (RED, "x"), "hull": (INK, "o")}


def title(plan: Plan) -> str:
    return f"{plan.scenario}: {plan.t_f_s:.1f} s{'' if plan.feasible else ', NOT FEASIBLE'}"


def plot_chart(plan: Plan) -> Figure:
    """The whole manoeuvre, with hull outlines, domains and the forces of tugs and pods at even times.

    Where depths vary with place, the keel clearance is plotted below it.
    """
    figure, axes = chart_figure(plan.scenario, plan_view(plan), title(plan), plan.track.states[:, :2])
    _draw_plan(axes, plan, *round_times(0.0, plan.t_f_s, 18))
    t = np.linspace(0, plan.t_f_s, _KEEL_SAMPLES)
    table = (
        columns_at(plan.scenario, plan.schedule, plan.track, t)
        if plan.scenario.port.needed_m is not None
        else {}
    )
    if keel := keel_series(plan, table):
        draw_keel_clearance(figure, axes, np.c_[table["north_m"], table["east_m"]], *keel)
    else:
        lay_out(figure, axes)
    return figure


def plot_closeup(plan: Plan) -> Figure:
    """The two ship lengths next to the berth. Alongside, also the last metres and the closing speed."""
    track, scenario = plan.track, plan.scenario
    # A ship that leaves from a start of its own may never be near the berth.
    length, end = scenario.ship.length_m, (scenario.goal if scenario.inbound else scenario.initial_state)[:2]
    distance = np.hypot(*(track.states[:, :2] - end).T)
    near = distance <= 2 * length
    # A failed attempt may never get there.
    near[np.argsort(distance)[:2]] = True
    closing_in = last_metres(plan)
    alongside = len(closing_in) > 1
    # A wide view leaves room below it.
    view = view_box(np.vstack([track.states[near, :2], end]), length, wide=1.9 if alongside else 0.9)
    figure, axes = chart_figure(scenario, view, title(plan), track.states[near, :2])
    # Arrows need room between the hulls.
    count = 7 if any(part.actuator.ARROW for part in scenario.actuation.mounted) else 12
    _draw_plan(axes, plan, *round_times(track.t[near][0], track.t[near][-1], count))
    lay_out(figure, axes, below=FACE_HEIGHT * alongside)
    if alongside:
        draw_last_metres(figure, plan, closing_in)
    return figure


def draw_ends(axes: Axes, plan: Plan) -> None:
    """The start, the goal and the fenders, where they are in view."""
    scenario = plan.scenario
    for state, colour, label in ((scenario.initial_state, GREEN, "start"), (scenario.goal, RED, "goal")):
        if _in_view(axes, state):
            hull = hull_outlines(scenario.ship, state[None])
            polygons(axes, hull, facecolor=colour + "66", edgecolor=colour, label=label, zorder=3)
    if (strip := fender_strip(plan)) is not None:
        polygons(axes, strip[None], color=INK, linewidth=0.5, label="fenders", zorder=2)


def _in_view(axes: Axes, point: Array) -> bool:
    return bool(axes.viewLim.contains(point[1], point[0]))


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
    draw_ends(axes, plan)
    _draw_traffic(axes, scenario, times[sparse])
    if scenario.traffic.ships:
        _stamp(axes, times[sparse], states[sparse], INK)
    if forces := force_arrows(plan, times):
        draw_forces(axes, forces)
        draw_boats(axes, forces.arrows)
    _mark_clearances(axes, plan)
    _mark_misses(axes, plan)


def _mark_clearances(axes: Axes, plan: Plan) -> None:
    """A mark on the obstacle, and the outline that comes nearest it as it lies at that time."""
    for nearest in nearest_approaches(plan):
        if _in_view(axes, nearest.point):
            colour, marker = _CLEARANCES[nearest.name]
            then = np.array([nearest.t])
            others = [hull_outlines(other, other.poses(then)) for other in plan.scenario.traffic.ships]
            for outline in (nearest.outline[None], *others):
                polygons(
                    axes, outline, facecolor="none", edgecolor=colour, linewidth=0.6, linestyle="--", zorder=4
                )
            east, north = nearest.point[::-1]
            axes.plot(east, north, marker, color=colour, mfc="none", mew=1.3, zorder=7, label=nearest.label)


def _mark_misses(axes: Axes, plan: Plan) -> None:
    """Where the midship is when each condition that is not kept is missed by most."""
    missed = [one for one in plan.verification.margins.values() if one.fault and one.t_s is not None]
    for margin, colour in zip(missed, cycle(CYCLE[1:])):
        if _in_view(axes, point := plan.track.states_at(np.array(margin.t_s))):
            label = literal(f"missed at {margin.t_s:.0f} s: {margin.title}")
            axes.plot(point[1], point[0], "*", color=colour, mec=INK, mew=0.4, ms=10, zorder=7, label=label)


def _stamp(axes: Axes, times: Array, poses: Array, colour: str) -> None:
    """Times beside a ship's outlines, except where they would cover one another."""
    last, apart = np.full(2, np.inf), 0.04 * np.ptp(axes.get_xlim())
    for t, (north, east) in zip(times, poses[:, :2], strict=True):
        if np.hypot(*(last - (north, east))) < apart:
            continue
        last = np.array([north, east])
        axes.annotate(
            f"{t:.0f} s",
            (east, north),
            (4, 6),
            textcoords="offset points",
            fontsize=6.5,
            color=colour,
            bbox={"facecolor": "#FFFFFFCC", "linewidth": 0, "pad": 0.8},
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
    """Several plans on the first one's chart. Where another's obstacles differ, their edge has its colour."""
    if not plans or (labels is not None and len(labels) != len(plans)):
        raise InputError("give at least one plan, and either no labels or one for each plan")
    first = plans[0].scenario
    moves = [_into_frame(plan.scenario.port, first.port) for plan in plans]
    tracks = [move(plan.track.states[:, :2]) for plan, move in zip(plans, moves, strict=True)]
    view = view_box(np.vstack(tracks), 2 * first.ship.length_m)
    differing = {
        key: type(getattr(first, key))()
        for key in ("wind", "current")
        if any(getattr(plan.scenario, key) != getattr(first, key) for plan in plans)
    }
    names = " and ".join(dict.fromkeys(plan.scenario.port.name for plan in plans))
    figure, axes = chart_figure(first.model_copy(update=differing), view, names, np.vstack(tracks))
    handles = []
    for i, (plan, move, track) in enumerate(zip(plans, moves, tracks, strict=True)):
        colour, states = CYCLE[i % len(CYCLE)], plan.track.states_at(round_times(0.0, plan.t_f_s, 10)[0])
        hulls = move(hull_outlines(plan.scenario.ship, states))
        polygons(axes, hulls, facecolor=colour + "22", edgecolor=colour, linewidth=0.6, zorder=2)
        name = labels[i] if labels else f"{plan.scenario}, {plan.search.optimizer} seed {plan.search.seed}"
        label = literal(f" {name}: {plan.t_f_s:.1f} s{'' if plan.feasible else ', NOT FEASIBLE'}")
        handles += axes.plot(*track.T[::-1], color=colour, linewidth=1.1, zorder=3, label=label)
        if edge := _own_edge(shapely.transform(plan.scenario.port.land, move), first, view):
            draw_layers(axes, [ChartLayer(" its obstacles, where they differ", "dashes", edge, colour)])
            handles.append(axes.lines[-1])
    lay_out(figure, axes, handles=handles, ncols=1)
    return figure


def _into_frame(port: Port, frame: Port) -> Callable[[Array], Array]:
    """From one port's metres to another's. Ports without an origin are taken to share one."""
    own, wanted = port.origin, frame.origin
    if own == wanted:
        return lambda points: points
    if not own or not wanted:
        raise InputError(
            f"only one of {frame.name} and {port.name} has a latitude and longitude, so they cannot be laid"
            " over one another; give both a port.origin"
        )
    if (apart := np.hypot(*wanted.to_local(own.lon, own.lat))) > _FARTHEST_M:
        raise InputError(
            f"the plans are for different ports, {apart / 1000:.0f} km apart; overlay those of one port"
        )
    return lambda points: wanted.to_local(*np.moveaxis(own.to_lonlat(points), -1, 0))


def _own_edge(land: shapely.Geometry, drawn: Scenario, view: shapely.Polygon) -> shapely.Geometry:
    """The edge of some land in view, where it is not that of the land that is drawn."""
    if land.is_empty or land == drawn.port.land:
        return shapely.LineString()
    shore = clipped(drawn.port.land.boundary or [], view).buffer(0.001 * view.length / 4, quad_segs=1)
    return shapely.union_all(clipped(land.boundary, view)) - shore
