"""Measured runs: time, state, controls and wind in CSV files, as loggers write them."""

from berthing.readers.logs.log import Log
from berthing.readers.logs.reading import read_log, read_logs

__all__ = ["Log", "read_log", "read_logs"]
