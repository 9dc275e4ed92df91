"""Records of the wind at a station. `record.read_wind_record` is the entry point."""
