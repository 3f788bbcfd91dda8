"""Readers and writers for routing: tables, other formats, road servers and views."""

__all__: list[str] = []
