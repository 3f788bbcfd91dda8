"""The columns of the built-in rules, and the ids and notes that have the same titles."""

import datetime

import pytest

from heurkit import InputError
from heurkit_routing import read
from support import write
from tables import table

DAY = {"windows": ["08:00-18:00", "", ""]}
DATED = {"windows": ["2027-03-02 08:00 - 2027-03-02 18:00", "", ""]}


def instance(columns, /, **settings):
    return read(write("stops.csv", table(columns)), **settings)


@pytest.mark.parametrize(
    ("title", "cells", "name", "values"),
    [
        ("Prize (EUR)", ["€35", ""], "prize", [35, None]),
        ("one_of", ["Ann", "ann"], "one_of", ["Ann", "Ann"]),
        ("One of", [1, 1], "one_of", [1, 1]),
        ("Order", ["Last", "FIRST"], "order", ["last", "first"]),
        ("Release", ["10:30", "2pm"], "release", [630, 840]),
        ("Release time", ["0", "07:30"], "release", [0, 450]),
    ],
)
def test_a_field(title, cells, name, values):
    found = instance(DAY | {title: ["", *cells]})
    assert [getattr(stop, name) for stop in found.stops] == values
    assert not found.warnings and "ignored" not in " ".join(found.notes)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Order", [1001, 1002]),
        ("Release", ["R2", "R2"]),
        ("Release", [4, 5]),
        ("Release", ["2027-01-05", "2027-01-05"]),
        ("Release", ["2027-01-05 10:00", "2027-01-05 11:00"]),
        ("Prize", ["Teddy", "Mug"]),
        ("One of", ["yes", "yes"]),
        ("Shipment", ["S1", "S1"]),
        ("Orders", [3, 4]),
    ],
)
def test_an_id_or_a_note_under_such_a_title(title, cells):
    found = instance(DAY | {title: ["", *cells]})
    assert not found.given_fields()
    assert dict(found.stops[0].details) == {title: str(cells[0])}


def test_a_column_that_nearly_fits_gets_a_warning_or_if_named_an_error():
    cells = {"order": ["", "first", "lsat"]}
    assert "not read as order, because of 'lsat'" in instance(cells).warnings[0]
    with pytest.raises(InputError, match=r"row 4 \(Farm\), order: must be first or last"):
        instance(cells, columns={"order": "order"})


def test_a_prize_is_not_negative_and_one_of_zero_is_pointed_out():
    with pytest.raises(InputError, match=r"row 4 \(Farm\), prize: '-5' is negative"):
        instance({"prize": ["", 3, -5]})
    cells = {"Fee": [0, 3, 0]}
    [warning] = instance(cells, columns={"prize": "Fee"}).warnings
    assert "costs nothing: 'Farm'" in warning and 'problem.cells.Fee = { 0 = "" }' in warning
    found = instance(cells, columns={"prize": "Fee"}, cells={"Fee": {"0": ""}})
    assert ([stop.prize for stop in found.stops], found.warnings) == ([3, None], ())


@pytest.mark.parametrize(
    ("hours", "cells", "settings", "times"),
    [
        ({}, ["09:00", "13:00"], {}, [540, 780]),
        (DAY, ["9:00", "1:00"], {"clock": 12}, [540, 780]),
        ({"windows": ["22:00-06:00", "", ""]}, ["21:00", "01:00"], {}, [1260, 1500]),
        ({"windows": ["0-900", "", ""]}, [50, 120], {"time_unit": "minutes"}, [50, 120]),
        ({"windows": ["0800-1800", "", ""]}, ["0930", 1400], {}, [570, 840]),
        (DATED, ["2027-03-01 16:00", "10:00"], {}, [0, 600]),
        (DAY, ["2027-03-02 09:00", "2027-03-03 09:00"], {"date": "2027-03-02"}, [540, 1980]),
    ],
)
def test_a_release_is_on_the_axis_of_the_windows(hours, cells, settings, times):
    found = instance(hours | {"release": ["", *cells]}, **settings)
    assert [stop.release for stop in found.stops] == times
    assert found.date in (None, datetime.date(2027, 3, 2))


def test_a_release_needs_its_day_if_several_are_planned():
    days = {"windows": [f"{DATED['windows'][0]}; 2027-03-03 08:00 - 2027-03-03 18:00", "", ""]}
    days["release"] = ["", "10:00", ""]
    with pytest.raises(InputError, match=r"row 3 \(Mill\), release: several days"):
        instance(days)
    assert instance(days | {"date": ["", "2027-03-03", ""]}).stops[0].release == 1440 + 600
