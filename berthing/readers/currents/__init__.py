"""Currents in tables, NetCDF grids and meshes, and S-111. The entry is `reading.read_currents`."""
