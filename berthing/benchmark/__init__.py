"""Measurements of speed and of plans, and the baselines that they are set against."""
