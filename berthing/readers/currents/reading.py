"""Which reader a file of currents goes to, by its first bytes."""

from berthing.errors import InputError
from berthing.readers.currents.interpolation import Interpolant
from berthing.readers.currents.request import Request
from berthing.readers.currents.s111 import FEATURE, read_s111
from berthing.readers.currents.table import read_current_table
from berthing.readers.faults import HDF, NETCDF, begins_with, refuse_other_data, refuse_table_keys
from berthing.readers.gridded.s100 import open_hdf5


def read_currents(request: Request) -> Interpolant:
    path = request.path
    if not path.is_file():
        raise InputError(f"cannot read current.file, {path}; check the path")
    if not begins_with(path, NETCDF):
        refuse_other_data(path, "currents")
        return read_current_table(request)
    refuse_table_keys(path, request.table, "leave it out", flagged=True)
    if begins_with(path, HDF):
        with open_hdf5(path) as product:
            if FEATURE in product:
                refuse_table_keys(path, request.table, "leave it out")
                return read_s111(product, request)
            if "Group_F" in product or "BAG_root" in product:
                refuse_other_data(path, "currents")
    # They import pyproj, which a table in metres never needs.
    from berthing.readers.currents.netcdf import read_netcdf
    from berthing.readers.gridded.netcdf import open_netcdf

    with open_netcdf(path) as dataset:
        return read_netcdf(dataset, request)
