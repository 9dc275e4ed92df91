"""The line from each tug's place on the hull, along its bearing, keeps clear of land and of other ships."""

from collections.abc import Iterator
from math import cos, inf, sin, sqrt

import numpy as np
import shapely

from berthing.conditions import packing
from berthing.conditions.condition import TIME, Condition, Easing, Finding, Margin, Sampling, Step, Term
from berthing.kernels.layout import EAST, NORTH, PSI, SETTINGS, Fields, Floats, U, V
from berthing.kernels.outline import other_ship, through_water
from berthing.kernels.shore import E0, E1, FIRST, LAST, N0, N1, SKIP, nearest_edge, nearest_on_segment
from berthing.scenario.actuation import Mounted
from berthing.scenario.boats import closed_to_boats
from berthing.scenario.clearance import gaps, name_at, signed_gap
from berthing.scenario.domain import place
from berthing.simulation.schedule import Schedule, Track
from berthing.simulation.stowing import is_stowed, stowed_above
from berthing.units import Array, metres

# A boat's far end moves quickly, so the search keeps this share of its reach more than the usual margin.
_SPARE = 0.01
# The exact check first looks at one step in this many.
_STRIDE = 16


class BoatRoom(Condition):
    def terms(self, sampling: Sampling) -> Iterator[Term]:
        scenario, boats = self.scenario, self.scenario.actuation.boats
        columns = [SETTINGS + (boat.angle or 0) for boat in boats]
        table = np.array(
            [
                [
                    boat.actuator.x_m,
                    boat.actuator.y_m,
                    boat.actuator.reach,
                    column,
                    stowed_above(scenario, boat),
                ]
                for boat, column in zip(boats, columns, strict=True)
            ]
        )
        (figures, field), reach = packing.water(scenario), table[:, 2].max()
        figures |= {"horizon": sampling.horizon, "seconds": self.time_scale}
        speeds = (U, V) * bool(np.isfinite(table[:, 4]).any())
        water = shapely.box(*scenario.water.buffer(2 * reach, 1).bounds) - closed_to_boats(scenario)
        around = {"boats": (_from_land, packing.shore(water, scenario.ship.length_m))}
        if scenario.traffic.ships:
            around["boats_and_traffic"] = _from_ships, packing.other_ships(scenario)
        for name, (function, tables) in around.items():
            yield Term(
                name,
                function,
                figures,
                (table, *tables, field),
                reads=(NORTH, EAST, PSI, *speeds, *columns, *[TIME] * (function is _from_ships)),
                groups=len(boats),
                spare=_SPARE * reach,
            )

    def check(self, schedule: Schedule, track: Track) -> Finding:
        scenario, margins = self.scenario, {}
        closed = closed_to_boats(scenario)
        shapely.prepare(closed)
        for boat in scenario.actuation.boats:
            stowed = is_stowed(scenario, boat, track.states)
            if not len(steps := np.flatnonzero(~(stowed[:-1] & stowed[1:]))):
                continue
            ends, found = self._ends(boat, track)[steps], []
            if not closed.is_empty:
                gap, k, point = _least_gap(closed, ends)
                found.append((gap, k, name_at(scenario.port, point)))
            for other in scenario.traffic.ships:
                frames = other.poses(track.t[steps[:, None] + [0, 1]])
                seen = place(ends - frames[..., None, :2], frames * [0, 0, -1])
                hull = shapely.Polygon(other.corners)
                found.append((*_least_gap(hull, seen)[:2], other.name))
            if found:
                gap, k, what = min(found)
                k = steps[k]
                words = f"{metres(gap)} from {what} at {track.t[k]:.1f} s"
                margins[f"room_{boat.name}"] = Margin(
                    label="tug's room",
                    text=f"{boat.name}: {words}",
                    title=f"Room for tug {boat.name}, from {what}",
                    value=metres(gap),
                    required="over 0",
                    least=gap,
                    unit="m",
                    t_s=track.t[k],
                    fault=None
                    if gap > 0
                    else f"tug {boat.name} or its line meets {what} at {track.t[k]:.1f} s",
                )
        return Finding(margins)

    def _ends(self, boat: Mounted, track: Track) -> Array:
        """[step, its beginning and its end, the line's root and its tip, (north, east)]."""
        assert boat.angle is not None
        bearings = track.actuators[:, boat.angle]
        # A boat with no rate keeps its bearing through a step, and is then at the next at once.
        later = bearings[1:] if self.scenario.actuation.controls[boat.angle].rate else bearings[:-1]
        pairs, poses = np.column_stack([bearings[:-1], later]), track.states[:, :3]
        lines = np.stack([np.cos(pairs), np.sin(pairs)], axis=-1)[..., None, :] * [[0], [boat.actuator.reach]]
        root = np.array([boat.actuator.x_m, boat.actuator.y_m])
        return place(root + lines, np.stack([poses[:-1], poses[1:]], axis=1))

    def refusals(self) -> Iterator[str]:
        from berthing.simulation.trim import first_sample

        still = Track(np.array([0.0, 1e-6]), np.tile(first_sample(self.scenario), (2, 1)))
        for margin in self.check(Schedule(1e-6, 1.0, still.actuators), still).margins.values():
            if margin.fault:
                yield (
                    f"{margin.fault.removesuffix(' at 0.0 s')} at the start, on every bearing that it"
                    " may take;"
                    " give it the other side or mode, or a shorter reach_m"
                )

    def easings(self) -> Iterator[Easing]:
        tugs = {
            name: tug.replace(reach_m=tug.reach / 100) if tug.reach else tug
            for name, tug in self.scenario.tugs.items()
        }
        yield Easing({"tugs": tugs}, "the tugs' boats lack room; there is a plan if they take up none")


