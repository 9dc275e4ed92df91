"""An S-57 cell and its updates, checked and laid out for GDAL.

Left to itself GDAL reads as much as there is of a cell that was cut short, stops at a missing update without
a word, and finds none of a reissued cell's updates.
"""

from pathlib import Path

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import Attributes, number, text
from berthing.readers.nautical.layers import read_layer
from berthing.readers.nautical.sources import Source
from berthing.readers.text import read_bytes

# An ISO 8211 record begins with a leader, which gives its length and where its directory of fields ends.
_LEADER, _LENGTH, _DIRECTORY_END = 24, slice(0, 5), slice(12, 17)
_FEATURE_COUNTS = ("DSSI_NOMR", "DSSI_NOCR", "DSSI_NOGR", "DSSI_NOLR")


def updated(source: Source, scratch: Path) -> Path:
    """A copy of the base cell in `scratch`, with the updates that it lacks beside it from .001 on."""
    name, base = source.name, scratch / f"{source.name}.000"
    features, header = _copy(source.files[0], base), _header(base)
    if features is not None and features < sum(number(header, key) or 0 for key in _FEATURE_COUNTS):
        raise InputError(f"{name}.000 is cut short: it has fewer objects than it declares; download it again")
    if (number(header, "DSPM_DUNI") or 1) != 1:
        raise InputError(f"{name} does not give its depths in metres; use an official ENC")
    issued, edition = int(number(header, "DSID_UPDN") or 0), text(header, "DSID_EDTN")
    updates = [file for file in source.files if int(file.suffix[1:]) > issued]
    for i, update in enumerate(updates, 1):
        if int(update.suffix[1:]) != issued + i:
            raise InputError(
                f"the update {name}.{issued + i:03d} is missing; download the cell with all its updates"
            )
        copy = base.with_suffix(f".{i:03d}")
        _copy(update, copy)
        # An update opens as a cell of its own, far enough to give its header.
        own = text(_header(copy), "DSID_EDTN")
        if own == "0":
            raise InputError(f"{name} has been cancelled by an update; download the cell that replaces it")
        if own not in ("", edition):
            raise InputError(
                f"{update.name} is for another edition of {name}; download the cell and its updates again"
            )
    if updates and number(_header(base), "DSID_UPDN") != issued + len(updates):
        raise InputError(f"the updates of {name} do not apply to it; download the cell and its updates again")
    return base


def _header(file: Path) -> Attributes:
    return next((attributes for _, attributes in read_layer(file, "DSID", [])), {})


def _copy(file: Path, copy: Path) -> int | None:
    """Copy a file whose records are whole, and count the features among them if that can be done."""
    data, at, features = read_bytes(file), 0, 0
    if data[5:7] != b"3L":
        raise InputError(
            f"{file.name} is not an S-57 file; if it is encrypted (S-63), use an unencrypted cell"
        )
    copy.write_bytes(data)
    while (leader := data[at : at + _LEADER])[_LENGTH].isdigit() and leader[_DIRECTORY_END].isdigit():
        if int(leader[_LENGTH]) < _LEADER:
            return None  # A record of 100 kB or more gives no length.
        features += at > 0 and b"FRID" in data[at : at + int(leader[_DIRECTORY_END])]
        at += int(leader[_LENGTH])
    if at != len(data):
        raise InputError(f"{file.name} is cut short or damaged; download it again")
    return features
