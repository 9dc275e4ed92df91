"""DXF drawings, through ezdxf. Each layer of the model space is a layer, with x east and y north."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.extras import library
from berthing.readers.faults import malformed
from berthing.readers.shapes.features import LOCAL, Layer, parts
from berthing.readers.shapes.repair import mended

_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE")
_ANNOTATIONS = {"TEXT", "MTEXT", "ATTRIB", "ATTDEF", "LEADER", "MULTILEADER", "MLEADER", "TOLERANCE"}
_ANNOTATIONS |= {"DIMENSION", "ARC_DIMENSION", "ACAD_TABLE", "XLINE", "RAY", "VIEWPORT", "WIPEOUT"}
# The codes of $INSUNITS, with their names and metres.
_UNITS = {1: ("inches", 0.0254), 2: ("feet", 0.3048), 4: ("mm", 1e-3), 5: ("cm", 0.01), 6: ("metres", 1.0)}
_UNITS |= {7: ("km", 1e3), 10: ("yards", 0.9144), 14: ("dm", 0.1), 21: ("US survey feet", 1200 / 3937)}
# A chord strays from its curve by at most this share of the curve's size.
_SAG = 1e-4
# No harbour is less than this many metres across.
_LEAST_M = 50.0

# A shape, and its width in the drawing's unit.
_Drawn = tuple[shapely.Geometry, float]


def read_dxf(path: Path, on_grid: bool, meant: str) -> list[Layer]:
    """A drawing that is not `on_grid` is measured from the port's origin. `meant` is `port.shapes`."""
    ezdxf, tally = library("ezdxf", path.name), Layer(path.name, None)
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    drawn: dict[str, list[_Drawn]] = defaultdict(list)
    unread: Counter[str] = Counter()
    with malformed(f"{path.name} is not a whole DXF drawing", "save it again as DXF", ezdxf.DXFError):
        document = ezdxf.readfile(path)
        for name, entity in _entities(document.modelspace(), "0", tally, unread):
            if entity.dxftype() in _ANNOTATIONS or name.lower() == "defpoints":
                tally.skipped["texts and dimensions"] += 1
            elif shapes := [shape for shape in _shapes(entity, tally) if shape is not None]:
                drawn[name] += [(shape, _width(entity)) for shape in shapes]
            else:
                unread[entity.dxftype()] += 1
    if unread:
        listed = ", ".join(f"{kind} {count}" for kind, count in unread.most_common())
        tally.warnings.append(f"some entities are not read ({listed}); bind or explode any that are land")
    if not drawn:
        raise InputError(
            f"{path.name} has no outlines in its model space{''.join(f'; {w}' for w in tally.warnings)}"
        )
    scale = _scale(document.units, [shape for own in drawn.values() for shape, _ in own], on_grid, tally)
    layers = []
    for name, own in drawn.items():
        layers.append(Layer(name, LOCAL, path.name if len(drawn) == 1 else f"{path.name}, layer {name}"))
        for shape, width in own if meant == "shore" else _enclosed(own, meant == "water"):
            layers[-1].count(shapely.get_num_coordinates(shape))
            scaled = shapely.transform(shape, lambda points: points * scale)
            layers[-1].add([scaled], {"layer": name, "width_m": width * scale or None})
    layers[0].skipped, layers[0].file_warnings = tally.skipped, tally.warnings
    return layers


def _entities(entities: Iterable[Any], inherited: str, tally: Layer, unread: Counter[str]) -> Iterator[Any]:
    """Each entity with its layer, which inside a block is the block's own unless another is named."""
    for entity in entities:
        tally.count(1)
        name = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        name = inherited if name == "0" else name
        if entity.dxftype() != "INSERT":
            yield name, entity
        elif entity.block() is None or entity.block().block.is_xref:
            unread["external reference"] += 1
        else:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                tally.count(1)
                members = copy.virtual_entities(
                    skipped_entity_callback=lambda one, _: unread.update([one.dxftype()])
                )
                yield from _entities(members, name, tally, unread)


