"""The one copy of the physics: hull models, actuators and wind, each declared in a module of its own.

Nothing here imports numba. The equations run as they stand on numpy arrays, and `kernels` compiles them.
"""
