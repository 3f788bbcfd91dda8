"""Turns kernels into machine code. Only `lowering` and `compiler` import numba."""
