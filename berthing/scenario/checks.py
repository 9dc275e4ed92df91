"""Faults that rule out every plan, found before anything is compiled."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.scenario.clearance import name_at, no_go, shapes, signed_gap
from berthing.scenario.depth.shoals import ShoalError, bar, in_the_way, outgrown, short_of_quay
from berthing.scenario.domain import place
from berthing.scenario.port import Port
from berthing.scenario.scenario import Scenario
from berthing.scenario.shallow_water import check_afloat
from berthing.units import Array, bearing, metres

_STEERING_ROOM_L = 3.5


def check_ends(scenario: Scenario) -> None:
    """Raise InputError with every fault of the first and the last state."""
    if scenario.port.depth_m:
        check_afloat(scenario.ship.draft_m, scenario.port.depth_m)
    _refuse(outgrown(scenario.port, scenario.ship))
    check_positions(scenario.port)
    _refuse(
        _misplaced_start(scenario)
        or _short_of_quay(scenario, scenario.ship.breadth_m)
        or _overlaps_land(scenario)
    )


def _refuse(faults: Sequence[str | ShoalError]) -> None:
    """Raise all of them as one, with the highest tide that any of them asks for."""
    tides = [one.tide_m for one in faults if isinstance(one, ShoalError) and one.tide_m is not None]
    words = "\n".join(map(str, faults))
    if faults:
        raise ShoalError(words, max(tides)) if tides else InputError(words)


def check(scenario: Scenario) -> None:
    """Raise InputError with every fault found."""
    check_ends(scenario)
    try:
        _ = scenario.route  # Raises where no passage is wide enough.
    except InputError:
        if refusal := bar(scenario.port, scenario.ship_domain.abeam_rest):
            raise refusal from None
        raise


def cautions(scenario: Scenario) -> list[str]:
    """What often leaves no feasible plan, or makes one less than it seems."""
    shallow = scenario.ship.cautions_at_depth(scenario.port.depth_m)
    return [*_facing_land(scenario), *shallow, *map(str, _short_of_quay(scenario, 0.0))]


def _short_of_quay(scenario: Scenario, allowed_m: float) -> list[ShoalError]:
    short = scenario.side_to and short_of_quay(scenario.port, scenario.ship, scenario.side_to)
    if not short or short[0] <= allowed_m:
        return []
    return [
        short[1].after(f"alongside: an end of the ship lies {metres(short[0])} off the quay, kept from it by")
    ]


def _facing_land(scenario: Scenario) -> list[str]:
    entrance, reach = scenario.port.entrance, _STEERING_ROOM_L * scenario.ship.length_m
    ahead = shapely.LineString(
        place(np.array([[0.0, 0.0], [reach, 0.0]]), np.array([*entrance.point, entrance.heading]))
    )
    hit = no_go(scenario.port) & ahead
    if hit.is_empty or (scenario.start and scenario.inbound):
        return []
    room = hit.distance(shapely.Point(entrance.point))
    return [
        f"the entrance's heading meets land after {metres(room)}, which"
        " leaves little room to turn at speed; if no plan is found, move or turn port.entrance, or lower its"
        " speed"
    ]


def check_positions(port: Port) -> None:
    """Refuse ends that lie on land, off the chart or on each other."""
    faults: list[str | ShoalError] = []
    for key, pose in (("berth", port.berth), ("entrance", port.entrance)):
        spot = shapely.Point(pose.point)
        if port.chart and not port.chart.shape.contains(spot):
            faults.append(
                f"port.{key} is {port.chart.shape.distance(spot):.0f} m off the chart; "
                "check that its two coordinates are not swapped, or widen port.chart"
            )
        elif cause := in_the_way(port, spot):
            faults.append(cause.after(f"port.{key}, the midship's position, is not in safe water: it is on"))
        elif port.land.intersects(spot):
            way = shapely.get_coordinates(shapely.shortest_line(spot, port.land.boundary))
            faults.append(
                f"port.{key} is on land ({name_at(port, way[0])}); it is the midship's position, "
                f"so move it into the water, which begins {_way(way[1] - way[0])}"
            )
    if math.dist(port.berth.point, port.entrance.point) == 0:
        faults.append("port.entrance is at the berth; put it where the ship enters the port")
    _refuse(faults)


def _misplaced_start(scenario: Scenario) -> list[str]:
    if not scenario.start:
        return []
    point = np.array(scenario.start.point)
    if no_go(scenario.port).intersects(shapely.Point(point)):
        return [f"start is not in free water ({name_at(scenario.port, point)}); check its position"]
    if (point == scenario.goal[:2]).all():
        return ["start is at the goal; put it where the ship sets out from"]
    return []


def _ends(scenario: Scenario) -> dict[str, Array]:
    """The first and the last state, by the key that sets each."""
    first, last = ("port.entrance", "port.berth") if scenario.inbound else ("port.berth", "port.entrance")
    return dict(
        sorted({"start" if scenario.start else first: scenario.initial_state, last: scenario.goal}.items())
    )


def _way(offset: Array) -> str:
    return f"{metres(np.hypot(*offset))} towards {bearing(math.degrees(math.atan2(offset[1], offset[0])))}"


def _overlaps_land(scenario: Scenario) -> list[str | ShoalError]:
    faults: list[str | ShoalError] = []
    blocked = no_go(scenario.port)
    for key, state in _ends(scenario).items():
        outline = shapes(scenario.ship_domain, state)
        if scenario.alongside:
            outline = outline | shapes(scenario.hull, state)
        if not blocked.intersects(outline):
            continue
        gap, point = signed_gap(blocked, outline)
        shift = _clearing_shift(scenario, blocked, state, -gap)
        mend = f"move it {_way(shift)}" if shift is not None else "check its heading, move it to wider water"
        other = "use domain=hull" if np.hypot(*state[3:5]) == 0 else "lower port.passage_width_m"
        if scenario.alongside and key == "port.berth":
            mend, other = "move it along the quay", "raise port.fender_m"
        words = (
            f"{key} is too near {name_at(scenario.port, point)}: "
            f"the ship's domain there overlaps it by {metres(-gap)}; {mend}, or {other}"
        )
        cause = in_the_way(scenario.port, outline)
        faults.append(cause.after(f"{words}. The worst there is") if cause else words)
    return faults


def _clearing_shift(
    scenario: Scenario, blocked: shapely.Geometry, state: Array, depth: float
) -> Array | None:
    """About the shortest move that frees the domain with a little to spare."""
    bearings = state[2] + np.radians(np.arange(0, 360, 15))
    directions = np.stack([np.cos(bearings), np.sin(bearings)], axis=-1)
    spare = 0.04 * scenario.ship.breadth_m
    for distance in (depth + spare) * 1.2 ** np.arange(12):
        moved = np.tile(state, (len(directions), 1))
        moved[:, :2] += distance * directions
        gaps = shapely.length(shapely.shortest_line(blocked, shapes(scenario.ship_domain, moved)))
        if gaps.max() > spare / 2:
            return distance * directions[gaps.argmax()]
    return None
