"""Checks that each shipment has its two ends, and gives both what either row says of it."""

from collections import defaultdict

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.words import typed_id
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.two_places import ENDS, OTHER_END

_SHARED = "prize", "one_of"


def pair_shipments(served: list[Record], all_rows: list[Record], context: TableContext) -> None:
    """Complete the values of the ends among `served`, and account for their rows."""
    shipments = defaultdict[str, list[Record]](list)
    for record in served:
        if cause := context.mapping.incomplete.get(record.row.number):
            context.faults.add(record.where, cause)
        elif record.end:
            shipments[record.end.shipment].append(record)
    context.faults.check()
    for name, ends in shipments.items():
        ends.sort(key=lambda record: ENDS.index(record.type))
        if tuple(record.type for record in ends) == ENDS:
            _complete(name, ends[0], ends[1], context)
        else:
            context.faults.add(ends[-1].where, _not_a_pair(name, ends, all_rows, context))
    context.faults.check()
    if shipments:
        context.note(f"Shipments, each with a pickup and a delivery: {len(shipments):,}.")


def _not_a_pair(
    name: str, ends: list[Record], all_rows: list[Record], context: TableContext
) -> str:
    if ends[1:]:
        has = " and ".join(f"a {one.type} in row {one.row.number}" for one in ends[:4])
        return f"the shipment {quoted(name)} needs one pickup and one delivery, but has {has}"
    lacks = OTHER_END[ends[0].type]
    cause = f"the shipment {quoted(name)} has no {lacks}"
    for other in (one for one in all_rows if one.end == (lacks, name)):
        fate = context.fates.get(other.row.number, Fate("skipped"))
        state = "a depot" if fate.kind == "depot" else f"{fate.kind} ({fate.remark})"
        return f"{cause}, since row {other.row.number} is {state}"
    return cause


def _complete(name: str, pickup: Record, delivery: Record, context: TableContext) -> None:
    """Give both ends the amount, the prize, the group and the priority that either has."""
    ends, is_one_row = (pickup, delivery), bool(pickup.row.end)

    def refuse(what: str) -> None:
        other = "its columns" if is_one_row else f"this row and row {pickup.row.number}"
        context.faults.add(
            delivery.where, f"{other} differ in the {what} of shipment {quoted(name)}"
        )

    if any(delivery.values.get("pickup", ())) and not is_one_row:
        context.faults.add(delivery.where, "the delivery of a shipment cannot pick up a load too")
    loads = [
        one.values.pop(key) for one in ends for key in ("demand", "pickup") if key in one.values
    ]
    if any(len(set(amounts) - {0}) > 1 for amounts in zip(*loads, strict=True)):
        refuse("amount")
    amount = [max(amounts) for amounts in zip(*loads, strict=True)]
    pickup.values["pickup"] = delivery.values["demand"] = amount
    shared = {"shipment": typed_id(name)}
    for key in _SHARED:
        if len(given := {one.values[key] for one in ends if key in one.values}) > 1:
            refuse(key)
        shared |= {key: given.pop()} if given else {}
    for column in context.mapping.attributes.get("priority", []):
        ranked = [one for one in ends if one.cells(column)] or ends
        shared["priority"] = max(one.values["priority"] for one in ranked)
    for record in ends:
        record.values |= shared | {"type": record.type}
        what = "both ends" if is_one_row else f"the {record.type}"
        context.fates[record.row.number] = Fate("stop", f"{what} of a shipment")
