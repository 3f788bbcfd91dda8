"""Matches what the orders need with what the vehicles have, as skills and as drivers.

The match needs no known title: a column of the orders matters if it shares a word with the
vehicles. It is read unasked only if each of its cells is ordinary, or a skill that a vehicle has.
"""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, share_a_stem
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.features import (
    Feature,
    is_cold,
    skills_in_cell,
    stands_for_its_title,
)
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    amounts_in,
    holds_categories,
    holds_flags,
    inferred_type,
    is_titled,
)
from heurkit_routing_io._tables.columns.mapping import conflict
from heurkit_routing_io._tables.columns.states import skipping
from heurkit_routing_io._tables.questions import Answer

_MOST_CELLS = 50


class NeedMatcher:
    """Maps the orders' columns of skills, and the vehicles' columns that offer those."""

    def __init__(self, features: list[Feature], stops: TableContext) -> None:
        self._stops, self._features = stops, features
        self._skills = list(filter(_is_skill, features))
        self._cold = [one for one in (*self._skills, *features) if is_cold(one.column, one.skill)]
        self._offered = {one.skill: one for one in (*features, *self._skills)}
        self._columns = stops.mapping.attributes.setdefault("skills", [])
        self._needed: set[str] = set()

    def match(self) -> None:
        stops, skills = self._stops, {one.skill for one in self._skills}
        titled = [column for column in stops.unread() if is_titled(column, "skills")]
        has_skills = any(one.is_declared for one in self._features)
        for column in stops.mapping.chosen.get("skills") or titled:
            if has_skills or self._offered.keys() & self._needs_in(column):
                self._read(column)
        if not self._features:
            return
        for column in stops.unread():
            is_words = stands_for_its_title(column) or not amounts_in(column)
            if is_words and (needs := self._needs_in(column)) and needs <= skills:
                self._read(column)
                confirming = stops.naming("skills", *self._columns)
                stops.assume(column, "for what a stop needs of a vehicle", confirming)
        for column in stops.unread():
            self._ask_if_shared(column)
        if not stops.in_question:
            self._ask_about_unused_skills()

    def _read(self, column: Column) -> None:
        needs = self._needs_in(column)
        column.translate(lambda cell: ";".join(self._needs(column, cell)))
        self._columns.append(column)
        self._needed |= needs
        if vehicles := self._stops.companions.get("vehicle"):
            skills = {one.skill for one in self._skills}
            offers = (one for one in self._features if _is_skill(one) or one.skill not in skills)
            giving = [one.column for one in offers if one.column and one.skill in needs]
            mapped = vehicles.mapping.attributes
            mapped["skills"] = list(dict.fromkeys([*mapped.get("skills", []), *giving]))

    def _needs_in(self, column: Column) -> set[str]:
        return {need for cell in column.values for need in self._needs(column, cell)}

    def _needs(self, column: Column, cell: str) -> list[str]:
        """The skills that a cell asks for, each as the vehicles spell it."""
        words = skills_in_cell(column, cell)
        if stands_for_its_title(column):
            return [self._spelling(title) for title in words]
        offered = {word for word in words if word in self._offered}
        return [word for word in words if word in offered or not is_term(word, "ordinary")]

    def _spelling(self, title: str) -> str:
        """The skill that a title names, as "refrigeration" names "refrigerated"."""
        words = title.split()
        for feature in () if title in self._offered else self._skills:
            theirs = feature.skill.replace("_", " ").split()
            if len(words) == len(theirs) and all(map(share_a_stem, words, theirs)):
                return feature.skill
        return title

    def _ask_if_shared(self, column: Column) -> None:
        """Ask about a column that shares a word with the vehicles, or speaks of cold as they do."""
        is_place = column.is_about("address") or column.title.role in ("id", "name")
        if is_place or inferred_type(column) or column in self._stops.mapping.identifiers:
            return
        offers = {cell: self._offers_for(column, cell) for cell in column.values[:_MOST_CELLS]}
        if any(self._keeps_away(column, one) for found in offers.values() for one in found):
            skills = {cell: "; ".join(one.skill for one in found) for cell, found in offers.items()}
            self._ask(column, skills)

    def _offers_for(self, column: Column, cell: str) -> list[Feature]:
        """The features that a cell names or mentions, or else one for cold if it speaks of that."""
        needs = self._needs(column, cell)
        shared = [self._offered[need] for need in needs if need in self._offered]
        text = f" {' '.join(words_in(' '.join(needs)))} "
        shared = shared or [one for one in self._skills if f" {one.skill} " in text]
        return shared or (self._cold[:1] if any(is_cold(column, need) for need in needs) else [])

    def _keeps_away(self, column: Column, feature: Feature) -> bool:
        """Whether a shared word would keep some vehicle away, and is no mere coincidence."""
        is_trivial = is_term(feature.skill, "due", "running", "common_due", "ordinary")
        if is_trivial or not feature.is_scarce or (feature.is_flag and not _is_skill(feature)):
            return False
        if feature in self._cold or (any(map(str.isalpha, feature.skill)) and feature.skill[1:]):
            return True
        is_code = column.is_about("depot") or not amounts_in(column)
        return is_code and bool(feature.column and share_a_stem(column.label, feature.column.label))

    def _ask_about_unused_skills(self) -> None:
        """Ask about columns of unknown groups, if vehicles differ in a skill that nothing needs."""
        scarce = (one for one in (*self._cold, *self._skills) if one.is_scarce)
        unused = [one for one in scarce if one.skill not in self._needed]
        unused = [
            one for one in unused if not (self._columns and (one.is_declared or not one.is_flag))
        ]
        if unused:
            groups = self._unknown_groups(may_be_goods=unused[0] in self._cold)
            flags = list(filter(holds_flags, groups)) if unused[0].is_flag else []
            self._ask_if_group_needs(flags or groups, unused[0])
        elif not self._columns and (kind := self._rarest_kind_of_vehicle()):
            groups = self._unknown_groups(may_be_goods=False)
            self._ask_if_group_needs(list(filter(_has_repeated_words, groups)), kind)

    def _rarest_kind_of_vehicle(self) -> Feature | None:
        """The rarest word in an unknown column that puts the vehicles in groups."""
        vehicles = self._stops.companions.get("vehicle")
        for column in vehicles.unread() if vehicles else ():
            is_known = column.is_about("descriptive", "status", "running", "person", "depot")
            if _has_repeated_words(column) and not is_known and not holds_flags(column):
                rarest = normalized(column.values[-1])
                own = (one for one in self._features if one.column is column and one.is_scarce)
                if kind := next((one for one in own if one.skill == rarest), None):
                    return kind
        return None

    def _unknown_groups(self, may_be_goods: bool) -> list[Column]:
        """The columns that put the orders in groups, and are not known to describe them."""
        groups = []
        for column in self._stops.unread():
            is_goods = may_be_goods and column.is_about("goods")
            is_described = column.is_about("descriptive", "status", "depot") and not is_goods
            is_known = is_described or column.title.role
            is_state = any(is_term(cell, "cancelled", "done", "due") for cell in column.values)
            if holds_categories(column, len(self._stops.body) - 1) and not (is_known or is_state):
                groups.append(column)
        return groups

    def _ask_if_group_needs(self, columns: list[Column], feature: Feature) -> None:
        """Ask whether the orders in each column's smallest group need `feature`.

        The pairing is a guess, so the answers also allow for either column being a status.
        """
        vehicles, off_road = self._stops.companions.get("vehicle"), []
        if vehicles and (theirs := feature.column) and not (feature.is_declared or feature.is_flag):
            cells = [cell for cell in theirs.values if normalized(cell) == feature.skill]
            if cells and feature not in self._cold:
                off_road.append(skipping("If those vehicles do not run", theirs, cells, vehicles))
        for column in columns:
            rare = [cell for cell in column.values if self._needs(column, cell)][-1:]
            meant = {cell: feature.skill if cell in rare else "" for cell in column.values}
            no_work = skipping("If those rows need no visit", column, rare, self._stops)
            self._ask(column, meant, no_work, *off_road)

    def _ask(self, column: Column, meant: dict[str, str], *others: Answer) -> None:
        stops = self._stops
        needs = [f"{quoted(cell)} needs {quoted(one)}" for cell, one in meant.items() if one]
        changed = {cell: skill for cell, skill in meant.items() if normalized(cell) != skill}
        settings = stops.naming("skills", *self._columns, column) | stops.translating(
            column, changed
        )
        if needs:
            answer = Answer(f"If {some(needs, 3)}" if changed else "If it does", settings)
            stops.ask(column, "may say what a stop needs of a vehicle", answer, *others)


def _has_repeated_words(column: Column) -> bool:
    """Whether a column has two or three different texts, of which one recurs, unlike notes."""
    is_words = not any(map(str.isdigit, "".join(column.values)))
    return is_words and 2 <= len(column.values) <= 3 and column.has_repeats


def _is_skill(feature: Feature) -> bool:
    """Whether a feature is declared, or is a yes under a title that does not merely describe."""
    return feature.is_declared or (
        feature.is_flag and not contains_term(feature.skill, "descriptive", "running", "off_road")
    )


def map_drivers(stops: TableContext, names: set[str]) -> None:
    """Map the column that assigns stops to vehicles, whose normalized ids and names are `names`."""
    titled = [column for column in stops.unread() if is_titled(column, "drivers")]
    found = stops.mapping.chosen.get("driver") or titled
    if found[1:]:
        raise conflict("driver", found)
    stops.mapping.attributes["driver"] = found
    for column in () if found else stops.unread():
        if names.issuperset(map(normalized, column.values)) and not amounts_in(column):
            answer = Answer("If only that vehicle may come", stops.naming("driver", column))
            stops.ask(column, "names vehicles", answer)
