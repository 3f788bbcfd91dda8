"""Small helpers for sequences."""

from collections.abc import Hashable, Iterable


def even_slices(count: int, parts: int) -> list[slice]:
    """Slices that cover `range(count)`, and whose lengths differ by at most one."""
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]


def first_indexes(items: Iterable[Hashable]) -> list[int]:
    """For each item, the index of the first that equals it."""
    firsts: dict[Hashable, int] = {}
    return [firsts.setdefault(item, index) for index, item in enumerate(items)]
