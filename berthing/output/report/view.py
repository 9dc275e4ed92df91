"""A port's files as a page on which to place the berth and the entrance."""

from typing import Any

import numpy as np
import shapely
import yaml
from numpy.polynomial.polynomial import polyvander2d

from berthing.output.figures.view import harbour_layers, harbour_texts, harbour_view
from berthing.output.figures.weather import dry_land
from berthing.output.nautical import SAFE
from berthing.output.outlines import hull_outlines
from berthing.output.report.ground import current_data, ground_data, surroundings
from berthing.output.report.html import page_html, source
from berthing.readers.obstacles.whole import Harbour
from berthing.scenario.frame import Origin
from berthing.scenario.port import Pose
from berthing.scenario.ship import Ship

# The keys that the page itself writes.
_OWN = ("name", "berth", "entrance", "tide_m", "soundings")
_DEGREE = 7
_OPEN_WATER_L = 30


def view_html(
    harbour: Harbour, ship: Ship, needed_m: float, fields: dict[str, Any], ends: dict[str, Pose], words: str
) -> str:
    """`fields` are the port's keys so far, and `words` the command's words that choose the ship and current.

    `needed_m` is the depth of water that the ship needs, tide included.
    """
    view, survey = harbour_view(harbour), harbour.survey
    # A file that draws only the quay has open water round it, where the entrance may lie.
    bounds = view if survey.chart else view.buffer(_OPEN_WATER_L * ship.length_m).envelope
    layers = harbour_layers(harbour, surroundings(bounds))
    kept = {key: value for key, value in fields.items() if key not in _OWN}
    data = {
        "ground": ground_data(layers, harbour_texts(harbour), view, ship.length_m)
        | {
            "bounds": bounds.bounds,
            "current": current_data(harbour.current, dry_land(survey.obstacles, harbour.nautical), view),
        },
        "safe": SAFE,
        "charted": harbour.nautical is not None,
        "depths": bool(harbour.nautical or harbour.depths),
        "frame": harbour.origin and _frame(harbour.origin, bounds),
        "ownOrigin": "origin" in fields,
        "ship": {
            "name": ship.name,
            "length": ship.outline_length_m,
            "breadth": ship.breadth_m,
            "draught": ship.draft_m,
            "needs": needed_m,
            "hull": hull_outlines(ship, np.zeros(3)),
        },
        "ends": {key: [*pose.point, pose.heading] for key, pose in ends.items()},
        "name": str(fields["name"]),
        "tide": fields.get("tide_m", 0),
        "soundings": fields.get("soundings", False),
        "kept": yaml.safe_dump(
            kept, sort_keys=False, allow_unicode=True, default_flow_style=False, width=1000
        ),
        "words": words,
        "warnings": [warning for warning in (survey.fault, *survey.warnings) if warning],
        "notes": survey.notes,
    }
    return page_html(source("view.html"), source("position.js") + source("view.js"), data)


def _frame(origin: Origin, view: shapely.Polygon) -> dict[str, Any]:
    """Longitude and latitude as polynomials over the view, so that the page needs no projection."""
    low, high = np.reshape(view.bounds, (2, 2))
    middle, half = (low + high) / 2, (high - low) / 2
    unit = np.mgrid[-1:1:25j, -1:1:25j].reshape(2, -1)
    degrees = origin.to_lonlat(middle + half * unit.T)
    degrees[:, 0] = origin.lon + (degrees[:, 0] - origin.lon + 180) % 360 - 180
    terms = np.linalg.lstsq(polyvander2d(unit[0], unit[1], [_DEGREE, _DEGREE]), degrees)[0]
    lon, lat = terms.T.reshape(2, _DEGREE + 1, _DEGREE + 1).tolist()
    return {"middle": middle.tolist(), "half": half.tolist(), "lon": lon, "lat": lat}
