"""Plans as the data of a page that plays them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from berthing.output.figures.ground import port_layers
from berthing.output.figures.weather import dry_land, uniform_flows
from berthing.output.forces import force_arrows
from berthing.output.margins import margins
from berthing.output.nautical import chart_texts
from berthing.output.orders import clock, order_list
from berthing.output.outlines import fender_strip, hull_outlines, nearest_approaches, plan_view
from berthing.output.report.ground import current_data, ground_data, surroundings
from berthing.output.report.html import numbers, page_html
from berthing.output.series import closing_series, control_series, keel_series, state_series
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.simulation.table import trajectory_columns
from berthing.units import Array, bearing


def report_html(plan: Plan) -> str:
    return page_html("PLAYER", "showPlan(0);\ndocument.title = plan.title;", player_data([plan]))


def player_data(plans: Sequence[Plan], samples: int = 900) -> dict[str, Any]:
    """What `showPlan(i)` plays. Plans of one port and one field of current share their ground."""
    waters = [(plan.scenario.port, plan.scenario.current.field) for plan in plans]
    firsts = [waters.index(one) for one in waters]
    grounds = {
        first: _ground([plan for plan, own in zip(plans, firsts, strict=True) if own == first])
        for first in set(firsts)
    }
    played = [_plan(plan, samples) | {"ground": first} for plan, first in zip(plans, firsts, strict=True)]
    return {"grounds": grounds, "plans": played}


def _ground(plans: list[Plan]) -> dict[str, Any]:
    scenario, view = plans[0].scenario, shapely.box(*shapely.total_bounds([plan_view(one) for one in plans]))
    wide = surroundings(view)
    layers, texts = port_layers(scenario, wide), chart_texts(scenario.port, wide)
    land = dry_land(scenario.port.obstacles, scenario.port.nautical)
    current = current_data(scenario.current, land, view) if scenario.current.varies else None
    return ground_data(layers, texts, view, scenario.ship.length_m) | {"current": current}


def _plan(plan: Plan, samples: int) -> dict[str, Any]:
    scenario, verification = plan.scenario, plan.verification
    table = trajectory_columns(scenario, plan.schedule, plan.track, plan.t_f_s / samples)
    series = state_series(plan, table, ("speed_kn", "heading_deg"))
    series += [*keel_series(plan, table), *closing_series(plan, table), *control_series(plan, table)]
    return {
        "title": str(scenario),
        "feasible": plan.feasible,
        "t_f": plan.t_f_s,
        "faults": verification.faults,
        "warnings": verification.warnings,
        "notes": verification.notes,
        "margins": [margin._asdict() for margin in margins(plan)],
        "orders": [
            {
                "t_s": row.t_s,
                "cells": [
                    clock(row.t_s),
                    _position(scenario, row.north_m, row.east_m),
                    bearing(row.heading_deg),
                    f"{row.speed_kn:.1f} kn",
                    "\n".join(row.orders) or "End of the plan",
                ],
            }
            for row in order_list(plan)
        ],
        "t": table["t_s"],
        "plots": [vars(one) for one in series],
        **_chart(plan, table["t_s"]),
    }


def _position(scenario: Scenario, north: float, east: float) -> str:
    """In degrees and minutes where the port has an origin, and else in its own metres."""
    if scenario.port.origin is None:
        return f"{north:.1f} m N\n{east:.1f} m E"
    lon, lat = scenario.port.origin.to_lonlat(np.array([[north, east]]))[0].tolist()
    lines = []
    for angle, width, sides in ((lat, 2, "NS"), (lon, 3, "EW")):
        degrees, thousandths = divmod(round(abs(angle) * 60_000), 60_000)
        lines.append(f"{degrees:0{width}d}° {thousandths / 1000:06.3f}′ {sides[angle < 0]}")
    return "\n".join(lines)


def _chart(plan: Plan, t: Array) -> dict[str, Any]:
    scenario, states = plan.scenario, plan.track.states_at(t)
    domain, forces = scenario.ship_domain, force_arrows(plan, t)
    return {
        "length": scenario.ship.outline_length_m,
        "flows": [
            {"label": f"{name} {speed:.4g} m/s", "toward": way}
            for name, speed, way in uniform_flows(scenario)
        ],
        "fenders": fender_strip(plan),
        "poses": states[:, :3],
        "goal": scenario.goal[:3],
        "hull": hull_outlines(scenario.ship, np.zeros(3)),
        "domain": domain.unit_outline[:: 2 if scenario.domain == "exact" else 1],
        "axes": domain.semi_axes(states),
        "nearest": [
            {"name": one.name, "label": one.label, "outline": one.outline, "at": one.point}
            for one in nearest_approaches(plan)
        ],
        "others": [
            {"name": other.name, "hull": hull_outlines(other, np.zeros(3)), "poses": other.poses(t)}
            for other in scenario.traffic.ships
        ],
        "forces": forces
        and {
            "key": {"label": f"force {forces.key_kN:g} kN", "metres": forces.key_kN * forces.metres_per_kN},
            "arrows": [
                {
                    "label": arrow.label,
                    "colour": arrow.colour,
                    "tails": numbers(arrow.tails, 2),
                    "boat": arrow.boat and arrow.boat._asdict(),
                    "spans": arrow.forces_kN * forces.metres_per_kN,
                }
                for arrow in forces.arrows
            ],
        },
    }
