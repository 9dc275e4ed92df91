"""A plan as one HTML page that needs no network."""

import json
from pathlib import Path

import numpy as np

from berthing.output.figures.style import LABELS
from berthing.output.outlines import hull_outlines, plan_view, rings_in
from berthing.plan.plan import Plan
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS
from berthing.units import Array

_SAMPLES = 900


def _numbers(values: Array) -> list[object]:
    return np.round(values, 4).tolist()


def report_html(plan: Plan) -> str:
    """The page draws from data alone, and sets every name as text, never as markup."""
    scenario, port, view = plan.scenario, plan.scenario.port, plan_view(plan)
    table = plan.trajectory(plan.t_f_s / _SAMPLES)
    t, states, domain = (
        table["t_s"].to_numpy(),
        table[list(STATE_KEYS)].to_numpy() / STATE_UNITS,
        scenario.ship_domain,
    )
    wide, unit = view.buffer(view.length, join_style="mitre"), domain.unit_outline
    areas = {
        "land": [port.land],
        "zone": [zone.shape for zone in port.speed_zones],
        "uncharted": [wide - port.chart.shape] if port.chart else [],
    }
    labels = {key: LABELS[key] for key in ("speed_kn", "heading_deg")}
    labels |= {control.key: control.label for control in scenario.actuation.controls if not control.fixed}
    data = {
        "title": str(scenario),
        "feasible": plan.feasible,
        "t_f": plan.t_f_s,
        "margins": str(plan.verification),
        "view": view.bounds,
        "length": scenario.ship.length_m,
        "areas": {
            kind: [[_numbers(ring) for ring in rings_in(area, wide)] for area in own]
            for kind, own in areas.items()
        },
        "t": _numbers(t),
        "poses": _numbers(states[:, :3]),
        "goal": _numbers(scenario.goal[:3]),
        "hull": _numbers(hull_outlines(scenario.ship, np.zeros(3))),
        "domain": _numbers(unit[::4] if scenario.domain == "exact" else unit),
        "axes": _numbers(domain.semi_axes(states)),
        "others": [
            {
                "name": other.name,
                "hull": _numbers(hull_outlines(other, np.zeros(3))),
                "poses": _numbers(other.poses(t)),
            }
            for other in scenario.traffic.ships
        ],
        "plots": [
            {"label": label, "values": _numbers(table[key].to_numpy())}
            | (
                {"commanded": _numbers(table[f"commanded_{key}"].to_numpy())}
                if key in scenario.actuation.keys and scenario.actuation.rate_limited
                else {}
            )
            for key, label in labels.items()
        ],
    }
    # No "<" may reach the page, or a name could end the script element.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return Path(__file__).with_name("report.html").read_text(encoding="utf-8").replace("PLAN_DATA", text)
