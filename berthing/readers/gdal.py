"""Shapefiles and GeoPackages, through pyogrio."""

import warnings
from pathlib import Path

import shapely

from berthing.errors import InputError
from berthing.readers.features import Layer
from berthing.readers.text import check_size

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
    layers = []
    try:
        for name, geometry_type in pyogrio.list_layers(path):
            if geometry_type is None:
                continue
            with warnings.catch_warnings():
                warnings.simplefilter(
                    "ignore"
                )  # About altitudes and windings, neither of which matters here.
                meta, _, wkb, columns = pyogrio.raw.read(path, layer=name, encoding=encoding, force_2d=True)
            layer, shapes = Layer(str(name), meta["crs"]), shapely.from_wkb(wkb, on_invalid="fix")
            layer.count(int(shapely.get_num_coordinates(shapes).sum()))
            for i, shape in enumerate(shapes):
                layer.add(
                    [shape], {field: column[i] for field, column in zip(meta["fields"], columns, strict=True)}
                )
            layers.append(layer)
    except (RuntimeError, UnicodeError, LookupError) as error:
        mend = (
            "keep its .shx, .dbf and .prj beside it" if path.suffix.lower() == ".shp" else "export it again"
        )
        raise InputError(f"cannot read {path.name} ({str(error)[:200]}); {mend}") from None
    return layers
