"""A port's obstacles, depth and berth from its nautical charts."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.depth.reading import read_water, usable, window_round
from berthing.readers.depth.request import DepthRequest, Reader
from berthing.readers.nautical.berths import named_berths, pick
from berthing.readers.nautical.cells import Cell, open_cells
from berthing.readers.nautical.overlay import Overlay, overlay, shares
from berthing.readers.nautical.safe_water import Objects, bands_of, safe_water, spaced, standing_out, thinned
from berthing.readers.nautical.stand_off import stand_off
from berthing.readers.obstacles.request import Site
from berthing.readers.obstacles.survey import Survey, obstacles_of
from berthing.record import Bearing, Record
from berthing.scenario.depth.needs import DepthKeys
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import UNSAFE, NauticalChart, Needs
from berthing.scenario.port import Chart, Pose
from berthing.scenario.ship import Ship
from berthing.units import Array, bearing

# How far the saved drawing strays, in ship lengths: land and structures, and depth areas.
_FINE_L, _COARSE_L = 0.003, 0.02
# One sounding is kept for the drawing in each square of this many ship lengths.
_SOUNDINGS_L = 0.7
_COMMONEST = 8
# Nearly every harbour's cell has these, so converted layers without them are probably not the whole cell.
_EXPECTED = ("LNDARE", "SLCONS", "SOUNDG", "OBSTRN", "WRECKS", "UWTROC", "PILPNT", "MORFAC")


class BerthName(Record):
    name: str | None = None
    heading_deg: Bearing | None = None


def read_charts(
    paths: list[Path],
    fields: Mapping[str, Any],
    request: DepthRequest,
    ship: Ship,
    widths: tuple[float, float],
) -> tuple[dict[str, Any], Survey]:
    """The keys that charts settle of a port's `fields`, and all that is not safe water for this ship.

    `widths` are those that lines and points are given.
    """
    if (origin := request.origin) is None:
        raise InputError("port: a nautical chart needs the entrance as lat and lon, or port.origin")
    entrance, given = Pose.parse(fields.get("entrance", {}), "port.entrance"), fields.get("berth", {})
    given = given if isinstance(given, dict) else {"name": given}
    berth = (Pose if {"north_m", "east_m"} & given.keys() else BerthName).parse(given, "port.berth")
    keys = DepthKeys.of(fields)
    needs = Needs(depth_m=keys.needed_m(ship.draft_m), air_draft_m=ship.air_draft_m)
    with open_cells(paths) as cells:
        shared = shares(cells, origin)
        covered = shapely.union_all([share for _, share in shared])
        _check_covered("entrance", np.array(entrance.point), covered, cells, origin)
        berths = named_berths(shared, origin)
        if isinstance(berth, Pose):
            mark = np.array(berth.point)
        else:
            named = pick(berths, berth.name)
            mark = origin.to_local(named.lon, named.lat)
        _check_covered("berth", mark, covered, cells, origin)
        chart = Chart.of(fields) or window_round(np.array([mark, entrance.point]), ship.length_m, covered)
        laid = overlay(shared, origin, chart.shape)
        notes, warnings = _account(laid, cells)
    site = Site((mark[0], mark[1]), entrance.point, ship.length_m, chart)
    reader = Reader(request, site, notes, warnings)
    water = read_water(reader, needs.depth_m, bands_of(laid), np.reshape(laid.soundings, (-1, 3)))
    objects = standing_out(laid, water.resurveyed)
    safe = safe_water(water, objects, needs, *widths)
    if not isinstance(berth, Pose):
        marks = np.array([mark, *(origin.to_local(one.lon, one.lat) for one in berths)])
        berth = _at_quay(marks, berth, entrance, _shore(objects, widths[0]), safe, ship)
        lon, lat = origin.to_lonlat(berth.point)
        notes.append(
            f"{named} is taken as lat {lat:.6f}, lon {lon:.6f}, heading {bearing(berth.heading_deg)}"
        )
    depth_m, safe = water.depth_near(berth.point, safe, ship.length_m / 2), usable(safe, ship)
    nautical = NauticalChart(
        cells=tuple(map(str, laid.cells)),
        needs=needs,
        line_width_m=widths[0],
        point_width_m=widths[1],
        thinning_m=_COARSE_L * ship.length_m,
        objects=thinned(objects, _FINE_L * ship.length_m, _COARSE_L * ship.length_m),
        soundings_m=spaced(laid.soundings, _SOUNDINGS_L * ship.length_m),
        berths=berths,
    )
    depth_m, assumed = keys.settled(ship.draft_m, depth_m)
    survey = Survey(
        tuple(obstacles_of(UNSAFE, chart.shape - safe)), chart, (*notes, *assumed), tuple(warnings)
    )
    return {"depth_m": depth_m, "berth": berth, "nautical": nautical, "depths": water.depths}, survey


def _check_covered(
    key: str, point: Array, covered: shapely.Geometry, cells: list[Cell], origin: Origin
) -> None:
    if covered.dwithin(shapely.Point(point), 1.0):
        return
    lon, lat = origin.to_lonlat(point)
    nearest = min(
        cells, key=lambda cell: np.nan_to_num(cell.coverage.distance(shapely.Point(lon, lat)), nan=1e3)
    )
    west, south, east, north = nearest.coverage.bounds
    raise InputError(
        f"port.{key} (lat {lat:.4f}, lon {lon:.4f}) is outside the charts' coverage. The nearest,"
        f" {nearest.name}, lies within lat {south:.4f} to {north:.4f} and lon {west:.4f} to {east:.4f}; check"
        " the position and its signs, or add the cell that covers it"
    )


def _shore(objects: Objects, line_width_m: float) -> shapely.Geometry:
    built = [shape for meant, shape in objects if meant.kind in ("land", "structure") and shape.length]
    return shapely.union_all(
        [one if one.area else one.buffer(line_width_m / 2, cap_style="square") for one in built]
    )


def _at_quay(
    marks: Array,
    berth: BerthName,
    entrance: Pose,
    shore: shapely.Geometry,
    safe: shapely.Geometry,
    ship: Ship,
) -> Pose:
    if not (pose := stand_off(marks, berth.heading_deg, np.array(entrance.point), shore, safe, ship)):
        raise InputError(
            f"port.berth: the chart shows no straight quay for this ship at '{berth.name}'"
            f"{'' if berth.heading_deg is None else ' along that heading'}; give the berth's lat, lon and"
            " heading_deg"
        )
    return pose


def _counted(counts: Counter[str]) -> str:
    listed = ", ".join(f"{name} {count}" for name, count in counts.most_common(_COMMONEST))
    return listed + (f" and {len(counts) - _COMMONEST} more classes" if len(counts) > _COMMONEST else "")


def _account(laid: Overlay, cells: list[Cell]) -> tuple[list[str], list[str]]:
    """Notes on what was left out, and warnings of what may be missing."""
    notes, warnings = [], []
    for cell in laid.cells:
        classless = Counter(
            one.acronym for one in cell.others() if one.shape and "OBJL" not in one.attributes
        )
        if classless:
            warnings.append(
                f"{cell.name} has layers of no known S-57 class, which are not avoided"
                f" ({_counted(classless)}); list any obstacles in port.obstacles, as files of their own"
            )
        if others := Counter(one.acronym for one in cell.others()) - classless:
            notes.append(
                f"{cell.name}: {others.total()} objects that stop no ship left out ({_counted(others)})"
            )
        if said := list(dict.fromkeys(cell.complaints)):
            warnings.append(f"{cell.name} may not have been read whole: GDAL says '{said[0]}' ({len(said)})")
        if not cell.native and (missing := [name for name in _EXPECTED if not cell.features(name)]):
            warnings.append(
                f"{cell.name} has no {', '.join(missing)}; if the cell has any, convert those layers too,"
                " or the plan will not avoid them"
            )
    if unused := len(cells) - len(laid.cells):
        notes.append(f"cells away from the port, or under better ones, left out ({unused})")
    if laid.shapeless:
        warnings.append(f"charted objects without a position are not avoided ({_counted(laid.shapeless)})")
    return notes, warnings
