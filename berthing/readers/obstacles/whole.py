"""A port's files read whole, before there is a berth, an entrance or a ship."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.depth.request import DepthRequest, Reader, SurveyFile
from berthing.readers.depth.surveys import survey_outline
from berthing.readers.nautical.berths import named_berths, named_shapes
from berthing.readers.nautical.cells import open_cells
from berthing.readers.nautical.files import chart_files
from berthing.readers.nautical.overlay import overlay, shares
from berthing.readers.nautical.safe_water import standing_out, thinned
from berthing.readers.obstacles.reading import survey_files
from berthing.readers.obstacles.request import ObstacleFile, Site
from berthing.readers.obstacles.selection import Files, chosen_layers, read_files
from berthing.readers.obstacles.survey import Survey
from berthing.readers.shapes.features import LOCAL, Feature, Layer, parts
from berthing.readers.shapes.projection import REACH_KM, MisplacedError, Projection
from berthing.readers.shapes.tags import meaning, osm_id
from berthing.readers.shapes.vocabulary import Meaning
from berthing.scenario.current import Current
from berthing.scenario.depth.records import Depths
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import NauticalChart, Needs
from berthing.scenario.port import Chart
from berthing.units import Array

_WIDTH_M = 5.0
_THINNING_M = 1.0
_BORDER_M = 100.0
_OFF_BANK_M = 40.0
# A survey is shown this far from its middle.
_SURVEY_M = 10_000.0
_APART_DEG = 0.5
_SOLID = ("plain", "structure", "coastline", "water")
_NAMED_CLASSES = ("SEAARE", "LNDRGN", "LNDARE", "BUAARE", "HRBFAC", "HRBARE", "SLCONS", "FAIRWY", "ACHARE")
# Of all that OpenStreetMap names, features with these keys and values help to find a berth.
_NAMED_TAGS = {
    "place": (),
    "harbour": (),
    "seamark:type": (),
    "natural": ("water", "bay", "strait", "cape", "beach"),
    "man_made": ("pier", "quay", "breakwater"),
    "leisure": ("marina",),
    "waterway": ("dock",),
}


@dataclass(frozen=True)
class Place:
    name: str
    north_m: float
    east_m: float
    kind: Literal["place", "berth"] = "place"


@dataclass(frozen=True)
class Harbour:
    """`survey` holds the obstacles of all files but nautical charts, which are in `nautical`.

    `origin` is None for files in plain metres. With no ship, `nautical.needs` is no depth at all.
    """

    origin: Origin | None
    extent: Chart
    survey: Survey
    nautical: NauticalChart | None = None
    places: tuple[Place, ...] = ()
    depths: Depths | None = None
    current: Current = field(default_factory=Current)


def read_whole(sources: Sequence[ObstacleFile], origin: Origin | None = None) -> Harbour:
    """All that some files show, in metres from `origin`, which defaults to their middle."""
    widths = ("line_width_m", "point_width_m")
    sources = [one.replace(**{key: getattr(one, key) or _WIDTH_M for key in widths}) for one in sources]
    charts = chart_files([source.file for source in sources if not source.layer])
    others = [source for source in sources if source.layer or source.file not in charts]
    if not charts:
        return _drawn(read_files(others), origin)
    charted = _charted(charts, sources[0], origin)
    if not others:
        return charted
    drawn = _drawn(read_files(others), charted.origin)
    survey = replace(drawn.survey, warnings=charted.survey.warnings + drawn.survey.warnings)
    return replace(charted, survey=survey, places=charted.places + drawn.places)


def surveyed_harbour(given: SurveyFile, origin: Origin | None) -> Harbour:
    """One without land, as far as a survey reaches."""
    layer = survey_outline(given, Reader(DepthRequest(), Site()))
    origin, [(_, outline)] = _placed([(layer, given)], origin)
    return Harbour(origin, _extent(np.clip(outline.bounds, -_SURVEY_M, _SURVEY_M), _BORDER_M), Survey())


def _middle(lon_lat: Array) -> Origin:
    """Outliers are left out, so that a ferry route or a boundary does not draw it away."""
    first = lon_lat[0, 0]
    unwrapped = np.c_[(lon_lat[:, 0] - first + 180) % 360, lon_lat[:, 1]]
    middle = np.quantile(unwrapped, [0.1, 0.9], axis=0).mean(axis=0)
    gaps = np.hypot(*(unwrapped - middle).T)
    # Of places far apart, only one can be shown.
    lon, lat = (middle if gaps.min() < _APART_DEG else unwrapped[gaps.argmin()]).tolist()
    return Origin(lat=round(lat, 4), lon=round((lon + first) % 360 - 180, 4))


def _extent(bounds: Array, border_m: float = 0.0) -> Chart:
    low, high = np.floor(bounds[:2] - border_m), np.ceil(bounds[2:] + border_m)
    return Chart(north_m=(low[0], high[0]), east_m=(low[1], high[1]))


def _charted(paths: list[Path], source: ObstacleFile, origin: Origin | None) -> Harbour:
    with open_cells(paths) as opened:
        cells = [cell for cell in opened if cell.coverage.area]
        best = max(cells, key=lambda cell: cell.rank)
        origin = origin or _middle(shapely.get_coordinates(best.coverage.envelope.centroid))
        if not (shared := shares(cells, origin)):
            raise InputError(f"{best.name} is far from the origin; check the origin's digits and signs")
        extent = _extent(shapely.total_bounds([share for _, share in shared]))
        laid, berths = overlay(shared, origin, extent.shape), named_berths(shared, origin)
        places = [_place(one.name, shapely.Point(origin.to_local(one.lon, one.lat)), True) for one in berths]
        places += [
            _place(name, shape, False) for name, shape in named_shapes(shared, origin, *_NAMED_CLASSES)
        ]
    nautical = NauticalChart(
        cells=tuple(map(str, laid.cells)),
        needs=Needs(depth_m=0.0),
        line_width_m=source.line_width_m or _WIDTH_M,
        point_width_m=source.point_width_m or _WIDTH_M,
        thinning_m=_THINNING_M,
        objects=thinned(standing_out(laid), _THINNING_M, _THINNING_M),
        soundings_m=tuple((round(north), round(east), depth) for north, east, depth in laid.soundings),
        berths=berths,
    )
    doubts = [f"{cell.name} may not have been read whole" for cell in laid.cells if cell.complaints]
    return Harbour(origin, extent, Survey(chart=extent, warnings=tuple(doubts)), nautical, _once(places))


def _drawn(files: Files, origin: Origin | None) -> Harbour:
    layers = [
        (layer, source)
        for source, own in files
        for layer in chosen_layers(own, source, len(files))
        if layer.features
    ]
    if not layers:
        raise InputError(f"{files[0][0].file} holds no polygon, line or point; export it again")
    origin, found = _placed(layers, origin)
    meant = [(meaning(one.properties, part)[0], part) for one, shape in found for part in parts(shape)]
    # A map may have a stray node far out at sea.
    mapped = any(osm_id(one.properties) for one, _ in found)
    solid = [shape for kind, shape in meant if kind in _SOLID and (shape.length or not mapped)]
    corners = shapely.get_coordinates(solid or [shape for _, shape in meant])
    near = corners[np.hypot(*corners.T) < 1000 * REACH_KM]
    corners = near if len(near) else corners
    spot = _afloat(meant) or tuple(np.median(corners, axis=0).tolist())
    survey = survey_files(
        [(_as_shown(*file), file[1]) for file in files], origin, Site(spot, spot, open_water=True)
    )
    extent = survey.chart or _extent(np.r_[corners.min(axis=0), corners.max(axis=0)], _BORDER_M)
    places = [
        _place(one.name, shown, one.properties.get("seamark:type") == "berth")
        for one, shape in found
        if _is_place(one) and (shown := shapely.make_valid(shape) & extent.shape)
    ]
    return Harbour(origin, extent, survey, None, _once(places))


def _placed(
    layers: Sequence[tuple[Layer, ObstacleFile | SurveyFile]], origin: Origin | None
) -> tuple[Origin | None, list[tuple[Feature, shapely.Geometry]]]:
    """The origin, which defaults to the middle of the first layer, and each feature's shape in metres."""
    found: list[tuple[Feature, shapely.Geometry]] = []
    try:
        for layer, source in layers:
            shapes, axes = (
                [one.geometry for one in layer.features],
                (source.crs, source.first_axis == "north"),
            )
            if origin is None and (source.crs or layer.crs != LOCAL):
                anywhere = Projection(layer, Origin(lat=0, lon=0), *axes)
                origin = _middle(anywhere.lon_lat(shapely.get_coordinates(shapes)))
            found += zip(layer.features, Projection(layer, origin, *axes).roughly(shapes), strict=True)
    except MisplacedError as error:
        raise InputError(f"{error}; give its coordinate system as crs, as in EPSG:32653") from None
    return origin, found


