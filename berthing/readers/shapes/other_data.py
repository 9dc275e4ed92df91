"""Points that are given as a port's obstacles, and are a survey's soundings."""

import re

import shapely

from berthing.errors import InputError
from berthing.readers.faults import AS_SURVEY
from berthing.readers.shapes.features import Layer

_DEPTHS = re.compile(r"(water_|charted_)?(depth|sounding|bathy)[a-z]*(_.*)?")
_HEIGHTS = re.compile(r"(z|elev|elevation|(bed_)?level)(_.*)?")
# Fewer points than these may well be dangers with their depths, or piles with their heights.
_MANY_DEPTHS, _MANY_HEIGHTS = 20, 500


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
