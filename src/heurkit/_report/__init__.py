"""Draws pages and plots from plain values. It imports nothing else from heurkit."""
