"""Compiled physics and geometry. Kernels know only flat arrays and numbers."""
