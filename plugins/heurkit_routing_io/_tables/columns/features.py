"""What the vehicles have that an order may need: skills, and what any other column offers."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.cells.terms import contains_term, strip_terms
from heurkit_routing_io._tables.cells.values import flag, skills_in
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    cached_by_column,
    holds_flags,
    inferred_type,
    is_titled,
)

_COLD_CELSIUS = 10


class Feature(NamedTuple):
    skill: str
    column: Column | None
    """The vehicles' column that gives it, or None for a setting."""
    is_declared: bool
    """Whether it is listed as a skill. Others are a cell of an unread column, or its title."""
    is_scarce: bool
    """Whether some vehicle lacks it."""

    @property
    def is_flag(self) -> bool:
        return bool(self.column and stands_for_its_title(self.column))


def is_cold(column: Column | None, cell: str) -> bool:
    """Whether a cell speaks of cold, in words or as a low temperature."""
    is_degrees = "°" in cell or bool(column and column.is_about("cold"))
    number = re.match(r"[-+]?\d+", cell)
    return contains_term(cell, "cold") or bool(
        is_degrees and number and int(number[0]) < _COLD_CELSIUS
    )


@cached_by_column
def stands_for_its_title(column: Column) -> bool:
    """Whether a column holds yes and no, so that its title is the skill."""
    return holds_flags(column) and not is_titled(column, "skills")


def skills_in_cell(column: Column, cell: str) -> tuple[str, ...]:
    if stands_for_its_title(column):
        skill = strip_terms(column.label, "need_filler") or column.label.lower()
        return (skill,) if flag(cell) else ()
    return skills_in(cell)


def translate_to_skills(column: Column) -> None:
    column.translate(lambda cell: ";".join(skills_in_cell(column, cell)))


def listed_features(vehicles: Sequence[VehicleOptions]) -> list[Feature]:
    skills = [skills_in(getattr(one, "skills", "")) for one in vehicles]
    return _features(skills, None, is_declared=True)


def tabled_features(vehicles: TableContext) -> list[Feature]:
    """The features in a table. Orders may also be tied to a depot, or need the "Freezer van"."""
    mapped, found = vehicles.mapping.attributes, []
    declared, labels = mapped.get("skills", []), [*mapped["id"], *mapped["name"]]
    others = [
        one for one in (*vehicles.unread(), *mapped.get("start", [])) if not inferred_type(one)
    ]
    for column in (*declared, *others, *labels):
        skills = [skills_in_cell(column, column.of(row)) for row in vehicles.body]
        features = _features(skills, column, column in declared)
        found += [
            one for one in features if column not in labels or contains_term(one.skill, "cold")
        ]
    return found


def _features(
    by_vehicle: list[tuple[str, ...]], column: Column | None, is_declared: bool
) -> list[Feature]:
    counts = Counter(skill for own in by_vehicle for skill in own)
    return [Feature(one, column, is_declared, counts[one] < len(by_vehicle)) for one in counts]
