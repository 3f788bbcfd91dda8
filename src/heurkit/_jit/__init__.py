"""Compiles kernels to machine code. Only `by_numba` imports numba."""
