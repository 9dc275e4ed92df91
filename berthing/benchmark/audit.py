"""A slow second opinion on a plan that shares no integrator and no geometry with verification."""

import math

import numpy as np
import shapely

from berthing.benchmark import textbook
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array

_STEPS_A_SEGMENT, _STEPS_A_SAMPLE = 9000, 25


def audit(plan: Plan) -> list[str]:
    """What the plan misses, at 0.01 s steps for a 90 s segment. It covers the exact domain in still water."""
    scenario, schedule = plan.scenario, plan.schedule
    record = textbook.figures(scenario.ship, scenario.wind)
    states = textbook.sail(
        record,
        scenario.start,
        schedule.commands,
        plan.t_f_s,
        plan.segment_s,
        _STEPS_A_SEGMENT,
        _STEPS_A_SAMPLE,
    )
    errors, faults = scenario.end_errors(states[-1]), []
    if (np.abs(errors) > scenario.tolerances).any():
        faults.append(f"the end errors are {errors}")
    domains, port = shapely.polygons(_ellipses(scenario, states)), scenario.port
    shapely.prepare(port.land)
    if shapely.intersects(port.land, domains).any():
        faults.append("the domain meets an obstacle")
    if port.chart and not shapely.covers(port.chart.shape, domains).all():
        faults.append("the domain leaves the chart")
    return faults


def _ellipses(scenario: Scenario, states: Array) -> Array:
    ship, shape, W = scenario.ship, scenario.problem.domain_shape, scenario.port.passage_width_m
    north, east, psi, u, v, _ = states.T[:, :, None]
    grown = np.clip((np.hypot(u, v) / KNOT - shape.slow_kn) / (shape.fast_kn - shape.slow_kn), 0, 1)
    along, abeam = shape.rest_along_L * ship.length_m, shape.rest_abeam_B * ship.breadth_m
    angle = np.linspace(0, math.tau, 360, endpoint=False)
    reach = np.where((np.cos(angle) > 0) == (u >= 0), shape.ahead_W, shape.astern_W) * W
    x = np.cos(angle) * (along + grown * np.maximum(reach - along, 0))
    y = np.sin(angle) * (abeam + grown * max(shape.abeam_W * W - abeam, 0))
    return np.stack(
        [north + x * np.cos(psi) - y * np.sin(psi), east + x * np.sin(psi) + y * np.cos(psi)], axis=-1
    )
