"""Gradient steps from one schedule to a better one. Both optimizers refine their candidates here."""
