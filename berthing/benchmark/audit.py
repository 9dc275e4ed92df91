"""A slow second opinion on a plan that shares no integrator and no geometry with verification."""

import math

import numpy as np
import shapely

from berthing.benchmark import textbook
from berthing.plan.plan import Plan
from berthing.scenario.domain import place, rectangle
from berthing.scenario.scenario import Scenario
from berthing.simulation.trim import first_sample
from berthing.units import KNOT, Array

_STEPS_A_SEGMENT, _STEPS_A_SAMPLE = 9000, 25


def audit(plan: Plan) -> list[str]:
    """What the plan misses, at 0.01 s steps for a 90 s segment. It covers the exact domain and the hull."""
    scenario, schedule = plan.scenario, plan.schedule
    states = textbook.integrate(
        textbook.figures(scenario),
        first_sample(scenario),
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
    hulls = shapely.polygons(place(rectangle(scenario.ship.length_m, scenario.ship.breadth_m), states))
    if shapely.intersects(port.land, hulls).any():
        faults.append("the hull meets an obstacle")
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
    a, b = along + grown * np.maximum(reach - along, 0), abeam + grown * max(shape.abeam_W * W - abeam, 0)
    if scenario.alongside:
        berth, L, B = scenario.port.berth, ship.length_m, ship.breadth_m
        share = np.minimum(np.hypot(north - berth.north_m, east - berth.east_m) / L, 1)
        a, b = L / 2 + share * (a - L / 2), B / 2 + share * (b - B / 2)
    x, y = a * np.cos(angle), b * np.sin(angle)
    return np.stack(
        [north + x * np.cos(psi) - y * np.sin(psi), east + x * np.sin(psi) + y * np.cos(psi)], axis=-1
    )
