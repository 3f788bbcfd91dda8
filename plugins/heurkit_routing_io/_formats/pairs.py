"""Shipments in the benchmark formats, where each node names the other end of its pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from heurkit_routing._model.faults import Faults
from heurkit_routing._model.shipment import Shipment
from heurkit_routing._model.stop import Stop


class PairedNode(NamedTuple):
    """A node with its demand, which is negative at a delivery, and the id of its other end."""

    where: str
    stop: Stop
    demand: float
    pickup: float
    """0 unless the node is a delivery."""
    delivery: float
    """0 unless the node is a pickup."""


def paired_stops(nodes: Sequence[PairedNode], faults: Faults) -> list[Stop]:
    """The nodes as the ends of shipments, in their given order."""
    by_id: dict[object, PairedNode] = {node.stop.id: node for node in nodes}
    for node in nodes:
        for cause in _inconsistencies(node, by_id.get(node.pickup or node.delivery)):
            faults.add(node.where, cause)
    faults.check()
    shipments = (
        Shipment(node.stop, by_id[node.delivery].stop, amount=node.demand)
        for node in nodes
        if node.delivery
    )
    ends = {end.id: end for shipment in shipments for end in shipment.ends}
    return [ends[node.stop.id] for node in nodes]


def _inconsistencies(node: PairedNode, other: PairedNode | None) -> Iterator[str]:
    id, named = node.stop.id, node.pickup or node.delivery
    role, other_role = ("pickup", "delivery") if node.delivery else ("delivery", "pickup")
    if bool(node.pickup) == bool(node.delivery):
        yield f"node {id} must name either its pickup or its delivery, and have 0 for the other"
    elif other is None:
        yield f"the {other_role} of node {id} is {named:g}, but there is no such stop"
    elif getattr(other, role) != id:
        cause = f"the {role} of that node is {getattr(other, role):g}"
        yield f"the {other_role} of node {id} is {named:g}, but {cause}"
    elif node.delivery and not 0 <= node.demand == -other.demand:
        yield (
            f"the pickup {id} has the demand {node.demand:g} and its delivery {named:g} has "
            f"{other.demand:g}, but they must be an amount and its negative"
        )
