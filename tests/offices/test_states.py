"""Orders that need no visit and vans that do not run are skipped, or there is a question."""

import shlex

import pytest

import heurkit
from office import CUSTOMERS, NO_DEPOT, Office, ids
from support import write

WITHOUT_FARM = ["Mill", "Dairy", "Forge"]


def marked(out, others):
    return ["", others, out, others, others]


@pytest.mark.parametrize(
    ("title", "out", "others"),
    [
        ("Order status", "VOID", "Open"),
        ("Status", "Shipped", ""),
        ("Auftragsstatus", "storniert", "offen"),
        ("Statut", "Livrée", "En attente"),
        ("Estado del pedido", "Entregado", "Pendiente"),
        ("Tila", "peruttu", "avoin"),
        ("Delivered?", "Y", "N"),
    ],
)
def test_known_states_are_skipped_with_a_warning_that_can_be_undone(title, out, others):
    instance = Office({title: marked(out, others)}).read()
    assert ids(instance.stops) == WITHOUT_FARM
    assert f"Skipped row 4, where {title!r} is {out!r}" in instance.warnings[0]
    assert "Rows: 3 stops, 1 depot, 1 skipped." in instance.notes
    assert (
        ids(Office({title: marked(out, others)}, {}, f"problem.skip.{title}=[]").read().stops)
        == CUSTOMERS
    )


@pytest.mark.parametrize(
    ("title", "out", "others"),
    [
        ("Status", "Q9", "Q1"),
        ("Order's state", "Completed", "Xq"),
        ("Xq", "Cancelled by phone", ""),
        ("Xq", "Nixed it", "Pending"),
        ("Xq. = y", "Anulado", "Sigue"),
        ("Delivered on", "2027-02-26", ""),
        ("Not cancelled", "no", "yes"),
        ("Active", "0", "1"),
    ],
)
def test_other_states_get_a_question_whose_answers_work(title, out, others):
    cells = {title: marked(out, others)}
    assert ids(Office(cells).paste("To skip", title).read().stops) == WITHOUT_FARM
    assert ids(Office(cells).paste("To plan without").read().stops) == CUSTOMERS


def test_groups_in_unknown_words_get_a_warning():
    (warning,) = Office({"Xq": marked("Zap", "Go")}).read().warnings
    assert """--set 'problem.skip.Xq = ["Zap"]'""" in warning


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Payment", marked("Prepaid", "Invoiced")),
        ("City", marked("Mainz", "Bingen")),
        ("Notes", marked("Delivered to the back door last time", "")),
        ("Bemerkung", marked("Hund", "Klingeln")),
        ("Status", marked("Confirmed", "New")),
        ("Parking", marked("Limited", "Free")),
        ("Zone", marked("C", "D")),
        ("Ticket", ["", "T-1", "T-2", "T-3", "T-4"]),
    ],
)
def test_other_columns_pass_without_a_word(title, cells):
    instance = Office({title: cells}).read()
    assert (ids(instance.stops), instance.warnings) == (CUSTOMERS, ())


def test_a_note_that_cancels_gets_a_warning():
    (warning,) = Office({"Notes": marked("CANCELLED - do not deliver", "")}).read().warnings
    assert "problem.skip.Notes" in warning


def test_a_row_that_mentions_the_depot_is_skipped_like_any_other():
    orders = {"Status": marked("Cancelled", "Open"), "Ship from": ["", *["Depot"] * 4]}
    instance = Office(orders, {"start": ["Depot"] * 3, "available": ["no", "yes", "no"]}).read()
    assert (ids(instance.stops), ids(instance.vehicles)) == (WITHOUT_FARM, ["Bo"])


def test_a_skipped_row_may_hold_anything_and_the_setting_reports_what_it_leaves():
    cells = {"Status": ["", "Done", "dropped", "", ""], "lat": [50, 50.02, "?", 50.03, 50.01]}
    instance = Office(cells, {}, 'problem.skip.Status=["Dropped"]').read()
    assert ids(instance.stops) == WITHOUT_FARM
    assert instance.warnings[0].startswith("Rows whose 'Status' is 'Done' are planned")


def test_a_sheet_in_which_all_is_done_is_refused():
    office = Office(
        {"Status": ["Delivered"] * 4}, {}, "problem.depot={lat=50,lon=8}", base=NO_DEPOT
    )
    assert ids(office.paste("To plan them", "every row is skipped").read().stops) == CUSTOMERS


