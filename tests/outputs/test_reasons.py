"""Why stops are left out, and what the day is short of."""

import itertools
import math

import numpy as np
import pytest

from fleet_days import random_fleet, route_cost
from heurkit_routing import Break, Instance, Vehicle
from heurkit_routing._construction.encoding import encode
from heurkit_routing._model.load_units import LoadUnits
from plans import at, solved
from support import write
from tables import fleet_problem

DEPOT = at(0, "Depot")


def explained(stops, *vans, units=("kg", "pallets")):
    """The distinct reasons, and the sentences on shortages. The vans drive at 60 km/h."""
    fleet = [Vehicle(n, DEPOT, **{"shift": (480, 720)} | van) for n, van in enumerate(vans, 1)]
    day = Instance(stops, fleet, speed=60, time_style="clock", load_units=units)
    solution = solved(day).solution
    reasons = {stop["reason"] for stop in solution["left_out"]}
    return reasons, list(dict.fromkeys(one["text"] for one in solution["shortages"]))


def orders(count, first=0, **attributes):
    """Stops that are 1 km apart."""
    return [at(n + 1, n, **attributes) for n in range(first, first + count)]


@pytest.mark.parametrize(
    ("load", "reason"),
    [
        (
            {"demand": (10, 9)},
            "large for any vehicle: its load is 9 pallets, and the largest capacity is 8 pallets",
        ),
        (
            {"pickup": (901, 0)},
            "heavy for any vehicle: its pickup is 901 kg, and the largest capacity is 900 kg",
        ),
        (
            {"demand": (600, 6)},
            "large for any vehicle: its load is (600 kg, 6 pallets), and the capacities are "
            "(900 kg, 4 pallets), (500 kg, 8 pallets)",
        ),
    ],
)
def test_a_load_that_fits_no_vehicle_names_its_dimension(load, reason):
    vans = {"capacity": (900, 4)}, {"capacity": (500, 8)}
    assert explained(orders(1, **load), *vans) == ({f"it is too {reason}"}, [])


def test_a_fleet_is_full_of_something_and_short_by_an_amount():
    assert explained(orders(5, demand=(10, 2)), *[{"capacity": (900, 4)}] * 2) == (
        {"each vehicle that could take it is full (pallets)"},
        [
            "The day is short of capacity, by 2 pallets: the 5 stops receive 10 pallets, and the "
            "2 vehicles have room for 8 pallets."
        ],
    )
    reasons, (text,) = explained(orders(3, pickup=(1, 2)), {"capacity": (9, 4)}, units=())
    assert reasons == {"the vehicle is full (dimension 2)"}
    assert "hand over 6 in dimension 2, and the vehicle has room for 4 in dimension 2" in text


def test_loads_that_only_pack_badly_are_no_shortage():
    reasons, texts = explained(orders(3, demand=(6, 0)), *[{"capacity": (10, 4)}] * 2)
    assert (reasons, texts) == ({"each vehicle that could take it is full (kg)"}, [])


def test_a_scarce_skill_or_shift_has_its_own_shortage():
    van, warm = {"capacity": (100, 9)}, orders(1, first=9, demand=(1, 1))
    cold = orders(3, demand=(40, 1), skills=["chilled"])
    assert explained(cold + warm, van | {"skills": ["chilled"]}, van)[1] == [
        "The day is short of capacity, by 20 kg: the 3 stops that need chilled receive 120 kg, "
        "and their vehicle has room for 100 kg."
    ]
    early = orders(3, demand=(40, 1), windows=(480, 600))
    reasons, (text,) = explained(early + warm, van, van | {"shift": (800, 900)})
    assert reasons == {"each vehicle that could take it is full (kg)"}
    assert "3 stops due 08:00 to 10:00 receive 120 kg, and the only vehicle that could" in text
    heavy = orders(3, demand=(40, 1))
    _, (text,) = explained(heavy + warm, van, {"capacity": (30, 9)})
    assert "3 stops whose loads, skills or windows rule out the other vehicles receive" in text


def test_a_shortage_is_said_once_for_all_dimensions_and_its_parts_follow():
    van, cold = {"capacity": (100, 4)}, orders(3, demand=(40, 1), skills=["chilled"])
    warm = orders(3, first=3, demand=(50, 2))
    assert explained(cold + warm, van | {"skills": ["chilled"]}, van)[1] == [
        "The day is short of capacity, by 70 kg and 1 pallet: the 6 stops receive 270 kg and 9 "
        "pallets, and the 2 vehicles have room for 200 kg and 8 pallets.",
        "That includes 20 kg for the 3 stops that need chilled: they receive 120 kg, and their "
        "vehicle has room for 100 kg.",
    ]


def test_a_shortage_gives_way_to_a_larger_one_among_some_of_its_stops():
    van, cold = {"capacity": (100, 9)}, orders(4, demand=(40, 1), skills=["chilled"])
    warm = orders(1, first=9, demand=(50, 1))
    _, (text,) = explained(cold + warm, van | {"skills": ["chilled"]}, van)
    assert text.startswith("The day is short of capacity, by 60 kg: the 4 stops that need chilled")


