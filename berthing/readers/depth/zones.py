"""Declared depths, written out or in a file of polygons."""

import math
import re
from collections.abc import Iterator

import shapely

from berthing.errors import InputError
from berthing.readers.depth.placing import Placing
from berthing.readers.depth.request import Reader, Zone, ZoneFile
from berthing.readers.depth.stated import stated_datum
from berthing.readers.depth.vertical import CHART_DATUM, DEPTH, Vertical
from berthing.readers.shapes.features import Feature, parts
from berthing.readers.shapes.reading import read_file
from berthing.readers.tables.headings import parse_heading
from berthing.readers.tables.table import column_name
from berthing.record import suggest
from berthing.units import size_of, split_unit

Declared = tuple[str, float, shapely.Geometry]

# These properties go before any other that names a depth.
_USUAL = ("depth_m", "depth", "drval1")
_DEEPEST_M = 900


def read_zones(given: Zone | ZoneFile, reader: Reader) -> Iterator[Declared]:
    """The name, the depth and the shape in metres of each."""
    if isinstance(given, Zone):
        yield given.name, given.depth_m, given.shape
        return
    layers = read_file(given.file, None)
    if given.layer and given.layer not in (names := [layer.source for layer in layers]):
        raise InputError(
            f"port.depth_zones: {given.file.name} has no such layer; {suggest(given.layer, names)}"
        )
    layers = [layer for layer in layers if given.layer in (None, layer.source) and layer.features]
    if not layers:
        raise InputError(f"port.depth_zones: {given.file.name} has no polygon; draw each zone as one")
    for layer in layers:
        projection = Placing(layer, given, reader, "depth_zones").projection
        for feature in layer.features:
            name = "" if feature.name.startswith("obstacle ") else feature.name
            where = f"port.depth_zones: {repr(name) if name else 'a shape'} in {layer.label}"
            shapes = [piece for part in parts(feature.geometry) for piece in projection.to_local(part)]
            if not feature.geometry.area:
                raise InputError(
                    f"{where} is a line or a point; draw each zone as a polygon, and nothing else"
                )
            yield name, _depth(feature, given, where), shapely.union_all([one for one in shapes if one.area])


def _depth(feature: Feature, given: ZoneFile, where: str) -> float:
    own = {column_name(key): value for key, value in feature.properties.items()}
    said_by = {key: parse_heading(key, DEPTH) for key in own}
    clear = {key: one for key, one in said_by.items() if one.named and not one.unknown}
    named = (key for key, one in clear.items() if one.sense == "down" and one.unit)
    key = next((key for key in (*_USUAL, *named) if key in own), None)
    if key is None:
        if given.depth_m is None:
            raise InputError(
                f"{where} has no depth_m; give it one, or one to the whole file with"
                f" `depth_zones: {{file: ..., depth_m: ...}}`"
            )
        return given.depth_m
    # Other properties may give the unit and the datum.
    unit = [
        str(own[name]) for name in ("unit", "units", "uom", "depth_unit") if size_of(str(own.get(name)), "m")
    ]
    said = Vertical.named("depth" if key == "drval1" else key, *unit)
    datum = said.datum or stated_datum([(name, str(value or "")) for name, value in own.items()], [])
    number, written = split_unit(str(own[key]).replace(",", "."))
    sizes = {size_of(one, "m") or math.nan for one in (said.unit, written) if one} or {1.0}
    depth = float(number) * min(sizes) if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)", number) else math.nan
    if len(sizes) > 1 or said.unknown or datum not in (None, CHART_DATUM) or not depth < _DEEPEST_M:
        raise InputError(
            f"{where} has a {key} of '{own[key]}'{f' from {datum}' * bool(datum)}; give it a depth_m below"
            " chart datum, such as 12.5"
        )
    return depth
