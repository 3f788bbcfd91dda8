"""Turns kernels into machine code. Only `lowering`, `toolchain` and `compiler` import numba."""
