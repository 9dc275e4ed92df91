"""What the way a port was read has to say about its berth, its entrance and its route."""

import shapely

from berthing.readers.obstacles.request import QUAY_L
from berthing.readers.obstacles.survey import AROUND_WATER, COASTLINE, UNKNOWN, Survey
from berthing.scenario.clearance import name_at, shapes
from berthing.scenario.depth.shoals import in_the_way
from berthing.scenario.scenario import Scenario
from berthing.units import metres


def siting_warnings(scenario: Scenario, survey: Survey) -> list[str]:
    """A berth far from any quay."""
    warnings = []
    port = scenario.port
    known = [obstacle.shape for obstacle in port.obstacles if obstacle.name != UNKNOWN]
    if known and not survey.open_water:
        gap = shapely.distance(known, shapely.Point(port.berth.point)).min()
        if gap > QUAY_L * scenario.ship.length_m:
            warnings.append(
                f"the berth is {metres(gap)} from the nearest quay or other obstacle; check its position and"
                " the land's, or set port.open_water=true if that is meant"
            )
    return warnings


def explained_fault(scenario: Scenario, survey: Survey, fault: str) -> str:
    """The fault, or in its place the misreading that more likely causes it."""
    if survey.fault:
        return fault
    port = scenario.port
    ends = {"berth": scenario.at_berth, "entrance": scenario.at_entrance}
    pins = [mark for mark in survey.marks if mark.role == "point"]
    mend = "if it only labels the place, delete it, or leave it out with port.drop"
    for key, state in ends.items():
        spot, domain = shapely.Point(state[:2]), shapes(scenario.ship_domain, state)
        for pin in (pin for pin in pins if pin.geometry.intersects(shapely.convex_hull(domain))):
            what = f"'{pin.name}' is a pin (a single point), which is read as a pile; {mend}"
            if pin.geometry.intersects(spot):
                return f"port.{key} is on an obstacle: {what}"
            fault += f"\n{what}" * (pin.name in fault and what not in fault)
    ashore = all(port.land.intersects(shapely.Point(state[:2])) for state in ends.values())
    if not ashore or port.nautical or any(in_the_way(port, shapely.Point(end[:2])) for end in ends.values()):
        return fault
    names = dict.fromkeys(name_at(port, state[:2]) for state in ends.values())
    both = f"port.berth and port.entrance both lie on what is read as land ({' and '.join(names)})"
    if AROUND_WATER in names:
        return f"{both}. Are the polygons land after all? Then leave port.shapes out"
    if COASTLINE in names:
        return f"{both}. Does the line run the wrong way? Land belongs on its left, so turn it round"
    return (
        f"{both}. Are those shapes water? If the file draws the water, set port.shapes=water; if it draws"
        " both, pick the land with port.layer, port.keep or port.drop"
    )
