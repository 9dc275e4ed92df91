"""Files that cannot be read as what they were given for, named for what is wrong with them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from berthing.errors import InputError
from berthing.readers.tables.keys import TableKeys
from berthing.readers.text import check_size

AS_SURVEY = "name it as port.survey, and give the quays and the land as port.obstacles"
_AS_CURRENT = "name it as current.file"
HDF, NETCDF = rb"\x89HDF", rb"\x89HDF|CDF[\x01\x02\x05]"
RASTER = rb"II[*+]\0|MM\0[*+]|\s*(?i:ncols|north:)\s|DS(AA\s|BB|RB)"
# What a file's first bytes match, what it then is, and the mend.
_SIGNS = (
    (HDF + rb".*(S-102|BathymetryCoverage)", "an S-102 grid of depths", AS_SURVEY),
    (HDF + rb".*(S-111|SurfaceCurrent)", "an S-111 grid of currents", _AS_CURRENT),
    (HDF + rb".*(S-104|WaterLevel)", "an S-104 grid of water levels", "give the tide as port.tide_m"),
    (HDF + rb".*BAG_root", "a BAG grid of depths", AS_SURVEY),
    (NETCDF, "HDF5 or NetCDF", "name depths as port.survey, and currents as current.file"),
    (RASTER, "a raster", f"if it holds depths, {AS_SURVEY}"),
    # Its first Fortran record is a title of 80 characters.
    (rb"(\0\0\0P|P\0\0\0).{80}\1", "TELEMAC's Selafin", "convert it to UGRID NetCDF, or to a CSV table"),
    (rb"GRIB", "GRIB", "convert it to NetCDF"),
    (rb"AC10\d\d", "a DWG drawing", "save it as DXF"),
    (rb"(![^\n]*\n)*(VER/[^\n]*\n)?BSB/", "a raster chart", "use the S-57 cell of those waters"),
    (
        rb"([^\n]*\n){0,5}[^\n]{0,80}[$!](G[PNLA]|AI|HE|II|SD|WI|IN)[A-Z]{3},",
        "an NMEA log of a ship's instruments",
        "it shows no land, so name a chart or a map as port.obstacles",
    ),
    (rb"\x1f\x8b|BZh\d", "compressed", "unpack it first"),
)
# What parsers and libraries raise over a malformed file.
_MALFORMED = (OSError, RuntimeError, LookupError, ValueError, TypeError, AttributeError, ArithmeticError)


def begins_with(path: Path, sign: bytes) -> bool:
    check_size(path, 1 << 40)
    with malformed(f"cannot read {path}", "check its permissions"), path.open("rb") as file:
        return bool(re.match(sign, file.read(1 << 20 if sign.startswith(HDF + b".") else 2000), re.DOTALL))


def refuse_other_data(path: Path, wanted: str) -> None:
    """Refuse a file whose first bytes show a known format, which the caller does not read."""
    for sign, kind, mend in _SIGNS:
        if begins_with(path, sign):
            raise InputError(f"{path.name} is {kind}, which is not read as {wanted}; {mend}")


def refuse_table_keys(path: Path, keys: TableKeys, mend: str, flagged: bool = False) -> None:
    """If the format may have variables of flags, `where` chooses among those."""
    for key in ("columns", "units", "date_order", *["where"] * (not flagged)):
        if getattr(keys, key):
            raise InputError(f"{path.name} is no table, so the key {key} does not apply to it; {mend}")


@contextmanager
def malformed(fault: str, mend: str = "export it again", also: type[Exception] = OSError) -> Iterator[None]:
    """Turn what a malformed file raises into a refusal."""
    try:
        yield
    except InputError:
        raise
    except (*_MALFORMED, StopIteration, also) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).partition("\n")[0]
        raise InputError(f"{fault} ({cause[:200]}); {mend}") from None
