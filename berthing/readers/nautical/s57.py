"""An S-57 cell and its updates, checked and laid out for GDAL, and the attributes of their objects.

Left to itself GDAL reads as much as there is of a cell that was cut short, stops at a missing update without
a word, and finds none of a reissued cell's updates. It also drops each attribute that its own tables do not
list for an object's class, which is all of them for many inland classes. So it gives only the shapes.
"""

import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import Attributes, number, text
from berthing.readers.nautical.classes import ATTRIBUTES
from berthing.readers.nautical.layers import read_layer
from berthing.readers.text import read_bytes

# An ISO 8211 record begins with a leader, which gives its length, where its directory of fields ends, and
# the digits that the directory has for a field's length and for its position.
_LEADER, _LENGTH, _DIRECTORY_END, _DIGITS, _TAG = 24, slice(0, 5), slice(12, 17), slice(20, 22), 4
_FEATURE_COUNTS = ("DSSI_NOMR", "DSSI_NOCR", "DSSI_NOGR", "DSSI_NOLR")
# Of the field FRID: the record's number, its class, and what an update does with it.
_IDENTITY, _DELETE, _MODIFY = struct.Struct("<xI2xH2xB"), 2, 3
# An attribute is a code and a text, in bytes or, for national names, in UCS-2. An update erases it with DEL.
_NARROW, _WIDE = re.compile(rb"(..)(.*?)\x1f", re.DOTALL), re.compile(rb"(..)((?:..)*?)\x1f\x00", re.DOTALL)
_ERASED = "\x7f"


def updated(name: str, files: list[Path], scratch: Path) -> tuple[list[Path], Attributes]:
    """Copies in `scratch` of the base cell and, from .001 on, of the updates it lacks; and its header."""
    base = scratch / f"{name}.000"
    features, header = _copy(files[0], base), _header(base)
    if features < sum(number(header, key) or 0 for key in _FEATURE_COUNTS):
        raise InputError(f"{name}.000 is cut short: it has fewer objects than it declares; download it again")
    if (number(header, "DSPM_DUNI") or 1) != 1:
        raise InputError(f"{name} does not give its depths in metres; use an official ENC")
    issued, edition = int(number(header, "DSID_UPDN") or 0), text(header, "DSID_EDTN")
    updates = [file for file in files if int(file.suffix[1:]) > issued]
    copies = [base.with_suffix(f".{i:03d}") for i in range(1, len(updates) + 1)]
    for i, (update, copy) in enumerate(zip(updates, copies, strict=True), 1):
        if int(update.suffix[1:]) != issued + i:
            raise InputError(
                f"the update {name}.{issued + i:03d} is missing; download the cell with all its updates"
            )
        _copy(update, copy)
        # An update opens as a cell of its own, far enough to give its header.
        own = text(_header(copy), "DSID_EDTN")
        if own == "0":
            raise InputError(f"{name} has been cancelled by an update; download the cell that replaces it")
        if own not in ("", edition):
            raise InputError(
                f"{update.name} is for another edition of {name}; download the cell and its updates again"
            )
    if updates and number(header := _header(base), "DSID_UPDN") != issued + len(updates):
        raise InputError(f"the updates of {name} do not apply to it; download the cell and its updates again")
    return [base, *copies], header


def objects(files: list[Path], header: Attributes) -> dict[int, dict[str, Any]]:
    """The attributes of each object after all updates, by record. Its class is among them as OBJL."""
    found: dict[int, dict[str, Any]] = {}
    national = (_WIDE, "utf-16-le") if number(header, "DSSI_NALL") == 2 else (_NARROW, "latin-1")
    for file in files:
        for fields in map(_fields, _features(read_bytes(file), file.name)):
            if len(identity := fields.get(b"FRID", b"")) < _IDENTITY.size:
                raise InputError(f"{file.name} is cut short or damaged; download it again")
            record, code, change = _IDENTITY.unpack_from(identity)
            own = found.pop(record, {})
            own = own if change == _MODIFY and own else {"OBJL": code}
            for tag, (pattern, encoding) in ((b"ATTF", (_NARROW, "latin-1")), (b"NATF", national)):
                for label, value in pattern.findall(fields.get(tag, b"")):
                    if key := ATTRIBUTES.get(int.from_bytes(label, "little")):
                        own[key] = value.decode(encoding, "replace").replace(_ERASED, "")
            if change != _DELETE:
                found[record] = own
    return found


def _header(file: Path) -> Attributes:
    return next((attributes for _, attributes in read_layer(file, "DSID", [])), {})


def _copy(file: Path, copy: Path) -> int:
    """Copy a file whose records are whole, and count the features among them."""
    data = read_bytes(file)
    if data[5:7] != b"3L":
        raise InputError(
            f"{file.name} is not an S-57 file; if it is encrypted (S-63), use an unencrypted cell"
        )
    # Only S-100 names its encoding in the header.
    if b"ENSP" in data[: int(data[_LENGTH]) if data[_LENGTH].isdigit() else 0]:
        raise InputError(
            f"{file.name} is an S-101 chart, which is not read; use the S-57 cell of those waters"
        )
    copy.write_bytes(data)
    return sum(1 for _ in _features(data, file.name))


def _features(data: bytes, name: str) -> Iterator[bytes]:
    """The records that are objects."""
    at = 0
    try:
        while at < len(data):
            leader = data[at : at + _LEADER]
            start = int(leader[_DIRECTORY_END])
            # A record of 100 kB or more gives no length.
            length = int(leader[_LENGTH]) or max(end for *_, end in _directory(data[at : at + start]))
            if min(length, start) < _LEADER or at + length > len(data):
                raise ValueError
            if at and data.find(b"FRID", at, at + start) > 0:
                yield data[at : at + length]
            at += length
    except ValueError:
        raise InputError(f"{name} is cut short or damaged; download it again") from None


def _directory(record: bytes) -> Iterator[tuple[bytes, int, int]]:
    """Each field's tag, and where in the record it starts and ends."""
    start, (lengths, positions) = int(record[_DIRECTORY_END]), map(int, record[_DIGITS].decode())
    for at in range(_LEADER, start - 1, _TAG + lengths + positions):
        middle = at + _TAG + lengths
        first = start + int(record[middle : middle + positions])
        yield record[at : at + _TAG], first, first + int(record[at + _TAG : middle])


def _fields(record: bytes) -> dict[bytes, bytes]:
    """Nothing if the directory is damaged."""
    try:
        return {tag: record[start:end] for tag, start, end in _directory(record)}
    except ValueError:
        return {}
