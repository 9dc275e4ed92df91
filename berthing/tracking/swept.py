"""The water that the hull covers in a set of runs, and how hard the actuators work."""

import math
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import shapely

from berthing.kernels.layout import PSI, U
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.nautical import UNSAFE
from berthing.scenario.port import Port
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship
from berthing.simulation.schedule import Track

# The inner envelope holds this share of the runs.
_SHARE = 0.95
# Poses are dropped while the hull's corners stay this near their chords, which is 10 cm for a 150 m ship, and
# it turns by no more than this.
_TOLERANCE_L, _MOST_TURN = 1 / 1500, math.radians(3)
# A control within this share of a limit is at it.
_AT_LIMIT = 0.99


@dataclass(frozen=True)
class SweptArea:
    """Areas in (north, east). `envelope` holds every run, and `envelope_95` all but the widest 5% of them.

    `clearances` has a row for each obstacle, nearest first, as in `clearances.csv`.
    """

    envelope: shapely.Geometry
    envelope_95: shapely.Geometry
    clearances: pd.DataFrame


def swept_area(scenario: Scenario, tracks: Sequence[Track], threads: int = 1) -> SweptArea:
    """The runs that are left out of `envelope_95` are those that cover most water outside the typical run."""
    with ThreadPoolExecutor(threads) as pool:
        areas = np.array(list(pool.map(partial(swept_by, scenario.ship), tracks)))
    kept = math.ceil(_SHARE * len(areas) - 1e-9)
    if kept < len(areas):
        typical = areas[_most_central(tracks)]
        areas = areas[np.argsort(shapely.area(shapely.difference(areas, typical)), kind="stable")]
    inner = shapely.union_all(areas[:kept])
    whole = shapely.union_all([inner, *areas[kept:]])
    return SweptArea(whole, inner, _clearances(scenario.port, whole, inner))


def swept_by(ship: Ship, track: Track) -> shapely.Geometry:
    """The union of the convex hulls of the ship's outline at successive poses.

    One hull would fill the waist that a turning ship leaves at its pivot point, so it is cut in two there.
    """
    corners, half = hull_corners(ship), ship.outline_length_m / 2
    poses = track.states[_key_poses(place(corners, track.states), track.states[:, PSI], ship), :U]
    moves = np.diff(poses, axis=0)
    sway = place(moves[:, None, :2], (poses[:-1] + moves / 2) * [0, 0, -1])[:, 0, 1]
    cut = np.abs(sway) < half * np.abs(moves[:, PSI])
    pivots = np.divide(-sway, moves[:, PSI], out=np.full(len(moves), -half), where=cut)
    fore, aft = np.tile(corners, (2, len(moves), 1, 1))
    fore[:, corners[:, 0] < 0, 0] = aft[:, corners[:, 0] > 0, 0] = pivots[:, None]
    # The two halves overlap a little, or rounding would leave slivers between them.
    aft[:, corners[:, 0] > 0, 0] += _TOLERANCE_L * ship.length_m
    fore, aft = (np.hstack([place(part, poses[:-1]), place(part, poses[1:])]) for part in (fore, aft))
    return shapely.union_all(shapely.convex_hull(shapely.linestrings(np.vstack([fore, aft[cut]]))))


