"""What is usual for each type of ship, which fills in the particulars that were left out.

The wind is Blendermann's (1994), the propeller Kristensen and Lützen's, and the rudder's area DNV's rule, all
checked only second-hand. The other figures are our assumptions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict

from berthing.errors import InputError
from berthing.estimation.particulars import Particulars
from berthing.estimation.windage import Drag, windage_of
from berthing.record import Positive, Record, in_own_units, suggest
from berthing.scenario.card import Card
from berthing.scenario.ship import ShipLength
from berthing.units import KNOT

Pair = tuple[float, float]


class ShipType(NamedTuple):
    """A pair is for ships of 100 m and of 300 m. The areas above water are laden, and on the high side."""

    block: Pair
    sea_kn: Pair
    side_B: Pair  # AL over Loa·B
    front_B2: Pair  # AT over B²
    centre_L: float  # of AL, forward of midship
    laden_B: float  # a ship that draws less than this many breadths is taken to be partly laden
    propeller: Pair  # its diameter is a·d + b metres, at the laden draught
    wind: Drag
    trim_L: float = 0.0


_FULL, _BOX, _RORO = (0.395, 1.3), (0.623, -0.16), (0.713, -0.08)
# fmt: off
_TANKER = ShipType(
    (0.75, 0.82), (13.5, 15.5), (0.42, 0.28), (1.0, 0.48), -0.05, 0.31, _FULL, Drag(0.7, 0.9, 0.55, 0.4))
_BULK = _TANKER._replace(block=(0.78, 0.85), sea_kn=(13, 14.5), wind=Drag(0.85, 0.65, 0.55, 0.4))
_BALLAST: dict[str, Any] = {"centre_L": -0.02, "laden_B": 0.37, "trim_L": 0.01}
TYPES = {
    "tanker": _TANKER,
    "tanker_ballast": _TANKER._replace(**_BALLAST, wind=Drag(0.7, 0.75, 0.55, 0.4)),
    "bulk": _BULK,
    "bulk_ballast": _BULK._replace(**_BALLAST),
    "container": ShipType(
        (0.67, 0.67), (16.5, 24), (0.75, 0.87), (1.1, 1.15), -0.01, 0.3, _BOX, Drag(0.9, 0.55, 0.55, 0.4)),
    "general_cargo": ShipType(
        (0.74, 0.76), (13, 17), (0.55, 0.55), (1.05, 0.8), -0.04, 0.33, _FULL, _BULK.wind),
    "car_carrier": ShipType(
        (0.58, 0.58), (17, 21.5), (0.9, 1.05), (1.1, 1.2), 0, 0.27, _RORO, Drag(0.95, 0.55, 0.6, 0.8)),
    "lng": ShipType(
        (0.72, 0.76), (15, 19.5), (0.6, 0.66), (1.0, 0.85), -0.01, 0.25, _RORO, Drag(0.7, 0.6, 0.65, 0.5)),
    "cruise": ShipType(
        (0.6, 0.68), (16, 22.5), (0.9, 1.3), (1.1, 1.45), -0.02, 0.2, _RORO, Drag(0.9, 0.4, 0.4, 0.8)),
    "ferry": ShipType(
        (0.6, 0.6), (17, 27), (0.85, 1.05), (1.05, 1.15), -0.01, 0.2, _RORO, Drag(0.9, 0.45, 0.5, 0.8)),
}
# fmt: on
# These have two screws of controllable pitch.
_PASSENGER = ("cruise", "ferry")
# Harbour full is this share of the sea speed, up to so many knots.
_HARBOUR, _FASTEST_KN = 0.78, 15.0
_MOST_FROUDE, _OVERALL, _RUDDER_ASPECT = 0.3, 1.05, 1.8
# The least rudder area over L·d, which long and fine hulls have, and each of two rudders' share of it.
_LEAST_RUDDER, _TWIN_RUDDER = 0.017, 0.65


class _Known(Record):
    """The keys on which the assumptions rest."""

    model_config = ConfigDict(extra="ignore")

    type: str | None = None
    length_m: ShipLength
    length_overall_m: Positive | None = None
    breadth_m: Positive
    draft_m: Positive
    harbour_full_kn: Positive | None = None
    propeller_diameter_m: Positive | None = None
    card: Card = Card()


def completed(fields: dict[str, Any]) -> tuple[Particulars, list[str], list[str]]:
    """The particulars, with notes on what was assumed for them, and warnings."""
    fields = {key: value for key, value in fields.items() if value is not None}
    known = _Known.parse(fields, "particulars")
    fields = in_own_units(fields, Particulars.model_fields)
    if speeds := known.card.steps("kn"):
        fields.setdefault("harbour_full_kn", speeds[-1])
    if known.type is None:
        for key in sorted({"block_coefficient", "propeller_diameter_m", "windage"} - fields.keys()):
            raise InputError(f"particulars.{key} is missing; add it, or a type from {', '.join(TYPES)}")
        return Particulars.parse(fields, "particulars"), [], []
    if (kind := TYPES.get(known.type)) is None:
        raise InputError(f"particulars.type cannot be '{known.type}'; {suggest(known.type, list(TYPES))}")
    assumed = {key: value for key, value in _usual(kind, known, fields).items() if key not in fields}
    L, B, fields = known.length_m, known.breadth_m, assumed | fields
    overall, risen = known.length_overall_m or _OVERALL * L, max(kind.laden_B * B - known.draft_m, 0)
    areas = {
        "AL_m2": overall * (_sized(kind.side_B, L) * B + risen),
        "AT_m2": B * (_sized(kind.front_B2, L) * B + risen),
        "C_m": kind.centre_L * L,
    }
    fields["windage"], guessed = windage_of(fields.get("windage", {}), areas, kind.wind, overall, L)
    listed = ", ".join(
        f"{key} {value if isinstance(value, str) else f'{value:.5g}'}"
        for key, value in (assumed | {f"windage.{key}": areas[key] for key in guessed}).items()
        if value
    )
    warning = (
        f"the windage area is a guess on the high side, {areas['AL_m2']:.0f} m² abeam, and every wind limit"
        " rests on it; give windage.AL_m2 and AT_m2 from the general arrangement"
    )
    given = Particulars.parse({"delays": True} | fields, "particulars")
    return (
        given,
        [f"assumed for the type {known.type}: {listed}"] * bool(listed),
        [warning] * ("AL_m2" in guessed),
    )


def _sized(pair: Pair, L: float) -> float:
    """By the power of the length that joins the pair, and level beyond 40 m and 300 m."""
    return pair[0] * (pair[1] / pair[0]) ** math.log(np.clip(L, 40, 300) / 100, 3)


def _usual(kind: ShipType, known: _Known, given: dict[str, Any]) -> dict[str, Any]:
    L, B, d, card = known.length_m, known.breadth_m, known.draft_m, known.card
    laden, Cb, aft = max(d, kind.laden_B * B), _sized(kind.block, L), d + kind.trim_L * L / 2
    sea = card.sea_speed.kn or min(_sized(kind.sea_kn, L), _MOST_FROUDE * math.sqrt(9.81 * L) / KNOT)
    twin = given.get("propellers", 2 if known.type in _PASSENGER else 1) == 2
    D = known.propeller_diameter_m or min(kind.propeller[0] * laden + kind.propeller[1], 0.9 * aft)
    by_pitch = known.type in _PASSENGER and not card.steps("rpm")
    usual = {
        "length_overall_m": round(_OVERALL * L, 2),
        # With a waterplane coefficient of (1 + 2·Cb)/3, a hull is finer at a lighter draught.
        "block_coefficient": round(Cb * (d / laden) ** ((1 - Cb) / (3 * Cb)), 3),
        "trim_m": round(kind.trim_L * L, 2),
        "sea_speed_kn": None if card.sea_speed.kn else round(sea, 1),
        "harbour_full_kn": round(min(_HARBOUR * sea, _FASTEST_KN), 1),
        "propulsion": "controllable_pitch" if by_pitch else "fixed_pitch",
        "propellers": 1 + twin,
        "propeller_offset_m": round(max(0.2 * B, 0.55 * D), 2) if twin else None,
        "propeller_diameter_m": round(D, 2),
    }
    if given.get("propulsion") == "pods":
        return usual
    area = L * laden * max((1 + 25 * (B / L) ** 2) / 100, _LEAST_RUDDER) * (_TWIN_RUDDER if twin else 1)
    whole = max(math.sqrt(area * _RUDDER_ASPECT), 1.05 * D)
    # In ballast the top of the rudder is out of the water.
    height = min(whole, max(aft, 1.05 * D))
    area *= height / whole
    return usual | {"rudder_area_m2": round(area, 2), "rudder_aspect_ratio": round(height**2 / area, 2)}
