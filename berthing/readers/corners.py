"""Moved."""

from berthing.readers.shapes.corners import read_corners

__all__ = ["read_corners"]
