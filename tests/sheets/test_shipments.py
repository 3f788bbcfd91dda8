"""Shipments in a table: as two rows, or as one row with two places."""

import pandas as pd
import pytest

from heurkit import InputError
from heurkit._cli import main
from heurkit_routing import read
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._sources import as_source
from support import write

TWO_ROWS = """name,x,y,shipment,type,demand,status
Depot,0,0,,,,
Mill,1,0,A,pickup,4,open
Farm,2,0,a,delivery,,open
Shop,3,0,,delivery,2,open
Inn,4,0,B,delivery,7,open
Forge,5,0,B,pickup,7,open
Bank,6,0,,pickup,1,open
"""
ONE_ROW = """id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,pickup_window,delivery_window,\
pickup_service,delivery_service,demand,type
Depot,50,8,,,08:00-18:00,,,,,
A,50.1,8.1,50.2,8.2,09:00-10:00,11:00-12:00,5,10,4,
B,,,50.3,8.3,,13:00-14:00,,15,2,delivery
"""


def instance(text, **settings):
    return read(write("stops.csv", text), **settings)


def ends(found):
    return [(one.id, one.type, one.shipment, one.pickup, one.demand) for one in found.stops]


def test_two_rows_beside_ordinary_jobs():
    assert ends(instance(TWO_ROWS, capacity=9)) == [
        ("Mill", "pickup", "A", (4,), ()),
        ("Farm", "delivery", "A", (), (4,)),
        ("Shop", "job", None, (), (2,)),
        ("Inn", "delivery", "B", (), (7,)),
        ("Forge", "pickup", "B", (7,), ()),
        ("Bank", "job", None, (1,), ()),
    ]


@pytest.mark.parametrize("settings", [{}, {"capacity": 9}])
def test_letters_for_the_types_and_no_capacity(settings):
    text = TWO_ROWS.replace("pickup", "P").replace("delivery", "D")
    assert [one.type[0] for one in instance(text, **settings).stops] == list("pdjdpj")


def test_ends_that_have_one_name_or_that_of_the_depot():
    text = "name,x,y,shipment,type,windows\nDepot,0,0,A,pickup,1-2\nDepot,0,0,,,0-99\n"
    text += "Depot,0,0,B,pickup,3-4\nAnn,1,1,A,delivery,5-6\nAnn,1,1,B,delivery,7-8\n"
    found = instance(text + "Ann,1,1,B,delivery,9-10\n")
    assert found.vehicles[0].shift == (0, 99)
    assert [(one.label, one.type, len(one.windows)) for one in found.stops] == [
        ("A (Depot)", "pickup", 1),
        ("B (Depot)", "pickup", 1),
        ("A (Ann)", "delivery", 1),
        ("B (Ann)", "delivery", 2),
    ]


def test_either_row_gives_the_prize_and_the_priority():
    text = "id,x,y,shipment,type,prize,priority\ndepot,0,0\n1,1,0,A,pickup,9,\n1,2,0,A,delivery,,20"
    assert [(one.id, one.prize, one.priority) for one in instance(text).stops] == [(1, 9, 20)] * 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Farm,2,0,a,delivery,,open\n", "", r"row 3 \(Mill\): the shipment 'A' has no delivery$"),
        ("4,open", "4,cancelled", r"row 4 \(Farm\).* no pickup, since row 3 is skipped \(status"),
        ("delivery,,", "delivery,5,", r"row 4 \(Farm\): this row and row 3 differ in the amount"),
        ("Shop,3,0,,", "Shop,3,0,A,", "a pickup in row 3 and a delivery in row 4 and a delivery"),
        ("a,delivery", "a,", r"row 4 \(Farm\).*'type' must be pickup or delivery"),
        ("Depot,0,0,,,,\n", "", "no row is marked as the depot"),
    ],
)
def test_a_broken_shipment(old, new, message):
    with pytest.raises(InputError, match=message):
        instance(TWO_ROWS.replace(old, new), capacity=9)


def test_numbers_of_loads_or_of_orders_make_no_shipments():
    text = (
        "name,x,y,shipment,type\nDepot,0,0\nA,1,0,{},pickup\nB,2,0,{},delivery\nC,3,0,{},delivery"
    )
    for numbers, is_doubted in (("123", False), ("111", True)):
        found = instance(text.format(*numbers))
        assert not found.given_fields()
        assert ("does not pair" in " ".join(found.warnings)) == is_doubted
    with pytest.raises(InputError, match="'1' has no delivery"):
        instance(text.format(*"123"), columns={"shipment": "shipment"})


MISTYPED = "name,x,y,shipment no,type\nDepot,0,0\nA,1,0,{},pickup\nB,2,0,{},delivery\n"
MISTYPED += "C,3,0,{},pickup\nD,2,1,{},delivery"


def test_a_mistyped_id_beside_a_pair_is_refused():
    message = r"(?s)row 5 \(C\).*'T' has no delivery.*row 6 \(D\).*'TT' has no pickup"
    with pytest.raises(InputError, match=message):
        instance(MISTYPED.format("S", "S", "T", "TT"))


def test_ids_that_make_no_pair_are_references():
    assert not instance(MISTYPED.format(*"1234")).given_fields()
    sparse = instance(MISTYPED.format("T", "TT", "", ""))
    assert not sparse.given_fields()
    assert "'T' in row 3" in sparse.warnings[0] and "'TT' in row 4" in sparse.warnings[0]


