"""Shapefiles and GeoPackages, through pyogrio."""

import warnings
from pathlib import Path

import shapely

from berthing.errors import InputError
from berthing.readers.features import Layer
from berthing.readers.text import check_size
from berthing.readers.wkt import from_binary

_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}


def read_layers(path: Path, encoding: str | None) -> list[Layer]:
    try:
        import pyogrio
    except ImportError:
        raise InputError(
            f"reading {path.name} needs pyogrio; run `pip install pyogrio`, or export the file as GeoJSON"
        ) from None
    check_size(path)
    # GDAL goes by content, and some of its formats point to other files or the network.
    with path.open("rb") as file:
        if not file.read(16).startswith(_SIGNATURES[path.suffix.lower()]):
            raise InputError(f"{path.name} is not really a {path.suffix} file; export it again")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About altitudes and windings, neither of which matters here.
            tables = [
                (str(name), pyogrio.raw.read(path, layer=name, encoding=encoding, force_2d=True))
                for name, geometry_type in pyogrio.list_layers(path)
                if geometry_type is not None
            ]
    except (RuntimeError, UnicodeError, LookupError) as error:
        mend = (
            "keep its .shx, .dbf and .prj beside it" if path.suffix.lower() == ".shp" else "export it again"
        )
        raise InputError(f"cannot read {path.name} ({str(error)[:200]}); {mend}") from None
    layers = []
    for name, (meta, _, wkb, columns) in tables:
        layer = Layer(name, meta["crs"], path.name if len(tables) == 1 else f"{path.name}, layer {name}")
        for i, binary in enumerate(wkb):
            shape = from_binary(binary, f"{layer.label}: feature {i + 1}")
            layer.count(shapely.get_num_coordinates(shape))
            layer.add(
                [shape], {field: column[i] for field, column in zip(meta["fields"], columns, strict=True)}
            )
        if path.suffix.lower() == ".shp" and (lost := layer.skipped.pop("features without geometry", 0)):
            layer.warnings.append(f"{lost} features have no shape; check that the file was copied whole")
        layers.append(layer)
    return layers
