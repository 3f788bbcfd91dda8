"""How objectives, breaks and priorities are read, refused and shown."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import heurkit
from days import working_day
from heurkit._cli import main
from heurkit_mtwtsp import MtwTsp
from support import write
from tables import hours, problem, read, table, warnings

SHIFT = {"windows": ["08:00-17:00", "", ""]}
LUNCH = {"window": "12:00-13:00", "duration": 45}


@pytest.mark.parametrize(
    ("columns", "given", "windows", "length"),
    [
        (SHIFT, LUNCH, hours("12:00-13:00"), 45),
        ({}, LUNCH, hours("12:00-13:00"), 45),
        (
            SHIFT,
            {"window": "11am-noon; 2pm to 2:30pm", "duration": "1h15"},
            hours("11:00-12:00 14:00-14:30"),
            75,
        ),
        (
            SHIFT,
            {"window": ["14:00-14:30", "11:00"], "duration": "90 s"},
            hours("11:00-11:00 14:00-14:30"),
            1.5,
        ),
        (
            {"windows (min)": ["0-500", "", ""]},
            {"window": [200, 250.5], "duration": 9},
            ((200, 250.5),),
            9,
        ),
    ],
)
def test_a_table_s_breaks_are_written_as_its_cells_are(columns, given, windows, length):
    (one,) = read(table(columns), breaks=[given]).vehicles[0].breaks
    assert (one.windows, one.duration) == (windows, length)


@pytest.mark.parametrize("window", [(720, 780), [[720, 780]], "720-780", "12:00-13:00"])
def test_arrays_take_breaks_in_their_own_numbers(window):
    arrays = MtwTsp.from_arrays(xy=[[0, 0], [3, 4]], breaks=[{"window": window, "duration": 45}])
    (one,) = arrays.prepare().graph.instance.vehicles[0].breaks
    assert (one.windows, one.duration) == (((720, 780),), 45)


@pytest.mark.parametrize("columns", [{"windows": ["8-17", "", ""], "service": [0, 2, 1]}, {}])
def test_a_break_does_not_change_what_a_table_s_numbers_count(columns):
    with pytest.raises(heurkit.InputError, match="counts time in hours, so write this as numbers"):
        read(table(columns), time_unit="hours", breaks=[LUNCH])
    instance = read(table(columns), time_unit="hours", breaks=[{"window": "12-13", "duration": 1}])
    assert (instance.timescale.unit, instance.vehicles[0].breaks[0].windows) == (
        "hours",
        ((12, 13),),
    )


def test_a_break_s_unit_is_not_guessed_in_silence():
    assert "Give it its own" in warnings(table(SHIFT | {"service (h)": [0, 1, 1]}), breaks=[LUNCH])
    with pytest.raises(heurkit.InputError, match="as numbers, in the instance's unit"):
        MtwTsp.from_arrays(xy=[[0, 0]], time_windows=[(0, 86400)], breaks=[LUNCH]).prepare()


def test_a_stop_on_several_rows_has_its_highest_priority():
    rows = "name,x,y,windows,priority\nDepot,0,0,,\nMill,3,4,5-6,low\nMill,3,4,8-9,high\n"
    assert read(rows).stops[0].priority == 100


def test_one_lunch_in_a_shift_of_several_days_is_warned_of():
    days = {"windows": ["2027-03-02 08:00 - 2027-03-04 17:00", "", ""]}
    assert "break 1 is taken on only one" in warnings(table(days), breaks=[LUNCH])
    assert warnings(table(SHIFT), breaks=[LUNCH]) == ""


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("objective=shortest", "problem.objective: must be 'travel' or 'finish' or 'duration'"),
        ("objective={travel=1,duration=-1}", "problem.objective.duration: must be at least 0"),
        ("objective={travel=0}", "a weight above 0"),
        ("objective={durtion=1}", "did you mean 'duration'"),
        ("objective={finish=nan}", "must be a finite number"),
        (
            'breaks=[{window="18:00-19:00",duration=30}]',
            "cannot fit the shift, which is 08:00 to 17:00",
        ),
        ('breaks=[{window="16:45-19:00",duration=30}]', "cannot fit the shift"),
        (
            'breaks=[{window="15:00",duration=9},{window="12:00",duration=9,name="lunch"}]',
            "break 2 (lunch), of 9 min",
        ),
        (
            'breaks=[{window="12:00-13:00",duration=-5}]',
            "problem.breaks.duration: must be at least 0",
        ),
        ('breaks=[{window="12:00-13:00",duration="long"}]', "break 1, duration: 'long' is not"),
        ('breaks=[{window="lunchtime",duration=5}]', "break 1, window 'lunchtime'"),
        ("breaks=[{window=[],duration=5}]", 'write it as "12:00-13:00"'),
        ('breaks=[{window="",duration=5}]', "window '': is blank"),
        ('breaks=[{window="12:00-13:00"}]', "duration: is required"),
        ("breaks=[" + '{window="09:00-16:00",duration=1},' * 33 + "]", "limit of 32"),
    ],
)
def test_a_bad_setting_exits_2_with_its_cause(setting, cause, capsys):
    assert main(["solve", str(write("s.csv", table(SHIFT))), "--set", f"problem.{setting}"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("rule", ["soft", "nearest"])
@pytest.mark.parametrize("setting", [{"objective": "finish"}, {"breaks": [LUNCH]}])
def test_what_needs_hard_windows_is_refused_by_name(rule, setting):
    with pytest.raises(
        heurkit.InputError, match=f"'{rule}' cannot plan with .*{next(iter(setting))}"
    ):
        problem(table(SHIFT), windows=rule, **setting)


@pytest.mark.parametrize(
    ("rest", "job", "cause"),
    [
        ({"service": -1}, {}, "break 0, service: -1 is negative"),
        ({"service": 10**6}, {}, "cannot fit the shift"),
        ({"time_windows": [[9, 5]]}, {}, "break 0, time_windows: the window closes at 5"),
        ({"time_window": [5, 9]}, {}, "did you mean 'time_windows'"),
        ({"max_load": [1]}, {"delivery": [2]}, "max_load is not modeled"),
        ({}, {"priority": -1}, "job 1, priority: -1 is negative"),
        ({}, {"priority": "high"}, "job 1, priority: 'high' is not a number"),
        ({}, {"priority": 1e12}, "too fine to rank 3 stops by"),
    ],
)
def test_bad_breaks_and_priorities_in_vroom_json_are_refused(rest, job, cause):
    day = working_day(1, 3, breaks=1)
    day["vehicles"][0]["breaks"][0] |= rest
    day["jobs"][0] |= job
    day["jobs"][1]["priority"] = 1
    with pytest.raises(heurkit.InputError, match=re.escape(cause)):
        problem(write("day.json", day))


@pytest.mark.parametrize(
    ("title", "cells", "priorities"),
    [
        ("Priority", ["n/a", 7, ""], [7, 0]),
        ("prio", ["whatever", "2,5", "0,5"], [2.5, 0.5]),
        ("Priority", ["", "High", "low"], [100, 0]),
        ("Job priority", ["", "", "LOW priority"], [1, 0]),
        ("Importance", ["", "1 - Critical", "3 - Medium"], [10_000, 1]),
        ("Priority", ["", "P2", "P4"], [100, 0]),
        ("Urgent", ["", "yes", "no"], [100, 1]),
    ],
)
def test_priorities_are_numbers_or_words(title, cells, priorities):
    assert [stop.priority for stop in read(table({title: cells})).stops] == priorities
    assert warnings(table({title: cells})) == ""


def test_priorities_that_may_be_ranks_are_warned_of_until_the_column_is_named():
    ranks = table({"Priority": ["", 1, 3]})
    assert "a higher number is more important" in warnings(ranks)
    assert warnings(ranks, columns={"priority": "Priority"}) == ""
    title = "Priority (1 is highest)"
    assert "If 1 is the most" in warnings(table({title: ["", 1, 9]}), columns={"priority": title})
    assert {stop.priority for stop in read(ranks, columns={"ignore": "Priority"}).stops} == {0}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [(["", 3, -1], "'-1' is negative"), (["", 3, "soon"], "'soon' is not a number")],
)
def test_a_bad_priority_names_its_cell(cells, cause):
    with pytest.raises(heurkit.InputError, match=rf"row 4 \(Farm\), Priority: {cause}"):
        read(table({"Priority": cells}))


def test_a_left_out_stop_says_whether_a_more_important_one_displaced_it():
    arrays = MtwTsp.from_arrays(
        travel=[[5] * 8] * 8,
        ids=["depot", "long", "first", "second", "twin", "other twin", "noon", "later"],
        time_windows=[
            (0, 900),
            (10, 10),
            (10, 10),
            (40, 40),
            (200, 200),
            (200, 200),
            (395, 395),
            (120, 120),
        ],
        service=[0, 60, 5, 5, 5, 5, 30, 5],
        priority=[0, 0.3, 0.1, 0.1, 0, 0, 9, 2],
        breaks=[{"window": (400, 410), "duration": 30}],
    )
    reasons = {
        one["id"]: (one["reason"], one["proved"])
        for one in heurkit.solve(arrays).solution["left_out"]
    }
    assert (
        reasons.pop("first")
        == reasons.pop("second")
        == ("it was displaced by a stop of higher priority: long", False)
    )
    assert reasons.pop("noon") == (
        "a visit in any of its windows would leave no time for a break",
        True,
    )
    assert [reason for reason, _ in reasons.values()] == [
        "no place was found for it; a longer search might find one"
    ]


def test_every_view_shows_the_breaks_where_they_fall(capsys):
    # On the equator, at this speed, a degree takes an hour.
    write("s.csv", "name,lat,lon,service,windows\nDepot,0,0,0,06:00-20:00\nMill,0,2,10,10:20\n")
    breaks = [("06:00", "coffee"), ("09:00", ""), ("10:15-11:00", "<lunch>"), ("19:00", "tea")]
    listed = ",".join(f'{{window="{when}",duration=20,name="{name}"}}' for when, name in breaks)
    settings = "speed=111.19492664455873", "objective=duration", f"breaks=[{listed}]"
    outs = [f"--out=r.{suffix}" for suffix in ("csv", "geojson", "svg", "html")]
    assert main(["solve", "s.csv", *(f"--set=problem.{one}" for one in settings), *outs]) == 0
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["stop"], row["start"], row["departure"]) for row in rows] == [
        ("Break (coffee)", "06:00", "06:20"),
        ("Depot", "", "08:00"),
        ("Break, on the road", "09:00", "09:20"),
        ("Mill", "10:20", "10:30"),
        ("Break (<lunch>)", "10:30", "10:50"),
        ("Depot", "", ""),
        ("Break (tea)", "19:00", "19:20"),
    ]
    assert "wait 0 min, service 10 min, breaks 40 min; finish at 12:50" in capsys.readouterr().out
    features = json.loads(Path("r.geojson").read_text())["features"]
    places = [
        one["geometry"]["coordinates"][0]
        for one in features
        if one["properties"]["role"] == "break"
    ]
    assert places == pytest.approx([0, 1, 2, 0])
    assert {"Break (<lunch>)", "Break, 09:00"} <= set(
        ElementTree.parse("r.svg").getroot().itertext()
    )
    assert "Break (&lt;lunch&gt;)" in Path("r.html").read_text("utf-8")
