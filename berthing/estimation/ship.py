"""A whole ship from its main particulars."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from berthing.errors import InputError
from berthing.estimation import regressions
from berthing.estimation.cross_flow import nearest_cross_flow
from berthing.estimation.delays import Delays, rate
from berthing.estimation.donor import Donor, filled
from berthing.estimation.drive import drive, mounted
from berthing.estimation.particulars import Particulars, ThrusterParticulars
from berthing.estimation.resistance import resistance
from berthing.scenario.ship import AMBIENT, Ship
from berthing.scenario.spread import Spread
from berthing.units import KNOT

Keys = dict[str, Any]
# A regression's polynomials are trusted less far than those of a ship's own tests.
_HULL: Keys = {"model": "standard", "max_drift_deg": 25.0, "max_yaw_rate": 1.5}
# Our assumptions of how far the regressions miss a ship.
_SPREAD = Spread(
    resistance=0.1,
    thrust=0.15,
    astern=0.2,
    rudder=0.2,
    damping=0.1,
    cross_flow=0.25,
    added_mass=0.15,
    thrusters=0.1,
    wind=0.1,
)
# Our assumptions for a tunnel: its distance from midship in lengths, and its thrust over its disc, in Pa.
_TUNNEL_L, _TUNNEL_LOADING = 0.43, 50e3


@dataclass(frozen=True)
class Estimate:
    ship: Ship
    warnings: tuple[str, ...]
    borrowed: tuple[str, ...]


def estimate_ship(
    given: Particulars, donor: Ship, notes: Sequence[str] = (), doubts: Sequence[str] = ()
) -> Estimate:
    """What no regression gives is taken from `donor`. The ship keeps `notes`, `doubts` and warnings."""
    like, delays = Donor(donor.rescaled(given.length_m)), Delays.of(given)
    ahead, friction = resistance(given)
    hull = _HULL | ahead | regressions.linear_terms(given) | regressions.higher_terms(given)
    hull |= nearest_cross_flow(given.length_m, given.breadth_m, given.draft_m)
    hull["X0A"] = -ahead["R0"] * like.hull.X0A / like.hull.X0F
    borrowed, warnings = ["hull: X0A over the resistance ahead"], []
    fields = given.model_dump(
        include={"name", "length_m", "length_overall_m", "breadth_m", "draft_m", "windage"}
    )
    fields |= donor.model_dump(include=set(AMBIENT))
    fields |= {"estimate": True, "inertia": regressions.inertia(given), "hull": hull}
    fields |= {"sea_speed_mps": given.top_kn * KNOT, "friction_share": friction, "spread": _SPREAD}
    if given.card.model_fields_set:
        steps = given.card.steps("rpm") or given.card.steps("kn")
        fields |= {"card": given.card, "telegraph": [step / steps[-1] for step in steps] or None}
    each, lent = drive(given, _drag(given, hull, like), like, delays)
    borrowed += lent
    if given.propellers == 1 and given.propulsion == "fixed_pitch":
        fields, actuators = fields | each, {}
    else:
        actuators = mounted(given, each)
    if given.propellers > 1 or given.propulsion == "pods":
        warnings.append("the wake and the hull's terms are regressions for ships with a single screw")
    if given.propulsion == "pods":
        warnings.append(
            "pods steer by their thrust alone here, so under way the real ship turns more tightly"
        )
    for name, wanted in (("bow_thruster", given.bow_thruster), ("stern_thruster", given.stern_thruster)):
        if wanted:
            fields[name], lent = _tunnel(name, wanted, like.ship, name, delays)
            borrowed += lent
    for name, wanted in given.tunnels.items():
        if name in actuators:
            raise InputError(f"particulars.tunnels.{name} has the name of a propeller; rename it")
        if wanted.x_m is None:
            raise InputError(f"particulars.tunnels.{name}.x_m is missing; add it")
        end = "bow_thruster" if wanted.x_m >= 0 else "stern_thruster"
        actuators[name], lent = _tunnel(name, wanted, like.ship, end, delays)
        borrowed += lent
    ship = Ship.parse(fields | {"actuators": actuators}, "the estimate")
    warnings = [*doubts, *regressions.out_of_range(given), *warnings, *_odd_windage(given, ship)]
    assumed = (
        [*notes, f"{delays}{', before the fit to its card' * bool(ship.card)}"] if any(delays) else notes
    )
    kept = ship.replace(assumed=assumed, doubts=[f"in its estimate, {warning}" for warning in warnings])
    return Estimate(kept, (*warnings, *ship.cautions()), tuple(borrowed))


def _drag(given: Particulars, hull: Keys, like: Donor) -> float:
    """The resistance of the water and the air in N, at harbour full ahead."""
    ship = like.ship.dimensions._replace(B=given.breadth_m, d=given.draft_m)
    u, wind = given.harbour_full_kn * KNOT, given.windage.pack(ship)
    Fn, air = u / math.sqrt(ship.g * ship.L), sum(wind[key] for key in ("X0", "X1", "X3", "X5"))
    return (ship.q * (hull["R0"] + hull["RL"] / Fn + hull["RW"] * Fn**6) - wind["front"] * air) * u**2


def _tunnel(
    name: str, wanted: ThrusterParticulars, donor: Ship, end: str, delays: Delays
) -> tuple[Keys, list[str]]:
    """Like the donor's thruster at that end, but as strong to port as to starboard."""
    like = getattr(donor, end)
    if like is None or like.KT_starboard is None:
        raise InputError(f"the ship to borrow from has no {end} with a KT; use ship=esso_osaka")
    D = wanted.diameter_m or math.sqrt(4e3 * wanted.thrust_kN / (math.pi * _TUNNEL_LOADING))
    x = math.copysign(_TUNNEL_L * donor.length_m, like.x_m) if wanted.x_m is None else wanted.x_m
    n = math.sqrt(1e3 * wanted.thrust_kN / (donor.water_density_kgpm3 * D**4 * like.KT_starboard))
    own = {"x_m": x, "diameter_m": D, "max_rps": n, "KT_port": -like.KT_starboard}
    return filled(name, own | rate("rate_rps2", n, wanted.run_up_s or delays.thruster_s), like)


def _odd_windage(given: Particulars, ship: Ship) -> list[str]:
    wind = given.windage.harmonics(ship.dimensions)
    head, beam = -sum(wind[key] for key in ("X0", "X1", "X3", "X5")), wind["Y1"] - wind["Y3"] + wind["Y5"]
    if 0.2 < head < 1.5 and 0.4 < beam < 1.4:
        return []
    return [
        f"the wind drag coefficients are {head:.2f} ahead and {beam:.2f} abeam, which is unlike a ship;"
        " check windage" + ", or give a type" * (not given.type)
    ]
