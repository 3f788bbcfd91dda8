"""`heurkit inspect` accounts for every column, row and load."""

import re

from heurkit._cli import main
from office import ORDERS, Office
from support import write
from tables import table


def inspect(office, capsys, code=0):
    assert main(["inspect", str(office.path), *(f"--set={one}" for one in office.sets)]) == code
    printed, complained = capsys.readouterr()
    return [re.sub(r" {2,}", "|", line.strip()) for line in printed.split("\n")], complained


def test_roles_units_rows_and_totals(capsys):
    orders = {"Status": ["", "Open", "Void", "Open", "Open"], "Phone": ["", "555 01", "", "", ""]}
    office = Office(orders, {"Max m3": [9, 9, 9], "available": ["yes", "yes", "no"]})
    write("orders.csv", f"Monday\n{table(orders, ORDERS)}Total\n")
    lines, complained = inspect(office, capsys)
    expected = [
        "weight_kg|demand|kg|100",
        "service|service|minutes|10",
        "Phone|not read|555 01",
        "1|Monday|skipped: above the header",
        "3|Depot|depot",
        "4|Mill|stop",
        "5|Farm|skipped: Status is 'Void'",
        "8|Total|skipped: no stop",
        "Max m3|not read|9",
        "4|Cy|skipped: available is 'no'",
        "kg|270|0|700|39%",
    ]
    assert [line for line in expected if line not in lines] == []
    assert "Skipped row 5" in complained


def test_it_shows_the_reading_so_far_beside_a_question(capsys):
    lines, complained = inspect(Office({"Status": ["", "Q1", "Q2", "Q1", "Q1"]}), capsys, 2)
    assert "Status|in question|Q1" in lines and "problem.skip.Status" in complained


def test_a_long_table_has_a_line_for_each_run_of_rows(capsys):
    office = Office()
    rows = (f"S{n},50.{n:03},8.{n:03},1,{'Done' if n == 40 else 'Open'}" for n in range(1, 100))
    write("orders.csv", "\n".join(["name,lat,lon,weight_kg,Status", "Depot,50,8,,", *rows]))
    lines, _ = inspect(office, capsys)
    assert {"3-41|S1 to S39|stop", "43-101|S41 to S99|stop"} <= set(lines)
    assert "The first 50 of 98 stops to plan" in lines


def test_a_config_and_another_format(capsys):
    header = "TYPE: CVRP\nDIMENSION: 3\nCAPACITY: 9\nVEHICLES: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 0 1\n3 1 0\nDEMAND_SECTION\n1 0\n2 4\n3 5\n"
    write("day.vrp", header + nodes)
    assert main(["inspect", str(write("c.toml", "[problem]\ninstance = 'day.vrp'"))]) == 0
    assert re.search(r"9 +0 +18 +50%", capsys.readouterr().out)


def test_only_names_and_examples_are_shortened_and_with_a_mark(capsys):
    windows = ";".join(f"{hour}:00-{hour}:30" for hour in range(10, 17))
    write("w.csv", f"id,x,y,window\ndepot,0,0,\n{'a' * 70},1,1,{windows}")
    assert main(["inspect", "w.csv", "--set=problem.speed=30"]) == 0
    printed = capsys.readouterr().out
    assert f"{windows[:59]}…" in printed
    assert re.search(r"a{59}… +10:00 to 10:30; .*; 16:00 to 16:30", printed)


def test_a_comparison_shows_each_of_its_instances(capsys):
    for name in ("mill", "farm"):
        write(f"{name}.csv", f"id,x,y\ndepot,0,0\n{name},1,1")
    config = "[compare]\ninstances = ['mill.csv', 'farm.csv']\n[variants.a]\n[variants.b]"
    assert main(["inspect", str(write("c.toml", config))]) == 0
    found = re.findall(r"Instance (\S+), in variant 'a':|3 +(\w+) +stop", capsys.readouterr().out)
    assert list(map("".join, found)) == ["mill.csv", "mill", "farm.csv", "farm"]
