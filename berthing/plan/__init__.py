"""A plan, and its file."""
