"""What a driver does with the goods at a visit, in words."""

from collections.abc import Sequence

from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing_io._views.visits import Visit


def shipment_task(visit: Visit, stops: Sequence[Visit]) -> str | None:
    """The other end of a stop's shipment, among the `stops` of its route."""
    if "partner" not in visit.data:
        return None
    other = stops[visit.data["partner"]]
    verb = "Pickup for" if visit.is_pickup else "Delivery from"
    return f"{verb} {other.place.label} (#{other.order})"


def loading_task(
    trip: Sequence[Visit],
    unloaded: Sequence[float] | None,
    loaded: Sequence[float] | None,
    units: LoadUnits,
) -> str | None:
    """What is unloaded before a trip, and what is loaded for which of its stops."""
    parts = [f"unload {units.load(unloaded)}"] if unloaded and any(unloaded) else []
    if numbers := [one.order for one in trip if one.order and _is_loaded_at_depot(one)]:
        amount = f"{units.load(loaded)} " if loaded and any(loaded) else ""
        parts.append(f"load {amount}for {_ranges(numbers)}")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:] or None


def _is_loaded_at_depot(visit: Visit) -> bool:
    """Whether a stop gets goods from the depot. One that has a release does, even with no load."""
    if "partner" in visit.data:
        return visit.is_pickup and any(visit.place.demand)
    return any(visit.place.demand) or visit.place.release is not None


def _ranges(numbers: list[int]) -> str:
    """Rising numbers of stops, as in "#1, #2, #5 to #9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(
        f"#{run[0]} to #{run[-1]}" if run[2:] else ", ".join(f"#{one}" for one in run)
        for run in runs
    )
