"""Cells laid over one another in a port's own metres, the best of them at each place."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely
import shapely.affinity

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import Meaning, meanings, number
from berthing.readers.nautical.cells import Cell, ChartObject
from berthing.readers.nautical.classes import CARRIED, CODES
from berthing.readers.shapes.features import parts
from berthing.scenario.frame import Origin

# Edges are straight in longitude and latitude. Cut to this length, they bend by millimetres in metres.
_STEP_DEG = 0.005
# Cells further than this many degrees of latitude from the port are not projected.
_REACH_DEG = 1.0
# What is charted within this many metres of a bridge may hang on it.
_ON_BRIDGE_M = 10.0
# An area that overlaps the water by less than this many metres only edges it.
_EDGING_M = 0.1

# North, east and depth.
Sounding = tuple[float, float, float]
# An object with its class.
_Found = list[tuple[str, Meaning, shapely.Geometry]]


@dataclass
class Overlay:
    """Single points, lines and polygons with their meanings, and soundings."""

    cells: list[Cell] = field(default_factory=list)
    objects: list[tuple[Meaning, shapely.Geometry]] = field(default_factory=list)
    soundings: list[Sounding] = field(default_factory=list)
    shapeless: Counter[str] = field(default_factory=Counter)


def to_local(shape: shapely.Geometry, origin: Origin) -> shapely.Geometry:
    """The part of a shape that is within reach, as valid geometry in (north, east)."""
    return _all_local([shape], origin)[0]


def _all_local(listed: list[shapely.Geometry], origin: Origin) -> np.ndarray:
    shapes = np.array(listed, object)
    turns = np.nan_to_num(np.round((shapely.bounds(shapes)[:, 0] - origin.lon) / 360))
    for i in np.flatnonzero(turns):
        shapes[i] = shapely.affinity.translate(shapes[i], -360 * turns[i])
    width = _REACH_DEG / max(np.cos(np.radians(origin.lat)), 0.02)
    reach = origin.lon - width, origin.lat - _REACH_DEG, origin.lon + width, origin.lat + _REACH_DEG
    near = shapely.segmentize(_clipped(_valid(shapes), shapely.box(*reach)), _STEP_DEG)
    return _valid(shapely.transform(near, lambda points: origin.to_local(*points.T)))


def _valid(shapes: np.ndarray) -> np.ndarray:
    bad = ~shapely.is_valid(shapes)
    shapes[bad] = shapely.make_valid(shapes[bad], method="structure", keep_collapsed=True)
    return shapes


def _clipped(shapes: np.ndarray, area: shapely.Geometry) -> np.ndarray:
    shapely.prepare(area)
    out = ~shapely.covers(area, shapes)
    shapes[out] = shapely.intersection(shapes[out], area)
    return shapes


def shares(cells: list[Cell], origin: Origin) -> list[tuple[Cell, shapely.Geometry]]:
    """Each cell near the port with the area in which no better cell has coverage."""
    taken, found = shapely.Polygon(), []
    for cell in sorted(cells, key=lambda cell: cell.rank, reverse=True):
        coverage = shapely.union_all(_all_local(parts(cell.coverage), origin))
        if (share := coverage - taken).area:
            found.append((cell, share))
            taken |= coverage
    return found


def overlay(shared: list[tuple[Cell, shapely.Geometry]], origin: Origin, window: shapely.Polygon) -> Overlay:
    result = Overlay()
    for cell, share in shared:
        if not (area := share & window).area:
            continue
        result.cells.append(cell)
        # An object on a cell's very edge is still its own. Layers without M_COVR give only a rough coverage.
        reach = area.buffer(0.01) | (window - shapely.union_all([other for _, other in shared]))
        shapely.prepare(reach)
        meant = []
        for feature in (one for one in cell.objects if one.acronym in CODES or one.acronym.isdigit()):
            shape = feature.shape
            own = meanings(feature.acronym, feature.attributes, shapely.get_dimensions(shape) == 0)
            if shape is None or shape.is_empty:
                result.shapeless.update([feature.acronym] if own else [])
            elif feature.acronym == "SOUNDG":
                result.soundings += _soundings(cell, feature, origin, reach)
            else:
                meant += [(feature.acronym, one, shape) for one in own]
        shapes = _clipped(_all_local([shape for *_, shape in meant], origin), reach)
        found = [(*one[:2], shape) for one, shape in zip(meant, shapes, strict=True) if not shape.is_empty]
        result.objects += _dredged_first(_in_the_way(found))
    return result


def _in_the_way(found: _Found) -> _Found:
    """The objects less what a bridge carries, and less the notices that are clear of the water."""
    water = shapely.STRtree([shape for _, meant, shape in found if meant.kind == "depth"])
    bridges = [shape for acronym, meant, shape in found if acronym == "BRIDGE" and meant.kind == "overhead"]
    decks = shapely.union_all(shapely.buffer(bridges, _ON_BRIDGE_M, quad_segs=2))
    kept = []
    for acronym, meant, shape in found:
        rest = shape - decks if acronym in CARRIED and bridges else shape
        if meant.kind != "notice" or len(
            water.query(rest.buffer(-_EDGING_M) if rest.area else rest, "intersects")
        ):
            kept.append((acronym, meant, rest))
    return kept


def _dredged_first(found: _Found) -> list[tuple[Meaning, shapely.Geometry]]:
    """Depth areas do not overlap in an official cell. Elsewhere, what was dredged replaces what was there."""
    dredged = shapely.union_all([shape for acronym, _, shape in found if acronym == "DRGARE" and shape.area])
    shapely.prepare(dredged)
    return [
        (meant, part)
        for acronym, meant, shape in found
        for part in parts(shape - dredged if acronym == "DEPARE" and dredged.intersects(shape) else shape)
        if part.area or meant.kind != "depth"
    ]


def _soundings(cell: Cell, feature: ChartObject, origin: Origin, reach: shapely.Geometry) -> list[Sounding]:
    lon, lat, depths = shapely.get_coordinates(feature.shape, include_z=True).T
    if (stated := number(feature.attributes, "DEPTH")) is not None and len(depths) == 1:
        depths = np.array([stated])
    if np.isnan(depths).any():
        raise InputError(
            f"the soundings of {cell.name} have lost their depths; convert the cell again in three"
            " dimensions, or name the .000 file itself"
        )
    points = origin.to_local(lon, lat)
    inside = shapely.intersects_xy(reach, *points.T)
    return [(north, east, round(depth, 3)) for north, east, depth in np.c_[points, depths][inside].tolist()]
