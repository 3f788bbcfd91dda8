"""Routing constraints, written with public names only, as a third party would."""
