"""Even division of a range."""


def even_slices(count: int, parts: int) -> list[slice]:
    """Slices that cover `range(count)`, and whose lengths differ by at most one."""
    return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
