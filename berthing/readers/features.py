"""Moved."""

from berthing.readers.shapes.features import LOCAL, LON_LAT, Layer

__all__ = ["LOCAL", "LON_LAT", "Layer"]
