"""NetCDF files from plain data."""

import netCDF4
import numpy as np


def netcdf(path, variables, format="NETCDF4", **attributes):
    with netCDF4.Dataset(path, "w", format=format) as file:
        file.setncatts(attributes)
        for name, (dimensions, values, own) in variables.items():
            values = np.ma.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            kind, fill = ("i4", -999) if values.dtype.kind == "i" else ("f8", 1e20)
            variable = file.createVariable(name, kind, dimensions.split(), fill_value=fill)
            variable.setncatts(own)
            variable[...] = values
    return path
