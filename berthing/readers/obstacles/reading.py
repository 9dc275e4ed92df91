"""A port's obstacles from its geographic files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from berthing.readers.obstacles.notices import Notice, in_the_water
from berthing.readers.obstacles.placement import NEIGHBOURING
from berthing.readers.obstacles.request import ObstacleFile, Site
from berthing.readers.obstacles.selection import Files, Selection, Shape, read_files
from berthing.readers.obstacles.shore import LONG_L, Shore
from berthing.readers.obstacles.survey import UNKNOWN, Mark, Role, Survey, obstacles_of, widened
from berthing.readers.obstacles.waters import (
    bounds_land,
    doubt_water,
    is_bank,
    is_water,
    settle_water,
    shore_of,
)
from berthing.readers.shapes.features import parts
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart, Obstacle

# What stands out of the land by less than this many ship lengths only edges it.
_EDGING_L = 2e-3
# What is mapped within this many metres of a bridge's line may stand on its deck.
_ON_BRIDGE_M = 15.0


def read_obstacles(
    files: Path | Sequence[ObstacleFile], origin: Origin | None, site: Site | None = None, **reading: Any
) -> Survey:
    """The survey of some sources, or of one file and its `ObstacleKeys`. Both widths must be set."""
    sources = [ObstacleFile(file=files, **reading)] if isinstance(files, Path) else files
    return survey_files(read_files(sources), origin, site or Site())


def survey_files(files: Files, origin: Origin | None, site: Site) -> Survey:
    selection = Selection(origin, site)
    selection.read(files)
    chart, gaps = _chart(selection.charts)
    if selection.site.chart is None:
        selection.site = replace(selection.site, chart=chart)
    settle_water(selection)
    shore, name = shore_of(selection)
    solid = _solid(selection, shore)
    used = [*solid, *filter(is_water, selection.shapes)]
    for file in dict.fromkeys(shape.source.file for shape in used):
        doubts = (shape.doubt for shape in used if shape.doubt and shape.source.file == file)
        selection.warn(file.name, list(dict.fromkeys(doubts)))
    fault = doubt_water(selection, shore)
    obstacles = [one for shape in solid for one in _obstacles(shape, selection)]
    if shore:
        obstacles += obstacles_of(name, shore.land)
        source = next(shape.source for shape in selection.shapes if bounds_land(shape) or is_bank(shape))
        for line in parts(shore.dangling):
            obstacles += _obstacles(
                Shape("a branch of the shore", line, "plain", None, False, source), selection
            )
    unknown = shapely.union_all(
        [shore.unknown if shore else None, gaps if selection.site.chart == chart else None]
    )
    if not unknown.is_empty:
        obstacles += obstacles_of(UNKNOWN, unknown)
    _doubt_long_lines(selection, solid, shore)
    window = site.track.buffer(NEIGHBOURING * site.near_m).envelope
    return Survey(
        tuple(obstacles),
        chart,
        (*selection.counted(), *selection.notes),
        tuple(selection.warnings),
        tuple(selection.marks),
        fault=fault,
        notices=in_the_water(selection.noticed, obstacles, window),
    )


def _chart(charts: list[Chart]) -> tuple[Chart | None, shapely.Geometry | None]:
    """The rectangle round the files' own charts, and what of it none of them covers."""
    if len(charts) < 2:
        return next(iter(charts), None), None
    south, west, north, east = shapely.total_bounds([chart.shape for chart in charts])
    whole = Chart(north_m=(south, north), east_m=(west, east))
    # Each chart was shrunk a little to stand north up, which parts tiles that meet.
    grown = [chart.shape.buffer(2e-3 * chart.shape.length, join_style="mitre") for chart in charts]
    return whole, whole.shape - shapely.union_all(grown)


