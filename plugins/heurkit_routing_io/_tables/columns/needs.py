"""Matches what the orders need with what the vehicles have, as skills and as drivers.

The match is by cells and needs no known title: a column of the orders matters if it shares a word
with the vehicles. A column of yes and no stands for its title, on either side.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.cells.terms import mentions, says, share_a_stem, without
from heurkit_routing_io._tables.cells.values import flag, skills_in
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, both_give
from heurkit_routing_io._tables.columns.inference import (
    amounts_in,
    holds_categories,
    holds_flags,
    inferred_type,
)
from heurkit_routing_io._tables.questions import Answer


class Feature(NamedTuple):
    """Something that vehicles have, and that an order may need."""

    skill: str
    column: Column | None
    """The vehicles' column that gives it, or None for a setting."""
    is_declared: bool
    """Whether it is listed as a skill. Others are a column's title or one of its cells."""
    is_scarce: bool
    """Whether some vehicle lacks it."""

    @property
    def is_flag(self) -> bool:
        return bool(self.column and holds_flags(self.column))


def listed_features(vehicles: Sequence[VehicleOptions]) -> list[Feature]:
    given = (getattr(one, "skills", "") for one in vehicles)
    skills = [skills_in(one if isinstance(one, str) else ";".join(map(str, one))) for one in given]
    return _features(skills, None, is_declared=True)


def tabled_features(vehicles: TableContext) -> list[Feature]:
    """The skills in a table of vehicles, and all that its other columns may offer."""
    mapped = vehicles.mapping.attributes
    found = []
    for column in dict.fromkeys(
        [*mapped.get("skills", []), *vehicles.unread(), *mapped.get("start", [])[:1]]
    ):
        is_declared = column in mapped.get("skills", [])
        if is_declared or not inferred_type(column):
            is_flag = holds_flags(column) and not (is_declared and is_titled(column, "skills"))
            cells = (column.of(row) for row in vehicles.body)
            skills = [skills_in(_flagged(column, cell) if is_flag else cell) for cell in cells]
            found += _features(skills, column, is_declared)
    return found


def _features(
    by_vehicle: list[tuple[str, ...]], column: Column | None, is_declared: bool
) -> list[Feature]:
    skills = dict.fromkeys(skill for own in by_vehicle for skill in own)
    return [
        Feature(skill, column, is_declared, any(skill not in own for own in by_vehicle))
        for skill in skills
    ]


