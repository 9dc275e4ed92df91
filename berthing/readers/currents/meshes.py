"""The unstructured meshes of FVCOM and UGRID, with their currents and their beds."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.conventions import metres_in
from berthing.readers.currents.interpolation import Indices, Triangles, meshed
from berthing.readers.currents.layers import read_velocities
from berthing.readers.currents.netcdf import (
    Dataset,
    Variable,
    attribute,
    components,
    coordinates,
    is_latitude,
    numbers,
    open_netcdf,
    standard,
)
from berthing.readers.currents.request import Axes, Request
from berthing.readers.shapes.features import LON_LAT
from berthing.units import Array


class Mesh(NamedTuple):
    """cells[cell] holds its nodes from 0, padded with its first."""

    x: Array
    y: Array
    crs: str | None
    cells: Indices
    node_dimension: str
    cell_dimension: str


class Bed(NamedTuple):
    """Depths in metres at a mesh's nodes, down from the model's own zero, with NaN where there is none."""

    x: Array
    y: Array
    crs: str | None
    depth: Array
    triangles: Indices


def find_mesh(dataset: Dataset, name: str) -> Mesh | None:
    known = dataset.variables
    if "nv" in known and {"node", "nele"} <= dataset.dimensions.keys():
        x, y, crs = _fvcom_nodes(dataset)
        return _mesh(name, x, y, crs, "node", known["nv"], "nele", 1)
    for topology in known.values():
        faces = attribute(topology, "face_node_connectivity")
        if attribute(topology, "cf_role") == "mesh_topology" and faces:
            first, second = (known[key] for key in attribute(topology, "node_coordinates").split()[:2])
            if is_latitude(first) or attribute(first, "standard_name") == "projection_y_coordinate":
                first, second = second, first
            mapped = next((v for v in known.values() if attribute(v, "grid_mapping")), topology)
            nodes, start = known[faces], int(float(attribute(known[faces], "start_index") or 0))
            along = attribute(topology, "face_dimension") or nodes.dimensions[0]
            x, y, crs = coordinates(dataset, first, second, mapped)
            return _mesh(name, x, y, crs, first.dimensions[0], nodes, along, start)
    return None


def _fvcom_nodes(dataset: Dataset) -> tuple[Array, Array, str | None]:
    """A Cartesian run is read on its own plane, along whose axes its velocities lie."""
    known, cartesian = dataset.variables, attribute(dataset, "CoordinateSystem").lower() == "cartesian"
    if "lon" in known and np.ptp(numbers(known["lon"])) and not (cartesian and "x" in known):
        return numbers(known["lon"]), numbers(known["lat"]), LON_LAT
    words = [f"+{word.lstrip('+')}" for word in attribute(dataset, "CoordinateProjection").split()]
    crs = " ".join(words) if any(word.startswith("+proj=") for word in words) else None
    return numbers(known["x"]), numbers(known["y"]), crs


def _mesh(
    name: str, x: Array, y: Array, crs: str | None, nodes: str, connectivity: Variable, along: str, start: int
) -> Mesh:
    cells = np.moveaxis(numbers(connectivity), connectivity.dimensions.index(along), 0) - start
    if not ((cells[:, :3] >= 0).all() and np.nanmax(cells) < len(x)):
        raise InputError(
            f"{name}: the nodes in {connectivity.name} do not count from {start} to {len(x) - 1 + start};"
            " correct its start_index, or export it again"
        )
    x = (x + 180) % 360 - 180 if crs == LON_LAT else x
    return Mesh(x, y, crs, np.where(cells >= 0, cells, cells[:, :1]).astype(int), nodes, along)


def _depths(dataset: Dataset, mesh: Mesh) -> Array | None:
    """Of the bed at the nodes. One that is given on the cells is taken at the shallowest round each node."""
    found = [(v, 1) for v in standard(dataset, "sea_floor_depth(_below_(geoid|mean_sea_level|ref.*))?")]
    found += [(v, -1) for v in standard(dataset, "altitude|bedrock_altitude|sea_floor_elevation")]
    found += [(dataset.variables[key], 1) for key in ("h", "depth") if key in dataset.variables]
    for dimension in (mesh.node_dimension, mesh.cell_dimension):
        for v, sign in found:
            if v.dimensions == (dimension,) and (unit := metres_in(attribute(v, "units") or "m")):
                depths = {"up": -1, "down": 1}.get(attribute(v, "positive").lower(), sign) * unit * numbers(v)
                if dimension == mesh.node_dimension:
                    return depths
                least = np.full(len(mesh.x), np.nan)
                np.fmin.at(least, mesh.cells, depths[:, None])
                return least
    return None


def read_bed(path: Path) -> Bed:
    with open_netcdf(path) as dataset:
        mesh = find_mesh(dataset, path.name)
        depth = _depths(dataset, mesh) if mesh else None
    if mesh is None or depth is None:
        raise InputError(f"{path.name} holds no FVCOM or UGRID mesh with a bed; give soundings or a GeoTIFF")
    fans = np.vstack([mesh.cells[:, [0, i, i + 1]] for i in range(1, mesh.cells.shape[1] - 1)])
    return Bed(mesh.x, mesh.y, mesh.crs, depth, fans[fans[:, 2] != fans[:, 0]])


def read_mesh(dataset: Dataset, mesh: Mesh, request: Request) -> Triangles:
    u, v, true = components(dataset, request)
    on_cells, axes, bed = mesh.cell_dimension in u.dimensions, Axes(request, mesh.crs), _depths(dataset, mesh)
    if not on_cells and mesh.node_dimension not in u.dimensions:
        raise InputError(f"{request.path.name} has {u.name} on the mesh's edges; export it on faces or nodes")
    if on_cells and bed is not None:
        bed = bed[mesh.cells].mean(axis=1)
    places = {mesh.cell_dimension if on_cells else mesh.node_dimension: slice(None)}
    values, when = read_velocities(dataset, request, (u, v), places, bed)
    if on_cells and (wet := dataset.variables.get("wet_cells")) is not None:
        values[numbers(wet, tuple(when.get(own, slice(None)) for own in wet.dimensions)) == 0] = np.nan
    # FVCOM calls its u eastward even on a plane, where it follows x.
    values = values @ axes.directions(request.window, true and mesh.cell_dimension != "nele")
    return meshed(request, axes.to_port(mesh.x, mesh.y), mesh.cells, values, on_cells)
