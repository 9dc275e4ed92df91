"""The judge of plans: a converged replay, measured with exact geometry.

It shares nothing with a search's penalty.
"""
