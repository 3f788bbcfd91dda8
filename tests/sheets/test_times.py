"""Times as people type them."""

import datetime

import pytest

import heurkit
from support import write
from tables import hours, read, table, warnings

TUESDAY = datetime.date(2027, 3, 2)
DAY, NIGHT = "08:00-18:00", "21:00-07:00"


def day(text, shift=DAY, **others):
    return table({"windows": [shift, text, ""], **others})


def windows(text, shift=DAY, **settings):
    return read(day(text, shift), **settings).stops[0].windows


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((text, "9:00-12:30") for text in ("0900-1230", "900-1230", "9.00-12.30", "9:00-1230")),
        *((text, "9:30-14:00") for text in ("930am-2pm", "0930h-1400h", "9.30-2pm", "9,30-14,00")),
        *((text, "0:00-12:00") for text in ("before 12:00", "By noon", "<12:00", "-12:00")),
        *((text, "14:00-24:00") for text in ("after 14:00", "from 2pm", "14:00+", "ab 14 Uhr")),
        *((text, "10:30-10:30") for text in ("10:30", "at 10.30am", "1030")),
        ("not before 14:00", "14:00-24:00"),
        ("before midnight", "0:00-24:00"),
        ("between 9:00 and 11:00", "9:00-11:00"),
        ("after 9:00 and before 12:00", "9:00-12:00"),
        ("before 12:00, not before 9:00", "9:00-12:00"),
        ("before 10:00 or after 14:00", "0:00-10:00 14:00-24:00"),
        ("09:00-10pm", "9:00-22:00"),
    ],
)
def test_ways_to_write_a_window(text, expected):
    assert windows(text) == hours(expected)


@pytest.mark.parametrize(
    "text", ["closed 12:00-13:00", "not 12:00-13:00", "0900-0975", "soon 9", "00:00-00:00"]
)
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(heurkit.InputError, match=r"row 3 \(Mill\)"):
        windows(text)


@pytest.mark.parametrize(
    ("opens", "closes"), [([800, 930, 1300], [1800, 1200, 1545]), ([8, 9.3, 13], [18, 12, 15.45])]
)
def test_a_table_with_no_colon_at_all(opens, closes):
    text = table({"from": opens, "to": closes, "service": [0, 10, 10]})
    assert [stop.windows for stop in read(text).stops] == [
        hours("9:30-12:00"),
        hours("13:00-15:45"),
    ]
    for unit in ("minutes", "hours"):
        with pytest.raises(heurkit.InputError, match="look like times of day"):
            read(text, time_unit=unit)


def test_counts_stay_counts():
    assert windows("540-720", "480-1080", time_unit="minutes") == ((540, 720),)
    assert windows("9.25-12.50", time_unit="hours") == hours("9:15-12:30")
    plane = "id,x,y,windows\n0,0,0,400-1800\n1,1,1,900-1230\n"
    assert read(plane).stops[0].windows == ((900, 1230),)
    assert "problem.clock = 24" in warnings(plane)


def test_the_advice_on_bare_hours_leads_to_the_right_reading():
    text = day("9-12", "8-18", service=[0, 10, 5])
    with pytest.raises(heurkit.InputError, match=r"problem\.clock to 12.*problem\.time_unit"):
        read(text)
    with pytest.raises(heurkit.InputError, match="a service of 10 would be too"):
        read(text, time_unit="hours")
    stop = read(text, clock=12).stops[0]
    assert (stop.windows, stop.service) == (hours("9:00-12:00"), 10)


def test_fractions_of_a_day_are_not_offered_a_unit():
    with pytest.raises(heurkit.InputError, match="lost their format") as caught:
        read(table({"from": ["", 0.375, 0.5], "to": ["", 0.5, 0.625]}))
    assert "time_unit" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "shift", "by_day"),
    [
        ("12:30-1:30", DAY, "12:30-13:30"),
        ("9:00-5:00", DAY, "9:00-17:00"),
        ("9am-5:00", DAY, "9:00-17:00"),
        ("14:00-5:30", DAY, "14:00-17:30"),
        ("2:30-4:00", DAY, "14:30-16:00"),
        ("2:30-4:00", "", "14:30-16:00"),
        ("9:00-11:00; 2:00-4:00", DAY, "9:00-11:00 14:00-16:00"),
        ("after 2:00", DAY, "14:00-24:00"),
        ("before 5:00", DAY, "0:00-17:00"),
        ("after 11:00 and before 1:00", DAY, "11:00-13:00"),
        ("3:15", DAY, "15:15-15:15"),
        ("7:00-8:00", "17:00-22:00", "19:00-20:00"),
        ("10:00-11:00", "8:00-6:00", "10:00-11:00"),
        ("10:00-11:00", "08:00-06:00", "10:00-11:00"),
        ("Mon-Fri 9-5", DAY, "9:00-17:00"),
    ],
)
def test_no_night_without_evidence(text, shift, by_day):
    with pytest.raises(heurkit.InputError, match=r"may be am or pm.*problem\.clock"):
        windows(text, shift, date=TUESDAY)
    assert windows(text, shift, date=TUESDAY, clock=12) == hours(by_day)


