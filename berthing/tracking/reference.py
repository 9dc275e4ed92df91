"""A plan as the controller's reference: its states and commands, and the land that lies beside them."""

import math
from functools import cached_property

import numpy as np
import shapely

from berthing.conditions.registry import speed_cap
from berthing.kernels.layout import PSI, R, U, V
from berthing.kernels.tracking_cost import NORMAL_NORTH, OFFSET
from berthing.plan.plan import Plan
from berthing.scenario.alongside import fender
from berthing.scenario.clearance import no_go
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.stand_offs import clearance, fender_gap, stand_offs
from berthing.tracking.prediction import in_ship_axes
from berthing.tracking.scale import froude_scale
from berthing.units import Array

# After a plan alongside ends, the reference goes on towards the face at this share of the speed that plans
# may touch at, as a ship does until its fenders stop it. One that aimed to stop there would often hang back.
_CREEP_SHARE = 0.35
# What the plan's end misses the berth by is made good in this time.
_GLIDE_S = 40.0
# The clearance that the controller defends. Near a berth alongside it shrinks at this slope to half of the
# fender, since a plan may shave the quay with no room for any error.
_MARGIN_B, _MARGIN_SLOPE = 0.25, 0.1
# Land is looked up this often along the plan: in that time a ship near land moves a few metres.
_LOOK_UP_S = 3.0


class Reference:
    """Times are the plan's own. After its end comes the berth, the way onto its fenders, or the sea."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self._schedule, scenario = plan, plan.schedule, plan.scenario
        self._aim, end = scenario.goal, plan.track.states[-1]
        self._aim[PSI] = end[PSI] - scenario.end_errors(end)[PSI]
        if not scenario.inbound:
            self._aim = np.append(end[:R], 0.0)
        self._short, self._glide_s, creep = np.zeros(3), _GLIDE_S * froude_scale(scenario.ship), np.zeros(2)
        if scenario.inbound and (face := scenario.face):
            creep[:] = -_CREEP_SHARE * face.contact_speed * face.normal
            self._aim[U : V + 1] = in_ship_axes(creep, self._aim)
            # A jump from the plan's end to the berth would have a nimble boat dart at the quay.
            self._short = (end - self._aim)[:3]
        self._step = _LOOK_UP_S * froude_scale(scenario.ship)
        states = plan.track.states_at(np.append(np.arange(0.0, plan.t_f_s, self._step), plan.t_f_s))
        self._planes = self._separating(states)
        self._yielding = np.minimum(self._planes[-1, :, NORMAL_NORTH:OFFSET] @ creep, 0.0)
        self._speed_limits = np.maximum(
            speed_cap(scenario, states[:, :2]), np.hypot(states[:, U], states[:, V])
        )

    def states(self, t: Array) -> Array:
        states, after = self.plan.track.states_at(t), t > self.plan.t_f_s
        if after.any():
            states[after], late = self._aim, t[after] - self.plan.t_f_s
            states[after, :2] = place(np.outer(late, self._aim[[U, V]]), self._aim)
            states[after, :3] += np.outer(np.interp(late, (0, self._glide_s), (1, 0)), self._short)
        return states

    def commands(self, t: Array) -> Array:
        """After its end a berthing idles on its last bearings, and a departure keeps its last commands."""
        scenario = self.plan.scenario
        sized = [control.law != "direction" for control in scenario.actuation.controls]
        idle = ((t >= self.plan.t_f_s) & scenario.inbound)[..., None] & sized
        return np.where(idle, scenario.actuation.idle, self._schedule.at(t))

    def half_planes(self, t: Array) -> Array:
        """[..., piece of the hull], as `kernels.tracking_cost` takes them."""
        planes = self._planes[self._nearest(t)]
        if (after := t > self.plan.t_f_s).any():
            # The face gives way to a reference that creeps into it.
            planes[after, :, OFFSET] += np.outer(t[after] - self.plan.t_f_s, self._yielding)
        return planes

    def speed_limits(self, t: Array) -> Array:
        return self._speed_limits[self._nearest(t)]

    def reversals(self, t: Array) -> Array:
        """[..., control]: the sign of the plan's next order that has one, and its reversals after that."""
        segments = np.where(t < self.plan.t_f_s, t // self.plan.segment_s, -1)
        return self._reversals[segments.astype(int)]

    @cached_property
    def _reversals(self) -> Array:
        signs = np.sign(self._schedule.commands[: math.ceil(self.plan.t_f_s / self.plan.segment_s)])
        table = np.zeros((len(signs) + 1, signs.shape[1], 2))
        for k in range(len(signs) - 1, -1, -1):
            following, later = table[k + 1].T
            table[k] = np.column_stack(
                [np.where(signs[k], signs[k], following), later + (signs[k] * following < 0)]
            )
        return table

    def _nearest(self, t: Array) -> np.ndarray:
        return np.minimum(np.rint(t / self._step).astype(int), len(self._planes) - 1)

    def _separating(self, states: Array) -> Array:
        """For each corner and each side of the hull, the half-plane that parts it from the nearest land.

        This is the usual convex stand-in for a clearance constraint (Schulman et al. 2014). Corners guard
        against walls, and sides against the corners of the land.
        """
        scenario = self.plan.scenario
        ship, blocked = scenario.ship, no_go(scenario.port)
        if blocked.is_empty:
            return np.zeros((len(states), 0, OFFSET + 1))
        corners = place(hull_corners(ship), states)
        sides = shapely.linestrings(np.stack([corners, np.roll(corners, 1, axis=1)], axis=2))
        margins = np.full(len(states), _MARGIN_B * ship.breadth_m)
        if scenario.alongside:
            least = fender(scenario.port, ship) / 2
            away = np.hypot(*(states[:, :2] - scenario.port.berth.point).T)
            margins = np.minimum(margins, least + _MARGIN_SLOPE * away)
        # Where the plan keeps a stand-off, each piece is held to whichever leaves it the least to spare.
        ruled = stand_offs(scenario) if clearance(scenario) > fender_gap(scenario) else []
        shores = np.array([blocked.boundary, *(own.shore for own in ruled)])
        shapely.prepare(shores)
        lines = shapely.shortest_line(shores[:, None, None], np.hstack([shapely.points(corners), sides]))
        kept = np.array([margins, *(np.full(len(states), own.least_m) for own in ruled)])[..., None]
        tightest = (shapely.length(lines) - kept).argmin(axis=0)[None]
        lines, kept = (np.take_along_axis(own, tightest, 0)[0] for own in np.broadcast_arrays(lines, kept))
        land, hull = np.moveaxis(shapely.get_coordinates(lines).reshape(len(states), -1, 2, 2), 2, 0)
        # A piece that touches the land, in a plan that is not feasible, gets no normal and so no constraint.
        normals = (hull - land) / np.maximum(shapely.length(lines), 1e-9)[..., None]
        points = place(hull - states[:, None, :2], states * [0, 0, -1, 0, 0, 0])
        return np.dstack([points, normals, (normals * land).sum(axis=-1) + kept])
