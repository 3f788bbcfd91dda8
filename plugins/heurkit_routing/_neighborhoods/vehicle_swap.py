"""Vehicle swap, after the fleet moves of Penna, Subramanian and Ochi (2013)."""

import math

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation import RuinRecreate
from heurkit_routing import Fleet, Tour, TourNeighborhood

_NONE = -1
_MOST_ROUTES, _MOST_VEHICLES = 3, 8
_MERGE_CHANCE, _MOST_MERGED = 0.05, 32
_SECOND_ROUTE_CHANCE, _THIRD_ROUTE_CHANCE = 0.8, 0.3
_FAR_CHANCE, _PICK_CHANCE = 0.15, 0.3
_FITTED_CHANCE = 0.8
_MOST_OVERFLOW = 0.08
"""The share of the routes' load that may be left to other routes."""
_QUICK_STOPS = 60
"""A transfer takes quadratic time, so routes with more stops in all are tried less often."""


class _Swap(State):
    """One move: the routes that it takes, and the vehicles that get them."""

    fleet: Fleet
    anchors: Values
    route_count: int
    """`anchors[:route_count]` are a stop of each route, around which its overflow is taken."""
    sources: Values
    """The vehicles of those routes."""
    targets: Values
    target_count: int
    """Route k goes to `targets[k]`. Further targets take what is left, in turn."""
    choices: Values
    choice_count: int
    """`choices[:choice_count]` are the vehicles that can still be drawn."""
    waiting: Values


