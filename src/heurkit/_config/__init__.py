"""Builds checked components from a TOML file and the installed plugins."""
