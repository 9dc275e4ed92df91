"""Moved."""

from berthing.readers.shapes.tags import length_m

__all__ = ["length_m"]