@pytest.mark.parametrize(
    ("title", "cells", "is_known"),
    [
        ("In service", ["TRUE", "FALSE", "TRUE"], True),
        ("Verfügbar", ["ja", "nein", "ja"], True),
        ("Estado", ["Activo", "En taller", "Activo"], True),
        ("Off road", ["", "x", ""], True),
        ("Availability", ["Available", "Unavailable", "Available"], True),
        ("Available", ["x", "", "x"], False),
        ("Condition", ["Good", "Workshop", "Good"], False),
        ("Xq", ["OK", "Kaput", "OK"], False),
        ("Xq", ["yes", "no", "yes"], False),
        ("Xq", ["igen", "nem", "igen"], False),
        ("Notes", ["", "Do not use", ""], False),
        ("Driver", ["Al", "SICK", "Di"], False),
        ("Notes", ["", "Off the road - gearbox", ""], False),
        ("Off road until", ["", "2027-03-05", ""], False),
    ],
)
def test_a_van_that_does_not_run(title, cells, is_known):
    office = Office({}, {title: cells})
    assert ids((office if is_known else office.paste("To skip", title)).read().vehicles) == [
        "Ann",
        "Cy",
    ]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            "problem.skip.Stats=[1]",
            "problem.skip: there is no column 'Stats'; did you mean 'Status'",
        ),
        ("problem.skip.Status={a=1}", "problem.skip.Status: must be a list"),
        ("problem.skip=3", "problem.skip: must be a table"),
        ("problem.cells.Stats={a='b'}", "problem.cells: there is no column 'Stats'"),
        ("problem.cells.Status=['a']", "problem.cells.Status: must be a table"),
        ("problem.vehicle_columns.name=Nom", "problem.vehicle_columns.name: there is no column"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(setting, message):
    with pytest.raises(heurkit.InputError, match=message):
        Office({"Status": marked("Open", "Open")}, {}, setting).read()


def test_a_state_that_starts_like_a_known_one_is_skipped_with_it():
    office = Office({"Status": ["", "Open", "Cancelled", "Delivered - signed", "Open"]})
    assert ids(office.paste("To skip these").read().stops) == ["Mill", "Forge"]


def test_the_question_names_the_unknown_states_that_would_stay():
    vans = {"Status": ["OK", "Workshop", "At MOT"]}
    first = Office({}, vans).paste("To skip these, but plan 'At MOT'")
    assert ids(first.read().vehicles) == ["Ann", "Cy"]
    assert ids(Office({}, vans).paste("To skip 'At MOT' too").read().vehicles) == ["Ann"]


def with_last_setting_of_the_warning(office):
    (warning,) = office.read().warnings
    office.sets += shlex.split(warning.splitlines()[-1].rpartition(": ")[2])[1::2]
    return office.read()


@pytest.mark.parametrize(
    "orders",
    [
        {"Notes": marked("Order cancelled by customer", "Ring twice")},
        {"Bemerkung": marked("bereits geliefert", "")},
        {"name": ["Depot", "Mill", "Farm - CANCELLED", "Dairy", "Forge"]},
    ],
)
def test_free_text_that_calls_an_order_off_gets_a_warning_with_a_remedy(orders):
    instance = with_last_setting_of_the_warning(Office(orders))
    assert (ids(instance.stops), instance.warnings) == (WITHOUT_FARM, ())


@pytest.mark.parametrize(
    "vans",
    [
        {"Comments": ["new tires", "Dave is off sick", ""]},
        {"Remarks": ["", "at the garage", ""]},
        {"name": ["Ann", "Bo (off road)", "Cy"]},
    ],
)
def test_free_text_about_a_van_gets_a_warning_with_a_remedy(vans):
    instance = with_last_setting_of_the_warning(Office({}, vans))
    assert (ids(instance.vehicles), instance.warnings) == (["Ann", "Cy"], ())


def test_two_unknown_words_may_tell_pickups_from_deliveries():
    instance = with_last_setting_of_the_warning(Office({"Jenis": marked("Jemput", "Antar")}))
    assert [stop.id for stop in instance.stops if any(stop.pickup)] == ["Farm"]


def test_a_note_that_asks_for_a_pickup_is_not_offered_for_skipping():
    (warning,) = Office({"Notes": marked("COLLECT 3 pallets", "")}).read().warnings
    assert "COLLECT 3 pallets" in warning
    assert "skip" not in warning


def test_in_and_out_get_a_question():
    stops = Office({"Direction": marked("In", "Out")}).paste("If the loads of 'In'").read().stops
    assert [stop.id for stop in stops if any(stop.pickup)] == ["Farm"]


def test_a_closed_depot_gets_a_warning():
    depots = write("depots.csv", "name,lat,lon,Status\nNorth,50.1,8.1,Closed\nSouth,50,8,Open")
    vans = {"start": ["North", "South", "South"]}
    (warning,) = Office({}, vans, f"problem.depot={depots}", base=NO_DEPOT).read().warnings
    assert "Each depot is used, whatever 'Status' ('Closed', 'Open') says" in warning
