"""A column that gives stops to certain vehicles. Each of its cells becomes a skill."""

import difflib
import re

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._common.text import normal
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.assembly.vehicles import Van
from heurkit_routing_io._tables.cells.words import WORDS, is_blank
from heurkit_routing_io._tables.columns.header import Column

_ALIKE = 0.85


def drivers_in(cells: list[str]) -> dict[str, str]:
    """Each name as it is first written, by its plain form. A cell may allow several."""
    names = (name.strip() for cell in cells for name in re.split(r"[;|/]| or ", cell))
    found: dict[str, str] = {}
    for name in names:
        if not is_blank(name) and normal(name) not in WORDS["cells"]["anyone"]:
            found.setdefault(normal(name), name)
    return found


def assign_drivers(served: list[Entry], column: Column, vans: list[Van], remarks: Remarks) -> None:
    """Like vehicles that have no names take those of the column, in turn."""
    known = {
        normal(str(name)): van for van in vans for name in (van.options.name, van.id) if name != ""
    }
    written = drivers_in([cell for entry in served for cell in entry.cells(column)])
    unknown = {key: name for key, name in written.items() if key not in known}
    if unknown and all(van.options is vans[0].options and not van.is_named for van in vans):
        known |= _christened(unknown, [v for v in vans if str(v.id) not in written], column)
        remarks.warnings += _doubts(unknown)
    for entry in served:
        names = drivers_in(entry.cells(column))
        for key in names.keys() - known.keys():
            advice = suggest(key, [str(van.id) for van in vans])[:200]
            remarks.faults.add(
                f"{entry.place}, {column.label}",
                f"no vehicle is called {quoted(names[key])}; {advice}",
            )
        if own := [known[key] for key in sorted(names.keys() & known.keys())]:
            skill = f"the driver {' or '.join(str(van.id) for van in own)}"
            entry.values["skills"] = (*entry.values.get("skills", ()), skill)
            for van in own:
                van.values["skills"] = {*van.values.get("skills", ()), skill}
    remarks.faults.check()


def _christened(names: dict[str, str], vans: list[Van], column: Column) -> dict[str, Van]:
    if len(names) > len(vans):
        raise InputError(
            f"the column {quoted(column.label)} names more drivers than there are vehicles: "
            f"{some(list(names.values()), 8)}. Raise problem.vehicles, or list the column in "
            "problem.columns.ignore"
        )
    for van, name in zip(vans, names.values(), strict=False):
        van.id = name
    return dict(zip(names, vans, strict=False))


def _doubts(names: dict[str, str]) -> list[str]:
    """Names that may be one, misspelled. "Van 1" and "Van 2" are not."""
    words = [key for key in names if not re.search(r"\d", key)][:200]
    return [
        f"{quoted(names[other])} and {quoted(names[key])} are planned as two drivers."
        for index, key in enumerate(words)
        for other in difflib.get_close_matches(key, words[:index], 1, _ALIKE)
    ]