@attrs.frozen
class VehicleSwap(TourNeighborhood):
    """Give a few nearby routes to other vehicles, and reinsert the stops that do not fit.

    The vehicles are the routes' own and the unused ones. So the move swaps vehicles, changes their
    types, merges routes on a larger vehicle, or splits one among smaller ones.
    """

    kind = "vehicle-swap"

    max_removed: int = setting(5, "The most further stops that are reinserted.", minimum=0)
    repair: RuinRecreate = setting(RuinRecreate(), "What removes and reinserts them.")

    def prepare(self, tour: Tour) -> _Swap:
        anchors, sources, targets = np.zeros((3, _MOST_MERGED), dtype=np.int64)
        choices, waiting = np.zeros((2, tour.end), dtype=np.int64)
        lists = {"anchors": anchors, "sources": sources, "targets": targets}
        return _Swap(fleet=Fleet(tour), choices=choices, waiting=waiting, **lists)

    @kernel(checked=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        fleet: Fleet = self.data.fleet
        if fleet.type_count > 1 and fleet.stop_count:
            self.swap_at(tour, rng.between(1, fleet.stop_count), rng)

    @kernel(checked=False, inline=False)
    def swap_at(self, tour: Tour, seed: int, rng: Random) -> None:
        if not tour.holds(seed):
            return
        if rng.chance(_MERGE_CHANCE):
            is_chosen = self.choose_merger(tour, seed, rng)
        else:
            self.choose_routes(tour, seed, rng)
            is_chosen = self.choose_vehicles(tour, rng) and self.changes_a_type()
        if is_chosen and self.is_worth_its_time(tour, rng) and self.clear_routes(tour):
            self.repair.begin_ruin()
            self.transfer(tour)
            self.repair.ruin_around(tour, seed, rng.between(0, self.max_removed), rng)
            self.repair.rebuild(tour, rng)

    @kernel(checked=False)
    def choose_merger(self, tour: Tour, seed: int, rng: Random) -> bool:
        """Fill a random spare with the routes nearest to the seed, and say if those are many."""
        swap: _Swap = self.data
        spares = swap.fleet.spares()
        if len(spares) == 0:
            return False
        swap.targets[0], swap.target_count, swap.route_count = spares[rng.below(len(spares))], 1, 0
        room = swap.fleet.capacities[swap.targets[0]]
        for rank in range(-1, tour.near.shape[1]):
            stop = seed if rank < 0 else int(tour.near[seed, rank])
            if self.is_new_route(stop):
                room -= self.load_of(tour, swap.fleet.vehicle_of(stop))
                if room < 0 or swap.route_count == _MOST_MERGED:
                    break
                self.add_route(stop)
        return swap.route_count > _MOST_ROUTES

    @kernel(checked=False)
    def is_new_route(self, stop: int) -> bool:
        """Whether a stop is on a route that the move has not taken."""
        vehicle = self.data.fleet.vehicle_of(stop)
        is_new = vehicle != _NONE
        for source in self.data.sources[: self.data.route_count]:
            is_new &= source != vehicle
        return bool(is_new)

    @kernel(checked=False)
    def add_route(self, stop: int) -> None:
        swap: _Swap = self.data
        swap.anchors[swap.route_count] = stop
        swap.sources[swap.route_count] = swap.fleet.vehicle_of(stop)
        swap.route_count += 1

    @kernel(checked=False, inline=False)
    def load_of(self, tour: Tour, vehicle: int) -> float:
        load = 0.0
        for stop in tour.route_of(vehicle).stops():
            load += self.data.fleet.loads[stop]
        return load

    @kernel(checked=False)
    def is_worth_its_time(self, tour: Tour, rng: Random) -> bool:
        stops = 0
        for source in self.data.sources[: self.data.route_count]:
            stops += len(tour.route_of(source).stops())
        return rng.chance(_QUICK_STOPS * _QUICK_STOPS / (stops * stops))

    @kernel(checked=False)
    def choose_routes(self, tour: Tour, seed: int, rng: Random) -> None:
        """The seed's route, and up to two that pass near it, or at times anywhere."""
        swap: _Swap = self.data
        swap.route_count = 0
        self.add_route(seed)
        wanted, is_far = 1, rng.chance(_FAR_CHANCE)
        if rng.chance(_SECOND_ROUTE_CHANCE):
            wanted = _MOST_ROUTES if rng.chance(_THIRD_ROUTE_CHANCE) else 2
        for near in tour.near[seed]:
            if swap.route_count == wanted:
                break
            stop = rng.between(1, swap.fleet.stop_count) if is_far else int(near)
            if self.is_new_route(stop) and rng.chance(_PICK_CHANCE):
                self.add_route(stop)

    @kernel(checked=False)
    def choose_vehicles(self, tour: Tour, rng: Random) -> bool:
        """Draw the targets, and say if the move is worth a try.

        Most moves draw just enough capacity for the load. The others draw a vehicle for each route.
        """
        swap: _Swap = self.data
        load, swap.choice_count, swap.target_count = 0.0, 0, 0
        for source in swap.sources[: swap.route_count]:
            self.offer(source)
            load += self.load_of(tour, source)
        for spare in swap.fleet.spares():
            self.offer(int(spare))
        if not rng.chance(_FITTED_CHANCE):
            for _ in range(swap.route_count):
                self.take(rng.below(swap.choice_count))
            return True
        load *= 1 - _MOST_OVERFLOW * rng.uniform()
        most = swap.route_count if swap.route_count > 1 else _MOST_VEHICLES
        while load > 0 and swap.choice_count and swap.target_count < most:
            index = rng.below(swap.choice_count)
            if swap.target_count + 1 == most or self.capacity_at(index) >= load:
                index = self.best_fit(load, index)
            load -= self.capacity_at(index)
            self.take(index)
        return load <= 0 < swap.target_count

    @kernel(checked=False)
    def offer(self, vehicle: int) -> None:
        self.data.choices[self.data.choice_count] = vehicle
        self.data.choice_count += 1

    @kernel(checked=False)
    def capacity_at(self, index: int) -> float:
        return float(self.data.fleet.capacities[self.data.choices[index]])

    @kernel(checked=False)
    def best_fit(self, load: float, index: int) -> int:
        """The choice with the least capacity for `load`. `index` wins a tie, or if none has it."""
        for other in range(self.data.choice_count):
            capacity, least = self.capacity_at(other), self.capacity_at(index)
            if capacity >= load and (capacity < least or least < load):
                index = other
        return index

    @kernel(checked=False)
    def take(self, index: int) -> None:
        """Make a choice the next target. If it is a spare, the next of its type replaces it."""
        swap: _Swap = self.data
        vehicle = swap.targets[swap.target_count] = swap.choices[index]
        swap.target_count += 1
        follower = swap.fleet.next_spare(vehicle)
        if follower == _NONE:
            swap.choice_count -= 1
            follower = swap.choices[swap.choice_count]
        swap.choices[index] = follower

    @kernel(checked=False)
    def changes_a_type(self) -> bool:
        swap: _Swap = self.data
        is_changed = swap.target_count != swap.route_count
        for index in range(min(swap.target_count, swap.route_count)):
            old, new = swap.sources[index], swap.targets[index]
            is_changed |= swap.fleet.type_of(old) != swap.fleet.type_of(new)
        return is_changed

    @kernel(checked=False)
    def clear_routes(self, tour: Tour) -> bool:
        for source in self.data.sources[: self.data.route_count]:
            stops = tour.route_of(source).stops()
            if not tour.remove(stops[0], stops[-1]):
                return False
        return True

    @kernel(checked=False)
    def transfer(self, tour: Tour) -> None:
        """Put each route on its target, and list the overflow for reinsertion."""
        swap: _Swap = self.data
        for index in range(swap.route_count):
            stops, target = tour.route_of(swap.sources[index]).stops(), index
            waiting, middle = swap.waiting[: len(stops)], 0
            for place, stop in enumerate(stops):
                waiting[place] = stop
                middle = place if stop == swap.anchors[index] else middle
            while target < swap.target_count and len(waiting):
                waiting = _fill(tour, swap.targets[target], waiting, middle)
                target, middle = max(target + 1, swap.route_count), len(waiting)
            for stop in waiting:
                if not tour.is_divider(int(stop)):
                    self.repair.enlist(stop)


@kernel(checked=False)
def _fill(tour: Tour, vehicle: int, stops: Values, middle: int) -> Values:
    """Give an empty route the stops in order, from both ends toward `middle`. Return the rest."""
    low, high, after = 0, len(stops) - 1, tour.route_of(vehicle).ends()[0]
    while low <= high:
        is_low = middle - low >= high - middle
        stop = int(stops[low if is_low else high])
        low, high = low + is_low, high - (not is_low)
        if tour.insertion_price(stop, after, math.inf) < math.inf:
            tour.insert(stop, after)
            after = stop if is_low else after
    count = 0
    for stop in stops:
        stops[count] = stop
        count += not tour.holds(stop)
    return stops[:count]