def test_one_row_beside_an_ordinary_job():
    found = instance(ONE_ROW, capacity=9)
    assert ends(found) == [
        ("A", "pickup", "A", (4,), ()),
        ("A", "delivery", "A", (), (4,)),
        ("B", "job", None, (), (2,)),
    ]
    assert [(one.lat, one.lon, one.service, *one.windows) for one in found.stops] == [
        (50.1, 8.1, 5, (540, 600)),
        (50.2, 8.2, 10, (660, 720)),
        (50.3, 8.3, 15, (780, 840)),
    ]
    assert found.vehicles[0].shift == (480, 1080)


def test_a_courier_s_sheet():
    text = """Order no,Pickup name,Pickup address,Pickup GPS,Collect after,Drop-off name,\
Drop-off address,Drop-off GPS,Deliver by,Service (min),Weight (kg),Delivery notes
71,Mill,1 Mill Rd,"50.101, 8.1",09:00,Ann,2 Elm St,"50.201, 8.2",13:00,5,3,Ring twice
72,Mill,1 Mill Rd,"50.101, 8.1",10:00,Bo,3 Oak St,"50.301, 8.3",14:00,5,6,
"""
    found = instance(text, capacity=9, depot={"lat": 50, "lon": 8, "window": "08:00-18:00"})
    assert [(one.label, one.shipment, one.address, one.service) for one in found.stops[:2]] == [
        ("71 (Mill)", 71, "1 Mill Rd", 5),
        ("71 (Ann)", 71, "2 Elm St", 5),
    ]
    assert [one.windows for one in found.stops[2:]] == [((600, 1440),), ((0, 840),)]
    assert (found.stops[2].pickup, found.warnings) == ((6,), ())
    assert dict(found.stops[1].details)["Delivery notes"] == "Ring twice"


def test_plain_columns_for_the_jobs_and_settings_for_other_titles():
    text = "name,x,y,ax,ay,bx,by\nDepot,0,0\nJob,1,2\nParcel,,,3,4,5,6\n"
    titled = text.replace("ax,ay,bx,by", "PickupX,PickupY,DeliveryX,DeliveryY")
    columns = {"x": ["ax", "bx", "x"], "y": ["ay", "by", "y"]}
    for found in (instance(titled), instance(text, columns=columns)):
        expected = [("job", (1, 2)), ("pickup", (3, 4)), ("delivery", (5, 6))]
        assert [(one.type, one.point) for one in found.stops] == expected


def test_a_setting_may_still_choose_one_place():
    columns = {"lat": "pickup_lat", "lon": "pickup_lon"}
    text = "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon\nDepot,50,8,,\nA,50.1,8,50.2,8"
    assert [(one.type, one.lat) for one in instance(text, columns=columns).stops] == [("job", 50.1)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("50.2,8.2", ",", r"row 3 \(A\): the shipment has no delivery, as 'delivery_lat' is empty"),
        ("2,delivery", "2,", r"row 4 \(B\): the shipment has no pickup"),
        ("11:00-12:00", "soon", r"row 3 \(A\), delivery_window"),
        ("8.2", "", r"row 3 \(A\), delivery_lon: is empty"),
    ],
)
def test_a_broken_row(old, new, message):
    with pytest.raises(InputError, match=message):
        instance(ONE_ROW.replace(old, new))


def test_a_list_of_roads_cannot_give_two_ends_one_place():
    roads = write("roads.csv", "from,to,minutes\nDepot,A,5\nDepot,B,5\nA,B,5")
    with pytest.raises(InputError, match="no road"):
        instance(ONE_ROW, matrix=roads)


def test_a_data_frame_with_pairs_for_windows():
    row = {"pickup_x": 1, "pickup_y": 1, "delivery_x": 2, "delivery_y": 2}
    frame = pd.DataFrame([row | {"pickup_window": (5, 20), "delivery_window": (30, 40)}])
    found = as_source(frame).read(ReadOptions(depot={"x": 0, "y": 0}))
    assert [one.windows for one in found.stops] == [((5, 20),), ((30, 40),)]


def test_inspect_accounts_for_both_ends(capsys):
    main(["inspect", str(write("stops.csv", ONE_ROW))])
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.split("\n")]
    expected = {"pickup_lat lat degrees 50", "delivery_service service minutes 10"}
    assert expected | {"3 A stop: both ends of a shipment", "4 B stop"} <= set(lines)


def test_names_and_windows_under_other_titles_and_a_cancelled_row():
    text = """Shipment,Pickup name,Deliver to,pickup x,pickup y,drop x,drop y,W1,W2,Status
S1,Depot,Ann,0,0,2,2,5-20,30-40,open
S2,Depot,Bo,0,0,3,3,5-20,30-40,cancelled
"""
    found = instance(text, depot={"x": 0, "y": 0}, columns={"windows": ["W1", "W2"]})
    assert [(one.id, one.shipment, *one.windows) for one in found.stops] == [
        ("Depot", "S1", (5, 20)),
        ("Ann", "S1", (30, 40)),
    ]


def test_a_header_alone():
    with pytest.raises(InputError, match="no rows below the header"):
        instance(ONE_ROW.split("\n")[0], matrix="roads.csv")
