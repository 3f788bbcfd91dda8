"""Draws pages and plots from plain values. It knows nothing else of heurkit."""
