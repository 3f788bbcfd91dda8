"""The stops that a plan does not serve, as rows."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing_io._views.columns import (
    INSTEAD,
    LOST_PRIZE,
    REASON,
    Absence,
    ItineraryRow,
    OutputColumn,
)
from heurkit_routing_io._views.itinerary import order_row
from heurkit_routing_io._views.visits import StopIndex, full_label


class Listing(NamedTuple):
    """The stops that are absent in one way."""

    role: Absence
    column: OutputColumn
    """The column that says why, or at what cost."""
    rows: list[ItineraryRow]

    @property
    def title(self) -> str:
        return self.role.capitalize()


class Unserved:
    """Stops that are left out, optional ones that are skipped, and alternatives not chosen."""

    def __init__(self, solution: dict[str, Any], stops: StopIndex, units: LoadUnits) -> None:
        def row(entry: dict[str, Any], role: Absence, reason: str, **cells: Any) -> ItineraryRow:
            return order_row(stops.find(entry), units)._replace(role=role, reason=reason, **cells)

        def not_chosen(entry: dict[str, Any]) -> ItineraryRow:
            chosen = full_label(stops.find({"id": entry["instead"], "type": entry["instead_type"]}))
            return row(entry, "not chosen", f"{chosen} is served instead", instead=chosen)

        left_out = [row(one, "left out", one["reason"]) for one in solution["left_out"]]
        skipped = [
            row(one, "skipped", "it is optional", lost_prize=one["prize"])
            for one in _largest_first(solution.get("skipped", []))
        ]
        others = list(map(not_chosen, solution.get("not_chosen", [])))
        self.left_out = Listing("left out", REASON, left_out)
        listings = Listing("skipped", LOST_PRIZE, skipped), Listing("not chosen", INSTEAD, others)
        self.by_choice = [listing for listing in listings if listing.rows]
        """The absences that leave a plan complete. The largest lost prize comes first."""
        self.lost_prizes = math.fsum(one.lost_prize or 0.0 for one in skipped)

    def rows_by_choice(self) -> Iterator[ItineraryRow]:
        return (row for listing in self.by_choice for row in listing.rows)

    def rows(self) -> list[ItineraryRow]:
        return [*self.left_out.rows, *self.rows_by_choice()]

    def counts(self) -> list[str]:
        """The number that is absent in each way, unless all are left out."""
        listings = [self.left_out, *self.by_choice] if self.by_choice else []
        return [f"{len(one.rows):,} {one.role}" for one in listings if one.rows]


def _largest_first(skipped: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """The entries by their lost prize, with those of one shipment or group kept together."""
    runs = itertools.groupby(skipped, lambda one: (one.get("one_of"), one.get("shipment")))
    groups: list[list[dict[str, Any]]] = []
    for key, run in runs:
        groups += [[one] for one in run] if key == (None, None) else [list(run)]
    groups.sort(key=lambda group: -sum(one["prize"] for one in group))
    return itertools.chain.from_iterable(groups)
