"""What a grid says of its values in its name, attributes and system, and any survey of its datum."""

import contextlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pyproj

from berthing.readers.depth.vertical import CHART_DATUM, DEPTH, Vertical
from berthing.readers.tables.headings import parse_heading
from berthing.readers.tables.quantities import Quantity, compact
from berthing.readers.tables.statements import describes
from berthing.units import size_of

# Names that say nothing of a bed's sign, unit or datum.
PLAIN = re.compile(r"h|z|(band|layer)[ _]?\d+|deptho|topo(graphy)?", re.IGNORECASE)
# Free text, in which unknown words are passed over. Remarks may not be about the values.
_DESCRIPTIONS = ("sdn_parameter_name", "long_name", "standard_name", "tifftag_imagedescription")
_REMARKS = ("reference", "title", "summary", "comment", "description")
DATUM = Quantity("datum", "datum")
_VERTICAL_KEY = re.compile(r".*(?:vert(?:ical)?|(?<![a-z])[vz]|depth|sounding|tidal)_?(?=datum|crs|ref|unit)")
# A bare `datum` may be a horizontal one, or German for a date.
_NOT_VERTICAL = re.compile(
    r"(?i)\W*(\d|wgs|nad\W?\d|[ei]tr[sf]|utm|ed\W?50|[gj]da?\W?\d|osgb|rgf|world|north american d|europe)"
)
_COUNTED_FROM = re.compile(
    r"(?i)(?:depth|sounding|height|elevation).*?\b(?:below|above|"
    r"(?:refer\w+|relative|reduced|converted) to) (?!\d|wgs|nad\W?\d|etrs|utm)([^,;(]+)"
)
_NO_DATUM = re.compile(r"unknown.*|unspecified|undefined|none|n/?a|(the )?datum\W*|", re.IGNORECASE)


def stated(name: str, attributes: Mapping[str, Any], system: pyproj.CRS | None = None) -> Vertical:
    """`name` is that of a band or a variable, and `attributes` are the file's with its own laid over them."""
    own = {key.lower(): str(value).strip() for key, value in attributes.items()}
    # `geospatial_vertical_units` and `z_unit` stand in for `units`.
    for key, text in list(own.items()):
        if _VERTICAL_KEY.sub("", key) in ("unit", "units"):
            own.setdefault("units", text)
    texts = [text for text in ("" if PLAIN.fullmatch(name) else name, own.get("units", "")) if text]
    said = Vertical.named(*texts)
    # A temperature or an uncertainty is understood, and is no depth.
    said = replace(
        said, unknown=said.unknown or tuple(one for one in texts if parse_heading(one, DEPTH).other)
    )
    if (positive := own.get("positive", "").lower()) in ("up", "down"):
        said = replace(said, positive="up" if positive == "up" else "down")
    others = [_by_system(one) for one in (system.sub_crs_list if system else ()) if one.is_vertical]
    if system and not system.is_compound and len(system.axis_info) == 3:
        others.append(Vertical(datum="the ellipsoid"))
    labelled = [(_VERTICAL_KEY.sub("vertical_", key), text) for key, text in own.items()]
    others.append(Vertical(datum=stated_datum(labelled, [own.get("long_name", "")])))
    prose = {
        key: Vertical.of(parse_heading(own.get(key, ""), DEPTH, True)) for key in _DESCRIPTIONS + _REMARKS
    }
    others += [Vertical(datum=one.datum) if key in _REMARKS else one for key, one in prose.items()]
    unit = next((one.unit for one in (said, *others) if one.unit), None)
    spoken = (one.unit for key, one in prose.items() if key in _DESCRIPTIONS or not unit)
    return replace(
        said,
        positive=next((one.positive for one in (said, *others) if one.positive), None),
        unit=unit,
        datum=prevailing(one.datum for one in (said, *others)),
        hinted=next((one for one in spoken if one and size_of(one, "m") != size_of(unit or "m", "m")), None),
    )


def _by_system(system: pyproj.CRS) -> Vertical:
    axis = system.axis_info[0]
    datum = Vertical.named(system.name, system.datum.name if system.datum else "").datum or _datum(
        system.name
    )
    return Vertical("down" if axis.direction == "down" else "up", axis.unit_name, datum)


def prevailing(datums: Iterable[str | None]) -> str | None:
    """A datum other than the chart's is asked about, so it prevails wherever it is named."""
    return min(filter(None, datums), key=lambda datum: (datum == CHART_DATUM, datum), default=None)


def stated_datum(labelled: Iterable[tuple[str, str]], sentences: Iterable[str]) -> str | None:
    """From the values whose labels are a datum's, and from sentences that say what depths count from."""
    texts = [
        text.strip(" ,")
        for label, text in labelled
        if describes(label, DATUM, DEPTH) and (compact(label) != "datum" or not _NOT_VERTICAL.match(text))
    ]
    texts += [found[1] for line in sentences if (found := _COUNTED_FROM.search(line))]
    return prevailing(map(_datum, texts))


def _datum(text: str) -> str | None:
    """From what is meant to name a datum. One that is not known is no chart datum."""
    if code := re.fullmatch(r"(?:.*EPSG\W+)?(\d{4,5})", text):
        with contextlib.suppress(pyproj.exceptions.CRSError):
            text = pyproj.CRS.from_epsg(code[1]).name
    said = Vertical.named(text)
    silent = _NO_DATUM.fullmatch(text) or (said.unit and not said.unknown)
    return said.datum or (None if silent else text[:60])
