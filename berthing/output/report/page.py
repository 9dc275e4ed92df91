"""A plan as one HTML page that needs no network."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from berthing.output.forces import force_arrows
from berthing.output.margins import margins
from berthing.output.orders import clock, order_list
from berthing.output.outlines import fender_strip, hull_outlines, nearest_approaches, plan_view
from berthing.output.report.ground import ground_layers, ground_texts
from berthing.output.series import Series, closing_series, control_series, state_series
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.simulation.table import trajectory_columns
from berthing.units import Array, bearing

_SAMPLES = 900
_SCRIPTS = ("common.js", "chart.js", "plots.js", "page.js")


def report_html(plan: Plan) -> str:
    """The page draws from data alone, and sets every name as text, never as markup."""
    scenario, verification = plan.scenario, plan.verification
    table = trajectory_columns(scenario, plan.schedule, plan.track, plan.t_f_s / _SAMPLES)
    series = [*state_series(plan, table)[:2], *closing_series(plan, table), *control_series(plan, table)]
    data = {
        "title": str(scenario),
        "feasible": plan.feasible,
        "t_f": plan.t_f_s,
        "faults": verification.faults,
        "warnings": verification.warnings,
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
        "t": _numbers(table["t_s"]),
        "plots": [_plot(one) for one in series],
        **_chart(plan, table["t_s"]),
    }
    # No "<" may reach the page, or a name could end the script element.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    page = _source("page.html").replace("STYLE", _source("page.css"))
    return page.replace("SCRIPTS", "\n".join(map(_source, _SCRIPTS))).replace("PLAN_DATA", text)


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _numbers(values: Array | None) -> Any:
    """With null for what has no value."""
    return None if values is None else np.ma.masked_invalid(values.round(4)).tolist()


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


def _plot(series: Series) -> dict[str, Any]:
    return {
        "label": series.label,
        "scale": series.scale,
        "bounds": series.bounds,
        "values": _numbers(series.values),
        "commanded": _numbers(series.commanded),
        "limits": [_numbers(limit) for limit in series.limits],
    }


def _chart(plan: Plan, t: Array) -> dict[str, Any]:
    scenario, view, states = plan.scenario, plan_view(plan), plan.track.states_at(t)
    domain, forces = scenario.ship_domain, force_arrows(plan, t)
    flows = (
        ("wind", scenario.wind.speed_mps, scenario.wind.from_deg + 180),
        ("current", scenario.current.speed_mps, scenario.current.toward_deg),
    )
    return {
        "view": view.bounds,
        "length": scenario.ship.length_m,
        "layers": ground_layers(scenario, view),
        "texts": ground_texts(scenario.port, view),
        "flows": [{"label": f"{name} {speed:g} m/s", "toward": way} for name, speed, way in flows if speed],
        "fenders": _numbers(fender_strip(plan)),
        "poses": _numbers(states[:, :3]),
        "goal": _numbers(scenario.goal[:3]),
        "hull": _numbers(hull_outlines(scenario.ship, np.zeros(3))),
        "domain": _numbers(domain.unit_outline[:: 2 if scenario.domain == "exact" else 1]),
        "axes": _numbers(domain.semi_axes(states)),
        "nearest": [
            {
                "name": one.name,
                "label": one.label,
                "outline": _numbers(one.outline),
                "at": _numbers(one.point),
            }
            for one in nearest_approaches(plan)
        ],
        "others": [
            {
                "name": other.name,
                "hull": _numbers(hull_outlines(other, np.zeros(3))),
                "poses": _numbers(other.poses(t)),
            }
            for other in scenario.traffic.ships
        ],
        "forces": forces
        and {
            "key": {"label": f"force {forces.key_kN:g} kN", "metres": forces.key_kN * forces.metres_per_kN},
            "arrows": [
                {
                    "label": arrow.label,
                    "colour": arrow.colour,
                    "tails": _numbers(arrow.tails),
                    "spans": _numbers(arrow.forces_kN * forces.metres_per_kN),
                }
                for arrow in forces.arrows
            ],
        },
    }
