"""Which reader a file of currents goes to, by its first bytes."""

from berthing.errors import InputError
from berthing.readers.currents.grids import read_grid
from berthing.readers.currents.interpolation import Interpolant
from berthing.readers.currents.meshes import find_mesh, read_mesh
from berthing.readers.currents.netcdf import open_netcdf, opened
from berthing.readers.currents.request import Request
from berthing.readers.currents.s111 import FEATURE, read_s111
from berthing.readers.currents.table import read_current_table

_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_UNREAD = {b"GRIB": "GRIB; convert it to NetCDF", b"\x1f\x8b": "compressed; unpack it"}


def read_currents(request: Request) -> Interpolant:
    path = request.path
    try:
        with path.open("rb") as file:
            head = file.read(4)
    except OSError as error:
        raise InputError(f"cannot read current.file, {path}: {error.strerror}; check the path") from None
    for mark, words in _UNREAD.items():
        if head.startswith(mark):
            raise InputError(f"{path.name} is {words}")
    if head == _HDF5:
        with opened(path, "h5py", "File") as product:
            if FEATURE in product:
                return read_s111(product, request)
            if "Group_F" in product or "BAG_root" in product:
                raise InputError(
                    f"{path.name} holds depths or water levels, not currents; give an S-111 file"
                )
    elif head not in _CLASSIC:
        return read_current_table(request)
    with open_netcdf(path) as dataset:
        mesh = find_mesh(dataset, path.name)
        return read_mesh(dataset, mesh, request) if mesh else read_grid(dataset, request)
