"""Directions of winds and currents, which files give in several senses and in codes."""

import math

import numpy as np

from berthing.readers.tables.fills import fills
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.sheet import Sheet
from berthing.units import Array

# The unit of which a full turn is each of these numbers.
_TURNS = {8: "45 deg", 16: "22.5 deg", 36: "10 deg"}
# So many directions, all in the first tenth of the compass, are doubted: without a unit, and with one.
_VARIED = 4, 8


def read_directions(sheet: Sheet, quantity: Quantity, usual: str | None) -> Array:
    """Degrees from which it comes, or inf where it is variable.

    `usual` is the sense of a heading that gives none.
    """
    degrees, said, key = sheet.values(quantity), sheet.said(quantity), f"units.{quantity.stem}"
    degrees[fills(np.minimum(degrees, 0), 99, None) & (usual is not None)] = np.nan
    column, known = sheet.column(quantity), np.unique(degrees[np.isfinite(degrees)])
    heading, sense = sheet.table.headings[column.index], said.sense or usual
    # One negative value is a mark for a gap. Many are angles from −180° to 180°.
    sheet.refuse(quantity, (degrees < 0) & ((known < 0).sum() <= 3 and usual is not None))
    # A stream may well keep to one tenth of the compass.
    varied = len(known) >= _VARIED[bool(column.said.units)] and (usual or not column.said.units)
    if varied and (most := np.abs(known).max()) <= max(_TURNS) and not sheet.given(quantity).scale:
        unit = (
            "rad" if most <= math.tau and (known % 1).any() else _TURNS[min(n for n in _TURNS if n >= most)]
        )
        cause = f"'{heading}' never passes {most:g}, and may be in points, tens of degrees or radians"
        raise sheet.ask(cause, {key: f"{unit} {sense or 'toward'}"}, "or '1 deg', or another scale")
    if not sense:
        cause = f"'{heading}' does not say which way it flows"
        raise sheet.ask(cause, {key: f"{said.unit} toward"}, f"or '{said.unit} from'")
    with np.errstate(invalid="ignore"):
        coming = {"from": degrees, "toward": degrees + 180, "cartesian": 270 - degrees}[sense] % 360
    return np.where(np.isinf(degrees), np.inf, coming)
