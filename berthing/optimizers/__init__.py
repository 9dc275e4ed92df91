"""Searches. Each takes a scenario and a seed and yields candidates; none writes a file or prints."""
