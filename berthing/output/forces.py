"""Tugs' boats, and the forces of tugs and pods as arrows, for the figures, the animation and the report."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from berthing.output.outlines import hull_shape, round_number
from berthing.output.series import actuator_name
from berthing.plan.plan import Plan
from berthing.scenario.actuation import Mounted
from berthing.scenario.domain import place
from berthing.simulation.stowing import is_stowed
from berthing.simulation.table import actual_settings, arrows
from berthing.units import Array

# Mostly from Paul Tol's muted palette, and apart from the colours of the ship, the goal and the traffic.
_COLOURS: tuple[str, ...] = ("#117733", "#AA4499", "#332288", "#999933", "#882255", "#44AA99")
_COLOURS += ("#CC6677", "#000000", "#7F4F24", "#6699CC", "#777777", "#66AA00")
# The plan's greatest force is drawn this many ship lengths long, which keeps it inside the views' borders.
_LONGEST_L = 0.55
# A boat is drawn this long, or as this share of its reach if that is less, and a third as broad.
_BOAT_M, _BOAT_REACH = 30.0, 0.6


class Boat(NamedTuple):
    """Its outline about its own midship, and its pose at each time. Its line ends at that midship."""

    shape: Array
    poses: Array


class Arrow(NamedTuple):
    """Where one actuator is at each time, and the (north, east) of its force in kN."""

    label: str
    colour: str
    tails: Array
    forces_kN: Array
    boat: Boat | None


class ForceArrows(NamedTuple):
    """All of a plan's arrows, their one scale, and a round force for the key."""

    arrows: list[Arrow]
    metres_per_kN: float
    key_kN: float


def force_arrows(plan: Plan, t: Array) -> ForceArrows | None:
    """None for a ship with no actuator that is drawn so. The scale does not depend on the times."""
    scenario, track = plan.scenario, plan.track
    if not any(part.actuator.ARROW for part in scenario.actuation.mounted):
        return None
    greatest = max(np.hypot(*force.T).max() for _, force in arrows(scenario, track, track.t)) / 1e3 or 1.0
    poses, found = track.states_at(t)[:, :3], []
    for (part, force), colour in zip(arrows(scenario, track, t), cycle(_COLOURS)):
        tails = place(np.array([[part.actuator.x_m, part.actuator.y_m]]), poses)[:, 0]
        turned = place(force[:, None] / 1e3, poses * [0, 0, 1])[:, 0]
        boat = _boat(plan, part, t, tails) if part.actuator.reach else None
        found.append(Arrow(actuator_name(part), colour, tails, turned, boat))
    return ForceArrows(found, _LONGEST_L * scenario.ship.length_m / greatest, round_number(greatest))


def _boat(plan: Plan, part: Mounted, t: Array, made_fast: Array) -> Boat:
    """It lies against the hull while it pushes, and else at the end of its reach."""
    assert part.drive is not None
    settings, reach = actual_settings(plan.scenario, plan.track, t), part.actuator.reach
    length = min(_BOAT_M, _BOAT_REACH * reach)
    bearing = plan.track.states_at(t)[:, 2] + settings[:, part.angle]
    out = np.where(settings[:, part.drive] < 0, length / 2, reach - length / 2)
    middles = made_fast + out[:, None] * np.c_[np.cos(bearing), np.sin(bearing)]
    # A boat that can push keeps its bow to the ship.
    heading = bearing + np.pi * (plan.scenario.actuation.controls[part.drive].low < 0)
    # At speed it lies along the ship's side, or runs ahead of the bow.
    states, tug = plan.track.states_at(t), part.actuator
    beside = np.sign(tug.y_m) * (plan.scenario.ship.breadth_m + length / 3) / 2
    stowed = place(np.array([[tug.x_m + length * (not tug.y_m), beside]]), states)[:, 0]
    poses, along = np.column_stack([middles, heading]), is_stowed(plan.scenario, part, states)
    poses[along] = np.column_stack([stowed, states[:, 2]])[along]
    return Boat(hull_shape(length, length / 3), poses)
