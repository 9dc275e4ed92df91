"""Where a layer lies: which way round its axes are, and why it is nowhere near the port if it is not."""

import contextlib
import math
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.obstacles.request import QUAY_L, ObstacleFile, Site
from berthing.readers.shapes.features import LOCAL, Layer
from berthing.readers.shapes.projection import MisplacedError, Projection
from berthing.scenario.frame import Origin, position

# How well a reading of the axes suits the manoeuvre.
_FAR, _NEAR, _AT_A_QUAY = range(3)
_MOST_SUGGESTIONS = 3
# One of several files may lie this many times `Site.near_m` off, as a neighbouring tile does.
NEIGHBOURING = 5


class PlacedLayer(NamedTuple):
    """A layer as it was read. `gap_m` is from the track to its nearest shape."""

    gap_m: float
    layer: Layer
    source: ObstacleFile
    projection: Projection


def projection_of(layer: Layer, source: ObstacleFile, origin: Origin | None, site: Site) -> Projection:
    """Where a system's X is north, surveyors write it so and GIS exports do not: the berth tells which."""
    stated = Projection(layer, origin, source.crs, source.first_axis == "north")
    if _lacks_prj(layer) and not source.crs:
        layer.notes.append("with no .prj file, its coordinates are taken as longitude and latitude on WGS84")
    if source.first_axis or not (layer.surveyed and stated.x_is_north):
        return stated
    swapped = Projection(layer, origin, source.crs, swapped=True)
    as_exported, as_surveyed = (_fit(layer, one, site, source) for one in (stated, swapped))
    if as_exported == as_surveyed > _FAR:
        raise InputError(
            f"{layer.label}: its X may point north, as its system defines, or east, as GIS programs write"
            " it, and both put land at the port; set port.first_axis to north or east"
        )
    if max(as_exported, as_surveyed) > _FAR:
        way = (
            "north, as its system defines it"
            if as_surveyed > as_exported
            else "east, as GIS programs write it"
        )
        if min(as_exported, as_surveyed) > _FAR:
            layer.warnings.append(f"X read as {way}, though the other way is near too; set port.first_axis")
        else:
            layer.notes.append(f"X read as {way}")
    return swapped if as_surveyed > as_exported else stated


def _lacks_prj(layer: Layer) -> bool:
    return ".shp" in layer.label.lower() and not layer.crs


def _fit(layer: Layer, projection: Projection, site: Site, source: ObstacleFile) -> int:
    try:
        shapes = projection.roughly([feature.geometry for feature in layer.features])
    except MisplacedError:
        return _FAR
    if not shapely.distance(shapes, site.track).min(initial=math.inf) <= site.near_m:
        return _FAR
    inside = [(shapely.distance(shapes, end) == 0).any() for end in site.ends.geoms]
    afloat = all(inside) if source.shapes == "water" else not any(inside)
    at_a_quay = shapely.distance(shapes, shapely.Point(site.berth)).min() <= QUAY_L * site.length_m
    return _AT_A_QUAY if afloat and at_a_quay else _NEAR


def likely_cause(layer: Layer, source: ObstacleFile, origin: Origin | None, site: Site) -> str | None:
    """The mend, if some other reading of the layer puts it at the port."""

    def near(crs: str | None, swapped: bool, at: Origin | None = origin) -> bool:
        with contextlib.suppress(InputError):
            return _fit(layer, Projection(layer, at, crs, swapped), site, source) > _FAR
        return False

    swapped = source.first_axis == "north"
    if near(source.crs, not swapped):
        return (
            "its two coordinates are swapped, or the berth's are; if the file's first points"
            f" {'east' if swapped else 'north'}, say so with port.first_axis"
        )
    if source.crs and near(None, swapped):
        return (
            "it lies at the port without port.crs, so remove that, or give it only beside the file that"
            " needs it"
        )
    if origin is None:
        return None
    for word, mirrored in (
        ("lon", {"lon": -((origin.lon + 180) % 360 - 180)}),
        ("lat", {"lat": -origin.lat}),
    ):
        if layer.crs != LOCAL and near(source.crs, swapped, origin.replace(**mirrored)):
            return f"{word} has the wrong sign in the file or in the port"
    if systems := _systems_that_fit(layer, origin, site):
        return f"set port.crs to its system; it would lie at the port in {' or '.join(systems)}"
    return None