@pytest.mark.parametrize(
    ("text", "shift", "settings", "expected"),
    [
        ("2:00-3:00", NIGHT, {}, "26:00-27:00"),
        ("22:00-6:00", NIGHT, {}, "22:00-30:00"),
        ("10pm-2:00", NIGHT, {}, "22:00-26:00"),
        ("4:00-6:00", "3:00-13:00", {}, "4:00-6:00"),
        ("2am-4am", DAY, {}, "2:00-4:00"),
        ("05:00-09:00", DAY, {}, "5:00-9:00"),
        ("2:30-4:00", DAY, {"clock": 24}, "2:30-4:00"),
    ],
)
def test_night_with_evidence(text, shift, settings, expected):
    assert windows(text, shift, **settings) == hours(expected)
    assert warnings(day(text, shift), **settings) == ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("before 23:00", "22:00-23:00"),
        ("before 02:00", "22:00-26:00"),
        ("after 2am", "26:00-30:00"),
        ("after 23:00", "23:00-30:00"),
        ("before 21:00", "21:00-21:00"),
        ("after 23:00 and before 02:00", "23:00-26:00"),
        ("before 23:00 or after 04:00", "22:00-23:00 28:00-30:00"),
    ],
)
def test_before_and_after_on_a_night_shift(text, expected):
    assert windows(text, "22:00-06:00") == hours(expected)


def test_a_shift_with_no_end_goes_overnight_only_from_the_afternoon():
    assert windows("07:00-09:00", "from 08:00") == hours("7:00-9:00")
    assert windows("07:00-09:00", "from 20:00") == hours("31:00-33:00")


@pytest.mark.parametrize("text", ["8-12, 14-17", "8-12 14-17", "8-12,14-17", "8-12, 2-5pm"])
def test_two_bare_ranges_are_no_date(text):
    assert windows(text, clock=12, date_order="dmy") == hours("8:00-12:00 14:00-17:00")


def test_swapped_ends_get_a_warning():
    assert "overnight" in warnings(day("17:00-09:00"))
    assert "overnight" in warnings(day("9-5"), clock=24)
    assert warnings(day("23:00-09:00")) == ""


def test_a_leading_zero_is_evidence_enough_only_with_a_warning():
    assert windows("10:00-02:00") == hours("10:00-26:00")
    assert "'10:00-02:00'" in warnings(day("10:00-02:00"))
    assert "'02:00-04:00'" in warnings(day("02:00-04:00", ""))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mo-Fr 09:00-12:00,14:00-17:00; Sa 10:00-11:00; Su off", "9:00-12:00 14:00-17:00"),
        ("Mo-Fr 09:00-12:00; 14:00-17:00", "9:00-12:00 14:00-17:00"),
        ("Mo-Fr 09:00-12:00, Tu 14:00-17:00", "9:00-12:00 14:00-17:00"),
        ("Mo-Fr 09:00-17:00; Tu 10:00-11:00", "10:00-11:00"),
        ("Mon-Fri 9am-5pm, Tue 9am-1pm", "9:00-13:00"),
        ("Monday to Friday: 9-17, Sat & Sun closed", "9:00-17:00"),
        ("Monday: 8 AM – 4 PM\nTuesday: 9 AM – 5 PM\nSunday: Closed", "9:00-17:00"),
        ("9am-5pm weekdays", "9:00-17:00"),
        ("Sa-Tu 0900-1700", "9:00-17:00"),
        ("09:00-17:00, closed Sundays", "9:00-17:00"),
        ("Mo 22:00-09:00", "-2:00-9:00"),
        ("Jan-Mar Tu 10:00-11:00; Apr-Dec Tu 09:00-17:00", "10:00-11:00"),
        ("Tu[1] 10:00-11:00; Tu[2] 14:00-15:00", "10:00-11:00"),
        ("Su off", "0:00-24:00"),
    ],
)
def test_hours_by_weekday(text, expected):
    expected = ((-120, 540),) if expected.startswith("-") else hours(expected)
    assert windows(text, date=TUESDAY) == expected
    with pytest.raises(heurkit.InputError, match=r"problem\.date"):
        windows(text)


