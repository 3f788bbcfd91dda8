"""Errors, files, locks and other utilities that every other folder may use."""
