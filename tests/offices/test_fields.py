"""A plugin's fields arrive from the tables of stops and of vehicles by their declarations."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest

from heurkit import InputError
from heurkit_routing import Kind, Rule, field, read
from heurkit_routing._model.entity import reading
from heurkit_routing_io._reading import table_reports
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._sources import as_source
from office import ORDERS, VANS
from support import write
from tables import table

# Most titles are ones that the reader would otherwise take, or ask about.
DECLARED = (
    field("grade", Kind.TEXT, "", choices="Open, Cancelled, None", titles="status"),
    field("batch", Kind.ID, "", titles="order no"),
    field("celsius", Kind.NUMBER, "", minimum=-30, maximum=30, titles="temperature"),
    field("count", Kind.COUNT, ""),
    field("ride", Kind.DURATION, "", maximum=300, titles="max ride"),
    field("baked", Kind.TIME, "", titles="ready"),
    field("sealed", Kind.FLAG, "", False, titles="available"),
    field("hazards", Kind.LABELS, "", (), choices="Acid, Food", titles="skills"),
    field("ice", Kind.LOAD, "", (), titles="ice weight, ice volume"),
)
FIELDS = [one.name for one in DECLARED]
CELLS = {"Status": "cancelled", "Order no": 7, "Temperature": -18, "Count": 3, "Max ride (h)": 2}
CELLS |= {"Ready": datetime.time(13, 30), "Available": "no", "Skills": "food; ACID"}
CELLS |= {"Ice volume": 2, "Ice weight": "5 kg"}
VALUES = ["Cancelled", 7, -18, 3, 120, 810, False, ("Acid", "Food"), (5, 2)]


class Bakery(Rule):
    stop_fields = vehicle_fields = DECLARED


@pytest.fixture(autouse=True)
def _listed():
    with reading([Bakery().fields()]):
        yield


def sheets(cells=CELLS):
    """The cells are those of the stop Mill and of the vehicle Bo."""
    return [
        base
        | {title: [None, cell, *[None] * (len(base["name"]) - 2)] for title, cell in cells.items()}
        for base in (ORDERS, VANS)
    ]


def from_csv(orders, vans, **settings):
    vehicles = write("vans.csv", table(base=vans))
    return read(write("orders.csv", table(base=orders)), vehicles=vehicles, **settings)


def from_workbook(orders, vans):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, columns in (("Orders", orders), ("Vehicles", vans)):
        sheet = book.create_sheet(name)
        for row in (list(columns), *zip(*columns.values(), strict=True)):
            sheet.append(row)
    book.save(content)
    return read(write("day.xlsx", content.getvalue()))


def from_frame(orders, vans):
    options = ReadOptions(vehicles=write("vans.csv", table(base=vans)))
    return as_source(pd.DataFrame(orders)).read(options)


@pytest.mark.parametrize("source", [from_csv, from_workbook, from_frame])
def test_every_kind(source):
    found = source(*sheets())
    for owner in (found.stops[0], found.vehicles[1]):
        assert [getattr(owner, name) for name in FIELDS] == VALUES
    assert (len(found.stops), len(found.vehicles), found.stops[1].rule_fields) == (4, 3, ())
    assert not found.warnings and "ignored" not in " ".join(found.notes)


def test_inspect_shows_their_roles_and_units():
    from_csv(*sheets())
    for report in table_reports(
        write("orders.csv", table(base=sheets()[0])), ReadOptions(vehicles="vans.csv")
    ):
        roles = {one.title: (one.role, one.unit) for one in report.columns}
        assert roles["Ready"] == ("baked", "time of day")
        assert roles["Max ride (h)"] == ("ride", "hours")


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("Status", "lost", "must be Open or Cancelled or None, not 'lost'"),
        ("Temperature", -40, "must lie from -30 to 30"),
        ("Count", 1.5, "must be a whole number"),
        ("Max ride", "6 h", "must lie from 0 to 300"),
        ("Ready", "soon", "'soon' is not a time"),
        ("Available", "maybe", "'maybe' is neither yes nor no"),
        ("Skills", "acid; fish", "must be Acid or Food, not 'fish'"),
        ("Order no", "#N/A", "it holds the spreadsheet error"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row(title, cell, cause):
    orders, vans = sheets({title: cell})
    with pytest.raises(InputError, match=rf"row 3 \(Mill\), {title}: {cause}"):
        from_csv(orders, VANS)
    with pytest.raises(InputError, match=rf"vans.csv[:,] row 3, {title}: {cause}"):
        from_csv(ORDERS, vans)


def test_a_title_from_the_rule_s_settings_and_a_choice_that_looks_blank():
    with reading([Bakery(columns={"grade": "Class 2"}).fields()]):
        found = from_csv(sheets({"Class 1": "x", "Class 2": "none"})[0], VANS)
    assert found.stops[0].grade == "None"
    assert "No column gives batch. Its title is 'order no'." in found.notes


def test_a_column_may_also_have_a_role_that_a_setting_names():
    with reading([Bakery(columns={"ice": "weight_kg"}).fields()]):
        stop = from_csv(ORDERS, VANS, columns={"demand": "weight_kg"}).stops[0]
    assert stop.ice == stop.demand == (100,)


def test_a_vehicle_s_key_is_no_setting_of_the_reader():
    with pytest.raises(InputError, match=r"as in vehicles=\[\{'backhauls'"):
        read("orders.csv", backhauls=True)
