"""Figures of a ship that nobody measured, by published regressions. docs/estimating.md gives them."""
