"""One cell's objects in longitude and latitude: from S-57 through GDAL, or from layers converted from it."""

import json
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import CODES, Attributes, number, text
from berthing.readers.nautical.sources import Source, class_named
from berthing.readers.text import read_bytes, read_text

_ACRONYMS = {code: acronym for acronym, code in CODES.items()}
# GDAL goes by content, and some of its formats point to other files or the network.
_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}
# Whatever OGR_S57_OPTIONS may say in the user's environment.
_S57_OPTIONS = {"UPDATES": "APPLY", "RECODE_BY_DSSI": "ON", "PRESERVE_EMPTY_NUMBERS": "OFF"}
_LEADER = 24
_HARBOUR_BAND = 5


@dataclass(frozen=True)
class Feature:
    acronym: str
    shape: shapely.Geometry | None
    attributes: Attributes


class Cell:
    """Layers are read when asked for, so that a cell far from the port costs little."""

    def __init__(self, source: Source) -> None:
        self.name, self.native = source.name, source.native
        self._read: dict[tuple[Path, str], list[Feature]] = {}
        for file in source.files if self.native else ():
            _check_whole(file)
        files = source.files[:1] if self.native else source.files
        self._layers = [(file, layer) for file in files for layer in _layer_names(file)]
        self._header = next((one.attributes for one in self._named("DSID")), {})
        if self.native:
            self._check_updates(int(source.files[-1].suffix[1:]))

    def __str__(self) -> str:
        edition, update, date = (text(self._header, f"DSID_{key}") for key in ("EDTN", "UPDN", "ISDT"))
        if not edition:
            return f"{self.name} (converted layers)"
        return f"{self.name}, edition {edition}, update {update}, issued {date[:4]}-{date[4:6]}-{date[6:]}"

    @property
    def rank(self) -> tuple[float, ...]:
        """Greatest for the cell to be believed: by usage band, then scale, then date."""
        band, scale, date = (number(self._header, key) for key in ("DSID_INTU", "DSPM_CSCL", "DSID_ISDT"))
        return band or _HARBOUR_BAND, -(scale or 0), date or 0

    @cached_property
    def coverage(self) -> shapely.Geometry:
        covered = [one for one in self.features("M_COVR") if number(one.attributes, "CATCOV") == 1]
        areas = [one.shape for one in covered or self.features("DEPARE", "DRGARE", "LNDARE", "UNSARE")]
        return shapely.union_all([shapely.make_valid(area) for area in areas if area and area.area])

    def features(self, *acronyms: str) -> list[Feature]:
        """A converted layer that is named for no class may still give each object's class as OBJL."""
        layers = [
            key for key in self._layers if (class_named(key[1]) or not self.native) in (*acronyms, True)
        ]
        return [one for key in layers for one in self._layer(*key) if one.acronym in acronyms]

    def others(self) -> Counter[str]:
        """How many objects there are of each class that is never read."""
        layers = [key for key in self._layers if not class_named(key[1]) and key[1].upper() != "DSID"]
        return Counter(one.acronym for key in layers for one in self._layer(*key) if one.acronym not in CODES)

    def _named(self, name: str) -> list[Feature]:
        return [one for key in self._layers if key[1].upper() == name for one in self._layer(*key)]

    def _layer(self, file: Path, layer: str) -> list[Feature]:
        if (file, layer) not in self._read:
            named = class_named(layer)
            self._read[file, layer] = [
                Feature(
                    named or _ACRONYMS.get(int(number(attributes, "OBJL") or 0), layer), shape, attributes
                )
                for shape, attributes in _rows(file, layer)
            ]
        return self._read[file, layer]

    def _check_updates(self, last: int) -> None:
        """GDAL stops at a missing update without a word."""
        if text(self._header, "DSID_EDTN") == "0":
            raise InputError(
                f"{self.name} has been cancelled by an update; download the cell that replaces it"
            )
        if (number(self._header, "DSPM_DUNI") or 1) != 1:
            raise InputError(f"{self.name} does not give its depths in metres; use an official ENC")
        applied = int(number(self._header, "DSID_UPDN") or 0)
        if applied < last:
            raise InputError(
                f"{self.name} has updates up to .{last:03d}, but only {applied} of them apply: one is"
                " missing or is for another edition; download the cell again with all its updates"
            )


