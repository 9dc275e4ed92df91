"""Shapes written as well-known text or binary, with the extensions of PostGIS and ISO 13249."""

import re
import struct
import tempfile
import warnings
from pathlib import Path

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.extras import library
from berthing.readers.shapes.features import parts

_BEYOND_GEOS = re.compile(r"CURVE|CIRCULAR|SURFACE|TIN\b|TRIANGLE", re.IGNORECASE)
_POLYGON, _MULTIPOLYGON, _COLLECTION = 3, 6, 7
# A polyhedral surface, a TIN and a triangle are laid out exactly as these plain types are.
_PLAIN_TYPES = {15: _MULTIPOLYGON, 16: _MULTIPOLYGON, 17: _POLYGON}


def from_text(text: str, where: str) -> tuple[shapely.Geometry, int]:
    """The shape of a cell of WKT or hexadecimal WKB, and its SRID or 0."""
    srid = 0
    if prefix := re.match(r"\s*SRID\s*=\s*(-?\d{1,9})\s*;", text, re.IGNORECASE):
        srid, text = int(prefix[1]), text[prefix.end() :]
    try:
        if re.fullmatch(r"(\\x)?0[01][0-9A-Fa-f]+", text):
            shape = shapely.from_wkb(text.removeprefix("\\x"), on_invalid="fix")
            srid = shapely.get_srid(shape)
        elif _BEYOND_GEOS.search(text):
            shape = _through_gdal(text, where)
        else:
            shape = shapely.from_wkt(text, on_invalid="fix")
        shape = _straight(shape)
    except NotImplementedError:
        raise InputError(f"{where} has curves; convert them to straight segments") from None
    if shape is None or not (np.abs(shapely.get_coordinates(shape)) < 1e12).all():
        raise InputError(f"{where} is not a whole WKT shape; export the file again")
    return shape, max(srid, 0)


def from_binary(wkb: bytes | None, where: str) -> shapely.Geometry | None:
    """The shape of WKB without altitudes. A solid, such as a MultiPatch, becomes its footprint."""
    if wkb is None:
        return None
    plain = bytearray(wkb)
    try:
        _retype(plain, 0)
        shape = _straight(shapely.from_wkb(bytes(plain), on_invalid="fix"))
    except (NotImplementedError, struct.error):
        shape = None
    if shape is None or not np.isfinite(shapely.get_coordinates(shape)).all():
        raise InputError(f"{where} is curved or damaged; export it again with straight segments")
    if plain == wkb:
        return shape
    faces = shapely.make_valid(parts(shape), method="structure", keep_collapsed=True)
    return shapely.union_all(faces)


def _straight(shape: shapely.Geometry | None) -> shapely.Geometry | None:
    if shape is not None and any(shapely.get_type_id(part) > _COLLECTION for part in parts(shape)):
        raise NotImplementedError
    return shape


def _retype(wkb: bytearray, at: int) -> int:
    """Give the shape that begins `at` a plain type, and return where it ends."""
    word = "<I" if wkb[at] else ">I"
    (kind,) = struct.unpack_from(word, wkb, at + 1)
    kind = _PLAIN_TYPES.get(kind, kind)
    struct.pack_into(word, wkb, at + 1, kind)
    if kind == 1:
        return at + 21
    if kind > _COLLECTION:
        raise NotImplementedError
    (count,), at = struct.unpack_from(word, wkb, at + 5), at + 9
    if kind == 2:
        return at + 16 * count
    for _ in range(count):
        at = at + 4 + 16 * struct.unpack_from(word, wkb, at)[0] if kind == _POLYGON else _retype(wkb, at)
    return at


def _through_gdal(text: str, where: str) -> shapely.Geometry | None:
    """GDAL turns an arc into chords of at most 4°, which stay within 0.06% of its radius."""
    pyogrio = library("pyogrio", f"the curves or surfaces of {where}")
    if not re.fullmatch(r"[\w\s(),.+-]+", text):
        return None
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Bad WKT comes back as no shape.
        table = Path(scratch, "shape.csv")
        table.write_text(f'WKT,row\n"{" ".join(text.split())}",1\n', encoding="utf-8")
        shapes = pyogrio.raw.read(table, force_2d=True, MAX_LINE_SIZE="-1")[2]
    return from_binary(shapes[0], where)
