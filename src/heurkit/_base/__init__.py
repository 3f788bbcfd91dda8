"""Errors and files, which every other folder uses."""
