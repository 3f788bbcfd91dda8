"""How much each stop of a table matters, from a column of numbers or of words."""

from heurkit_mtwtsp._formats.faults import quoted
from heurkit_mtwtsp._tables.columns import Column
from heurkit_mtwtsp._tables.notation import Notation, UnreadableError
from heurkit_mtwtsp._tables.remarks import CellError, Remarks
from heurkit_mtwtsp._tables.words import WORDS, meanings, normal, words_in

_LEVELS = {"low": 0.0, "normal": 1.0, "high": 100.0, "urgent": 10_000.0}
_RANKS = {1, 2, 3, 4, 5}


def holds_priorities(column: Column) -> bool:
    """Whether its title says so, and some cell can be read as one."""
    words, parts = set(column.title.words), WORDS["parts"]
    is_titled = words.intersection(parts["priority"]) and words.issubset(
        parts["priority"] + parts["priority_of"]
    )
    return bool(is_titled) and any(_level(cell) or _is_number(cell) for cell in column.cells)


def read_priorities(
    cells: dict[str, str], column: Column, is_named: bool, notation: Notation, remarks: Remarks
) -> dict[str, float]:
    """By the place of each cell. A blank is 0 among numbers, and normal among words."""
    filled, priorities = list(filter(None, cells.values())), dict.fromkeys(cells, 0.0)
    has_words = 2 * sum(map(bool, map(_level, filled))) > len(filled)
    for place, cell in cells.items():
        with remarks.at(f"{place}, {column.label}"):
            priorities[place] = _by_word(cell) if has_words else _by_number(cell, notation)
    given = {priorities[place] for place, cell in cells.items() if cell}
    if not has_words and not is_named and 1 in given and len(given) > 1 and given <= _RANKS:
        remarks.warnings.append(
            f"In the column {quoted(column.label)} a higher number is more important. If 1 is the "
            f'most, write high and low; if not, set problem.columns.priority = "{column.label}".'
        )
    return priorities


def _by_word(cell: str) -> float:
    if cell and not _level(cell):
        raise CellError(f"{quoted(cell)} is none of the priorities {', '.join(_LEVELS)}")
    return _LEVELS[_level(cell) or "normal"]


def _by_number(cell: str, notation: Notation) -> float:
    try:
        return notation.amount(cell) if cell else 0.0
    except UnreadableError as error:
        raise CellError(
            f"{error}; write all priorities as numbers, or as {', '.join(_LEVELS)}"
        ) from None


def _level(cell: str) -> str | None:
    """That of "High", and of "2 - high priority" too."""
    levels = meanings("priorities")
    words = [word for word in words_in(cell) if word not in WORDS["parts"]["priority"]]
    return levels.get(normal(cell)) or levels.get(" ".join(words))


def _is_number(cell: str) -> bool:
    return normal(cell).lstrip("+-").replace(",", "").replace(".", "").isdecimal()
