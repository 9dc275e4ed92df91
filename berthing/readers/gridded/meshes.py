"""The unstructured meshes of FVCOM and UGRID."""

from typing import NamedTuple

import numpy as np

from berthing.errors import InputError
from berthing.readers.gridded.netcdf import (
    Dataset,
    Variable,
    attribute,
    coordinates,
    is_angle,
    numbers,
    standard,
)
from berthing.readers.shapes.features import LON_LAT
from berthing.units import Array, size_of

_DOWN = "sea_floor_depth(_below_(geoid|mean_sea_level|ref.*))?"
_UP = "altitude|bedrock_altitude|sea_floor_elevation"


class Mesh(NamedTuple):
    """cells[cell] holds its nodes from 0, padded with its first."""

    x: Array
    y: Array
    crs: str | None
    cells: np.ndarray
    node_dimension: str
    cell_dimension: str


def find_mesh(dataset: Dataset, name: str) -> Mesh | None:
    known = dataset.variables
    if "nv" in known and {"node", "nele"} <= dataset.dimensions.keys():
        return _mesh(name, *_fvcom_nodes(dataset), "node", known["nv"], "nele", 1)
    for topology in known.values():
        faces = attribute(topology, "face_node_connectivity")
        if attribute(topology, "cf_role") == "mesh_topology" and faces:
            first, second = (known[key] for key in attribute(topology, "node_coordinates").split()[:2])
            if is_angle(first, "latitude") or attribute(first, "standard_name") == "projection_y_coordinate":
                first, second = second, first
            mapped = next((v for v in known.values() if attribute(v, "grid_mapping")), topology)
            nodes, start = known[faces], int(float(attribute(known[faces], "start_index") or 0))
            along = attribute(topology, "face_dimension") or nodes.dimensions[0]
            return _mesh(
                name, *coordinates(dataset, first, second, mapped), first.dimensions[0], nodes, along, start
            )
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


def bed_variables(dataset: Dataset) -> list[tuple[Variable, int]]:
    """Those that may be a model's bed, the likeliest first, each with the sign that makes depths of it."""
    found = [(v, sign) for names, sign in ((_DOWN, 1), (_UP, -1)) for v in standard(dataset, names)]
    found += [(dataset.variables[key], 1) for key in ("h", "depth") if key in dataset.variables]
    return [(v, {"up": -1, "down": 1}.get(attribute(v, "positive").lower(), sign)) for v, sign in found]


def bed_of(dataset: Dataset, mesh: Mesh) -> tuple[Variable, Array] | None:
    """Its variable, and its depths at the nodes. One on the cells is taken at the shallowest round each."""
    for dimension in (mesh.node_dimension, mesh.cell_dimension):
        for v, sign in bed_variables(dataset):
            if v.dimensions == (dimension,) and (unit := size_of(attribute(v, "units") or "m", "m")):
                depths = sign * unit * numbers(v)
                if dimension == mesh.node_dimension:
                    return v, depths
                least = np.full(len(mesh.x), np.nan)
                np.fmin.at(least, mesh.cells, depths[:, None])
                return v, least
    return None
