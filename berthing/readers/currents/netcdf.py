"""Currents in NetCDF: on a CF grid, straight or curvilinear, at a list of points, or on a mesh."""

import math
import re
from typing import Any

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.interpolation import Interpolant, Lattice, meshed, near_nodes, scattered
from berthing.readers.currents.layers import over_draught
from berthing.readers.currents.request import Axes, Request, chosen_time
from berthing.readers.gridded import netcdf
from berthing.readers.gridded.flags import blank_flagged
from berthing.readers.gridded.meshes import Mesh, bed_of, find_mesh
from berthing.readers.gridded.netcdf import Dataset, Part, Variable, attribute, numbers, standard
from berthing.readers.shapes.features import LON_LAT
from berthing.readers.tables.fills import IF_TRUE, far_apart, fills
from berthing.readers.tables.keys import as_overrides, question
from berthing.readers.tables.times import in_utc
from berthing.units import Array, size_of

_STANDARD_NAMES = (
    ("(surface_|barotropic_|baroclinic_)?eastward_sea_water_velocity", ("eastward", "northward")),
    ("(surface_|barotropic_)?(sea_water_x|x_sea_water)_velocity", ("x_", "y_")),
)
_USUAL_NAMES = (
    *(("u_eastward", "v_northward"), ("ubar_eastward", "vbar_northward")),
    *(("u", "v"), ("uo", "vo"), ("water_u", "water_v"), ("ua", "va"), ("U", "V"), ("ucx", "ucy")),
    *(("horizontalVelX", "horizontalVelY"), ("depthAverageVelX", "depthAverageVelY")),
)
_MOST_VALUES = 50_000_000
# No current is this fast, so the usual marks for no value count from here up, declared or not.
_FILLS_FROM_MPS = 9.0
# From here up, one value far beyond all others may be a mark too.
_APART_MPS = 6.0
_SPELLING = as_overrides("current.")


def read_netcdf(dataset: Dataset, request: Request) -> Interpolant:
    mesh, (pair, true) = find_mesh(dataset, request.path.name), _components(dataset, request)
    if mesh:
        return _on_mesh(dataset, request, pair, true, mesh)
    first, second = netcdf.horizontal(dataset, pair[0], bool(request.crs))
    x, y, system = netcdf.coordinates(dataset, first, second, pair[0])
    places = dict.fromkeys((*second.dimensions, *first.dimensions), slice(None))
    lattice = len(places) > first.ndim
    axes = _checked_axes(dataset, request, system, places, x, y[:, None] if lattice else y)
    directions = axes.directions(request.window, true)
    if not lattice:
        if first.ndim > 1 and not true:
            raise InputError(
                f"{request.path.name} has a curved or turned grid, and does not say that {pair[0].name}"
                " points east, so it may follow the grid; export its eastward and northward parts"
            )
        values = _velocities(dataset, request, pair, dict.fromkeys(first.dimensions, slice(None)))[0]
        return scattered(request, axes.to_port(x.ravel(), y.ravel()), values.reshape(-1, 2) @ directions)
    (columns, x), (rows, y) = near_nodes(request, axes, x, y)
    if not (len(rows) and len(columns)):
        return Lattice(axes, x, y, np.empty(0))
    near = {
        own: slice(nodes.min(), nodes.max() + 1) for own, nodes in zip(places, (rows, columns), strict=True)
    }
    values = _velocities(dataset, request, pair, near)[0]
    return Lattice(axes, x, y, values[rows - rows.min()][:, columns - columns.min()] @ directions)


def _on_mesh(dataset: Dataset, request: Request, pair: list[Variable], true: bool, mesh: Mesh) -> Interpolant:
    nodes, along = {mesh.node_dimension: slice(None)}, _mesh_dimension(dataset, request, pair[0], mesh)
    axes, on_cells = _checked_axes(dataset, request, mesh.crs, nodes, mesh.x, mesh.y), along not in nodes
    bed, cells = found[1] if (found := bed_of(dataset, mesh)) else None, mesh.cells
    if on_cells and bed is not None:
        bed = bed[cells].mean(axis=1)
    values, when = _velocities(dataset, request, pair, {along: slice(None)}, bed)
    if not on_cells:
        # A model with its currents at the nodes may still dry by whole cells.
        wet, part = np.ones(len(cells)), {**when, mesh.cell_dimension: slice(None)}
        blank_flagged(dataset, pair, part, wet, request.notes, request.warnings, request.table, _SPELLING)
        cells = cells[wet == 1]
    # FVCOM calls its u eastward even on a plane, where it follows x.
    values = values @ axes.directions(request.window, true and mesh.cell_dimension != "nele")
    return meshed(request, axes.to_port(mesh.x, mesh.y), cells, values, on_cells)


