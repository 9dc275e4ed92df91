"""The hull keeps half a fender off its berth's face, and its clearance from all else."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely

from berthing.conditions import packing
from berthing.conditions.clearance import Clearance
from berthing.conditions.condition import TIME, Condition, Easing, Finding, Margin, Sampling, Step, Term
from berthing.conditions.land import clearance_from, shore_term
from berthing.kernels.layout import EAST, NORTH, PSI, Fields
from berthing.kernels.outline import aboard, corner_of, hull_gap, other_ship
from berthing.scenario.clearance import shapes
from berthing.scenario.scenario import Scenario
from berthing.scenario.stand_offs import clearance, off_ship, stand_offs
from berthing.simulation.schedule import Schedule, Track
from berthing.units import metres

# The search rounds each corner of the shore by this many chords to a quarter turn, which lie outside the arc.
_CHORDS = 6
_OUTSIDE = 1 / math.cos(math.pi / (4 * _CHORDS))


class StandOffs(Condition):
    def terms(self, sampling: Sampling) -> Iterator[Term]:
        scenario, hull = self.scenario, self.scenario.hull
        if (water := _water_left(scenario)) is not None:
            yield shore_term("stand_off", scenario, hull, water, sampling)
        if ships := scenario.traffic.ships:
            figures = {"half_length": hull.half_length, "half_breadth": hull.half_breadth}
            tables = *packing.other_ships(scenario), np.array([[off_ship(scenario, one)[0] for one in ships]])
            yield Term("stand_off_traffic", _from_ships, figures, tables, reads=(NORTH, EAST, PSI, TIME))

    def check(self, schedule: Schedule, track: Track) -> Finding:
        scenario, found = self.scenario, Finding()
        measured = [
            (own.is_face, clearance_from(scenario, own.shore, scenario.hull, track), own.least_m, own.warning)
            for own in stand_offs(scenario)
        ]
        if scenario.traffic.ships:
            from berthing.conditions.traffic import clearance_from_ship

            measured += [
                (False, clearance_from_ship(other, scenario.hull, track), *off_ship(scenario, other))
                for other in scenario.traffic.ships
            ]
        # The tightest of each kind comes last, and stands.
        for is_face, nearest, least_m, warning in sorted(measured, key=lambda one: one[2] - one[1].min_m):
            key = "solid_fenders" if is_face else "min_clearance"
            found.margins[key] = _margin("off the face" if is_face else "off all else", nearest, least_m)
            found.warnings += [warning] if warning else []
        return found

    def easings(self) -> Iterator[Easing]:
        scenario = self.scenario
        if scenario.practice.clearance_B or scenario.port.min_clearance_m:
            key = "port.min_clearance_m" if scenario.port.min_clearance_m else "practice.clearance_B"
            yield Easing(
                {"practice": {"clearance_B": None}, "port": {"min_clearance_m": None}},
                f"the hull cannot keep {metres(clearance(scenario))} clear; there is a plan without {key}",
            )


def _margin(label: str, nearest: Clearance, least_m: float) -> Margin:
    where = f"{metres(nearest.min_m)} from {nearest.obstacle}"
    fault = f"the hull passes {where}, against {metres(least_m)},"
    title = f"Hull {label}, from {nearest.obstacle}"
    return Margin.of(label, title, nearest.min_m - least_m, "m", nearest.t_s, fault).replace(
        text=f"{where} at {nearest.t_s:.1f} s, at least {metres(least_m)}",
        value=metres(nearest.min_m),
        required=f"{metres(least_m)} or more",
    )


@lru_cache(maxsize=4)
def _water_left(scenario: Scenario) -> shapely.Geometry | None:
    """Where the hull may be. The shore is widened only where the domain does not keep it off already."""
    hull, domain, water, usual = scenario.hull, scenario.ship_domain, scenario.water, clearance(scenario)
    window, afar = (
        water.envelope,
        np.append(np.add(scenario.port.berth.point, 4 * hull.half_length), np.zeros(4)),
    )
    if domain.form == "exact" and shapely.contains(
        shapes(domain, afar), shapely.buffer(shapes(hull, afar), usual)
    ):
        if not scenario.alongside:
            return None
        reach = 2 * hull.half_length + math.hypot(hull.half_length, hull.half_breadth) + usual
        window = shapely.Point(scenario.port.berth.point).buffer(reach)
    thinning, around = packing.THINNING_L * scenario.ship.length_m, window.buffer(usual)
    widened = [
        (own.shore & around).simplify(thinning).buffer(_OUTSIDE * own.least_m + thinning, _CHORDS)
        for own in stand_offs(scenario)
    ]
    return water - shapely.union_all(widened)


def _from_ships(p: Fields, step: Step) -> None:
    (ships, fixes, wanted, _), x, least = step.tables, step.x, math.inf
    own = x[NORTH], x[EAST], math.cos(x[PSI]), math.sin(x[PSI]), 0.0, 0.0, 0.0
    for k in range(len(ships)):
        pose = other_ship(ships[k], fixes, x[TIME])
        a = aboard(own, *corner_of(ships[k], pose, 3))
        for i in range(4):
            b = aboard(own, *corner_of(ships[k], pose, i))
            least = min(least, min(hull_gap(p, True, a, b), hull_gap(p, False, a, b)) - wanted[0, k])
            a = b
    step.out[0] = least
