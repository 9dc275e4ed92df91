"""NetCDF by the CF conventions and IHO S-100, which depths and currents both come in."""