def _shapes(entity: Any, tally: Layer) -> Iterator[shapely.Geometry | None]:
    from ezdxf import path

    kind = entity.dxftype()
    if kind == "POINT":
        yield tally.line([entity.dxf.location])
    elif kind in ("HATCH", "MPOLYGON"):
        rings = [_corners(ring) for whole in path.from_hatch(entity) for ring in whole.sub_paths()]
        if rings and (polygon := tally.polygon(rings[0], rings[1:])):
            yield from parts(mended(polygon))
    elif kind in _CURVES and not (
        kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    ):
        curve = path.make_path(entity)
        corners = _corners(curve)
        yield tally.line([*corners[:-1], corners[0]] if curve.is_closed and corners else corners)


def _corners(curve: Any) -> list[Any]:
    return list(curve.flattening(_SAG * curve.bbox().size.magnitude or _SAG)) if len(curve) else []


def _width(entity: Any) -> float:
    """The greatest along a polyline, which may have one for each end of each edge."""
    if entity.dxftype() == "LWPOLYLINE":
        return float(max([entity.dxf.const_width, *(max(widths) for widths in entity.get_points("se"))]))
    if entity.dxftype() != "POLYLINE":
        return 0.0
    widths = [entity.dxf.default_start_width, entity.dxf.default_end_width]
    return float(
        max(widths + [w for one in entity.vertices for w in (one.dxf.start_width, one.dxf.end_width)])
    )


def _enclosed(drawn: list[_Drawn], water: bool) -> list[_Drawn]:
    """A drawing has no polygons, so whatever the lines of one layer enclose is taken for one.

    The lines inside it are kept if it is `water`, where they are the edges of piers and islands. What only
    lines with a width enclose may be a walled basin, so its outline is given for the obstacles to settle.
    """
    lines = [one for one in drawn if isinstance(one[0], shapely.LineString)]
    thin = [line for line, width in lines if not width or (water and line.is_closed)]
    # Ends that were snapped together still differ by rounding.
    grid = 10 ** np.floor(
        np.log10(1e-7 * max([1e-9, *(line.length for line in thin or [one[0] for one in lines])]))
    )
    noded, walled = (shapely.union_all(own, grid_size=grid) for own in (thin, [line for line, _ in lines]))
    areas = shapely.union_all(parts(shapely.polygonize(parts(noded))))
    loose = shapely.line_merge(noded - (areas.boundary if water else areas) if areas.area else noded)
    others = [(shape, width) for shape, width in drawn if width or not isinstance(shape, shapely.LineString)]
    if pen := min((width for _, width in lines if width), default=0):
        faces = (
            face
            for face in parts(shapely.polygonize(parts(walled)))
            if not areas.intersects(face.point_on_surface())
        )
        others += [(shapely.LineString(face.exterior), pen) for face in faces]
    return [*others, *((shape, 0.0) for shape in (*parts(areas), *parts(loose)))]


def _scale(code: int, shapes: list[shapely.Geometry], on_grid: bool, tally: Layer) -> float:
    """The header's unit is often a template's, so it is believed only where it gives a harbour's size."""
    name, metres = _UNITS.get(code, ("no known unit", 1.0))
    bounds = shapely.total_bounds(shapes)
    across = float(np.hypot(*(bounds[2:] - bounds[:2]))) * metres
    if on_grid:
        return metres if name in ("mm", "cm") and across >= _LEAST_M else 1.0
    mend = "set $INSUNITS in the drawing, or port.crs if it is on a map grid or in degrees"
    if across < _LEAST_M and (name != "metres" or across < 1):
        raise InputError(
            f"{tally.label} is drawn in {name}, which makes it only {across:.2g} m across; {mend}"
        )
    if name != "metres":
        tally.warnings.append(
            f"it is drawn in {name}, and read as {across:.0f} m across; if it is not, {mend}"
        )
    return metres
