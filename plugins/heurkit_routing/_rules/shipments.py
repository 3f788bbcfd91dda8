"""Shipments: goods that one vehicle takes from a pickup to a delivery."""

from collections import defaultdict
from collections.abc import Sequence

from heurkit import InputError
from heurkit_routing import Kind, Requests, Rule, Stop, field


class Shipments(Rule):
    """The pickup and the delivery with the same `shipment` are a pair."""

    kind = "shipments"
    stop_fields = (
        field(
            "shipment",
            Kind.ID,
            "The shipment of which the stop is the pickup or the delivery, as its `type` says.",
            titles="shipment, shipment id, shipment no, shipment number, shipment ref",
            is_reported=True,
        ),
    )

    def shape(self, requests: Requests) -> None:
        ends = defaultdict[str, list[tuple[int, Stop]]](list)
        for node, stop in dict([*requests.having("shipment"), *requests.having("type")]).items():
            if stop.shipment is None or stop.type == "job":
                raise InputError(f"{stop.title}: an end of a shipment needs a shipment and a type")
            ends[str(stop.shipment)].append((node, stop))
        for name, own in ends.items():
            own.sort(key=lambda end: end[1].type != "pickup")
            _require_pair(name, [stop for _, stop in own])
            requests.pair(*(node for node, _ in own))


def _require_pair(name: str, stops: Sequence[Stop]) -> None:
    if [stop.type for stop in stops] != ["pickup", "delivery"]:
        has = " and ".join(f"the {stop.type} {stop.label}" for stop in stops[:4])
        raise InputError(f"shipment {name!r}: needs one pickup and one delivery, but has {has}")
    pickup, delivery = stops
    if any((*pickup.demand, *delivery.pickup)):
        raise InputError(f"shipment {name!r}: its pickup only loads, and its delivery only unloads")
