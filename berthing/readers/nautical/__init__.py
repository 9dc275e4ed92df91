"""IHO S-57 nautical charts: files to cells, cells to objects in metres, and objects to safe water."""
