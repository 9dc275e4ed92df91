"""The bridge from scenarios to kernels: packing, replays and the paper's objective."""
