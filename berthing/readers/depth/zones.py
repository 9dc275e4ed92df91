"""Declared depths, written out or in a file of polygons."""

from collections.abc import Iterator

import shapely

from berthing.errors import InputError
from berthing.readers.depth.placing import Placing
from berthing.readers.depth.request import Reader, Zone, ZoneFile
from berthing.readers.shapes.features import Feature, parts
from berthing.readers.shapes.reading import read_file
from berthing.readers.tables.table import column_name
from berthing.record import suggest

Declared = tuple[str, float, shapely.Geometry]

# The properties that give a depth, and the metres in their unit.
_DEPTHS = {"depth_m": 1.0, "depth": 1.0, "drval1": 1.0, "depth_ft": 0.3048}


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
    key = next((key for key in _DEPTHS if key in own), None)
    if key is None:
        if given.depth_m is None:
            raise InputError(
                f"{where} has no depth_m; give it one, or one to the whole file with"
                f" `depth_zones: {{file: ..., depth_m: ...}}`"
            )
        return given.depth_m
    try:
        depth = float(str(own[key]).removesuffix("m" if _DEPTHS[key] == 1 else "ft").replace(",", "."))
    except ValueError:
        depth = -1.0
    if not 0 <= depth < 900:
        raise InputError(
            f"{where} has a {key} of '{own[key]}'; write the depth below chart datum, such as 12.5"
        )
    return depth * _DEPTHS[key]
