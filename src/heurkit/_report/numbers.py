"""Numbers as people read them."""

import math


def format_number(number: float | None) -> str:
    """Two decimals for large numbers and four digits for small ones. Nothing for no number."""
    if number is None or not math.isfinite(number):
        return ""
    if abs(number) >= 1e12 or abs(number) < 10:
        return f"{number + 0.0:.4g}"
    return f"{number:.2f}".rstrip("0").removesuffix(".")
