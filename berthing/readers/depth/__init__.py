"""Declared depths, surveys and soundings to the depths of a port. The entry is `reading.read_water`."""
