"""Input past a limit is refused before it is loaded, and input within the limits is still read."""

import io
import json
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest

import heurkit
from heurkit_mtwtsp import MtwTsp
from heurkit_routing_io import _reading
from heurkit_routing_io._common import json_preview
from heurkit_routing_io._formats.vroom.reader import VROOM_LIMITS
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables import counting
from support import write

STOPS = "name,x,y\nDepot,0,0\nA,1,1\nB,2,2\n"
VAN, JOB = '{"id": 1, "start": [0, 0]}', '{"id": 1, "location": [0, 1]}'
ROW = ",".join(["7"] * 10_004)
DAY = {"problem.date": "2027-03-02"}


def rows(header, row, count):
    return header + "\n" + "".join(row.format(n, n % 2 + 1) + "\n" for n in range(count))


def many(text, count):
    return f"[{','.join([text] * count)}]"


def vroom(vehicles=f"[{VAN}]", jobs=f"[{JOB}]", rest=""):
    return f'{{{rest}"vehicles": {vehicles}, "jobs": {jobs}}}'


def xlsx(count, last="C"):
    """Written by hand, as a library would take seconds."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.save(empty := io.BytesIO())
    titles = (f'<c t="inlineStr"><is><t>{title}</t></is></c>' for title in ("id", "x", "y"))
    row = '<row><c><v>{0}</v></c><c><v>1</v></c><c r="' + last + '{0}"><v>1</v></c></row>'
    body = "".join(row.format(number) for number in range(2, count))
    sheet = f"<worksheet><sheetData><row>{''.join(titles)}</row>{body}</sheetData></worksheet>"
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(content, "w") as new:
        for part in old.namelist():
            new.writestr(part, sheet if "sheet1" in part else old.read(part))
    return content.getvalue()


def ods(count):
    spaces = (f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in _ODS_SPACES)
    cell = '<table:table-cell office:string-value="{}"/>'
    row = f"<table:table-row>{cell * 3}</table:table-row>"
    body = row.format("id", "x", "y") + "".join(row.format(n, 1, 1) for n in range(count))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f"<table:table>{body}</table:table></office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return content.getvalue()


_ODS_SPACES = "office", "table"
INSTANCES = {
    "rows": (lambda: "name,x,y\n" + "A,1,1\n" * 200_000, "200,000 rows"),
    "stops": (lambda: rows("name;x;y", "S{};1;1", 10_100), "10,000 stops"),
    "utf-16": (lambda: rows("name\tx\ty", "Ö{}\t1\t1", 10_100).encode("utf-16"), "10,000 stops"),
    "orders": (lambda: rows("name,order no,x,y,service", "A,{},1,1,5", 10_100), "10,000 stops"),
    "regulars": (lambda: rows("order id,name,x,y", "{},S{},1,1", 31_000), "10,000 stops"),
    "windows": (lambda: rows("name,x,y,open", "A,1,1,{}", 10_100), "1,000 windows"),
    "xlsx": (lambda: xlsx(10_300), "10,000 stops"),
    "cells": (lambda: xlsx(2000, "XFD"), "5,000,000 cells"),
    "ods": (lambda: ods(10_300), "10,000 stops"),
    "jobs": (lambda: vroom(jobs=many(JOB, 10_001)), "jobs: .* 10,000 stops"),
    "vehicles": (lambda: vroom(many("{}", 100_001)), "vehicles: .* 100,000 vehicles"),
    "breaks": (lambda: vroom(f'[{{"breaks": {many("{}", 20_000)}}}]'), "32 breaks"),
    "loads": (lambda: vroom(f'[{{"capacity": {many("1", 20_000)}}}]'), "32 dimensions"),
    "pairs": (
        lambda: vroom(jobs=f'[{JOB}, {{"time_windows": {many("[0, 1]", 9000)}}}]'),
        r"jobs\[1\].time_windows: .* 1,000 windows",
    ),
    "matrix": (lambda: vroom(rest=f'"matrix": {many(f"[{ROW}]", 3)}, '), "10,000 stops"),
    "tsplib": (lambda: rows("DIMENSION: 10002\nNODE_COORD_SECTION", "{} 1 1", 10_002), "10,000"),
    "solomon": (lambda: rows("VEHICLE NUMBER CAPACITY\n9 9", "{} 1 1 1 0 9 0", 10_002), "10,000"),
    "tsptw": (lambda: "# large\n10002\n" + "1 " * 20_000, "10,000"),
}
BESIDE = {
    "chart": ("matrix", lambda: f"{ROW}\n" * 3, "10,000 stops"),
    "list": ("matrix", lambda: "from,to,minutes\n" + "A,B,1\n" * 200_000, "200,000 rows"),
    "reply": ("matrix", lambda: f'{{"durations": {many(f"[{ROW}]", 3)}}}', "10,000 stops"),
    "sheet": ("vehicles", lambda: rows("id,capacity", "V{},9", 100_100), "100,000 vehicles"),
    "workbook": ("vehicles", lambda: xlsx(2000, "XFD"), "5,000,000 cells"),
}


@pytest.fixture
def loaded(monkeypatch):
    """The names of the files that were loaded whole."""
    names = []
    for module, function in [
        ("_reading", "read_bytes"),
        ("_tables.vehicle_table", "read_bytes"),
        ("_tables.travel.matrix_file", "read_text"),
    ]:

        def spy(path, function=function):
            names.append(path.name)
            return getattr(heurkit, function)(path)

        monkeypatch.setattr(f"heurkit_routing_io.{module}.{function}", spy)
    return names


def put(name, content):
    return write(name, content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("case", INSTANCES)
def test_an_instance_past_a_limit_is_never_loaded(case, loaded):
    make, message = INSTANCES[case]
    with pytest.raises(heurkit.InputError, match=f"huge: .*{message}"):
        heurkit.solve(put("huge", make()), moves=1)
    assert not loaded


@pytest.mark.parametrize("case", BESIDE)
def test_a_file_beside_the_stops_is_never_loaded(case, loaded):
    key, make, message = BESIDE[case]
    settings = {f"problem.{key}": str(put("huge", make()))}
    with pytest.raises(heurkit.InputError, match=f"huge: .*limit of {message}"):
        heurkit.solve(put("stops.csv", STOPS), moves=1, settings=settings)
    assert set(loaded) == {"stops.csv"}


def test_only_the_rows_of_the_day_count(loaded):
    path = put("huge", rows("name,x,y,date", "S{},1,1,2027-03-0{}", 20_100))
    with pytest.raises(heurkit.InputError, match="10,000 stops"):
        heurkit.solve(path, moves=1, settings=DAY)
    assert not loaded


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (rows("name,x,y,date", "S{},1,1,2027-03-0{}", 60), DAY),
        (rows("name,x,y,date", "S{},1,1,", 60), DAY),
        ("name,x,y,open\n" + "".join(f"S{n % 30},1,1,{n}\n" for n in range(90)), {}),
        (rows("name,x,y,note", "S{},1,1,\n,,,\n\n# a remark\n,,,call first", 40), {}),
        (rows("name,x,y,note", 'S{0},1,1,"one\nT{0},2,2,two"', 40), {}),
        (rows("x,y", "{},1\nx,y", 40), {}),
        (rows("id,name,x,y,service", "a{0},S{0},1,1,5\nb{0},Base,0,0,0", 39), {}),
    ],
    ids=["other days", "merged dates", "merged", "blank", "newlines", "headers", "depot again"],
)
def test_rows_that_are_no_stops_are_not_counted(text, settings, monkeypatch):
    monkeypatch.setattr(counting, "MAX_PLACES", 40)
    monkeypatch.setattr(counting, "_BATCH", 20)
    monkeypatch.setattr("heurkit_routing_io._tables.sources.MAX_PLACES", 40)
    monkeypatch.setattr("heurkit_routing_io._common.preview._SMALL_BYTES", 0)
    options = ReadOptions(**{key.removeprefix("problem."): v for key, v in settings.items()})
    _reading._preview(put("stops.csv", text), options)
    with pytest.raises(heurkit.InputError, match="limit"):
        _reading._preview(put("more.csv", rows("name,x,y", "S{},1,1", 41)), ReadOptions())


def test_a_row_may_span_lines():
    text = rows("name,x,y,note", 'S{0},{0},0,"a' + "\n" * 50_000 + '"', 5)
    assert len(_reading.read_file(put("stops.csv", text), {}).stops) == 4


@pytest.mark.parametrize("chunk", [61, 64, 1 << 20])
def test_json_at_the_limits_passes_however_it_is_cut(chunk, monkeypatch):
    monkeypatch.setattr(json_preview, "_CHUNK", chunk)
    van = {"description": '\\"capacity": [,,,\\', "capacity": [1] * 32, "breaks": [{}] * 32}
    day = {"options": {"vehicles": [0] * 100_001}, "vehicles": [van] * 9 + [0] * 99_991}
    json_preview.require_short_lists(io.StringIO(json.dumps(day)), VROOM_LIMITS)
    day["vehicles"].append({})
    with pytest.raises(heurkit.InputError, match="100,000 vehicles"):
        json_preview.require_short_lists(io.StringIO(json.dumps(day)), VROOM_LIMITS)


BREAKS = {"problem.breaks": [{"window": [0, 99], "duration": 1}] * 33}
TSP = "DIMENSION: 1200\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
PRIORITIES = [{"id": n, "location": [n / 1e4, 0], "priority": 10**9 + n} for n in range(1200)]


@pytest.mark.parametrize(
    ("make", "settings", "message"),
    [
        (lambda: rows("name,x,y", "S{0},{0},1", 1200), BREAKS, "limit of 32"),
        (lambda: TSP + "".join(f"{n + 1} {n} 1\n" for n in range(1200)), BREAKS, "limit of 32"),
        (lambda: vroom(jobs=json.dumps(PRIORITIES)), {}, "too fine to rank"),
    ],
    ids=["table", "tsplib", "vroom"],
)
def test_other_limits_are_checked_before_a_matrix_is_made(make, settings, message):
    path = put("day", make())
    tracemalloc.start()
    with pytest.raises(heurkit.InputError, match=message):
        heurkit.solve(path, moves=1, settings=settings)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 1200**2


@pytest.mark.parametrize("start", ["1 " * 100_000, str([1] * 100_000)], ids=["text", "json"])
def test_a_start_past_the_limit_names_it(start):
    problem = MtwTsp(instance=put("stops.csv", STOPS))
    with pytest.raises(heurkit.InputError, match="limit of 10,000 stops"):
        heurkit.solve(problem, moves=1, start=put("start", start))


def test_a_file_is_held_once_as_it_is_read():
    Path("file").write_bytes(bytes(1 << 20))
    tracemalloc.start()
    heurkit.read_bytes(Path("file"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * (1 << 20)
