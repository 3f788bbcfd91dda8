"""Translates kernels from their source to LLVM, for as much of Python as most kernels use."""
