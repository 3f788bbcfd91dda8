import tracemalloc

import numpy as np
import pytest

from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp
from heurkit_routing._evaluation import neighbors
from heurkit_routing._model.distances import great_circle
from support import cli, write


def table(size):
    rng = np.random.default_rng(1)
    rows = [
        f"S{number},{60 + lat / 5},{24 + lon / 3},{opens}-{opens + 900}"
        for number, (lat, lon) in enumerate(rng.uniform(size=(size, 2)))
        for opens in [500 * (number % 9)]
    ]
    return write("stops.csv", "\n".join(["name,lat,lon,window", "Depot,60,24,0-90000", *rows]))


def test_a_table_holds_one_matrix_for_distances_and_times():
    problem = MtwTsp(instance=table(2500), time_unit="minutes")
    tracemalloc.start()
    network = prepared(problem, {}).data
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.7 * network.cost.nbytes
    assert network.time(3, 4) == pytest.approx(network.cost[4, 3] * 60 / 30)


def test_trying_the_cheapest_stops_first_finds_the_same_near_ones(monkeypatch):
    problem = MtwTsp(instance=table(700), time_unit="minutes")
    near = prepared(problem, {}).data.near
    monkeypatch.setattr(neighbors, "_FIRST_TRIED", 10**6)
    assert np.array_equal(near, prepared(problem, {}).data.near)


@pytest.mark.parametrize("size", [70, 1003, 5000])
def test_the_least_of_a_row_are_found_by_groups(size):
    rows = np.random.default_rng(size).integers(0, 3000, (20, size)).astype(float)
    rows[:, -1] = -1
    found = np.take_along_axis(rows, neighbors._smallest(rows, 30), 1)
    assert np.array_equal(np.sort(found), np.sort(rows)[:, :30])
    assert np.array_equal(found[:, -1], found.max(axis=1))


def test_distances_are_right_from_a_meter_to_the_antipode():
    """Along a meridian. So many points are held in memory of their own."""
    latitudes = np.r_[-90, 90, 60, 60.00001, np.linspace(-89, 89, 4200)]
    km = great_circle(np.c_[np.full(len(latitudes), 24.9), latitudes])
    for row in (0, 2, 3000):
        assert km[row] == pytest.approx(np.radians(abs(latitudes - latitudes[row])) * 6371)


def test_a_long_itinerary_is_printed_whole():
    stops = write("stops.csv", "name,x,y\n" + "".join(f"P{x},{x},0\n" for x in range(1100)))
    lines = [line.split() for line in cli("solve", stops, "--moves", 0).stdout.splitlines()]
    visits = [line for line in lines if line and line[0].isdecimal() and line[1].startswith("P")]
    assert sorted(int(line[1][1:]) for line in visits) == list(range(1, 1100))
