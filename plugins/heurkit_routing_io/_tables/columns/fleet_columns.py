"""Maps the columns of loads, skills and drivers, whose meaning depends on the vehicles."""

from collections.abc import Sequence

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.measures import is_amount, measure_of
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, both_give
from heurkit_routing_io._tables.columns.inference import has_hint

_KINDS = {name: set(words) for name, words in WORDS["keywords"].items()}


class FleetColumnFinder:
    """Maps each such column only if the vehicles have the capacity or skills that it refers to."""

    def __init__(self, context: TableContext) -> None:
        self.mapping, self.context = context.mapping, context
        taken = {*self.mapping.all_roles(), *self.mapping.named}
        self.free = [column for column in context.columns if column not in taken and column.cells]

    def loads(self, dimensions: int, capacities: Sequence[Column]) -> None:
        """Map demands and pickups. `capacities` are the columns of a vehicle table, if any."""
        amounts = [c for c in self.free if _holds_amounts(c) and not has_hint(c, "duration")]
        pickups = [c for c in amounts if _KINDS["pickup"].intersection(c.title.words)]
        demands = [c for c in amounts if c not in pickups and _names_a_demand(c)]
        for role, found in (("demand", demands), ("pickup", pickups)):
            chosen = self.mapping.chosen.get(role)
            chosen = chosen or self._matched(role, found, dimensions, capacities)
            if chosen and len(chosen) != dimensions:
                raise InputError(
                    f"the loads differ in their number of dimensions: the capacity has "
                    f"{dimensions}{_labels(capacities)}, but the {role} has {len(chosen)}"
                    f"{_labels(chosen)}. Name a column for each with problem.columns.{role}"
                )
            self.mapping.attributes[role] = chosen
        if not (self.mapping.attributes["demand"] or self.mapping.attributes["pickup"]):
            raise InputError(
                "the vehicles have a capacity, but no column gives a demand; name it with "
                "problem.columns.demand. To limit the stops, use max_stops, not problem.capacity"
            )

    def _matched(
        self, role: str, found: list[Column], dimensions: int, capacities: Sequence[Column]
    ) -> list[Column]:
        """Match load columns to dimensions: by likeness to the capacities, or else in order."""
        if len(found) > 1 and capacities:
            alike = [[load for load in found if _are_alike(load, one)] for one in capacities]
            rest = [load for load in found if not any(load in loads for loads in alike)]
            alike = [loads or (rest if any(alike) else []) for loads in alike]
            if (
                all(len(loads) == 1 for loads in alike)
                and len({loads[0] for loads in alike}) == dimensions
            ):
                return [loads[0] for loads in alike]
        if dimensions == 1:
            return [column for column in found if column.title.words == [role]][:1] or found
        if len(found) == dimensions:
            self.context.warn(
                f"The capacities are taken to be for {some([quoted(c.label) for c in found], 32)}, "
                f"in this order. To choose, set problem.columns.{role}."
            )
        return found

    def labels(self, role: str, kind: str) -> None:
        """Map the columns of skills, or the column of drivers."""
        allowed = _KINDS[kind] | set(WORDS["parts"]["need_of"])
        titled = (c for c in self.free if _KINDS[kind].intersection(c.title.words))
        found = self.mapping.chosen.get(role) or [c for c in titled if allowed >= {*c.title.words}]
        if role == "driver" and found[1:]:
            conflict = both_give(found, "the driver")
            raise InputError(f"{conflict}; choose with problem.columns.driver")
        self.mapping.attributes[role] = found


def _are_alike(load: Column, capacity: Column) -> bool:
    words = set(capacity.title.words) - _KINDS["capacity"] - {"max"}
    mine, theirs = (measure_of(column.heading, ()).quantity for column in (load, capacity))
    return mine == theirs if mine and theirs else bool(words.intersection(load.title.words))


def _labels(columns: Sequence[Column]) -> str:
    return f" ({some([quoted(column.label) for column in columns])})" if columns else ""


def _holds_amounts(column: Column) -> bool:
    return 2 * sum(map(is_amount, column.cells)) >= len(column.cells)


def _names_a_demand(column: Column) -> bool:
    words = column.title.words
    is_titled = _KINDS["demand"].intersection(words) or words in (["delivery"], ["deliveries"])
    return bool(is_titled) and not {"id", "price", "cost", "ref"}.intersection(words)
