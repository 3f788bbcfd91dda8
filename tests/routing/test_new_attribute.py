"""An attribute that is declared in one file reaches every reader and every view."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT, write

DECLARATION = """
    floor: float = attribute(
        Kind.NUMBER, "The floor.", 0.0, json="level", section="FLOOR_SECTION",
        titles="floor, storey", is_reported=True,
    )
    address: str = attribute("""
VRPLIB = """TYPE: CVRP
DIMENSION: 2
CAPACITY: 1
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
DEMAND_SECTION
1 0
2 1
FLOOR_SECTION
1 0
2 17
"""
REQUEST = {
    "vehicles": [{"id": 1, "start": [8, 50]}],
    "jobs": [{"id": 1, "location": [8, 50.1], "level": 17}],
}
PROGRAM = """
import json, pandas, heurkit
from heurkit_mtwtsp import MtwTsp
from heurkit_routing import Instance, Stop, Vehicle

sources = [
    Instance([Stop(1, x=1, y=1, floor=17)], [Vehicle(1, None)]),
    MtwTsp.from_arrays(xy=[(0, 0), (1, 1)], floor=[0, 17]),
    MtwTsp(instance="named.csv", columns={"floor": "Etage"}),
    pandas.read_csv("stops.csv"),
    "request.json",
    "fleet.vrp",
    "stops.csv",
]
results = [heurkit.solve(one, moves=20, settings={"engine.compile": False}) for one in sources]
print([result.solution["routes"][0]["stops"][0]["floor"] for result in results])
for suffix in ("csv", "geojson", "html"):
    results[-1].write(f"plan.{suffix}")
try:
    heurkit.solve("negative.csv")
except heurkit.InputError as error:
    print(error)
"""


def test_one_declaration_is_enough():
    packages = shutil.copytree(ROOT / "plugins", "plugins")
    model = Path(packages, "heurkit_routing", "_model", "stop.py")
    model.write_text(model.read_text().replace("\n    address: str = attribute(", DECLARATION))
    table = "name,lat,lon,Storey\nDepot,50,8,\nMill,50.1,8,17\n"
    write("stops.csv", table)
    write("named.csv", table.replace("Storey", "Etage"))
    write("negative.csv", table.replace("17", "-1"))
    write("request.json", REQUEST)
    write("fleet.vrp", VRPLIB)

    def run(*arguments):
        env = os.environ | {"PYTHONPATH": packages}
        return subprocess.check_output([sys.executable, *arguments], env=env, text=True)

    floors, error = run("-c", PROGRAM).splitlines()
    assert (json.loads(floors), error) == (
        [17] * 7,
        "negative.csv: row 3 (Mill), Storey: '-1' is negative",
    )
    rows = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert [row["floor"] for row in rows] == ["", "17", ""]
    features = json.loads(Path("plan.geojson").read_text())["features"]
    assert features[-1]["properties"]["floor"] == 17
    assert "<bdi>floor</bdi>:</span> <bdi>17</bdi>" in Path("plan.html").read_text()
    assert "| `floor` |" in run(ROOT / "docs" / "make_attributes.py")
