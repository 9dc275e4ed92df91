"""Layers of shapes to the obstacles of a port, in metres. The entry is `reading.read_obstacles`."""
