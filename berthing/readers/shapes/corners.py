"""A CSV with a row for each corner, or with a WKT shape in each row."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.shapes.features import Layer
from berthing.readers.shapes.grouping import NAMES, Grouping
from berthing.readers.shapes.rings import shapes_of
from berthing.readers.shapes.tags import length_m
from berthing.readers.shapes.wkt import from_text
from berthing.readers.tables.keys import TableKeys
from berthing.readers.tables.layout import NoTable
from berthing.readers.tables.places import PAIRS, PLACES, read_places, systems
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.table import Table, column_name

_WKT = Quantity("wkt", "wkt", first=True)
_WANTED = "name, lat, lon; or name, north_m, east_m; or name, x, y; or WKT"


def read_corners(path: Path, encoding: str | None, group_by: tuple[str, ...], shore: bool) -> list[Layer]:
    """Corners that do not close are a line if they have a width or are of a shore, and else a polygon."""
    sheet, layer = _sheet(path, encoding), Layer(path.name, None)
    table = sheet.table
    if sheet.has(_WKT):
        _read_shapes(table, sheet.column(_WKT).index, layer)
        return [layer]
    layer.crs = systems(sheet)[0]
    points, width = read_places(sheet, layer.crs), table.find(["width_m"])
    position = [sheet.column(quantity).index for quantity in PAIRS[layer.crs]]
    layer.surveyed = not layer.crs and table.names[position[0]].startswith("x")
    widths = table.texts(width)
    wide = [not re.fullmatch(r"[0.,]*", text) for text in widths]
    tags = table.texts(table.find(["natural"]))
    linear = [shore or own or tag.lower() == "coastline" for own, tag in zip(wide, tags, strict=True)]
    others = [column for column, name in enumerate(table.names) if name and column not in (*position, width)]
    # A row that is drawn in another way than the one before it may begin another shape.
    styles = [(_size(text), own) for text, own in zip(widths, linear, strict=True)]
    layer.tabulated = True
    for rings in Grouping(table, others, points, linear, layer).shapes(
        tuple(map(column_name, group_by)), styles
    ):
        own_width = max((widths[row] for ring in rings for row in ring if wide[row]), key=_size, default="")
        properties = _properties(table, rings[0][0]) | {"width_m": own_width}
        shapes = shapes_of(
            layer, [points[ring] for ring in rings], any(linear[row] for ring in rings for row in ring)
        )
        layer.add(shapes, properties)
        if any(reason.startswith("Self-inter") for reason in shapely.is_valid_reason(shapes)):
            layer.warnings.append(
                f"the outline that begins on line {table.lines[rings[0][0]]} crosses itself; put its corners"
                " in their order, or give each shape a name of its own"
            )
    return [layer]


def _sheet(path: Path, encoding: str | None) -> Sheet:
    """Corners have no keys for their columns, whose headings are the user's own to change."""
    with suppress(NoTable):
        sheet = Sheet(path, (*PLACES, _WKT), TableKeys(), None, encoding=encoding, worded=True)
        if sheet.has(_WKT) or systems(sheet):
            return sheet
    raise InputError(f"{path} has no header row; name the columns {_WANTED}")


def _size(width: str) -> float:
    """What is no length counts as the widest, so that it is kept, and refused."""
    metres = length_m(width or "0")
    return np.inf if metres is None else metres


def _properties(table: Table, row: int) -> dict[str, str]:
    cells = dict(zip(table.names, table.rows[row], strict=False))
    # Where the corners have names too, the polygon's is the shape's.
    keys = ("polygon", *NAMES) if not cells.get("polygon", "").isdigit() else NAMES
    named = next((cells[key] for key in keys if cells.get(key)), "")
    return cells | {"name": named, "seamark:type": cells.get("seamark_type", "")}


def _read_shapes(table: Table, column: int, layer: Layer) -> None:
    srids = set()
    for row, text in enumerate(table.texts(column)):
        shape, srid = from_text(text, table.where(row, column)) if text else (None, 0)
        srids |= {srid} - {0}
        layer.count(shapely.get_num_coordinates(shape))
        layer.add([shape], _properties(table, row))
    if len(srids) > 1:
        raise InputError(f"{table.path} mixes the SRIDs {sorted(srids)}; export it in one coordinate system")
    layer.crs = f"EPSG:{srids.pop()}" if srids else None
