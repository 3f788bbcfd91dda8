"""A shipment as a user states it. An instance holds its two ends among the stops."""

from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.stop import Stop


@attrs.frozen(init=False)
class Shipment:
    """A pickup and a delivery that one vehicle serves in that order, and on one trip.

    List it among the stops of an `Instance`. The vehicle carries `amount` between the two. Further
    keywords, such as `skills`, `priority` or `prize`, are attributes that both stops get. The
    shipment's `id` is by default that of its pickup.
    """

    pickup: Stop
    delivery: Stop

    def __init__(
        self,
        pickup: Stop,
        delivery: Stop,
        *,
        amount: Any = (),
        id: int | str | None = None,
        **shared: Any,
    ) -> None:
        for name, end in (("pickup", pickup), ("delivery", delivery)):
            if not isinstance(end, Stop):
                raise InputError(f"a shipment's {name} must be a Stop, not {end!r:.80}")
            if end.demand or end.pickup:
                raise InputError(f"{end.title}: give the load of a shipment as its amount")
        shared["shipment"] = pickup.id if id is None else id
        self.__attrs_init__(
            attrs.evolve(pickup, type="pickup", pickup=amount, **shared),
            attrs.evolve(delivery, type="delivery", demand=amount, **shared),
        )

    @property
    def ends(self) -> tuple[Stop, Stop]:
        return self.pickup, self.delivery
