"""Which reader a file goes to, inside an archive too."""

import tempfile
from pathlib import Path

from berthing.errors import InputError
from berthing.readers.archives import SIDECARS, unpack
from berthing.readers.faults import AS_SURVEY, refuse_other_data
from berthing.readers.shapes.corners import read_corners
from berthing.readers.shapes.dxf import read_dxf
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.gdal import read_layers
from berthing.readers.shapes.geojson import read_json
from berthing.readers.shapes.kml import read_kml
from berthing.readers.shapes.osm import read_osm_xml, read_pbf
from berthing.readers.text import check_size

_READERS = {
    **dict.fromkeys((".geojson", ".json", ".geojsonl", ".geojsons"), read_json),
    **dict.fromkeys((".shp", ".gpkg"), read_layers),
    ".kml": read_kml,
    ".osm": read_osm_xml,
    ".pbf": read_pbf,
}
_TABLES = (".csv", ".tsv", ".txt")
_ARCHIVES = (".zip", ".kmz")
# Archives carry notes and metadata as text, CSV and JSON, so those endings are not taken for shapes there.
_ARCHIVED = (".shp", ".gpkg", ".kml", ".geojson", ".osm", ".pbf")
_MOST_UNZIPPED = 500 << 20
_MOST_MEMBERS = 10_000


def read_file(
    path: Path,
    encoding: str | None,
    group_by: tuple[str, ...] = (),
    shapes: str = "land",
    on_grid: bool = False,
) -> list[Layer]:
    """`group_by` and `shapes` say how corners become shapes. `on_grid` says that the user gave a system."""
    ending = path.suffix.lower()
    if ending in (".xyz", ".las", ".laz"):
        raise InputError(f"{path.name} is a survey's points, and holds no outlines; {AS_SURVEY}")
    refuse_other_data(path, "obstacles")
    check_size(path)
    if ending in _ARCHIVES:
        return _read_archive(path, encoding)
    if ending in _TABLES:
        return read_corners(path, encoding, group_by, shapes == "shore")
    if ending == ".dxf":
        return read_dxf(path, on_grid, shapes)
    if ending not in _READERS:
        known = ", ".join([".000", *_READERS, ".dxf", *_TABLES, *_ARCHIVES])
        raise InputError(f"{path.name} is of no known kind; export it as one of {known}")
    return _READERS[ending](path, encoding)


def _read_archive(path: Path, encoding: str | None) -> list[Layer]:
    with tempfile.TemporaryDirectory() as scratch:
        files, others = unpack(path, Path(scratch), _kept_as, _MOST_UNZIPPED, _MOST_MEMBERS)
        try:
            layers = [
                layer
                for file in files
                if file.suffix in _ARCHIVED
                for layer in _READERS[file.suffix](file, encoding)
            ]
        except InputError as error:
            raise InputError(f"in {path}: {str(error).replace(scratch, '')}") from None
    if not layers:
        raise InputError(f"{path} holds no {', '.join(_ARCHIVED)} file; unzip it and name the file itself")
    for layer in layers:
        layer.label = f"{layer.label} in {path.name}" if len(layers) > 1 or layer.crs is None else path.name
    layers[0].skipped["other files in the archive"] += others
    return layers


def _kept_as(name: str) -> str | None:
    """In lower case, so that a shapefile finds its other parts."""
    return name.lower() if name.lower().endswith(_ARCHIVED + SIDECARS) else None
