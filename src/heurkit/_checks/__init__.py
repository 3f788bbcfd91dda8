"""Tests a component against its interface, for `heurkit check`."""