def _mesh_dimension(dataset: Dataset, request: Request, u: Variable, mesh: Mesh) -> str:
    """That of the cells or of the nodes. Some files count their cells again under another name."""
    if own := next((own for own in (mesh.cell_dimension, mesh.node_dimension) if own in u.dimensions), None):
        return own
    if len(mesh.cells) in u.shape:
        first, second = netcdf.horizontal(dataset, u, mesh.crs != LON_LAT)
        centres = np.column_stack(netcdf.coordinates(dataset, first, second, u)[:2])
        corners = np.stack([mesh.x, mesh.y], axis=-1)[mesh.cells]
        if (
            len(centres) == len(corners)
            and (np.abs(centres - corners.mean(1)) <= np.ptp(corners, 1) / 2).all()
        ):
            return first.dimensions[0]
    raise InputError(
        f"{request.path.name} has {u.name} on the mesh's edges, or on other cells than the mesh's; export it"
        " on faces or nodes"
    )


def _checked_axes(
    dataset: Dataset, request: Request, system: str | None, places: Part, x: Array, y: Array
) -> Axes:
    """A file's own longitudes and latitudes count for more than its projection, but not than the user's."""
    axes, geographic = Axes(request, system), netcdf.lon_lat(dataset, places)
    if axes.local or system == LON_LAT or not geographic:
        return axes
    lon, lat = (numbers(v, places) for v in geographic)
    if words := netcdf.disagreement(x, y, request.crs or system or "", lon, lat):
        request.warnings.append(f"{words}; {'check current.crs' if request.crs else 'it is placed by those'}")
        if not request.crs:
            axes.fit(request.window, *(one.ravel() for one in np.broadcast_arrays(x, y, lon, lat)))
    return axes


def _components(dataset: Dataset, request: Request) -> tuple[list[Variable], bool]:
    """The velocity's two variables, and whether they are true east and north rather than along x and y."""
    known, name = dataset.variables, request.path.name
    if request.variables:
        pairs = [[known[key] for key in request.variables if key in known]]
    else:
        pairs = _likely_pairs(dataset)
    if len(pairs) != 1 or len(pairs[0]) != 2:
        speeds = [key for key, v in known.items() if size_of(attribute(v, "units"), "mps")]
        raise InputError(
            f"{name} does not show which two variables are the current; set 'current.variables=[EAST,NORTH]'"
            f" from its speeds ({', '.join(speeds[:20]) or 'it has none'})"
        )
    u, v = pairs[0]
    if u.dimensions != v.dimensions:
        raise InputError(
            f"{name} has {u.name} and {v.name} on a staggered grid; export both at the cells' centres, turned"
            " to east and north (in ROMS, u_eastward and v_northward)"
        )
    words = (attribute(u, "standard_name") or attribute(u, "long_name") or u.name).lower()
    if "northward" in words or "y_velocity" in words:
        raise InputError(f"{name}: {u.name} is the northward part; put it second in current.variables")
    return [u, v], "eastward" in words


def _likely_pairs(dataset: Dataset) -> list[list[Variable]]:
    found = []
    for pattern, (first, second) in _STANDARD_NAMES:
        pairs = [
            [u, v]
            for u in standard(dataset, pattern)
            for v in standard(dataset, attribute(u, "standard_name").replace(first, second))
            if u.ndim == v.ndim
        ]
        # Layers are of more use than a mean over the whole depth.
        found.append([pair for pair in pairs if pair[0].ndim == max(u.ndim for u, _ in pairs)])
    for names in _USUAL_NAMES:
        pair = [dataset.variables[key] for key in names if key in dataset.variables]
        words = " ".join(attribute(v, key) for v in pair for key in ("standard_name", "long_name")).lower()
        found += [[pair]] * (len(pair) == 2 and not re.search("wind|air|ice|stokes", words))
    unstaggered = [[pair for pair in pairs if pair[0].dimensions == pair[1].dimensions] for pairs in found]
    return next(filter(None, unstaggered + found), [])


