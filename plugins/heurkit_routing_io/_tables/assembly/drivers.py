"""Reads the column that assigns stops to vehicles. Each assignment is modeled as a skill."""

import difflib
import re

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec
from heurkit_routing_io._tables.cells.words import WORDS, is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column

_ALIKE = 0.85


def drivers_in(cells: list[str]) -> dict[str, str]:
    """The names in some cells, as first written, by normalized form. A cell may list several."""
    names = (name.strip() for cell in cells for name in re.split(r"[;|/]| or ", cell))
    found: dict[str, str] = {}
    for name in names:
        if not is_blank(name) and normalized(name) not in WORDS["cells"]["anyone"]:
            found.setdefault(normalized(name), name)
    return found


def specs_by_name(specs: list[VehicleSpec]) -> dict[str, list[VehicleSpec]]:
    """The specs that each normalized id or name stands for."""
    known: dict[str, list[VehicleSpec]] = {}
    for spec in specs:
        for name in {normalized(str(one)) for one in (spec.options.name, spec.id)} - {""}:
            known.setdefault(name, []).append(spec)
    return known


def assign_drivers(
    served: list[Record], column: Column, specs: list[VehicleSpec], context: TableContext
) -> None:
    """Tie each stop to its drivers. Identical unnamed vehicles take the column's names in turn."""
    known = specs_by_name(specs)
    written = drivers_in([cell for record in served for cell in record.cells(column)])
    unknown = {key: name for key, name in written.items() if key not in known}
    if unknown and all(spec.options is specs[0].options and not spec.is_named for spec in specs):
        known |= _name_vehicles(unknown, [v for v in specs if str(v.id) not in written], column)
        context.warnings += _misspelling_warnings(unknown)
    ids_repeat = len({spec.id for spec in specs}) < len(specs)
    for record in served:
        names = drivers_in(record.cells(column))
        for key in (key for key in names if key not in known):
            advice = suggest(key, [str(spec.id) for spec in specs])[:200]
            cause = f"no vehicle is called {quoted(names[key])}; {advice}"
            context.faults.add(f"{record.where}, {column.label}", cause)
        if allowed := [spec for key in sorted(names) for spec in known.get(key, ())]:
            labels = (str((ids_repeat and spec.options.name) or spec.id) for spec in allowed)
            skill = f"the driver {' or '.join(dict.fromkeys(labels))}"
            record.values["skills"] = (*record.values.get("skills", ()), skill)
            for spec in allowed:
                spec.values["skills"] = {*spec.values.get("skills", ()), skill}
    context.faults.check()


def _name_vehicles(
    names: dict[str, str], specs: list[VehicleSpec], column: Column
) -> dict[str, list[VehicleSpec]]:
    if len(names) > len(specs):
        raise InputError(
            f"the column {quoted(column.label)} names more drivers than there are vehicles: "
            f"{some(list(names.values()), 8)}. Raise problem.vehicles, or list the column in "
            "problem.columns.ignore"
        )
    for spec, name in zip(specs, names.values(), strict=False):
        spec.id = name
    return {name: [spec] for name, spec in zip(names, specs, strict=False)}


def _misspelling_warnings(names: dict[str, str]) -> list[str]:
    """Warnings of names so alike that one may be a typo. "Van 1" and "Van 2" get none."""
    words = [key for key in names if not re.search(r"\d", key)][:200]
    return [
        f"{quoted(names[other])} and {quoted(names[key])} are planned as two drivers."
        for index, key in enumerate(words)
        for other in difflib.get_close_matches(key, words[:index], 1, _ALIKE)
    ]
