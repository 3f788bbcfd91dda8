"""Neighborhoods for routes."""
