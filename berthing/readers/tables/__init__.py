"""Text tables, read so that every word of a heading is accounted for. `sheet.Sheet` is the entry point."""

from berthing.readers.tables.table import Table, column_name

__all__ = ["Table", "column_name"]
