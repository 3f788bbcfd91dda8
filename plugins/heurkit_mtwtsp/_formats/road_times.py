"""The matrix beside a table of stops: a CSV file, or a saved OSRM table response."""

import itertools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heurkit import InputError, Values, read_text
from heurkit_mtwtsp._formats.cells import CellError, Notation, is_blank
from heurkit_mtwtsp._formats.faults import Faults, quoted
from heurkit_mtwtsp._formats.grid import Row, csv_rows
from heurkit_mtwtsp._formats.jsontext import read_json, read_matrix


class RoadTimes(NamedTuple):
    matrix: Values
    unit: str | None
    """The unit, if the format fixes it."""
    warnings: list[str]


def read_road_times(path: Path, names: list[str], decimal_mark: str | None) -> RoadTimes:
    """Rows and columns follow the stops' order, unless they are labeled with the stops' names."""
    text = read_text(path)
    try:
        if text.lstrip().startswith(("{", "[")):
            times = _from_osrm(text)
        else:
            times = RoadTimes(_from_csv(text, names, decimal_mark), None, [])
        if len(times.matrix) != len(names):
            raise _wrong_size(len(times.matrix), names)
    except InputError as error:
        raise InputError(f"problem.matrix: {path}: {error}") from None
    return times


def _from_osrm(text: str) -> RoadTimes:
    response = read_json(text)
    if isinstance(response, list):
        return RoadTimes(read_matrix("the matrix", response), None, [])
    if response.get("code", "Ok") != "Ok":
        said = f"{quoted(response['code'])}: {quoted(response.get('message'))}"
        raise InputError(f"OSRM gave the error {said}; request the table again")
    if "durations" not in response:
        raise InputError("there are no durations; request the table with annotations=duration")
    sources, destinations = (_locations(response.get(key)) for key in ("sources", "destinations"))
    if sources and destinations and sources != destinations:
        raise InputError("sources and destinations differ; request the table without either")
    warnings = []
    if response.get("fallback_speed_cells"):
        warnings.append(
            "OSRM estimated some road times from straight lines (fallback_speed_cells)."
        )
    return RoadTimes(read_matrix("durations", response["durations"]), "seconds", warnings)


def _locations(waypoints: object) -> list[object]:
    points = waypoints if isinstance(waypoints, list) else []
    return [point.get("location") for point in points if isinstance(point, dict)]


def _from_csv(text: str, names: list[str], decimal_mark: str | None) -> Values:
    last_line = text.rstrip().rpartition("\n")[2]
    delimiter = max("\t;, ", key=lambda mark: min(last_line.count(mark), len(names) - 1))
    rows = list(csv_rows(text, delimiter))
    rows = list(itertools.dropwhile(lambda row: _is_title(row, len(names)), rows))
    if len(rows) not in (len(names), len(names) + 1):
        raise _wrong_size(len(rows), names)
    titles = rows.pop(0).cells if len(rows) > len(names) else None
    has_labels = all(any(row.cells[len(names) :]) or row.cells[0] in names for row in rows) and all(
        len(row.cells) > len(names) for row in rows
    )
    labels = [row.cells.pop(0) for row in rows] if has_labels else None
    if titles is not None:
        titles = list(itertools.dropwhile(lambda title: not title, titles[::-1]))[::-1]
        titles = titles[-len(names) :]
        for words in filter(None, (titles, labels)):
            if all(map(_is_plain_number, words)) and not _are_labels(words, names):
                raise _wrong_size(len(names) + 1, names)
    sample = (cell for row in rows[:50] for cell in row.cells[:200])
    notation = Notation(sample, decimal_mark or ("." if delimiter == "," else None), None)
    with Faults() as faults:
        matrix = np.array([_numbers(row, len(names), notation, faults) for row in rows])
        faults.matrix("the matrix", matrix, first_row=1)
    across, down = _order(titles or labels, names), _order(labels or titles, names)
    return matrix[np.ix_(down, across)]


def _is_title(row: Row, count: int) -> bool:
    return count > 2 and sum(map(bool, row.cells)) == 1 and not _is_plain_number(row.cells[0])


def _numbers(row: Row, count: int, notation: Notation, faults: Faults) -> Values:
    """An empty cell means no road."""
    numbers = np.zeros(count)
    if len(row.cells) < count or any(row.cells[count:]):
        faults.add(f"row {row.number}", f"has {len(row.cells)} entries, but needs {count}")
        return numbers
    for column, cell in enumerate(row.cells[:count]):
        try:
            if _is_plain_number(cell) and (notation.decimal_mark == "." or "." not in cell):
                numbers[column] = float(cell)
            else:
                numbers[column] = (
                    math.inf if is_blank(cell) or cell == "inf" else notation.amount(cell)
                )
        except CellError as error:
            faults.add(f"row {row.number}, column {column + 1}", str(error))
    return numbers


def _is_plain_number(cell: str) -> bool:
    return cell.isascii() and cell.replace(".", "", 1).isdigit()


def _are_labels(labels: list[str], names: list[str]) -> bool:
    counts = ([str(first + index) for index in range(len(names))] for first in (0, 1))
    return sorted(labels) == sorted(names) or labels in counts


def _order(labels: list[str] | None, names: list[str]) -> list[int]:
    """Where each stop stands in the matrix."""
    places = {label.casefold(): place for place, label in enumerate(labels or [])}
    missing = [name for name in names if name.casefold() not in places]
    if not missing:
        return [places[name.casefold()] for name in names]
    if labels and len(missing) < len(names) and not _are_labels(labels, names):
        raise InputError(f"its labels name some of the stops, but not {quoted(missing[0])}")
    return list(range(len(names)))


def _wrong_size(rows: int, names: list[str]) -> InputError:
    return InputError(
        f"the matrix has {rows} rows, but the table has {len(names)} places with the depot; "
        "it needs a row and a column for each, in the table's order"
    )
