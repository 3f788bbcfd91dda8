"""What the stops of a table need of a vehicle: room, skills, or a certain driver."""

import re
from collections.abc import Sequence

from heurkit import InputError
from heurkit_mtwtsp._formats.faults import quoted, some
from heurkit_mtwtsp._tables.columns import Column
from heurkit_mtwtsp._tables.entries import Entry
from heurkit_mtwtsp._tables.layout import Layout
from heurkit_mtwtsp._tables.looks import hints
from heurkit_mtwtsp._tables.notation import Notation
from heurkit_mtwtsp._tables.remarks import CellError, Remarks
from heurkit_mtwtsp._tables.words import WORDS, is_blank, normal, words_in

_KINDS = {name: set(words) for name, words in WORDS["unmodeled"].items()}
_AMOUNT = re.compile(r"[-+]?[\d.,' ]+?( ?[^\W\d_]+[23²³]?\.?)?")


class NeedsFinder:
    """A column is read only if the vehicles have what it asks of them."""

    def __init__(self, layout: Layout, columns: list[Column], remarks: Remarks) -> None:
        self.layout, self.remarks = layout, remarks
        taken = {*layout.all_roles(), *layout.named}
        self.free = [column for column in columns if column not in taken and column.cells]

    def loads(self, dimensions: int, titles: Sequence[str]) -> None:
        """`titles` are those of the capacities, if a sheet gives them."""
        amounts = [c for c in self.free if _holds_amounts(c) and not hints(c, "duration")]
        pickups = [c for c in amounts if _KINDS["pickups"].intersection(c.title.words)]
        demands = [c for c in amounts if c not in pickups and _names_a_demand(c)]
        for role, found in (("demand", demands), ("pickup", pickups)):
            chosen = self.layout.chosen.get(role) or self._matched(role, found, dimensions, titles)
            if chosen and len(chosen) != dimensions:
                labels = some([quoted(column.label) for column in chosen])
                raise InputError(
                    f"the loads differ in their number of dimensions: the capacity has "
                    f"{dimensions}, but the {role} has {len(chosen)} ({labels}). Name a column for "
                    f"each with problem.columns.{role}"
                )
            self.layout.needs[role] = chosen
        if not (self.layout.needs["demand"] or self.layout.needs["pickup"]):
            raise InputError(
                "the vehicles have a capacity, but no column gives a demand; name it with "
                "problem.columns.demand, or for one a stop give the vehicles max_stops"
            )

    def _matched(
        self, role: str, found: list[Column], dimensions: int, titles: Sequence[str]
    ) -> list[Column]:
        """By the words that their titles share with the capacities', or else in their order."""
        if len(found) > 1 and titles:
            words = [set(words_in(title)) - _KINDS["capacities"] - {"max"} for title in titles]
            alike = [[c for c in found if own.intersection(c.title.words)] for own in words]
            if all(len(own) == 1 for own in alike) and len({own[0] for own in alike}) == dimensions:
                return [own[0] for own in alike]
        if dimensions == 1:
            return [column for column in found if column.title.words == [role]][:1] or found
        if len(found) == dimensions:
            self.remarks.warnings.append(
                f"The capacities are taken to be for {some([quoted(c.label) for c in found], 32)}, "
                f"in this order. To choose, set problem.columns.{role}."
            )
        return found

    def labels(self, role: str, kind: str) -> None:
        """Find the column of skills, or that of drivers."""
        allowed = _KINDS[kind] | set(WORDS["parts"]["need_of"])
        titled = (c for c in self.free if _KINDS[kind].intersection(c.title.words))
        found = self.layout.chosen.get(role) or [c for c in titled if allowed >= {*c.title.words}]
        if role == "driver" and found[1:]:
            both = f"{quoted(found[0].label)} and {quoted(found[1].label)}"
            raise InputError(f"{both} both give the driver; choose with problem.columns.driver")
        self.layout.needs[role] = found


def read_needs(served: list[Entry], layout: Layout, notation: Notation, remarks: Remarks) -> None:
    needs = {role: layout.needs.get(role, []) for role in ("demand", "pickup", "skills")}
    if not any(needs.values()):
        return
    for column in (*needs["demand"], *needs["pickup"]):
        units = {found[1].strip() for c in column.cells if (found := _unit_in(c))}
        if len(units) > 1:
            cause = f"its amounts are in several units ({some(sorted(units))}); write them in one"
            remarks.faults.add(quoted(column.label), cause)
    for entry in served:
        entry.delivery, entry.pickup = (
            tuple(_amount(entry, column, notation, remarks) for column in needs[role])
            for role in ("demand", "pickup")
        )
        entry.skills = skills_in(";".join(c for one in needs["skills"] for c in entry.cells(one)))
    remarks.faults.check()


def skills_in(text: str) -> tuple[str, ...]:
    """Case does not matter."""
    return tuple(sorted({normal(one) for one in re.split(r"[,;|+\n]", text) if not is_blank(one)}))


def _amount(entry: Entry, column: Column, notation: Notation, remarks: Remarks) -> float:
    with remarks.at(f"{entry.place}, {column.label}"):
        texts = (
            cell[: unit.start(1)] if (unit := _unit_in(cell)) else cell
            for cell in entry.cells(column)
        )
        if len(amounts := set(map(notation.amount, texts))) > 1:
            raise CellError(
                "the rows of this stop differ in it. For a visit each, give them ids "
                "(problem.columns.id)"
            )
        return max(amounts, default=0.0)
    return 0.0


def _unit_in(cell: str) -> re.Match[str] | None:
    found = _AMOUNT.fullmatch(cell)
    return found if found and found[1] else None


def _holds_amounts(column: Column) -> bool:
    return 2 * sum(bool(_AMOUNT.fullmatch(cell)) for cell in column.cells) >= len(column.cells)


def _names_a_demand(column: Column) -> bool:
    words = column.title.words
    is_titled = _KINDS["demands"].intersection(words) or words in (["delivery"], ["deliveries"])
    return bool(is_titled) and not {"id", "price", "cost", "ref"}.intersection(words)
