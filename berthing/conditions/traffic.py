"""The ship's domain and its hull keep clear of other ships, which follow their timed tracks."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any

import numpy as np
import shapely

from berthing.conditions import packing
from berthing.conditions.clearance import Clearance, found_by_outline
from berthing.conditions.condition import TIME, Condition, Easing, Finding, Sampling, Step, Term
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, U, V
from berthing.kernels.outline import aboard, corner_of, domain_gap, hull_gap, other_ship, place_domain
from berthing.scenario.approach import Placed, closest_approach
from berthing.scenario.clearance import shapes
from berthing.scenario.domain import Domain, place
from berthing.scenario.scenario import Scenario
from berthing.scenario.traffic import OtherShip
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array


class Traffic(Condition):
    def terms(self, sampling: Sampling) -> Iterator[Term]:
        figures, corners = packing.domain(self.scenario, self.scenario.ship_domain, sampling)
        tables = *packing.other_ships(self.scenario), corners
        yield Term("traffic", _margin, figures, tables, reads=(NORTH, EAST, PSI, U, V, TIME))

    def check(self, schedule: Schedule, track: Track) -> Finding:
        measure = partial(clearance_from_ships, self.scenario, track=track)
        return found_by_outline(self.scenario, measure, "to traffic")

    def refusals(self) -> Iterator[str]:
        own = shapes(self.scenario.ship_domain, self.scenario.initial_state)
        for other in self.scenario.traffic.ships:
            corners = place(other.corners, other.poses(np.zeros(1))[0])
            if shapely.Polygon(corners).intersects(own):
                yield f"traffic: {other.name} is inside the ship's domain at t = 0; move or delay its track"

    def easings(self) -> Iterator[Easing]:
        yield Easing({"traffic": {"ships": ()}}, "other ships are in the way; there is a plan without them")

    def continued(self, schedule: Schedule, track: Track, t_s: float) -> dict[str, Any]:
        ships = [
            ship.replace(track=[fix.replace(t_s=fix.t_s - t_s) for fix in ship.track])
            for ship in self.scenario.traffic.ships
        ]
        return {"traffic": {"ships": ships}}


def clearance_from_ships(scenario: Scenario, outline: Domain, track: Track) -> Clearance | None:
    """The closest that an outline comes to another ship."""
    return min((clearance_from_ship(other, outline, track) for other in scenario.traffic.ships), default=None)


def clearance_from_ship(other: OtherShip, outline: Domain, track: Track) -> Clearance:
    hull, placed = shapely.Polygon(other.corners), partial(_seen_from, other, outline, track)
    closest = closest_approach(outline, placed, float(track.t[-1]), hull, float(track.t[1]))
    point = place(closest.point[None], other.poses(np.array(closest.t)))[0]
    return Clearance.at(track, closest, other.name, point)


def _seen_from(other: OtherShip, outline: Domain, track: Track, t: Array) -> Placed:
    """The outline in the frame of another ship, in which that one stands still."""
    states, frames = track.states_at(t), other.poses(t)
    poses = states[..., :3] - frames
    poses[..., :2] = place(poses[..., None, :2], frames * [0, 0, -1])[..., 0, :]
    return Placed(poses, outline.semi_axes(states))


def _margin(p: Fields, step: Step) -> None:
    (ships, fixes, corners, _), d, least = step.tables, place_domain(p, step.x), inf
    for ship in ships:
        pose = other_ship(ship, fixes, step.x[TIME])
        # Its sides alone would not tell that the domain lies wholly inside it.
        x, y = aboard((*pose, 0.0, 0.0, 0.0), d[0], d[1])
        if abs(x) < ship[2] and abs(y) < ship[3]:
            least = min(least, max(abs(x) - ship[2], abs(y) - ship[3]) - d[6])
        a = aboard(d, *corner_of(ship, pose, 3))
        for i in range(4):
            b = aboard(d, *corner_of(ship, pose, i))
            least = min(least, domain_gap(p, corners, d, a, b))
            if p.alongside:
                least = min(least, hull_gap(p, True, a, b), hull_gap(p, False, a, b))
            a = b
    step.out[0] = least