def test_many_parts_are_counted_and_the_result_keeps_their_figures():
    stops = [at(n + 1, n, demand=(6 + (n == 9), 6), skills=[f"s{n // 2}"]) for n in range(10)]
    vans = [Vehicle(n, DEPOT, capacity=(10, 10), skills=[f"s{n}"]) for n in range(5)]
    result = solved(Instance(stops, vans))
    _, whole, worst, _, rest = result._problem.shortfall(result)
    assert whole.startswith("The day is short") and "need s4" in worst and "3 more groups" in rest
    assert len(result.solution["shortages"]) == 2 * (1 + 5)


def test_a_limit_on_stops_is_named():
    reasons, (text,) = explained(orders(5), {"max_stops": 1}, {"max_stops": 2}, units=())
    assert reasons == {"each vehicle that could take it is full (stops allowed)"}
    assert text.startswith("The day is short of stops allowed, by 2:")


def test_an_overbooked_day_is_short_of_time_and_offers_no_longer_search():
    """Ten visits of an hour and eight legs of a minute, in two shifts of 4 h less a break."""
    van = {"breaks": [Break(1, duration=30)]}
    assert explained(orders(10, service=60), van, van, units=()) == (
        {"no place was found for it, and the day is short of working time"},
        [
            "The day is short of working time, by at least 3 h 08 min: the 10 stops require at "
            "least 10 h 08 min, and the 2 vehicles have 7 h 00 min."
        ],
    )


def test_an_overbooked_hour_is_found_in_a_day_with_time_to_spare():
    """Six visits of 20 minutes and five legs, between 09:00 and the end of one begun at 10:00."""
    stops = orders(6, service=20, windows=(540, 600)) + orders(1, first=9)
    assert explained(stops, {}, units=())[1] == [
        "The day is short of working time, by at least 45 min: the 6 stops due 09:00 to 10:00 "
        "require at least 2 h 05 min, and the vehicle has 1 h 20 min for them."
    ]


def test_without_a_proof_the_shortage_is_that_of_the_plan():
    """Either visit takes 1 h, and 2 h 40 min of driving that no bound foresees."""
    reasons, texts = explained([at(80, id, service=60) for id in "AB"], {}, units=())
    assert reasons == {"no place was found for it; a longer search might find one"}
    assert texts == [
        "This plan is short of working time, by at least 40 min: its routes leave 20 min of the "
        "shifts unused, and the service that found no place takes 1 h 00 min."
    ]


FEATURES = ["loads", "skills", "depots", "shifts", "profiles", "limits", "breaks", "durations"]


def tight_day(seed):
    rng = np.random.default_rng(seed)
    day = random_fleet(seed, 4, 1 + seed % 2, [one for one in FEATURES if rng.random() < 0.4])
    horizon = day["vehicles"][0]["time_window"][1]
    for job in day["jobs"]:
        job["service"] = int(rng.integers(horizon // rng.choice([2, 20])))
        job["time_windows"] = [[[0, horizon]], [[20, horizon // 2]]][rng.integers(2)]
    return day


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_by_brute_force_no_plan_serves_all_the_stops_of_a_shortage(first):
    """Every stop is left out, so that every bound is tried."""
    resources = set()
    for seed in range(first, first + 20):
        day = tight_day(seed)
        problem = fleet_problem(write("day.json", day), kind="mtw-vrp")
        solution = problem.describe(encode([[] for _ in day["vehicles"]], problem.data.graph))
        for shortage in (one for one in solution["shortages"] if one["proved"]):
            resources.add(shortage["resource"])
            assert not any(stops >= set(shortage["stops"]) for stops in servable_sets(day)), seed
    assert {"time", "delivery"} <= resources


def servable_sets(day):
    """Each set of stops that some plan serves."""
    ids, found = [job["id"] for job in day["jobs"]], {frozenset()}
    tours = [tour for n in range(len(ids) + 1) for tour in itertools.permutations(ids, n)]
    for vehicle in day["vehicles"]:
        own = {frozenset(t) for t in tours if route_cost(day, vehicle, t, {"travel": 1}) < math.inf}
        found = {done | stops for done in found for stops in own if not done & stops}
    return found


def test_a_reason_that_stops_share_is_said_once():
    van = Vehicle(1, DEPOT, shift=(480, 720), max_stops=1)
    result = solved(Instance(orders(3), [van], time_style="clock"))
    first, second = result._problem.shortfall(result)
    assert (
        first
        == "Left out 2 stops (1, 2), for the same reason: the vehicle is full (stops allowed)."
    )
    assert second.startswith("The day is short")


def test_one_of_a_unit_is_singular():
    units = LoadUnits(["pallets", "boxes", "pallet spaces", "kg", "lbs", "m³", "colis", ""])
    assert units.load([1] * 8) == "1 pallet, 1 box, 1 pallet space, 1 kg, 1 lbs, 1 m³, 1 colis, 1"
    amounts = [units.amount(0, amount) for amount in (1, 0, 1.5, 21)]
    assert amounts == ["1 pallet", "0 pallets", "1.5 pallets", "21 pallets"]
    assert LoadUnits(["pallets", "boxes"]).load([1, 0], [6, 1]) == "1 of 6 pallets, 0 of 1 box"
