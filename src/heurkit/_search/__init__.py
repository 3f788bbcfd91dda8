"""Runs a config: compiles its loop, steps its chains and records its progress."""
