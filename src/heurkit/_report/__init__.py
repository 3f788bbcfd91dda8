"""Plots and pages. matplotlib and Jinja2 load only when one is written."""