def _key_poses(corners: np.ndarray, psi: np.ndarray, ship: Ship) -> np.ndarray:
    """The samples between which the motion is as good as straight, by halving each stretch until it is."""
    kept, points = np.array([0, len(psi) - 1]), corners[:-1] @ [1, 1j]
    while True:
        first, last = kept[:-1], kept[1:]
        starts, ends = (np.repeat(corners[i] @ [1, 1j], last - first, axis=0) for i in (first, last))
        offsets, chords = points - starts, ends - starts
        shares = ((offsets * chords.conj()).real / (np.abs(chords) ** 2 + 1e-30)).clip(0, 1)
        strays = np.maximum.reduceat(np.abs(offsets - shares * chords).ravel(), points.shape[1] * first)
        bent = (strays > _TOLERANCE_L * ship.length_m) | (np.abs(psi[last] - psi[first]) > _MOST_TURN)
        if not len(middles := ((first + last) // 2)[bent & (last - first > 1)]):
            return kept
        kept = np.sort(np.append(kept, middles))


def _most_central(tracks: Sequence[Track]) -> int:
    """The run that stays nearest to the median position."""
    t = np.linspace(0, max(track.t[-1] for track in tracks), 100)
    points = np.array([track.states_at(t)[:, :2] for track in tracks])
    return int(((points - np.median(points, axis=0)) ** 2).sum(axis=(1, 2)).argmin())


def _clearances(port: Port, whole: shapely.Geometry, inner: shapely.Geometry) -> pd.DataFrame:
    things = [(one.name or f"obstacle {i + 1}", one.shape) for i, one in enumerate(port.obstacles)]
    if port.nautical:
        things = [thing for thing in things if thing[0] != UNSAFE] + _charted(port, whole, inner)
    if port.chart:
        things.append(("the chart's edge", port.chart.shape.exterior))
    shapes = np.array([shape for _, shape in things], object)
    lines, inner_lines = (_shortest_lines(area, shapes) for area in (whole, inner))
    points = shapely.get_coordinates(lines)[1::2]
    table = {
        "obstacle": [name for name, _ in things],
        "least_m": shapely.length(lines),
        "least_95_m": shapely.length(inner_lines),
        "north_m": points[:, 0],
        "east_m": points[:, 1],
    }
    return pd.DataFrame(table).sort_values("least_m", kind="stable", ignore_index=True)


def _charted(port: Port, *areas: shapely.Geometry) -> list[tuple[str, shapely.Geometry]]:
    """A nautical chart's obstacles under the names of its objects, each name once.

    The objects are thinned, so each also takes the points of the exact obstacles that are nearest the areas.
    """
    chart, shapes = port.nautical, defaultdict(list)
    assert chart
    solid = [chart.footprint(one) for one in chart.stopping() if one.kind != "depth"]
    # Soundings or a survey may show a part of a charted shoal to be safe, and its edge may lie on a quay.
    shoals = port.land - shapely.union_all(solid).buffer(chart.thinning_m)
    for one in chart.stopping():
        if (shape := chart.footprint(one) & shoals if one.kind == "depth" else chart.footprint(one)).area:
            shapes[one.name].append(shape)
    exact = np.array([one.shape for one in port.obstacles if one.name == UNSAFE], object)
    nearest = [shapely.get_coordinates(_shortest_lines(area, exact))[1::2] for area in areas]
    for point in np.unique(np.vstack(nearest), axis=0):
        shapes[port.name_of(UNSAFE, point)].append(shapely.Point(point))
    return [(name, shapely.GeometryCollection(own)) for name, own in shapes.items()]


def _shortest_lines(area: shapely.Geometry, shapes: np.ndarray) -> np.ndarray:
    """From the area to each shape. GEOS uses an index only on prepared lines, which miss what lies inside."""
    edge = area.boundary
    shapely.prepare([edge, area])
    lines, met = shapely.shortest_line(edge, shapes), shapely.intersects(area, shapes)
    lines[met] = shapely.shortest_line(area, shapes[met])
    return lines


def saturation(scenario: Scenario, tracks: Sequence[Track]) -> pd.DataFrame:
    """For each control that has a limit, its share of time there over all runs, and in the worst run.

    A drive at rest is at no limit, a direction that turns all round has none, and a telegraph's is full.
    """
    actuation, rows = scenario.actuation, []
    for i, (control, (low, high)) in enumerate(zip(actuation.controls, actuation.limits().T, strict=True)):
        if control.fixed or control.all_round:
            continue
        if control.is_engine and (steps := scenario.practice.telegraph):
            low, high = steps[-1] * low, steps[-1] * high
        middle = (low + high) / 2 if control.law == "direction" else actuation.idle[i]
        least, most = (middle + _AT_LIMIT * (end - middle) for end in (low, high))
        at_limit = [
            ((actual <= least) & (low < middle)) | ((actual >= most) & (high > middle))
            for actual in (track.actuators[:, i] for track in tracks)
        ]
        rows.append((control.key, np.concatenate(at_limit).mean(), max(run.mean() for run in at_limit)))
    return pd.DataFrame(rows, columns=["control", "share_at_limit", "worst_run_share"])