def _as_shown(source: ObstacleFile, layers: list[Layer]) -> ObstacleFile:
    """With no entrance to tell a shore's sides apart, it stays lines. What is tagged as water is water."""
    if source.shapes == "shore":
        return source.replace(shapes="land")
    features = (one for layer in layers for one in layer.features if one.geometry.area)
    water = not (source.keep or source.drop or source.layer) and any(
        meaning(one.properties, one.geometry)[0] == "water" for one in features
    )
    return source.replace(shapes="water") if water else source


def _afloat(meant: list[tuple[Meaning, shapely.Geometry]]) -> tuple[float, float] | None:
    """A point to stand for the berth: off the middle of the longest coast, or else in the greatest water."""
    coast = shapely.MultiLineString([shape for kind, shape in meant if kind == "coastline"])
    shores = parts(shapely.line_merge(coast, directed=True))
    waters = [shape for kind, shape in meant if kind == "water" and shape.length]
    if not (longest := max(shores or waters, key=lambda shape: shape.length, default=None)):
        return None
    if longest.area:
        return longest.point_on_surface().coords[0]
    along = np.linspace(0, longest.length, 23)[1:-1]
    before, after = (shapely.get_coordinates(longest.interpolate(along + step)) for step in (-0.5, 0.5))
    # With north first, this points to the right, where the sea of a coastline is.
    right = (after - before)[:, ::-1] * [-1, 1]
    if not shores:
        # The water is on the side of a bank that has less built on it.
        built = shapely.STRtree([shape for kind, shape in meant if kind in ("structure", "land use")])
        on_right, on_left = (
            built.query(shapely.points(before + _OFF_BANK_M * side), "dwithin", _OFF_BANK_M / 2).size
            for side in (right, -right)
        )
        right *= 1 if on_right <= on_left else -1
    return tuple((before + right)[len(along) // 2].tolist())


def _is_place(feature: Feature) -> bool:
    tags = feature.properties
    if not any(key.endswith(("name", "objnam")) for key in tags):
        return False
    return osm_id(tags) is None or any(
        key in tags and (not values or tags[key] in values) for key, values in _NAMED_TAGS.items()
    )


def _place(name: str, shape: shapely.Geometry, berth: bool) -> Place:
    spot = shape.point_on_surface()
    return Place(name, spot.x, spot.y, "berth" if berth else "place")


def _once(places: list[Place]) -> tuple[Place, ...]:
    """A name that several pieces bear is shown at the first."""
    return tuple({(one.name, one.kind): one for one in reversed(places)}.values())[::-1]
