"""Cells laid over one another in a port's own metres, the best of them at each place."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import CLASSES, Meaning, meaning, number
from berthing.readers.nautical.cells import Cell, Feature
from berthing.readers.survey import parts
from berthing.scenario.frame import Origin

# Edges are straight in longitude and latitude. Cut to this length, they bend by millimetres in metres.
_STEP_DEG = 0.005
# Cells further than this many degrees of latitude from the port are not projected.
_REACH_DEG = 1.0

# North, east and depth.
Sounding = tuple[float, float, float]


@dataclass
class Overlay:
    """Single points, lines and polygons with their meanings, and soundings."""

    cells: list[Cell] = field(default_factory=list)
    covered: shapely.Geometry = field(default_factory=shapely.Polygon)
    objects: list[tuple[Meaning, shapely.Geometry]] = field(default_factory=list)
    soundings: list[Sounding] = field(default_factory=list)
    shapeless: Counter[str] = field(default_factory=Counter)


def to_local(shape: shapely.Geometry, origin: Origin) -> shapely.Geometry:
    """The part of a shape that is within reach, as valid geometry in (north, east)."""
    if turns := round((shape.bounds[0] - origin.lon) / 360) if not shape.is_empty else 0:
        shape = shapely.transform(shape, lambda points: points - [360 * turns, 0])
    width = _REACH_DEG / max(np.cos(np.radians(origin.lat)), 0.02)
    reach = origin.lon - width, origin.lat - _REACH_DEG, origin.lon + width, origin.lat + _REACH_DEG
    near = _clipped(_valid(shape), shapely.box(*reach))
    return _valid(shapely.transform(near.segmentize(_STEP_DEG), lambda points: origin.to_local(*points.T)))


def _valid(shape: shapely.Geometry) -> shapely.Geometry:
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=True)


def _clipped(shape: shapely.Geometry, area: shapely.Geometry) -> shapely.Geometry:
    return shape if area.covers(shape) else shape & area


def shares(cells: list[Cell], origin: Origin) -> list[tuple[Cell, shapely.Geometry]]:
    """Each cell near the port with the area in which no better cell has coverage."""
    taken, found = shapely.Polygon(), []
    for cell in sorted(cells, key=lambda cell: cell.rank, reverse=True):
        coverage = shapely.union_all([to_local(part, origin) for part in parts(cell.coverage)])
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
        features = cell.features(*CLASSES)
        result.covered |= area
        result.shapeless.update(one.acronym for one in features if not one.shape)
        found = []
        for feature in (one for one in features if one.shape):
            if feature.acronym == "SOUNDG":
                result.soundings += _soundings(cell, feature, origin, reach)
            elif meant := meaning(feature.acronym, feature.attributes):
                shape = _clipped(to_local(feature.shape, origin), reach)
                found.append((feature.acronym, meant, shape))
        result.objects += _dredged_first(found)
    return result


def _dredged_first(
    found: list[tuple[str, Meaning, shapely.Geometry]],
) -> list[tuple[Meaning, shapely.Geometry]]:
    """Depth areas do not overlap in an official cell. Elsewhere, what was dredged replaces what was there."""
    dredged = shapely.union_all([shape for acronym, _, shape in found if acronym == "DRGARE" and shape.area])
    shapely.prepare(dredged)
    return [
        (meant, part)
        for acronym, meant, shape in found
        for part in parts(shape - dredged if acronym == "DEPARE" and dredged.intersects(shape) else shape)
        if part.area or meant.kind != "depth"
    ]


def _soundings(cell: Cell, feature: Feature, origin: Origin, reach: shapely.Geometry) -> list[Sounding]:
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
