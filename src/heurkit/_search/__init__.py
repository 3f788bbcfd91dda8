"""Runs a config: compiles its loop, steps its chains and keeps the books."""
