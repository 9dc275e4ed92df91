"""Moved."""

from berthing.readers.shapes.rings import shapes_of

__all__ = ["shapes_of"]
