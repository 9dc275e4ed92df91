"""Surveys and models' beds in NetCDF: on an even grid, on an uneven or curved one, or on a mesh."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from berthing.errors import InputError
from berthing.readers.depth.rasters import Raster
from berthing.readers.depth.request import Reader, SurveyFile
from berthing.readers.depth.stated import PLAIN, stated
from berthing.readers.depth.vertical import BESIDE_SURVEY, DEPTH, Vertical
from berthing.readers.gridded import netcdf
from berthing.readers.gridded.flags import blank_flagged
from berthing.readers.gridded.meshes import Mesh, bed_of, bed_variables, find_mesh
from berthing.readers.gridded.netcdf import Dataset, Part, Variable, attribute, numbers
from berthing.readers.shapes.features import LON_LAT
from berthing.readers.tables.headings import parse_heading
from berthing.units import Array

# x, y and their system.
_Places = tuple[Array, Array, str | None]

# A grid is even if no node strays by more than this share of a step.
_EVEN = 0.1
_MOST_UNEVEN = 5_000_000


@dataclass(frozen=True)
class Bed:
    """Values at points (x, y), with NaN where there is none, and the triangles between those."""

    points: Array
    values: Array
    triangles: np.ndarray
    crs: str | None
    said: Vertical


@contextmanager
def open_bed(given: SurveyFile, reader: Reader) -> Iterator[Raster | Bed]:
    with netcdf.open_netcdf(given.file) as dataset:
        mesh = find_mesh(dataset, given.file.name)
        yield _on_mesh(dataset, mesh, given, reader) if mesh else _on_grid(dataset, given, reader)


def _triangles(cells: np.ndarray) -> np.ndarray:
    fans = np.vstack([cells[:, [0, i, i + 1]] for i in range(1, cells.shape[1] - 1)])
    return fans[fans[:, 2] != fans[:, 0]]


def _said(dataset: Dataset, v: Variable) -> Vertical:
    attributes = vars(dataset) | vars(v)
    if sign := next((sign for one, sign in bed_variables(dataset) if one is v), None):
        attributes["positive"] = "down" if sign > 0 else "up"
    said = stated(v.name, attributes, netcdf.system_of(dataset, v))
    # A standard name says what the variable is, whatever else it is called.
    return replace(said, unknown=Vertical.named(attribute(v, "units")).unknown) if sign else said


def _on_mesh(dataset: Dataset, mesh: Mesh, given: SurveyFile, reader: Reader) -> Bed:
    if not (found := bed_of(dataset, mesh)):
        raise InputError(f"{given.file.name} holds a mesh without its bed; give soundings or a GeoTIFF")
    datum = _said(dataset, found[0]).datum
    # Models call their zero the geoid, whatever it is.
    said = Vertical("down", "m", None if "geoid" in str(datum) else datum)
    x, y, crs = _checked(
        dataset, {mesh.node_dimension: slice(None)}, (mesh.x, mesh.y, mesh.crs), given, reader
    )
    return Bed(np.c_[x, y], found[1], _triangles(mesh.cells), crs, said)


def _checked(dataset: Dataset, part: Part, places: _Places, given: SurveyFile, reader: Reader) -> _Places:
    """The file's own longitudes and latitudes, where its projection disagrees with them."""
    x, y, crs = places
    if crs is None or crs == LON_LAT or not (geographic := netcdf.lon_lat(dataset, part)):
        return places
    lon, lat = (numbers(one, part) for one in geographic)
    if words := netcdf.disagreement(x, y, given.crs or crs, lon, lat):
        mend = "check its crs" if given.crs else "it is placed by those"
        reader.warnings.append(f"{given.file.name}: {words}; {mend}")
    return (lon, lat, LON_LAT) if words and not given.crs else places


def _variable(dataset: Dataset, given: SurveyFile) -> Variable:
    known = netcdf.within(dataset, dataset.dimensions)
    grids = [
        v
        for v in known
        if sum(size > 1 for size in v.shape) == 2 and v not in netcdf.lon_lat(dataset, v.dimensions)
    ]
    if given.variable:
        found = [v for v in grids if v.name == given.variable]
    else:
        beds = [v for v in grids if not attribute(v, "standard_name").startswith("sea_surface")]
        named = [v for v in beds if PLAIN.fullmatch(v.name) or parse_heading(v.name, DEPTH).named]
        # Beside `elevation` there may be `elevation_min` and the like.
        stems = [v for v in named if all(other.name.startswith(v.name) for other in named)]
        found = stems or [v for v, _ in bed_variables(dataset) if v in grids][:1] or named
    if len(found) != 1:
        names = ", ".join(v.name for v in grids[:20]) or "it has none"
        raise InputError(
            f"{given.file.name} does not show which grid is the bed ({names}); say which, as in"
            " `survey: {file: ..., variable: NAME}`"
        )
    return found[0]


def _on_grid(dataset: Dataset, given: SurveyFile, reader: Reader) -> Raster | Bed:
    v, name = _variable(dataset, given), given.file.name
    first, second = netcdf.horizontal(dataset, v, bool(given.crs))
    x, y, crs = netcdf.coordinates(dataset, first, second, v)
    whole = dict.fromkeys(
        first.dimensions if first.ndim > 1 else (*second.dimensions, *first.dimensions), slice(None)
    )

    def read(rows: slice, columns: slice) -> Array:
        part = dict(zip(whole, (rows, columns), strict=True)) | {
            own: 0 for own in v.dimensions if own not in whole
        }
        values = numbers(v, part)
        blank_flagged(dataset, [v], part, values, reader.notes, reader.warnings, given, BESIDE_SURVEY)
        return values

    x, y, crs = _checked(dataset, whole, (x, y[:, None] if y.ndim == 1 else y, crs), given, reader)
    if x.ndim == 1 and (dx := _step(x)) and (dy := _step(y[:, 0])):
        frame = np.array([[x[0] - dx / 2, y[0, 0] - dy / 2], [0, dy], [dx, 0]])
        return Raster((len(y), len(x)), frame, crs, _said(dataset, v), read)
    if v.size > _MOST_UNEVEN:
        raise InputError(f"{name} is an uneven grid of over {_MOST_UNEVEN:,} nodes; cut it down to the port")
    points = np.stack(np.broadcast_arrays(x, y), axis=-1)
    nodes = np.arange(v.size).reshape(points.shape[:2])
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=-1).reshape(-1, 4)
    return Bed(
        points.reshape(-1, 2),
        read(slice(None), slice(None)).ravel(),
        _triangles(cells),
        crs,
        _said(dataset, v),
    )


def _step(axis: Array) -> float | None:
    step = (axis[-1] - axis[0]) / (len(axis) - 1)
    return step if np.abs(axis - axis[0] - step * np.arange(len(axis))).max() <= _EVEN * abs(step) else None
