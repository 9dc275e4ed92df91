"""Files that are given as a port's obstacles and hold something else, named for what they are."""

import re
from pathlib import Path

import shapely

from berthing.errors import InputError
from berthing.readers.shapes.features import Layer
from berthing.readers.text import read_bytes

AS_SURVEY = "name it as port.survey, and give the quays and the land as port.obstacles"
_AS_CURRENT = "name it as current.file"
_HEAD_BYTES = 1 << 20
_HDF = rb"\x89HDF.*"
# What a file's first bytes match, what it then is, and the mend.
_SIGNS = (
    (_HDF + rb"(S-102|BathymetryCoverage)", "an S-102 grid of depths", AS_SURVEY),
    (_HDF + rb"(S-111|SurfaceCurrent)", "an S-111 grid of currents", _AS_CURRENT),
    (_HDF + rb"(S-104|WaterLevel)", "an S-104 grid of water levels", "give the tide as port.tide_m"),
    (_HDF + rb"BAG_root", "a BAG grid of depths", AS_SURVEY),
    (
        rb"\x89HDF|CDF[\x01\x02\x05]",
        "HDF5 or NetCDF",
        "name depths as port.survey, and currents as current.file",
    ),
    (rb"II[*+]\0|MM\0[*+]|(?i:ncols)\s", "a raster", f"if it holds depths, {AS_SURVEY}"),
    (rb"AC10\d\d", "a DWG drawing", "save it as DXF"),
    (rb"(![^\n]*\n)*(VER/[^\n]*\n)?BSB/", "a raster chart", "use the S-57 cell of those waters"),
    (
        rb"([^\n]*\n){0,5}[^\n]{0,80}[$!](G[PNLA]|AI|HE|II|SD|WI|IN)[A-Z]{3},",
        "an NMEA log of a ship's instruments",
        "it shows no land, so name a chart or a map as port.obstacles",
    ),
    (rb"\x1f\x8b|BZh\d", "compressed", "unpack it first"),
)
_DEPTHS = re.compile(r"(water_|charted_)?(depth|sounding|bathy)[a-z]*(_.*)?")
_HEIGHTS = re.compile(r"(z|elev|elevation|(bed_)?level)(_.*)?")
# Fewer points than these may well be dangers with their depths, or piles with their heights.
_MANY_DEPTHS, _MANY_HEIGHTS = 20, 500


def refuse_other_data(path: Path) -> None:
    if path.suffix.lower() in (".xyz", ".las", ".laz"):
        raise InputError(f"{path.name} is a survey's points, and holds no outlines; {AS_SURVEY}")
    head = read_bytes(path)[:_HEAD_BYTES]
    for sign, kind, mend in _SIGNS:
        if re.match(sign, head if sign.startswith(_HDF) else head[:2000], re.DOTALL):
            raise InputError(f"{path.name} is {kind}, which is not read as obstacles; {mend}")


def refuse_soundings(layer: Layer) -> None:
    """Refuse many nameless points with depths, and a table of them whose rows were joined into an outline."""
    keys = {key for feature in layer.features for key in feature.properties}
    depth, height = (next(filter(words.fullmatch, sorted(keys)), None) for words in (_DEPTHS, _HEIGHTS))
    if not (depth or height) or keys & {"width_m", "natural", "seamark:type", "@id"}:
        return
    shapes = [feature.geometry for feature in layer.features]
    nameless = not any(key.endswith(("name", "objnam")) for key in keys)
    points = len(shapes) >= (_MANY_DEPTHS if depth else _MANY_HEIGHTS) and not shapely.length(shapes).any()
    tangled = (~shapely.is_valid(shapes) & (shapely.get_num_coordinates(shapes) >= _MANY_DEPTHS)).any()
    joined = (tangled and (depth or nameless)) or (depth and nameless and len(shapes) == 1)
    if (points and nameless) or (layer.tabulated and joined):
        raise InputError(
            f"{layer.label} looks like a survey's soundings, with their {depth or height}; {AS_SURVEY}. If"
            " these are obstacles after all, give each a name of its own"
        )
