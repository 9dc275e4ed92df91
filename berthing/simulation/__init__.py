"""The bridge from scenarios to kernels: packing, sailing and the paper's objective."""
