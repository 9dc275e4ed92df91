"""Figures fit for a paper. None touches pyplot or its global state."""