CLOSED = ["closed", "Sa 09:00-12:00", "Tue closed; Mon-Fri 9am-5pm", "Mo-Su 9-17; Mar 2 off"]


@pytest.mark.parametrize("text", CLOSED)
def test_a_closed_stop_is_left_out_with_the_reason(text):
    path, settings = write("day.csv", day(text)), {"problem.date": "2027-03-02"}
    result = heurkit.solve(path, moves=200, settings=settings)
    reason = "it is closed on the day that is planned"
    assert (result.complete, result.solution["tour"]) == (False, ["Farm"])
    assert result.solution["left_out"] == [
        {"id": "Mill", "type": "job", "reason": reason, "proved": True}
    ]
    assert heurkit.run(result.config, moves=200).solution == result.solution
    with pytest.raises(heurkit.InputError, match="'Mill' is closed"):
        heurkit.solve(path, settings=settings | {"problem.windows": "soft"})


def test_holidays_get_a_warning():
    assert "holiday" in warnings(day("Mo-Fr 09:00-17:00; PH off"), date=TUESDAY)


def test_a_column_for_each_weekday():
    text = table({"Mon": [DAY, "9-17", "9-17"], "Tue": ["07:00-15:00", "10:00-11:00", ""]})
    instance = read(text, date=TUESDAY)
    assert (instance.vehicles[0].shift, instance.stops[0].windows) == (
        (420, 900),
        hours("10:00-11:00"),
    )
    assert instance.stops[1].is_closed
    assert read(table({"Mon/Wed": ["", "9-17", ""]}), date=TUESDAY).stops[0].is_closed
    assert not read(table({"Mon-Wed": ["", "9-17", ""]}), date=TUESDAY).stops[0].is_closed
    pairs = table({"Tuesday open": ["", "9:00", "Closed"], "Tuesday close": ["", "11:00", ""]})
    assert [s.windows for s in read(pairs, date=TUESDAY).stops] == [((540, 660),), ((-1, -1),)]


@pytest.mark.parametrize("days", [["2027-03-01", "1 Mar 2027", "02.03.2027"], ["", "Mon", "Tue"]])
def test_a_column_of_dates_picks_the_rows(days):
    text = day("09:00-10:00", Date=days)
    with pytest.raises(heurkit.InputError, match=r"several days.*problem\.date"):
        read(text)
    instance = read(text, date=TUESDAY)
    assert (instance.vehicles[0].start.id, [stop.id for stop in instance.stops]) == (
        "Depot",
        ["Farm"],
    )
    assert "row 3 (Mill)" in warnings(text, date=TUESDAY)
    with pytest.raises(heurkit.InputError, match=r"no stop .* is for 2027-03-03"):
        read(text, date="2027-03-03")


def test_one_date_for_all_rows_is_the_day_that_is_planned():
    text = day("Mo 09:00-10:00; Tu 11:00-12:00", Date=["2027-03-02"] * 3)
    assert read(text).stops[0].windows == hours("11:00-12:00")


def test_the_planned_day_beside_dated_windows():
    text = table({"windows": ["", "2027-03-02 09:00-10:00", "2027-03-03 09:00-10:00"]})
    assert [stop.is_closed for stop in read(text, date=TUESDAY).stops] == [False, True]
    with pytest.raises(heurkit.InputError, match="the shift is not on 2027-03-02"):
        read(day("", "2027-03-05 08:00-18:00"), date=TUESDAY)


def test_dates_on_a_twelve_hour_clock():
    shift = "2027-03-01 08:00 - 2027-03-02 18:00"
    assert windows("2027-03-01 11:00 - 2027-03-01 12:00", shift) == hours("11:00-12:00")
    for text in ("2027-03-01 11:30-1:00", "1 Mar 2027 11:30 - 1 Mar 2027 1:00"):
        with pytest.raises(heurkit.InputError, match=r"am or pm|closes before"):
            windows(text, shift)
        assert windows(text, shift, clock=12) == hours("11:30-13:00")
    assert windows("1 Mar 2027 9:00 - 2 Mar 2027 8:30", shift, clock=12) == hours("9:00-32:30")


def test_amounts_in_the_wrong_unit_get_a_warning():
    assert "longer than the shift" in warnings(day("", service=[0, 900, 10]))
    stamps = day("1803891600000-1803895200000", "")
    assert "milliseconds" in warnings(stamps, time_unit="seconds")
    assert warnings(stamps.replace("000-", "-").replace("200000", "200"), time_unit="seconds") == ""


def test_a_dated_window_may_last_from_midnight_to_midnight():
    cells = {"windows": ["2027-03-01 08:00-18:00", "2027-03-01 00:00-24:00", ""]}
    assert read(table(cells)).stops[0].windows == hours("00:00-24:00")