class NeedMatcher:
    """Maps the orders' columns of skills, and the vehicles' columns that offer those."""

    def __init__(
        self, features: list[Feature], stops: TableContext, vehicles: TableContext | None
    ) -> None:
        self._stops, self._vehicles, self._features = stops, vehicles, features
        self._by_skill = {
            one.skill: one for one in sorted(features, key=lambda one: one.is_declared)
        }
        self._columns: list[Column] = []
        self._used: set[str] = set()

    def match(self) -> None:
        stops, has_skills = self._stops, any(one.is_declared for one in self._features)
        titled = [column for column in stops.unread() if is_titled(column, "skills")]
        for column in stops.mapping.chosen.get("skills") or titled:
            if has_skills or self._by_skill.keys() & self._needs_in(column):
                self._read(column)
        for column in stops.unread():
            needs = self._needs_in(column)
            features = [self._by_skill.get(need) for need in needs]
            is_sure = all(one and (one.is_declared or one.is_flag) for one in features)
            if (needs and is_sure and not amounts_in(column)) or (
                needs and is_sure and holds_flags(column)
            ):
                self._read(column)
        for column in stops.unread():
            self._ask_if_shared(column)
        self._ask_about_unused_features()

    def _read(self, column: Column) -> None:
        needs = self._needs_in(column)
        column.translate(lambda cell: ";".join(self._needs(column, cell)))
        self._columns.append(column)
        self._stops.mapping.attributes["skills"] = self._columns
        self._used |= needs
        for feature in self._features if self._vehicles else ():
            assert self._vehicles and feature.column
            mapped = self._vehicles.mapping.attributes.setdefault("skills", [])
            is_best = (
                feature.skill in needs
                and feature.is_declared == self._by_skill[feature.skill].is_declared
            )
            mapped += [feature.column] * (is_best and feature.column not in mapped)

    def _needs_in(self, column: Column) -> set[str]:
        return {need for cell in column.values for need in self._needs(column, cell)}

    def _needs(self, column: Column, cell: str) -> Iterator[str]:
        """The skills that a cell asks for, each as the vehicles spell it."""
        if holds_flags(column) and not is_titled(column, "skills"):
            title = _flagged(column, cell)
            alike = (skill for skill in self._named_by(title))
            yield from [title if title in self._by_skill else next(alike, title)] if title else ()
            return
        for word in skills_in(cell):
            feature = self._by_skill.get(word)
            if not says(word, "ordinary") or (
                feature and feature.is_declared and is_titled(column, "skills")
            ):
                yield word

    def _named_by(self, title: str) -> Iterator[str]:
        """The skills and the vehicles' flags that a title of the orders names in another form."""
        words = title.split()
        for feature in self._features:
            theirs = feature.skill.replace("_", " ").split()
            is_alike = len(words) == len(theirs) and all(map(share_a_stem, words, theirs))
            if is_alike and (feature.is_declared or feature.is_flag):
                yield feature.skill

    def _ask_if_shared(self, column: Column) -> None:
        """Ask about a column that shares a word with the vehicles, or speaks of cold as they do."""
        if inferred_type(column) or column in self._stops.mapping.identifiers:
            return
        cold = [one for one in self._features if mentions(one.skill, "cold")]
        meant = {}
        for cell in column.values[:50]:
            needs = list(self._needs(column, cell))
            shared = [need for need in needs if self._limits(column, self._by_skill.get(need))]
            is_cold = cold and any(
                mentions(need, "cold") and len(need.split()) < 3 for need in needs
            )
            meant[cell] = "; ".join(shared) or (cold[0].skill if is_cold else "")
        if any(meant.values()):
            self._ask(column, meant)

    def _limits(self, column: Column, feature: Feature | None) -> bool:
        """Whether a shared word would keep some vehicle away, and is no mere coincidence."""
        if not feature or not feature.is_scarce or says(feature.skill, "due", "running", "fresh"):
            return False
        other = feature.column
        if feature.skill[:1].isdigit() or len(feature.skill) == 1:
            is_same = other is not None and normalized(other.label) == normalized(column.label)
            return is_same and (mentions(column.label, "depot") or not amounts_in(column))
        return True

    def _ask_about_unused_features(self) -> None:
        """Ask about a column of unknown groups, if vehicles differ in a skill that nothing needs."""
        stops = self._stops
        unused = [
            one
            for one in self._features
            if one.is_scarce
            and one.skill not in self._used
            and _is_equipment(one, bool(self._columns))
        ]
        if not unused or stops.in_question:
            return
        for column in stops.unread():
            is_known = mentions(column.label, "descriptive", "status") or column.title.role
            is_state = any(says(cell, "done", "due") for cell in column.values)
            if holds_categories(column, len(stops.body) - 1) and not (is_known or is_state):
                rare = [cell for cell in column.values if any(self._needs(column, cell))][-1:]
                self._ask(
                    column, {cell: unused[0].skill * (cell in rare) for cell in column.values}
                )

    def _ask(self, column: Column, meant: dict[str, str]) -> None:
        stops = self._stops
        needs = [f"{quoted(cell)} needs {quoted(skill)}" for cell, skill in meant.items() if skill]
        changed = {cell: skill for cell, skill in meant.items() if normalized(cell) != skill}
        settings = stops.naming("skills", *self._columns, column) | stops.translating(
            column, changed
        )
        answer = Answer(f"If {some(needs, 3)}", settings)
        stops.ask(column, "may say what a stop needs of a vehicle", answer)


def _is_equipment(feature: Feature, has_needs: bool) -> bool:
    """Whether a feature is there to be needed. Declared skills may go unused beside a column of needs."""
    if feature.is_declared:
        return not has_needs
    return feature.is_flag and not mentions(feature.skill, "descriptive", "running", "off_road")


def translate_flags(vehicles: TableContext) -> None:
    """Make each column of yes and no among the vehicles' skills give its title."""
    for column in vehicles.mapping.attributes.get("skills", []):
        if holds_flags(column) and not is_titled(column, "skills"):
            column.translate(lambda cell, column=column: _flagged(column, cell))  # type: ignore[misc]


def map_drivers(stops: TableContext, names: set[str]) -> None:
    """Map the column that assigns stops to vehicles, whose normalized ids and names are `names`."""
    titled = [column for column in stops.unread() if is_titled(column, "drivers")]
    found = stops.mapping.chosen.get("driver") or titled
    if found[1:]:
        answers = (Answer(f"To read {quoted(c.label)}", stops.naming("driver", c)) for c in found)
        raise InputError("\n  ".join([f"{both_give(found, 'the driver')}.", *map(str, answers)]))
    stops.mapping.attributes["driver"] = found
    for column in () if found else stops.unread():
        if names.issuperset(map(normalized, column.values)) and not amounts_in(column):
            answer = Answer("If only that vehicle may come", stops.naming("driver", column))
            stops.ask(column, "names vehicles", answer)


def is_titled(column: Column, kind: str) -> bool:
    """Whether a title has a keyword of this kind, and at most words such as "required" besides."""
    words, keywords = set(column.title.words), set(WORDS["keywords"][kind])
    return bool(words & keywords) and words <= keywords | set(WORDS["parts"]["need_of"])


def _flagged(column: Column, cell: str) -> str:
    """The skill that a yes stands for, which is its column's title."""
    return without(column.label, "having") if flag(cell) else ""
