"""IHO S-57 nautical charts to safe water, by way of cells and objects. The entry is `reading.read_charts`."""
