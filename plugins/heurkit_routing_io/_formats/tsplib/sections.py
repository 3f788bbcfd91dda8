"""The sections of a TSPLIB file that have a row for each node or vehicle."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.entity import Entity
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing_io._formats.benchmarks import Line, read_numbers
from heurkit_routing_io._formats.tsplib.document import Document, keyword_of

_WORDS = Kind.TEXT, Kind.ID, Kind.LABELS, Kind.FLAG
_LOADS = Kind.LOAD, Kind.CAPACITY
_WINDOWS = Kind.WINDOW, Kind.WINDOWS
_FLAGS = {"0": False, "1": True, "false": False, "true": True}


def columns_of(model: type[Entity], undeclared: Mapping[str, str]) -> dict[str, Attribute]:
    """The attribute that each section holds. `undeclared` names those of further sections."""
    declared = model.attributes()
    further = {section: declared[name] for section, name in undeclared.items()}
    return {one.section.upper(): one for one in declared.values() if one.section} | further


def read_columns(
    document: Document, columns: Mapping[str, Attribute], noun: str, count: int, faults: Faults
) -> list[dict[str, Any]]:
    """For each node or vehicle, the values that the sections and their keywords give it."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    sources: dict[str, str] = {}
    for section, declared in columns.items():
        for source in filter(document.__contains__, (keyword_of(section), section)):
            if sources.setdefault(declared.name, source) != source:
                raise InputError(f"{sources[declared.name]} and {source} mean the same; remove one")
            if source in document.sections:
                cells = _cells(section, document.sections[section], declared.kind, count)
                owners = (f"{noun} {number}" for number in range(1, count + 1))
                pairs = zip(owners, cells, strict=True)
                values = [
                    _value(declared, f"{one}, {declared.name}", own, faults) for one, own in pairs
                ]
            else:
                shared = _keyword_cells(document, source, declared.kind)
                values = [_value(declared, source, shared, faults)] * count
            for row, value in zip(rows, values, strict=True):
                row[declared.name] = value
    return rows


def fixed_rows(name: str, lines: Sequence[Line], count: int, width: int) -> Values:
    """A section's rows of `width` numbers, in the order of their ids. Line ends do not count."""
    if len(numbers := read_numbers(lines)) != count * (width + 1):
        raise InputError(
            f"{name}: needs {count} lines of an id and {width} numbers, which is "
            f"{count * (width + 1)} numbers, but has {len(numbers)}"
        )
    rows = numbers.reshape(count, width + 1)
    return rows[_order_of(name, rows[:, 0], count), 1:]


def ragged_rows(name: str, lines: Sequence[Line], count: int) -> list[Line]:
    """A section's lines without their ids, in the order of these."""
    ids, rests = zip(*split_ids(lines), strict=True) if lines else ((), ())
    return [rests[index] for index in _order_of(name, np.array(ids), count)]


def split_ids(lines: Sequence[Line]) -> Iterator[tuple[float, Line]]:
    """The first number of each line, and the rest of it."""
    for number, line in lines:
        first, *rest = line.split(maxsplit=1)
        yield read_numbers([(number, first)]).item(), (number, "".join(rest))


def _order_of(name: str, ids: Values, count: int) -> Values:
    rule = f"{name}: ids run from 1 to {count}, each once"
    if missing := sorted(set(range(1, count + 1)) - set(ids.tolist())):
        raise InputError(f"{rule}, but {missing[0]} is missing")
    if len(ids) > count:
        raise InputError(f"{rule}, but there are {len(ids)} lines")
    return np.asarray(ids.argsort())


def _cells(name: str, lines: Sequence[Line], kind: Kind, count: int) -> list[list[Any]]:
    """The words or the numbers after each id."""
    if kind in _WORDS:
        return [line.split() for _, line in ragged_rows(name, lines, count)]
    width = 2 if kind in _WINDOWS else 1
    if kind in (*_LOADS, Kind.WINDOWS) and len(lines) == count:
        widths = {len(line.split()) - 1 for _, line in lines}
        width = max(width, *widths) if len(widths) == 1 else width
    return list(fixed_rows(name, lines, count, width).tolist())


def _keyword_cells(document: Document, key: str, kind: Kind) -> list[Any]:
    words = document.keys[key][1].split()
    if kind in _WORDS:
        return words
    if words[1:] and kind in _LOADS + _WINDOWS:
        return list(read_numbers([document.keys[key]]).tolist())
    return [document.amount(key)]


def _value(declared: Attribute, where: str, cells: list[Any], faults: Faults) -> Any:
    value: Any = cells
    match declared.kind:
        case Kind.WINDOWS:
            return [faults.window(where, cells[at : at + 2]) for at in range(0, len(cells), 2)]
        case Kind.TEXT | Kind.ID | Kind.FLAG:
            value = _word(declared.kind, " ".join(cells))
        case kind if kind not in (*_LOADS, Kind.LABELS, Kind.WINDOW):
            (value,) = cells
    return declared.checked(where, value, faults)


def _word(kind: Kind, text: str) -> Any:
    if kind is Kind.ID and text.isdecimal() and len(text) < 19:
        return int(text)
    return (_FLAGS.get(text.lower(), text) if kind is Kind.FLAG else text) if text else None


@attrs.frozen
class NodeSet:
    """The ids that a section may list, such as those of the depots."""

    noun: str
    ids: frozenset[int]

    def listed_in(self, section: str, line: Line) -> list[int]:
        numbers = read_numbers([line]).tolist()
        if wrong := [number for number in numbers if number not in self.ids]:
            shown = int(wrong[0]) if wrong[0].is_integer() else wrong[0]
            raise InputError(f"line {line[0]}, {section}: {quoted(shown)} is no {self.noun}")
        return [int(number) for number in numbers]
