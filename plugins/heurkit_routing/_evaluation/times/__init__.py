"""Earliest and latest departure times, with one class for each window rule."""
