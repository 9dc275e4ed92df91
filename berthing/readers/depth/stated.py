"""What a grid says of its values, in its name, its attributes and its vertical system."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pyproj

from berthing.readers.depth.vertical import CHART_DATUM, DEPTH, Vertical
from berthing.readers.tables.headings import parse_heading

# Names that say nothing of a bed's sign, unit or datum.
PLAIN = re.compile(r"h|z|(band|layer)[ _]?\d+|deptho|topo(graphy)?", re.IGNORECASE)
# Free text, in which unknown words are passed over. Of what may not be about the values only a datum counts.
_DESCRIPTIONS = ("sdn_parameter_name", "long_name", "standard_name", "tifftag_imagedescription")
_REMARKS = ("datum", "title", "comment", "description")
_DATUM_KEYS = re.compile(r"(.*vert(ical)?|v|z|depth|sounding|tidal)_?(datum|crs|ref(erence)?)(_?name)?")
_NO_DATUM = re.compile(r"unknown.*|unspecified|undefined|none|n/?a|", re.IGNORECASE)


def stated(name: str, attributes: Mapping[str, Any], system: pyproj.CRS | None = None) -> Vertical:
    """`name` is that of a band or a variable, and `attributes` are the file's with its own laid over them."""
    own = {key.lower(): str(value).strip() for key, value in attributes.items()}
    texts = [text for text in ("" if PLAIN.fullmatch(name) else name, own.get("units", "")) if text]
    said = Vertical.named(*texts)
    # A temperature or an uncertainty is understood, and is no depth.
    said = replace(
        said, unknown=said.unknown or tuple(one for one in texts if parse_heading(one, DEPTH).other)
    )
    if (positive := own.get("positive", "").lower()) in ("up", "down"):
        said = replace(said, positive="up" if positive == "up" else "down")
    others = [_by_system(one) for one in (system.sub_crs_list if system else ()) if one.is_vertical]
    others += [_by_datum(text) for key, text in own.items() if _DATUM_KEYS.fullmatch(key)]
    prose = {
        key: Vertical.of(parse_heading(own.get(key, ""), DEPTH, True)) for key in _DESCRIPTIONS + _REMARKS
    }
    others += [Vertical(datum=one.datum) if key in _REMARKS else one for key, one in prose.items()]
    # A datum other than the chart's is asked about, so it prevails wherever it is named.
    datums = sorted((one.datum for one in (said, *others) if one.datum), key=CHART_DATUM.__eq__)
    return replace(
        said,
        positive=next((one.positive for one in (said, *others) if one.positive), None),
        unit=next((one.unit for one in (said, *others) if one.unit), None),
        datum=next(iter(datums), None),
    )


def _by_system(system: pyproj.CRS) -> Vertical:
    axis = system.axis_info[0]
    datum = (
        Vertical.named(system.name, system.datum.name if system.datum else "").datum
        or _by_datum(system.name).datum
    )
    return Vertical("down" if axis.direction == "down" else "up", axis.unit_name, datum)


def _by_datum(text: str) -> Vertical:
    """From what is meant to name a datum. One that is not known is no chart datum."""
    if code := re.fullmatch(r"(?:.*EPSG\W+)?(\d{4,5})", text):
        with contextlib.suppress(pyproj.exceptions.CRSError):
            text = pyproj.CRS.from_epsg(code[1]).name
    return Vertical(datum=None if _NO_DATUM.fullmatch(text) else Vertical.named(text).datum or text[:60])
