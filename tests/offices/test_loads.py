"""Each load is limited by the right capacity, and no other number is one."""

import pytest

from office import NO_DEPOT, Office
from support import write

PALLETS = ["", 1, 4, 2, 3]


def limits(instance):
    return instance.load_units, instance.vehicles[0].capacity, instance.stops[1].demand


@pytest.mark.parametrize(
    "vans",
    [
        {"Akku-Kapazität (kWh)": [60, 75, 60]},
        {"Tank (l)": [80, 70, 90]},
        {"load_now_kg": [0, 0, 0]},
        {"Gross weight (kg)": [3500, 3500, 7500]},
        {"Year": [2019, 2021, 2020], "Odometer": [54000, 3100, 87000]},
    ],
    ids=str,
)
def test_a_number_that_is_no_capacity_for_goods(vans):
    instance = Office({"Volume (m3)": ["", 0.5, 2, 1, 1]}, vans).read()
    assert limits(instance) == (("kg",), (400,), (250,))
    assert all(title in " ".join([*instance.notes, *instance.warnings]) for title in vans)


def test_a_number_that_is_no_load():
    orders = {"Collection threshold": ["", 85, 85, 70, 85], "Load no": ["", 7, 7, 9, 9]}
    stop = Office(orders, {"km per litre": [9.5, 7, 8]}).read().stops[1]
    assert (stop.demand, stop.pickup) == ((250,), ())


def test_a_capacity_that_no_order_uses():
    assert limits(Office({}, {"Max m3": [9, 9, 9]}).read()) == (("kg",), (400,), (250,))
    assert limits(Office({"weight_kg": None}, {}).read()) == ((), (), ())


@pytest.mark.parametrize(
    ("load", "capacity"), [("Pallets", "Pallet spaces"), ("Paletten", "Paletten max.")]
)
def test_a_second_dimension_that_both_titles_name(load, capacity):
    instance = Office({load: PALLETS}, {capacity: [6, 5, 8]}).read()
    assert limits(instance) == (("kg", load.lower()), (400, 6), (250, 4))


@pytest.mark.parametrize(
    ("load", "capacity"),
    [
        ("Rullakot", "Rullakkopaikat"),
        ("Cages", "Cage slots"),
        ("Pallets", "Xq"),
        ("Παλέτες", "Θέσεις"),
        ("Xq", "Capacity pallets"),
    ],
)
def test_a_second_dimension_in_unknown_words_gets_a_question(load, capacity):
    instance = (
        Office({load: ["", 1, 4, 2, 5]}, {capacity: [6, 5, 8]}).paste("If", load, capacity).read()
    )
    assert limits(instance)[1:] == ((400, 6), (250, 4))


def test_no_title_need_be_known():
    office = Office(
        {"weight_kg": None, "Paino": ["", 100, 250, 50, 120]},
        {"capacity_kg": None, "Kantavuus": [400, 300, 500]},
    )
    assert limits(office.paste("If", "Paino", "Kantavuus").read()) == (("paino",), (400,), (250,))


@pytest.mark.parametrize(
    ("vans", "doubt"),
    [
        ({"On board (kg)": [0, 120, 30]}, "may be on board already"),
        ({"Already loaded": [0, 120, 30]}, "may be on board already"),
        ({"Max weight": [3500, 3500, 7500]}, "may be a capacity"),
        ({"Säiliö capacity (l)": [80, 70, 90]}, "too small for most"),
        ({"Tank capacity (l)": [8000, 7000, 9000]}, "may be a capacity"),
        ({"capacity_kg": None, "GVW (kg)": [3500, 3500, 7500]}, "may be a capacity"),
        ({"capacity_kg": None, "Max kg": [3500] * 3, "Unladen kg": [2200] * 3}, "take it off"),
    ],
)
def test_a_doubtful_capacity_gets_a_question(vans, doubt):
    Office({"Volume (m3)": ["", 0.5, 2, 1, 1]}, vans).question([*vans][-1], doubt)


def test_a_van_s_own_weight_is_not_preferred_to_its_capacity():
    vans = {"capacity_kg": None, "Weight kg": [2400] * 3, "capacity": [400, 300, 500]}
    assert limits(Office({}, vans).paste("If 'capacity' limits").read())[1:] == ((400,), (250,))


