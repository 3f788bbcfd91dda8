"""Tells a column of prices or measures from one of codes, which a number would spoil."""

import re
from collections.abc import Collection

from heurkit_routing_io._common.text import words_in

_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]*)(?:[.,]([0-9]+))?")
_MOST_CHARACTERS = 11
"""Excel's General format rounds a longer number."""
_DOUBTFUL = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}|[0-9]{3,5}\.[0-9]{4,}")
"""Thousands, as in 1.250, or a phone number, as in 555.0101."""
_CODE_WORD = re.compile(
    "id|no|nr|num|ref|reference|sku|zip|plz|v|ver|rev|revision|release|build|firmware|section"
    "|tel|fax|mobile|(phone|tele|vers).*|.*(code|number|nummer|version)"
)


def decimal_format(title: str, texts: Collection[str]) -> str:
    """A spreadsheet's format that keeps every decimal as it was typed, or "" if they stay text.

    Whole numbers alone may be ids. So may 1.1 beside 1.10, which no format tells apart.
    """
    matches = [_DECIMAL.fullmatch(text) for text in texts if len(text) <= _MOST_CHARACTERS]
    if sum(map(bool, matches)) < len(texts) or any(map(_CODE_WORD.fullmatch, words_in(title))):
        return ""
    fractions = {match[0]: match[1] for match in matches if match and match[1]}
    if all(map(_DOUBTFUL.fullmatch, fractions)):
        return ""
    if not any(digits.endswith("0") for digits in fractions.values()):
        return "General"
    length, *others = set(map(len, fractions.values()))
    return "" if others else f"0.{'0' * length}"
