import re
import runpy
import shlex
import shutil
import signal
from pathlib import Path

import pytest

import heurkit
from heurkit._cli import main
from heurkit._compare.study import plan, read_design
from heurkit._config.document import read_document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.settings import describe
from heurkit._tune.setup import read_setup
from support import ROOT, STOPS, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CHEAP = {"engine.compile": False, "engine.samples": 10}
CHEAP_FLAGS = ["--moves=20", "--workers=1", *(f"--set={k}={v}".lower() for k, v in CHEAP.items())]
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


def text_of(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def blocks_of(page):
    """The language and the text of each code block."""
    return re.findall(r"```(\w+)\n(.*?)```", text_of(page), re.S)


def prose_of(path):
    return re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.S)


def anchors_of(path):
    """The headings, as GitHub spells them in a link."""
    headings = re.findall(r"^#+ (.*)", prose_of(path), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_python(page):
    shutil.copy(STOPS, "stops.csv")
    names = {"__name__": "page"}
    for language, block in blocks_of(page):
        if language == "python":
            exec(block, names)
    return names


def run_commands(page):
    """The exit code of each command, on a small budget and in this process."""
    codes, config = [], ""
    for language, block in blocks_of(page):
        if language == "csv":
            write("orders.csv", block)
        elif language == "toml":  # each continues the one before, under the name in its first line
            write(re.match(r"# ([\w.]+)", block)[1], config := config + block)
        elif language == "sh":
            codes += [main([*shlex.split(line)[1:], *CHEAP_FLAGS]) for line in block.splitlines()]
    return codes


@pytest.fixture
def _unchanged_process(monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: signal.SIG_DFL)
    monkeypatch.setattr("heurkit._cli.limit_reservations", lambda: None)


def test_the_reference_lists_each_component_with_its_settings():
    pages = text_of("config.md") + text_of("components.md")
    for entry in installed().entries:
        section = pages.partition(f"## [{entry.component.tables[0]}]")[2].partition("\n## ")[0]
        names = [entry.component.kind, *(key["name"] for key in describe(entry.component))]
        assert [name for name in names if f"`{name}`" not in section] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files_and_headings(page):
    def is_broken(name, anchor):
        target = page.parent / name if name else page
        return not target.exists() or (anchor and anchor not in anchors_of(target))

    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose_of(page))
    assert [link for link in links if is_broken(*link)] == []


def test_the_readme_lists_every_page():
    manual = prose_of(PAGES[0]).partition("## Manual")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in manual] == []


def test_the_python_page_runs_as_written():
    assert run_python("python.md")["result"].feasible


def test_the_tutorial_of_the_model_runs(monkeypatch):
    def cheaply(instance, settings=None, solve=heurkit.solve):
        return solve(instance, moves=40, workers=1, settings=CHEAP | (settings or {}))

    monkeypatch.setattr(heurkit, "solve", cheaply)
    assert run_python("python-model.md")["result"].complete


def test_the_example_of_a_reader_reads_its_own_files_alone():
    read, path = run_python("readers.md")["read_points"], write("a.points", "0 0\n3 4\n")
    assert heurkit.solve(read(path, {}), moves=0, settings=CHEAP).cost == 10
    assert read(STOPS, {"speed": 2}) is None
    with pytest.raises(heurkit.InputError, match="speed"):
        read(path, {"speed": 2})


@pytest.mark.usefixtures("_unchanged_process")
def test_the_pages_on_rules_do_what_they_say(monkeypatch):
    def cheaply(instance, settings=None, solve=heurkit.solve):
        return solve(instance, moves=300, workers=1, settings=CHEAP | (settings or {}))

    (_, table), (_, command), _ = blocks_of("rules.md")
    write("day.csv", table)
    assert main([*shlex.split(command)[1:], "--moves=9000", "--workers=1", "--out=r.json"]) == 0
    plan = heurkit.Result.read("r.json").solution
    assert [reload["start"] for reload in plan["reloads"]] == [40]
    assert "Ann at work" in plan["tour"]
    assert [stop["id"] for stop in plan["skipped"]] == ["Lighthouse"]
    monkeypatch.setattr(heurkit, "solve", cheaply)
    assert all(run_python(page)["result"].complete for page in ("rules.md", "route-rules.md"))


def test_the_examples_of_subclasses_can_be_made():
    assert run_python("interfaces.md")["Floor"]().inner.kind == "geometric"
    assert run_python("compatibility.md")["Early"]().objective == "finish"


@pytest.mark.usefixtures("_unchanged_process")
def test_the_planner_s_tutorial_runs():
    assert run_commands("itinerary.md") == [0, 0, 3]
    assert "555-0101" in Path("plan.html").read_text("utf-8")
    variations = re.findall(r"^\| `(--.*?)` ", text_of("itinerary.md"), re.M)
    flags = shlex.split(" ".join(variations))
    assert "--start" in flags
    assert main(["run", "orders.toml", *flags, *CHEAP_FLAGS]) == 0


@pytest.mark.usefixtures("_unchanged_process")
def test_the_researcher_s_tutorial_runs(capsys):
    assert run_commands("first-study.md") == [0, 0]
    assert "descent against annealing: " in capsys.readouterr().out
    paths = re.findall(r"`(study/[\w.]+|trace\.html)`", text_of("first-study.md"))
    assert [Path(path).exists() for path in paths] == [True] * 4


def test_the_page_of_attributes_is_what_their_declarations_give(capsys):
    runpy.run_path(str(ROOT / "docs" / "make_attributes.py"), run_name="__main__")
    assert capsys.readouterr().out == (ROOT / "docs" / "attributes.md").read_text("utf-8")


@pytest.mark.usefixtures("_unchanged_process")
def test_the_office_s_sample_asks_as_shown_and_its_config_answers(capsys):
    shutil.copytree(ROOT / "docs" / "office", ".", dirs_exist_ok=True)
    inspect, question, config, run = (block for _, block in blocks_of("offices.md"))
    assert main(shlex.split(inspect)[1:]) == 2
    complained = capsys.readouterr().err
    assert [line for line in question.splitlines() if line not in complained] == []
    write("office.toml", config)
    assert main([*shlex.split(run)[1:], *CHEAP_FLAGS]) == 0
    assert "Clinic" in Path("plan-drivers", "Van-2.html").read_text("utf-8")
