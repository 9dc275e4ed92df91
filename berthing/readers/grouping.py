"""Moved."""

from berthing.readers.shapes.grouping import NAMES, Grouping

__all__ = ["NAMES", "Grouping"]