def _velocities(
    dataset: Dataset, request: Request, pair: list[Variable], places: Part, bed: Array | None = None
) -> tuple[Array, Part]:
    """[*places, component] in m/s, at the chosen time and over the draught, and that time's index.

    `bed` is the depth of water at each place, if it is known.
    """
    u, name = pair[0], request.path.name
    others = [own for own in u.dimensions if own not in places]
    timed = [(own, times) for own in others if (times := _times(dataset, own)) is not None][:1]
    if timed and not timed[0][1]:
        raise InputError(f"{name} holds no records; export it again")
    chosen = chosen_time(request, timed[0][1] if timed else [])
    when = {own: chosen for own, _ in timed}
    layered = [own for own in others if own not in when and len(dataset.dimensions[own]) > 1]
    if len(layered) > 1:
        raise InputError(f"{name}: {u.name} varies along both {' and '.join(layered)}; export one of them")
    kept = dict.fromkeys(layered, slice(None)) | dict(places)
    if (
        math.prod(np.arange(len(dataset.dimensions[own]))[cut].size for own, cut in kept.items())
        > _MOST_VALUES
    ):
        raise InputError(f"{name} has over {_MOST_VALUES:,} values at each time; cut it down to the port")
    part = dict.fromkeys(others, 0) | kept | when
    values = np.stack([_in_mps(v, part, request) for v in pair])
    blank_flagged(dataset, pair, part, values, request.notes, request.warnings, request.table, _SPELLING)
    values = np.moveaxis(values, 0, -1)
    if layered:
        return over_draught(dataset, request, values, layered[0], part, bed), when
    request.notes.append("its one layer is taken for the whole draught")
    return values, when


def _in_mps(variable: Variable, part: Part, request: Request) -> Array:
    if not (unit := size_of(given := attribute(variable, "units"), "mps")):
        raise InputError(
            f"{request.path.name}: the unit of {variable.name} is {given or 'missing'}, which is no known"
            " speed; give it the attribute units, as m s-1, cm s-1 or knots"
        )
    values, most = numbers(variable, part), _FILLS_FROM_MPS / unit
    # Packed, 999 becomes 9.99.
    marks = [*(request.table.missing or ()), *(("9.99", "-9.99") if most < 10 else ())]
    if (empty := fills(values.astype(np.float32), most, marks, -most, most)).any():
        request.notes.append(f"{values[empty][0]:g} in {variable.name} is taken for no value")
    values = np.where(empty, np.nan, values)
    if request.table.missing is None and (far := far_apart(np.abs(values), _APART_MPS / unit)).any():
        marks = [str(mark) for mark in np.unique(values[far].astype(np.float32))]
        cause = f"{marks[0]} lies far from all other values of {variable.name}, and may stand for none"
        raise question(f"{request.path.name}: {cause}", {"missing": marks}, _SPELLING, IF_TRUE)
    return unit * values


def _times(dataset: Dataset, dimension: str) -> list[str] | None:
    """The times along a dimension, or None if it is not one of time."""
    import netCDF4

    own = [v for v in dataset.variables.values() if v.dimensions[:1] == (dimension,)]
    for v in own:
        # FVCOM's days are single precision, and its text is exact.
        if v.name == "Times":
            rows = np.ma.filled(v[...], b"")
            return [in_utc(row if isinstance(row, str) else b"".join(row).decode()) for row in rows]
    for v in sorted(own, key=lambda v: v.name != dimension):
        if v.ndim == 1 and " since " in (unit := attribute(v, "units")):
            dates: Any = netCDF4.num2date(numbers(v), unit, attribute(v, "calendar") or "standard")
            return [in_utc(date.isoformat()) for date in np.ravel(dates)]
    count = len(dataset.dimensions[dimension])
    return [f"record {i}" for i in range(count)] if "time" in dimension.lower() else None
