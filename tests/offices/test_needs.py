"""What an order needs of a van is kept to, whatever the titles are, or there is a question."""

import pytest

from office import Office, able, confirmed, ids

ONLY_BO = {"Farm": ["Bo"]}


def farm(cell, others=""):
    return ["", others, cell, others, others]


def bo(cell, others=""):
    return [others, cell, others]


@pytest.mark.parametrize(
    ("orders", "vans"),
    [
        ({"Xq": farm("Crane")}, {"skills": bo("crane, ramp")}),
        ({"Storage": farm("Frozen", "Dry")}, {"skills": bo("Frozen")}),
        ({"Kran?": farm("ja", "nein")}, {"skills": bo("Kran")}),
        ({"requires_refrigeration": farm(1, 0)}, {"is_refrigerated": bo("True", "False")}),
        ({"Xq": farm("Tail lift")}, {"Tail lift": bo("x")}),
        ({"Required skills": farm("grúa")}, {"Xq": bo("Grúa")}),
    ],
)
def test_a_need_that_both_sheets_spell_alike_is_read(orders, vans):
    assert able(confirmed(Office(orders, vans))) == ONLY_BO


@pytest.mark.parametrize(
    ("orders", "vans"),
    [
        ({"Temperature": farm("Chilled", "Ambient")}, {"Refrigerated": bo("Yes", "No")}),
        ({"Chilled": farm("Y", "N")}, {"Type": bo("Reefer", "Box")}),
        ({"Lämpö": farm("Viileä", "Kuiva")}, {"skills": bo("viileä")}),
        ({"Xq": farm("Wide", "Slim")}, {"Zq": bo("yes", "no")}),
        ({"Xq": farm("Y", "N")}, {"skills": bo("winch")}),
        ({"Needs": farm("Luton")}, {"Class": bo("Luton", "Transit")}),
        ({"Xq": farm("Bo")}, {}),
        ({"Category": farm("Dairy", "Grocery")}, {"Type": bo("Fridge van", "Panel van")}),
        ({"Storage": farm("2-8°C", "15-25°C")}, {"Min temp": bo(-20)}),
        ({"Access": farm("Tail lift required")}, {"Tail lift": bo("Yes", "No")}),
        (
            {"Product": farm("Frozen peas", "Flour")},
            {"Description": bo("Transit freezer", "Transit")},
        ),
        ({"Temp (°C)": farm(-18, 20)}, {"Reefer": bo("Y", "N")}),
        ({"Temp (°C)": farm(-18, 20)}, {"Min temp (°C)": bo(-25)}),
        ({"Жүк түрі": farm("Мұздатылған", "Құрғақ")}, {"Шанақ": bo("Рефрижератор", "Тент")}),
        ({"Hűtött": farm("igen", "nem")}, {"Hűtős": bo("igen", "nem")}),
        ({"冷蔵": farm("○")}, {"冷蔵車": bo("○")}),
        ({"Dangerous goods": farm("Y", "N")}, {"ADR": bo("Y", "N")}),
    ],
)
def test_any_other_need_gets_a_question_whose_answer_works(orders, vans):
    assert able(Office(orders, vans).paste("If", *orders).read()) == ONLY_BO


@pytest.mark.parametrize(
    ("title", "cells"), [("Insured", ["Y", "N"]), ("City", ["Mainz", "Worms"])]
)
def test_a_description_in_both_sheets_is_no_need(title, cells):
    assert able(Office({title: farm(*cells)}, {title: bo(*cells)}).read()) == {}


def test_unknown_groups_in_both_sheets_may_be_states():
    office = Office({"Hali": farm("Imeghairiwa", "Inasubiri")}, {"Ipo": bo("Hapana", "Ndiyo")})
    instance = office.paste("If those vehicles do not run").read()
    assert ids(instance.vehicles) == ["Ann", "Cy"]
    office = Office({"Hali": farm("Imeghairiwa", "Inasubiri")}, {"Ipo": bo("Hapana", "Ndiyo")})
    assert "Farm" not in ids(office.paste("If those rows need no visit").read().stops)


def test_notes_under_unknown_titles_in_both_sheets_are_no_need():
    orders, vans = {"Xq": ["", "Koira", "", "Soita ensin", ""]}, {"Zq": ["Uudet renkaat", "", ""]}
    assert able(Office(orders, vans).read()) == {}


def test_a_need_that_no_van_has_is_not_dropped_unasked():
    office = Office({"Temp": ["", "Dry", "Chilled", "Frozen", "Dry"]}, {"skills": bo("chilled")})
    assert "'Frozen' needs 'chilled'" in office.question("Temp")


def test_the_only_cold_van_is_off_the_road():
    vans = {"skills": bo("chilled"), "available": bo("no", "yes")}
    assert able(Office({"Temp": farm("Chilled")}, vans).read()) == {"Farm": []}


def test_orders_that_belong_to_a_depot():
    orders = {"name": ["East", "West", "Farm", "Mill", "Forge"], "Xq": ["", "", "West", "", ""]}
    orders |= {"service": ["", "", 5, 5, 5], "weight_kg": ["", "", 5, 5, 5]}
    assert able(Office(orders, {"depot": bo("West", "East")}).paste("If", "Xq").read()) == ONLY_BO


def test_drivers_and_plugins_see_the_cell_as_it_is_written():
    stop = Office({"Chilled?": farm("Y", "N")}, {"skills": bo("chilled")}).read().stops[1]
    assert dict(stop.details)["Chilled?"] == dict(stop.extra)["Chilled?"] == "Y"
