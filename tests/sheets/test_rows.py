"""Every job is a visit, and the depot is the right row."""

import pytest

import heurkit
from support import cli, write
from tables import problem, read, table, warnings

ORDERS = {
    "name": ["Depot", "Mill", "Mill"],
    "lat": [50, 50.02, 50.02],
    "lon": [8, 8.03, 8.03],
    "windows": ["08:00-18:00", "09:00-10:00", "14:00-15:00"],
}


def labels(text, **settings):
    return [stop.label for stop in read(text, **settings).stops]


@pytest.mark.parametrize("title", ["id", "Job #", "Order No.", "OrderID", "Work order", "Ticket"])
def test_ids_tell_apart_rows_of_one_name(title):
    instance = read(table({title: ["", 7, "A8"]}, ORDERS))
    assert [(stop.id, stop.label) for stop in instance.stops] == [
        (7, "7 (Mill)"),
        ("A8", "A8 (Mill)"),
    ]
    assert instance.vehicles[0].start.label == "Depot"


def test_the_column_that_parts_the_rows_is_found_among_several():
    text = table({"Customer ID": [1, 2, 2], "Order ref": [10, 11, 12]}, ORDERS)
    assert labels(text) == ["11 (Mill)", "12 (Mill)"]


def test_names_stand_beside_ids_in_every_output():
    done = cli(
        "solve", write("day.csv", table({"id": [1, 2, 3]}, ORDERS)), "--moves=99", "--out=r.json"
    )
    assert "3 (Mill)" in done.stdout
    stops = heurkit.Result.read("r.json").solution["stops"]
    assert [(stop["id"], stop["name"]) for stop in stops] == [(2, "Mill"), (3, "Mill")]


@pytest.mark.parametrize(
    ("columns", "ids"),
    [
        ({"id": [1, 2, 3]}, ["Mill", "Farm"]),
        ({"name": None, "Customer name": ["Depot", "A", "B"], "id": [5, 6, 7]}, [6, 7]),
        ({"name": None, "Customer": ["Depot", "A", "B"], "Job ID": [5, 6, 7]}, ["A", "B"]),
        ({"name": None, "Company": ["Depot", "A", "B"], "Order no": [5, 6, 7]}, [1, 2]),
    ],
)
def test_ids_are_those_that_the_first_release_gave(columns, ids):
    assert [stop.id for stop in read(table(columns)).stops] == ids


def test_a_named_column_gives_the_ids():
    assert labels(table({"Xq": [1, 2, 3]}), columns={"id": "Xq"}) == ["2 (Mill)", "3 (Farm)"]


def test_a_merge_is_a_warning_unless_the_user_chose_the_ids_and_the_rows_are_alike():
    text, chosen = table({}, ORDERS), {"id": "name"}
    assert labels(text) == ["Mill"] and "'Mill' (rows 3, 4)" in warnings(text)
    assert "merged into one stop" in " ".join(problem(text, columns=chosen).notes())
    assert warnings(text, columns=chosen) == ""
    differing = table({"Notes": ["", "flour", "salt"]}, ORDERS)
    assert "'Mill' (rows 3, 4)" in warnings(differing, columns=chosen)


@pytest.mark.parametrize(
    ("columns", "depot"),
    [
        ({"name": ["Mill", "Farm", "Central depot"]}, "Central depot"),
        ({"name": ["Mill", "Mainz Warehouse", "Farm"], "service": [5, 0, 5]}, "Mainz Warehouse"),
        ({"name": ["Mill", "Dock", "Farm"], "Kind": ["drop", "Depot", "drop"]}, "Dock"),
        ({"name": ["Mill", "Dock", "Farm"], "is_depot": [False, True, False]}, "Dock"),
        ({"name": None, "id": [4, 5, 6], "Customer": ["Mill", "Depot", "Farm"]}, 5),
        ({"name": ["Dock", "Home Depot", "Farm"], "service": [0, 10, 5]}, "Dock"),
        ({"name": ["Warehouse", "Office Depot", "Farm"]}, "Warehouse"),
    ],
)
def test_the_depot(columns, depot):
    instance = read(table(columns))
    assert (instance.vehicles[0].start.id, instance.vehicles[0].end.id, len(instance.stops)) == (
        depot,
        depot,
        2,
    )
    assert warnings(table(columns)) == ""


def test_taking_the_first_row_is_told_and_doubted_where_another_could_be_meant():
    notes = problem(table({"name": ["Dock", "Mill", "Farm"]})).notes()
    assert "Took the first row, 'Dock', as the depot (problem.start_at)." in notes
    assert "not 'Mainz Depot'" in warnings(table({"name": ["Dock", "Mill", "Mainz Depot"]}))


@pytest.mark.parametrize("first", ["Depot", "Dock"])
@pytest.mark.parametrize("last_id", [1, 3])
def test_a_depot_that_is_also_the_last_row(first, last_id):
    text = f"id,name,x,y\n1,{first},0,0\n2,Mill,3,4\n{last_id},{first},0,0\n"
    assert labels(text) == ["Mill"]
    with pytest.raises(heurkit.InputError, match="repeated"):
        read(f"name,x,y\n{first},0,0\nMill,3,4\n{first},1,1\n")


def test_flags_for_the_start_and_the_end():
    instance = read(table({"name": ["A", "B", "C"], "type": ["stop", "end", "start"]}))
    assert (instance.vehicles[0].start.id, instance.vehicles[0].end.id) == ("C", "B")
