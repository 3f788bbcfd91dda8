import re
import runpy
import shutil

import pytest

from heurkit._compare.study import plan, read_design
from heurkit._config.document import read_document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.settings import describe
from heurkit._tune.setup import read_setup
from support import ROOT, STOPS, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TOUR = "2\n0 1\n1 0\n0 9\n0 9"
FLEET = """TYPE: CVRP
DIMENSION: 2
CAPACITY: 1
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
DEMAND_SECTION
1 0
2 1
"""
STAND_INS = [
    *(f"potvin/rc_{name}.txt" for name in ("204.2", "208.1")),
    *(f"tsptw/{name}.txt" for name in ("rc_203.3", "rc_208.3", "n80w200.001", "n100w160.001")),
    *(f"fleets/{name}.vrp" for name in ("R104", "R112", "RC204", "R1_2_3")),
]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").glob("*.toml")), ids=lambda path: path.name
)
def test_each_config_is_valid(path):
    if "../data/" in path.read_text("utf-8"):  # small instances stand in for the public ones
        path = shutil.copy(path, write("configs/.keep", "").parent)
        for name in STAND_INS:
            write(f"data/{name}", FLEET if name.endswith(".vrp") else TOUR)
        shutil.copytree(ROOT / "benchmarks", "benchmarks")
    document = read_document(path)
    config = (
        plan(read_design(document)).cells[0].config if document.is_comparison else resolve(document)
    )
    assert config.problem.kind == ("mtw-vrp" if "fleets" in str(path) else "mtw-tsp")
    if "tune" in document.tables:
        setup = read_setup(document)
        assert all(space.domains for space in setup.spaces(setup.given()))


def test_the_reference_lists_each_component_with_its_settings():
    page = (ROOT / "docs" / "config.md").read_text("utf-8")
    for entry in installed().entries:
        section = page.partition(f"## [{entry.component.tables[0]}]")[2].partition("\n## ")[0]
        names = [entry.component.kind, *(key["name"] for key in describe(entry.component))]
        assert [name for name in names if f"`{name}`" not in section] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_python_page_runs_as_written():
    shutil.copy(STOPS, "stops.csv")
    names = {"__name__": "page"}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S
    ):
        exec(block, names)
    assert names["result"].feasible


def test_the_page_of_attributes_is_what_their_declarations_give(capsys):
    runpy.run_path(str(ROOT / "docs" / "make_attributes.py"), run_name="__main__")
    assert capsys.readouterr().out == (ROOT / "docs" / "attributes.md").read_text("utf-8")