def _least_gap(blocked: shapely.Geometry, ends: Array) -> tuple[float, int, Array]:
    """The least distance of the area that a line sweeps in each step, that step, and the obstacle's point.

    Steps are left out where the line is too far off, by how far its ends have moved since it was measured.
    """
    measured = np.arange(len(ends)) // _STRIDE * _STRIDE
    coarse = gaps(blocked, shapely.linestrings(ends[::_STRIDE, 0]))
    moved = np.linalg.norm(ends - ends[measured, :1], axis=-1).max(axis=(1, 2))
    bound = coarse[measured // _STRIDE] - moved
    # Once the line is clear, its least distance is wanted only to a centimetre.
    near = np.union1d(np.flatnonzero(bound <= max(coarse.min() - 0.01, 0.0)), [coarse.argmin() * _STRIDE])
    swept = shapely.convex_hull(shapely.multipoints(ends[near].reshape(len(near), 4, 2)))
    distances = gaps(blocked, swept)
    nearest = np.flatnonzero(distances == distances.min())
    # Of the steps that touch, a sample tells the deepest.
    found = [(*signed_gap(blocked, swept[i]), near[i]) for i in nearest[:: len(nearest) // _STRIDE + 1]]
    gap, point, step = min(found, key=lambda own: own[0])
    return gap, int(step), point


def _line(boat: Floats, x: Floats) -> tuple[float, float, float, float]:
    """The (north, east) of a line's root, and the way from there to its tip."""
    c, s, bearing = cos(x[PSI]), sin(x[PSI]), x[PSI] + x[int(boat[3])]
    north, east = x[NORTH] + boat[0] * c - boat[1] * s, x[EAST] + boat[0] * s + boat[1] * c
    return north, east, boat[2] * cos(bearing), boat[2] * sin(bearing)


def _square(x0: float, y0: float, x1: float, y1: float) -> float:
    x, y = nearest_on_segment(x0, y0, x1, y1)
    return x * x + y * y


def _unless_stowed(p: Fields, step: Step, i: int) -> None:
    """A boat that lacks room is mended by more of it, or by the speed at which it needs none."""
    above = step.tables[0][i, 4]
    if above < inf and step.out[i] < p.horizon:
        u, v = through_water(p, step.tables[3], step.x)
        step.out[i] = max(step.out[i], p.seconds * (sqrt(u * u + v * v) - above))


def _from_land(p: Fields, step: Step) -> None:
    """The distance from the shore. For a line that crosses it, minus the depth in land of the part beyond."""
    boats, nodes, edges, _ = step.tables
    for i in range(len(boats)):
        if step.known >= 0 and step.known != i:
            continue
        north, east, dn, de = _line(boats[i], step.x)
        node, least, enters, leaves = 0, p.horizon**2, inf, inf
        while node < len(nodes):
            box = nodes[node]
            dx = max(box[N0] - north - max(dn, 0.0), north + min(dn, 0.0) - box[N1], 0.0)
            dy = max(box[E0] - east - max(de, 0.0), east + min(de, 0.0) - box[E1], 0.0)
            if not dx * dx + dy * dy <= least:
                node = int(box[SKIP])
                continue
            for edge in edges[int(box[FIRST]) : int(box[LAST])]:
                x0, y0, x1, y1 = edge[N0] - north, edge[E0] - east, edge[N1] - north, edge[E1] - east
                side0, side1 = dn * y0 - de * x0, dn * y1 - de * x1
                share = (x0 * y1 - x1 * y0) / (side1 - side0)
                if (side0 > 0) != (side1 > 0) and 0 <= share <= 1:
                    enters, leaves = min(enters, share), min(leaves, max(enters, share))
                least = min(least, _square(x0, y0, x1, y1), _square(x0 - dn, y0 - de, x1 - dn, y1 - de))
                least = min(least, _square(-x0, -y0, dn - x0, de - y0))
            node += 1
        step.out[i] = sqrt(least)
        if enters < inf:
            share = 1.0 if leaves == inf else (enters + leaves) / 2
            step.out[i] = -nearest_edge(nodes, edges, north + share * dn, east + share * de, 0)[0]
        _unless_stowed(p, step, i)


def _from_ships(p: Fields, step: Step) -> None:
    """The widest separation along the line's normal or an axis of the other ship."""
    boats, ships, fixes, _ = step.tables
    for i in range(len(boats)):
        north, east, dn, de = _line(boats[i], step.x)
        step.out[i] = inf
        for ship in ships:
            n, e, c, s = other_ship(ship, fixes, step.x[TIME])
            n, e, dx, dy = north + dn / 2 - n, east + de / 2 - e, dn * c + de * s, de * c - dn * s
            x, y = n * c + e * s, e * c - n * s
            across = (abs(x * dy - y * dx) - ship[2] * abs(dy) - ship[3] * abs(dx)) / boats[i, 2]
            gap = max(across, abs(x) - abs(dx) / 2 - ship[2], abs(y) - abs(dy) / 2 - ship[3])
            step.out[i] = min(step.out[i], gap)
        _unless_stowed(p, step, i)
