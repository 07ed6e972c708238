"""Exact kernels and rigorous numerics that plugins share: pure functions, no I/O."""