def _check_whole(file: Path) -> None:
    """Walk the ISO 8211 records, since GDAL reads part of a cell that is cut short and may say nothing."""
    data, at = read_bytes(file), 0
    if data[5:7] != b"3L":
        raise InputError(
            f"{file.name} is not an S-57 file; if it is encrypted (S-63), use an unencrypted cell instead"
        )
    while at < len(data) and data[at : at + 5].isdigit():
        length = int(data[at : at + 5])
        if length < _LEADER:
            return  # A record of 100 kB or more gives no length.
        at += length
    if at != len(data):
        raise InputError(f"{file.name} is cut short or damaged; download it again")


@contextmanager
def _gdal(file: Path) -> Iterator[Any]:
    try:
        import pyogrio
    except ImportError:
        raise InputError(f"reading the chart {file.name} needs pyogrio; run `pip install pyogrio`") from None
    with file.open("rb") as opened:
        if not opened.read(16).startswith(_SIGNATURES.get(file.suffix.lower(), b"")):
            raise InputError(f"{file.name} is not really a {file.suffix} file; export it again")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield pyogrio
    except (RuntimeError, ValueError, LookupError) as error:
        raise InputError(
            f"cannot read {file.name} ({str(error)[:200]}); download or export it again"
        ) from None
    for warning in caught:
        if any(sign in str(warning.message) for sign in ("corrupt", "incomplete", "Couldn't find", "Failed")):
            raise InputError(f"{file.name} is damaged ({str(warning.message)[:200]}); download it again")


def _layer_names(file: Path) -> list[str]:
    if file.suffix.lower() in (".json", ".geojson"):
        return [file.stem]
    with _gdal(file) as pyogrio:
        return [str(name) for name, _ in pyogrio.list_layers(file)]


def _rows(file: Path, layer: str) -> list[tuple[shapely.Geometry | None, Attributes]]:
    if file.suffix.lower() in (".json", ".geojson"):
        shapes, rows, crs = _geojson(file)
    else:
        with _gdal(file) as pyogrio:
            meta, _, wkb, columns = pyogrio.raw.read(
                file, layer=layer, **(_S57_OPTIONS if file.suffix == ".000" else {})
            )
        rows = [dict(zip(meta["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
        shapes = [None] * len(rows) if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
        rows, crs = rows or [{} for _ in shapes], meta["crs"]
    upper = [{str(key).upper(): value for key, value in row.items()} for row in rows]
    return list(zip(_in_degrees(shapes, crs, file), upper, strict=True))


def _geojson(file: Path) -> tuple[list[Any], list[Any], str | None]:
    """Read here because a sounding's depth is its third coordinate, which the plain reader drops."""
    try:
        data = json.loads(read_text(file))
        features = data["features"]
        shapes = [one["geometry"] and shapely.geometry.shape(one["geometry"]) for one in features]
        crs = data["crs"]["properties"]["name"] if data.get("crs") else None
        return shapes, [dict(one.get("properties") or {}) for one in features], crs
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{file.name} is not a GeoJSON feature collection ({error}); export it again"
        ) from None


def _in_degrees(shapes: list[Any], crs: str | None, file: Path) -> list[Any]:
    if crs not in (None, "EPSG:4326"):
        try:
            transformer = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(f"{file.name} has no known coordinate system; export it in WGS84") from None
        shapes = list(shapely.transform(shapes, transformer.transform, include_z=None, interleaved=False))
    if not (np.abs(shapely.get_coordinates(shapes)) <= [360, 90]).all():
        raise InputError(
            f"{file.name} is not in longitude and latitude; export it in WGS84, or keep its .prj"
        )
    return shapes
