"""Moved."""

from berthing.readers.obstacles.survey import Survey

__all__ = ["Survey"]
