"""Moved."""

from berthing.readers.shapes.wkt import from_text

__all__ = ["from_text"]
