"""Gradient steps from one schedule to a better one. Both optimizers finish their candidates here."""
