"""Geographic files to layers of shapes in their own coordinates. The entry is `reading.read_file`."""
