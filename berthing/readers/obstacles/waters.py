"""Which of the shapes in a port's files bound its water, and what to ask where that is in doubt."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.obstacles.selection import Selection, Shape
from berthing.readers.obstacles.shore import Shore, from_lines, from_water
from berthing.readers.obstacles.survey import AROUND_WATER, COASTLINE
from berthing.readers.shapes.osm import MEND_EXTRACT
from berthing.scenario.frame import position

_ACROSS = "the far side of the shore from the entrance"
# Fewer features than this do not tell which side of a bank is the land.
_FEW = 10
# A polygon is an island of one that holds most of it, unless they are as good as the same.
_MOSTLY, _SAME = 0.5, 0.98
# A bank this many metres from the edge of the water is not that edge.
_APART_M = 1.0


def settle_water(selection: Selection) -> None:
    """Mark the untagged polygons that `shapes: water` means. Doubtful ones stay obstacles."""
    shapes = selection.shapes
    drawn = [i for i, shape in enumerate(shapes) if shape.source.shapes == "water" and shape.geometry.area]
    tagged = {
        one.source.file for one in shapes if is_bank(one) or (one.meaning == "water" and one.geometry.area)
    }
    plain = [i for i in drawn if shapes[i].meaning == "plain"]
    areas = np.array([shapes[i].geometry for i in plain], object)
    # A pier's root may lie outside the water that it stands in.
    large, small = shapely.STRtree(areas).query(shapely.point_on_surface(areas), "within")[::-1]
    inner = {
        j
        for i, j in zip(large.tolist(), small.tolist(), strict=True)
        if areas[j].area < _SAME * areas[i].area and (areas[i] & areas[j]).area > _MOSTLY * areas[j].area
    }
    for number, i in enumerate(plain):
        file = shapes[i].source.file
        if file in tagged:
            selection.counts[file.name, "polygons read as land, since others are tagged as water"] += 1
        elif number in inner and not areas[number].intersects(selection.site.ends):
            selection.counts[file.name, "polygons inside the water read as islands"] += 1
        else:
            shapes[i] = replace(shapes[i], meaning="water")


def is_water(shape: Shape) -> bool:
    return shape.source.shapes == "water" and shape.meaning == "water" and shape.geometry.area > 0


def is_shore(shape: Shape) -> bool:
    line = isinstance(shape.geometry, shapely.LineString)
    untagged = shape.source.shapes == "shore" and shape.meaning == "plain" and not shape.width_m
    return line and (shape.meaning == "coastline" or untagged)


def is_bank(shape: Shape) -> bool:
    """Whether this is a piece of the outline of water that an extract holds only in part."""
    return shape.meaning == "water" and bool(shape.doubt) and isinstance(shape.geometry, shapely.LineString)


def bounds_land(shape: Shape) -> bool:
    return is_water(shape) or is_shore(shape)


def shore_of(selection: Selection) -> tuple[Shore | None, str]:
    """The land that lines of shore and polygons of water leave, and its name."""
    shapes, site, shore, name = selection.shapes, selection.site, None, AROUND_WATER
    directed, undirected = (
        [shape.geometry for shape in shapes if is_shore(shape) and shape.meaning == kind]
        for kind in ("coastline", "plain")
    )
    water = [shape.geometry for shape in shapes if is_water(shape)]
    for source in {shape.source.file: shape.source for shape in shapes}.values():
        wanted = {"water": ("polygon", water), "shore": ("line without a width", [*directed, *undirected])}
        if source.shapes in wanted and not (wanted[source.shapes][1] or any(map(is_bank, shapes))):
            raise InputError(
                f"port.shapes is {source.shapes}, but {source.file.name} has no {wanted[source.shapes][0]}"
                " that could be so; if its shapes are land, leave the key out"
            )
    if directed or undirected:
        shore = from_lines(directed, undirected, site, partial(position, selection.origin))
        name = COASTLINE if directed else _ACROSS
        sides = "on the left of the coastline" if directed else "across the shore from the entrance"
        joins = f"; small gaps closed: {shore.joins}" if shore.joins else ""
        pieces = len(directed) + len(undirected)
        selection.notes.append(f"the land is read as lying {sides} (pieces: {pieces}{joins})")
        selection.warnings += shore.warnings
    if not (shore or site.charted) and (shore := _between_banks(selection)):
        name = _ACROSS
    return (from_water(water, site, shore) if water else shore), name


def _between_banks(selection: Selection) -> Shore | None:
    """The water round the entrance as far as the nearest banks give it, if the manoeuvre is in no other."""
    shapes, site = selection.shapes, selection.site
    whole = [one.geometry for one in shapes if one.meaning == "water" and one.geometry.area]
    if not (banks := list(filter(is_bank, shapes))) or shapely.intersects(whole, site.ends).any():
        return None
    nearest = min(banks, key=lambda bank: bank.geometry.distance(shapely.Point(site.entrance)))
    lines = [bank.geometry for bank in banks if bank.name == nearest.name]
    banked = from_lines([], lines, site, partial(position, selection.origin))
    built = shapely.centroid([one.geometry for one in shapes if one.meaning in ("structure", "land use")])
    wet, dry = (shapely.intersects(side, built).sum() for side in (banked.water, banked.land))
    if wet > max(dry, _FEW):
        return None
    selection.warnings.append(
        f"{nearest.source.file.name}: only part of {nearest.name} is in the file, so its ways are read as a"
        f" shore with the water on the entrance's side; check the picture, or {MEND_EXTRACT}"
    )
    selection.warnings += banked.warnings
    return banked


def doubt_water(selection: Selection, shore: Shore | None) -> str | None:
    """What to ask where water may be what bounds the land, or is missing. Warns if nothing bounds it."""
    if selection.site.charted:
        return None
    shapes, ends = selection.shapes, selection.site.ends
    tagged = [
        one for one in shapes if one.meaning == "water" and one.tag and (one.geometry.area or is_bank(one))
    ]
    for shape in (shape for shape in tagged if not is_water(shape)):
        held = shape.geometry & ends
        if not (held.is_empty or (shore and shore.water.covers(held))):
            return _is_it_water(shape, alone=all(other.source is shape.source for other in shapes))
    drawn = any(shape.geometry.area and shape.meaning == "plain" and not shape.from_osm for shape in shapes)
    if tagged and not (any(map(is_shore, shapes)) or (shore.water.intersects(ends) if shore else drawn)):
        nearest = min(tagged, key=lambda shape: shape.geometry.distance(ends))
        return (
            f"{nearest.source.file.name} has no coastline, and neither the berth nor the entrance is in"
            f" its water ('{nearest.name}' is {nearest.geometry.distance(ends):.0f} m off); check their"
            f" positions, or {MEND_EXTRACT}"
        )
    if shore:
        return _beside_a_bank(selection, shore)
    if not drawn and (mapped := [shape for shape in shapes if shape.from_osm]):
        lack = (
            f"{mapped[0].source.file.name} has no natural=coastline, so only its structures and areas of land"
            f" use are read as land; {MEND_EXTRACT}"
        )
        if any(shape.geometry.covers(ends) and shape.meaning != "plain" for shape in mapped):
            return lack
        selection.warnings.append(lack)
    return None


def _is_it_water(shape: Shape, alone: bool) -> str:
    file = shape.source.file.name
    # For the whole port, the key would flood the land of the other files.
    mend = (
        "set port.shapes=water" if alone else f"list it in port.obstacles as {{file: {file}, shapes: water}}"
    )
    return (
        f"{file}: '{shape.name}' is tagged as water. Are such polygons the water, with land all round them?"
        f" Then {mend}; if not, leave them out with 'port.drop={{{shape.tag.replace('=', ': ')}}}'"
    )


def _beside_a_bank(selection: Selection, shore: Shore) -> str | None:
    """The fault of an end of the manoeuvre that may be in water of which the file holds too little."""
    for key, end in zip(("berth", "entrance"), selection.site.ends.geoms, strict=True):
        for bank in filter(is_bank, selection.shapes):
            if bank.geometry.distance(end) < shore.water.distance(end) - _APART_M:
                return (
                    f"{bank.source.file.name} holds only part of {bank.name}, beside which port.{key} is on"
                    f" what is read as land; if it is in that water, {MEND_EXTRACT}"
                )
    return None
