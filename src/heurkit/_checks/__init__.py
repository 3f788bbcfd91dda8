"""Tries a component, for `heurkit check`."""
