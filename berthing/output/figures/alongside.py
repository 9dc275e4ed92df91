"""The last metres to the fenders, seen from the quay."""

import numpy as np
import shapely
from matplotlib.axes import Axes

from berthing.output.figures.style import (
    BELOW,
    BLUE,
    GREEN,
    INK,
    LAND,
    LEFT,
    RED,
    RIGHT,
    SHORE,
    WATER,
    PanelFigure,
    dress,
    legend,
)
from berthing.output.outlines import round_times
from berthing.output.series import quay_corners
from berthing.plan.plan import Plan
from berthing.scenario.alongside import Face, fender
from berthing.units import Array, metres

# In inches, with the panels' titles and numbers.
FACE_HEIGHT = 3.0
_TITLE = 0.3
_COLOURS = (BLUE, GREEN)


def last_metres(plan: Plan) -> Array:
    """The times of the hull's last stay within a breadth of the face, or on leaving its first. Else none."""
    corners = quay_corners(plan.scenario, plan.track.states)
    near = np.flatnonzero(np.isfinite([corner.gap for corner in corners]).any(axis=0))
    stays = np.split(near, np.flatnonzero(np.diff(near) > 1) + 1)
    return plan.track.t[stays[-1 if plan.scenario.inbound else 0]]


def draw_last_metres(figure: PanelFigure, plan: Plan, t: Array) -> None:
    """Two panels at a figure's foot: the hull's side as it closes in, and its corners' closing speeds."""
    face = plan.scenario.face
    assert face
    width, height = (figure.get_figwidth() - 2 * LEFT - RIGHT) / 2, FACE_HEIGHT - BELOW - _TITLE
    left, right = (figure.place(figure.add_panel(), 0, height, x, width) for x in (LEFT, 2 * LEFT + width))
    _draw_side(left, plan, face, t)
    _draw_closing(right, plan, face, t)


def _draw_side(axes: Axes, plan: Plan, face: Face, t: Array) -> None:
    """Distances from the face are stretched, so that centimetres show along a whole ship."""
    scenario, berth = plan.scenario, plan.scenario.at_berth
    L, B, thickness = (
        scenario.ship.outline_length_m,
        scenario.ship.breadth_m,
        fender(scenario.port, scenario.ship),
    )
    along = np.array([np.cos(berth[2]), np.sin(berth[2])])

    def seen(points: Array) -> Array:
        return np.stack([(points - berth[:2]) @ along, points @ face.normal - face.offset], axis=-1)

    dress(axes, "Ahead of the berth (m)", "Gap to the face (m)")
    axes.set(xlim=(-0.8 * L, 0.8 * L), ylim=(-0.15 * B, B), facecolor=WATER)
    near = shapely.clip_by_rect(scenario.port.land, *(berth[:2] - 2 * L), *(berth[:2] + 2 * L))
    for ring in shapely.get_exterior_ring(shapely.get_parts(near)):
        if ring:
            axes.fill(*seen(shapely.get_coordinates(ring)).T, facecolor=LAND, edgecolor=SHORE, linewidth=0.7)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.fill_between(
        [-L / 2, L / 2], 0, thickness, facecolor="#BBBBBB", edgecolor=INK, hatch="|||", linewidth=0
    )
    axes.text(0, -0.075 * B, f"fenders, {metres(thickness)} thick", ha="center", va="center", fontsize=7.5)
    times, step = round_times(t[0], t[-1], 7)
    # Both are (the two corners, times, [along, gap]).
    sides, paths = (
        seen(np.array([corner.points for corner in quay_corners(scenario, plan.track.states_at(when))]))
        for when in (times, t)
    )
    axes.plot(sides[..., 0], sides[..., 1], color=INK, linewidth=0.6)
    axes.plot(*sides[:, -1 if scenario.inbound else 0].T, color=INK, linewidth=1.6)
    for path, colour in zip(paths, _COLOURS, strict=True):
        axes.plot(*path.T, color=colour, linewidth=1.2)
    axes.set_title(
        f"The {scenario.side_to} side every {step:g} s, {t[0]:.0f} to {t[-1]:.0f} s", fontsize=9, y=1
    )


def _draw_closing(axes: Axes, plan: Plan, face: Face, t: Array) -> None:
    scenario = plan.scenario
    span = np.array([0.0, scenario.ship.breadth_m])
    dress(axes, "Gap to the face (m)", "Closing speed (m/s)").set_xlim(*span)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.axvspan(0, fender(scenario.port, scenario.ship), color="#BBBBBB", linewidth=0)
    axes.plot(span, face.allowed(span), color=RED, linestyle="--", linewidth=1.0, label="limit", zorder=3)
    for corner, colour in zip(quay_corners(scenario, plan.track.states_at(t)), _COLOURS, strict=True):
        axes.plot(corner.gap, corner.speed, color=colour, linewidth=1.2, label=corner.name)
    legend(axes, loc="upper left")
    if (closing := plan.verification.closing) and scenario.inbound:
        ending = f"{closing.speed_mps:.3f} m/s and {closing.angle_deg:.2f}°, {metres(closing.gap_m)} off"
        axes.set_title(f"Ends at {ending}", fontsize=9, y=1)