def _solid(selection: Selection, shore: Shore | None) -> list[Shape]:
    """The shapes that are obstacles in themselves."""
    if shore:
        shapely.prepare([shore.land, shore.water])
    bridges = [shape for notice, shape in selection.noticed if notice.deck]
    decks = shapely.union_all(shapely.buffer(bridges, _ON_BRIDGE_M, quad_segs=2))
    shapely.prepare(decks)
    solid = []
    for shape in (shape for shape in selection.shapes if not bounds_land(shape)):
        file, geometry = shape.source.file.name, shape.geometry
        pieces = _afloat(shape, shore, selection.site) if shore and shape.from_osm else [geometry]
        minor = shape.from_osm and shape.meaning in ("plain", "land use") and not geometry.area
        if shape.meaning == "water":
            why = "features tagged as water"
        elif not pieces:
            selection.counts[file, "features on land skipped"] += 1
            continue
        elif minor and bridges and shapely.covers(decks, pieces).all():
            why = "lines and points on bridges"
        elif shore and shape.meaning == "land use":
            why = "roads and areas of land use"
            selection.noticed.append((Notice("notice", f"{shape.name} (tagged {shape.tag})"), geometry))
        else:
            solid += [replace(shape, geometry=piece) for piece in pieces]
            continue
        selection.counts[file, f"{why} skipped"] += 1
        selection.marks.append(Mark("skipped", shape.name, geometry))
    return solid


def _afloat(shape: Shape, shore: Shore, site: Site) -> list[shapely.Geometry]:
    """What of a shape stands in the water. The line of a quay along the shore would be widened into it."""
    geometry = shape.geometry
    if not shore.water.dwithin(geometry, (shape.width_m or 0.0) / 2):
        return []
    if geometry.area or shape.width_m:
        return [geometry]
    pieces = [geometry] if geometry.is_closed else parts(geometry & shore.water)
    corners = [
        shapely.points(shapely.get_coordinates(one.segmentize(0.02 * site.length_m))) for one in pieces
    ]
    edging = [shapely.dwithin(shore.land, own, _EDGING_L * site.length_m).all() for own in corners]
    return [piece for piece, edges in zip(pieces, edging, strict=True) if not edges]


def _obstacles(shape: Shape, selection: Selection) -> list[Obstacle]:
    geometry, file = shape.geometry, shape.source.file.name
    if geometry.area:
        return obstacles_of(shape.name, geometry)
    role: Role = "line" if geometry.length else "point"
    width = shape.width_m or getattr(shape.source, f"{role}_width_m")
    how = "by their own width_m" if shape.width_m else f"to {width:g} m, as set by port.{role}_width_m"
    selection.counts[file, f"{role}s widened {how}"] += 1
    area = widened(geometry, width)
    # In a map or a drawing a closed line is an outline, unless the ship lies inside it.
    outline = (shape.from_osm and shape.meaning == "structure") or shape.source.file.suffix.lower() == ".dxf"
    if outline and geometry.is_closed and shapely.get_num_points(geometry) > 3:
        inside = shapely.make_valid(shapely.Polygon(geometry), method="structure", keep_collapsed=False)
        area = area if inside.intersects(selection.site.ends) else area | inside
    selection.marks.append(Mark(role, shape.name, area))
    return obstacles_of(shape.name, area)


def _doubt_long_lines(selection: Selection, solid: list[Shape], shore: Shore | None) -> None:
    """Warn where the way to the berth leads round the free end of what may be a shore."""
    site = selection.site
    lines = [
        shape
        for shape in solid
        if isinstance(shape.geometry, shapely.LineString)
        and shape.meaning == "plain"
        and not (shape.width_m or (shore and shape.from_osm))
    ]
    areas = [shape.geometry for shape in solid if shape.geometry.area] + ([shore.land] if shore else [])
    for chain in parts(shapely.line_merge(shapely.MultiLineString([shape.geometry for shape in lines]))):
        if chain.length < LONG_L * site.length_m or chain.is_closed or not chain.intersects(site.track):
            continue
        shape = min(lines, key=lambda line: line.geometry.distance(chain & site.track))
        free = any(not np.any(shapely.intersects(areas, end)) for end in parts(chain.boundary))
        if free:
            selection.warnings.append(
                f"{shape.source.file.name}: the route must round the loose end of the line '{shape.name}',"
                " which is read as a wall with water on both sides. If it is a shore, set"
                " port.shapes=shore; if it is a breakwater, give it a width_m"
            )