def _systems_that_fit(layer: Layer, origin: Origin, site: Site) -> list[str]:
    """The plane systems in use at the port in which the port falls among the layer's coordinates."""
    lon = (origin.lon + 180) % 360 - 180
    # Neighbouring zones are often used a little past their edges.
    here = pyproj.aoi.AreaOfInterest(max(lon - 0.5, -180), origin.lat, min(lon + 0.5, 180), origin.lat)
    corners = shapely.get_coordinates([feature.geometry for feature in layer.features])
    extent = shapely.box(*corners.min(axis=0), *corners.max(axis=0))
    if np.abs(corners).max() <= 360:
        return []  # These are degrees, however near a plane system's own origin they would lie.
    found = []
    for info in pyproj.database.query_crs_info("EPSG", pyproj.enums.PJType.PROJECTED_CRS, here):
        with contextlib.suppress(pyproj.exceptions.ProjError):
            system = pyproj.CRS.from_epsg(info.code)
            x, y = pyproj.Transformer.from_crs(system.geodetic_crs, system, always_xy=True).transform(
                lon, origin.lat
            )
            spots = shapely.points([(x, y), (y, x)] if layer.surveyed else [(x, y)])
            gap = shapely.distance(extent, spots).min() * system.axis_info[0].unit_conversion_factor
            if np.isfinite([x, y]).all() and gap <= site.near_m:
                found.append((not info.name.startswith("WGS 84 /"), gap, f"EPSG:{info.code} ({info.name})"))
    return [name for *_, name in sorted(found)[:_MOST_SUGGESTIONS]]


def misplaced_message(
    error: MisplacedError, layer: Layer, source: ObstacleFile, origin: Origin | None, site: Site
) -> str:
    missing = ", and no .prj file beside it" if _lacks_prj(layer) else ""
    usual = (
        "latitude and longitude are swapped in it (the longitude goes first)"
        if "latitude" in str(error)
        else "set port.crs to its system, as in EPSG:32653"
    )
    return f"{error}{missing}; {likely_cause(layer, source, origin, site) or usual}"


def check_placement(
    layers: list[PlacedLayer], origin: Origin | None, site: Site
) -> tuple[list[str], list[str]]:
    """Notes and warnings on where the layers lie. Refuses a port with no land near, and a misplaced file."""
    notes: list[str] = []
    warnings: list[str] = []
    nearest, far_m = min(placed.gap_m for placed in layers), NEIGHBOURING * site.near_m
    for placed in sorted(layers, key=lambda placed: placed.gap_m):
        file_gap = min(other.gap_m for other in layers if other.source is placed.source)
        if file_gap > site.near_m or placed.gap_m > far_m:
            cause = likely_cause(placed.layer, placed.source, origin, site)
            message = _far_message(placed, origin, site, cause)
            if not site.open_water and (cause or nearest > site.near_m or file_gap > far_m):
                raise InputError(f"{message}. To plan in open water on purpose, set port.open_water=true")
            (notes if site.open_water and not cause else warnings).append(message)
        for told, remarks in zip((notes, warnings), placed.projection.datum_remarks(), strict=True):
            told += [f"{placed.layer.label}: {remark}" for remark in remarks]
    return notes, warnings


def _far_message(placed: PlacedLayer, origin: Origin | None, site: Site, cause: str | None) -> str:
    layer = placed.layer
    corners = shapely.get_coordinates(placed.projection.roughly([one.geometry for one in layer.features]))
    gaps = np.hypot(*(corners - site.berth).T)
    gap, spot = min(placed.gap_m, gaps.min()), position(origin, corners[gaps.argmin()])
    usual = (
        "its figures are taken as metres from the port's origin, so if they are a map grid's, set port.crs"
        if layer.crs == LOCAL and not placed.source.crs
        else "check the berth's position, and the zone and units of port.crs"
    )
    return (
        f"{layer.label} has its nearest shape {gap / 1000:.1f} km away, far from the port, near {spot};"
        f" {cause or usual}"
    )