def test_the_weight_of_one_item_gets_a_question_and_a_count_for_kg_a_warning():
    Office({"weight_kg": None, "Weight each (kg)": PALLETS}).question("of one item")
    assert "'Qty'" in Office({"weight_kg": None, "Qty": PALLETS}).read().warnings[0]


@pytest.mark.parametrize("separator", ";\t")
def test_vans_with_another_separator_and_foreign_titles(separator):
    office = Office({"Leergut (kg)": ["", 0, 30, 0, 0]})
    write("vans.csv", "Fahrzeug;Nutzlast (kg);Fahrer\nV1;400,5;Anna".replace(";", separator))
    instance = office.read()
    assert (instance.vehicles[0].label, instance.vehicles[0].capacity) == ("1 (V1, Anna)", (400.5,))
    assert (instance.stops[1].demand, instance.stops[1].pickup) == ((250,), (30,))


def test_loads_that_add_up():
    office = Office({"Frozen (t)": ["", 0, 0.02, 0, 0]}).paste("If 'capacity_kg' limits the sum")
    assert limits(office.read()) == (("kg",), (400,), (270,))


def farm(cell, others):
    return ["", others, cell, others, others]


@pytest.mark.parametrize(
    ("title", "cells", "is_known"),
    [
        ("Type", farm("Collection", "Delivery"), True),
        ("Type", ["", "Delivery.", "collection", "Delivery", "DROP"], True),
        ("Job type", farm("Pick-up", ""), True),
        ("Auftragsart", farm("Abholung", "Lieferung"), True),
        ("Collection?", farm("Y", "N"), True),
        ("is_pickup", farm(1, 0), True),
        ("Xq", farm("Recogida", "Entrega"), False),
        ("Xq", farm("Fetch", "Drop"), False),
        ("Xq", farm("P", "D"), False),
        ("Order type", farm("Return order", "Sales order"), False),
    ],
)
def test_a_collection_is_a_pickup(title, cells, is_known):
    office = Office({title: cells})
    stops = (office if is_known else office.paste("If", title)).read().stops
    assert [(sum(stop.demand), sum(stop.pickup)) for stop in stops[:2]] == [(100, 0), (0, 250)]


def test_pallets_that_happen_to_be_consecutive_are_no_ids():
    office = Office({"Skids": ["", 3, 4, 2, 5]}, {"Floor positions": [6, 8, 10]})
    assert limits(office.paste("If", "Skids").read())[1:] == ((400, 6), (250, 4))


@pytest.mark.parametrize(
    ("orders", "vans"),
    [
        ({"Xq": ["", 1, 2, 3, 4]}, {"Zq": [6, 5, 8]}),
        ({"Xq": ["", 1, 4, 2, 5]}, {"Zq": [60, 50, 80]}),
        ({"Xq": ["", 1.5, 4, 2, 5]}, {"Zq": [6, 5, 8]}),
        ({"pick_x": ["", 1, 4, 2, 5]}, {"old_x": [6, 5, 8]}),
        ({"Size": ["", "M", "L", "M", "L"]}, {}),
        ({"UOM": ["", "kg", "KG", "kg", "kg"]}, {}),
    ],
    ids=str,
)
def test_other_columns_beside_the_loads_pass(orders, vans):
    assert limits(Office(orders, vans).read()) == (("kg",), (400,), (250,))


def test_returns_without_a_unit_get_a_question():
    office = Office({"Returns": ["", 0, 300, 0, 400]}).paste("To read it as pickup", "Returns")
    assert [stop.pickup for stop in office.read().stops][1::2] == [(300,), (400,)]


@pytest.mark.parametrize("units", [["kg", "t", "lb", "kg"], ["lb"] * 4])
def test_a_column_of_other_units_gets_a_question(units):
    orders = {"weight_kg": None, "Weight": ["", 1, 4, 2, 5], "UOM": ["", *units]}
    Office(orders).question("UOM", "seems to give units")


def test_a_named_capacity_without_loads_gets_a_warning():
    office = Office({"weight_kg": None}, {}, "problem.vehicle_columns.capacity=capacity_kg")
    assert "The capacity 'capacity_kg' has no effect" in office.read().warnings[0]


def test_the_capacity_of_a_depot_gets_a_warning():
    depots = write("depots.csv", "name,lat,lon,capacity\nNorth,50.1,8.1,80")
    (warning,) = Office({}, {}, f"problem.depot={depots}", base=NO_DEPOT).read().warnings
    assert "does not keep to 'capacity'" in warning
