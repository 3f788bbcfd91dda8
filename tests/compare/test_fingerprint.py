"""Stored runs count for as long as the third-party code behind them is the same."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import heurkit
import warm
from heurkit._compare.fingerprint import fingerprints
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit_mtwtsp import MtwTsp, MtwVrp
from support import ROOT, cli, install_plugin, write
from toys import config

FILES = {
    "tuned.py": """
import functools, logging, re
import attrs, heurkit, toys, tuning
from pathlib import Path

HERE, LOG, WORD = Path(__file__).parent, logging.getLogger("tuned"), re.compile("a+")
BONUS = {"start": 11}
SEEN = {}

class Memory(heurkit.State):
    @heurkit.kernel
    def extra(self):
        return 12

@functools.cache
def cached():
    return 13

@attrs.frozen
class Tuned(toys.Line):
    OFFSET = 14
    size: int = 15

    @property
    def twice(self):
        return 16

    def prepare(self):
        SEEN[len(SEEN)] = HERE.name, LOG.name, WORD.pattern
        return Memory()

    def start(self, rng):
        import late
        return [BONUS["start"] + cached() + tuning.shift() + getattr(tuning, "FAR") + late.VALUE]
""",
    "tuning.py": "FAR = 17\ndef shift():\n    return 18\n",
    "late.py": "VALUE = 19\n",
}
EDITED = ["global dict", "State kernel", "cached helper", "class constant", "default", "property"]
EDITED += ["constant that is looked up", "helper module", "late import"]


@pytest.fixture
def problem(monkeypatch):
    for name, text in FILES.items():
        write(f"site/{name}", text)
    monkeypatch.syspath_prepend("site")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    import tuned

    return tuned.Tuned()


def mark(problem):
    return fingerprints([resolve(Document(config(problem=problem)))])[0][0]


def test_each_kind_of_edit_changes_it_and_nothing_else_does(problem, monkeypatch):
    first = mark(problem)
    assert first.unstable_reason is None
    with monkeypatch.context() as forking:
        for name, value in warm.FORKED_WORKERS.items():
            forking.setattr(name, value)
        assert mark(problem).value == first.value
        for number, edited in enumerate(EDITED, 11):
            for name, text in FILES.items():
                write(f"site/{name}", text.replace(str(number), "99"))
            assert mark(problem).value != first.value, edited
    for name, text in FILES.items():
        write(f"moved/{name}", "# A comment\n" + text)
    monkeypatch.syspath_prepend("moved")
    problem.prepare()  # which fills a global
    assert mark(problem).value == first.value


@pytest.mark.parametrize(
    ("value", "doubt"),
    [
        ("threading.Lock()", "cannot be compared (lock)"),
        ("os.getpid()", "different at each import"),
    ],
)
def test_what_cannot_be_compared_is_run_again_with_a_warning(
    problem, value, doubt, quick_comparisons
):
    write("site/tuning.py", f"{FILES['tuning.py']}import os, threading\nODD = {value}")
    tables = config(problem=problem, compare={"seeds": 1}, engine={"compile": False})
    first, second = (heurkit.compare(tables, "out", moves=5) for _ in range(2))
    assert doubt in first.warnings[0]
    assert [run["error"] for run in (*first, *second)] == [None, None]
    assert len(Path("out/set-aside.jsonl").read_text().splitlines()) == 1


SCRIPT = """
import dataclasses, enum, attrs, heurkit, numba, toys

class Level(enum.IntEnum):
    LOW = 3

@dataclasses.dataclass
class Extra:
    amount: int = 4

@numba.njit
def doubled(x):
    return 2 * x

@attrs.frozen
class Mine(toys.Line):
    more: int = heurkit.setting(5)

    def start(self, rng):
        return [doubled(Level.LOW.value + Extra().amount + self.more)]

tables = toys.config(problem=Mine(), compare={"seeds": 1}, engine={"compile": False})
(run,) = heurkit.compare(tables, "out", moves=0)
print(run["cost"], run["seconds"])
"""


def test_a_script_resumes_when_it_is_run_again():
    env = os.environ | {"PYTHONPATH": str(ROOT / "tests")}

    def run(text):
        write("script.py", text)
        done = warm.start("script", env=env, patches=warm.BLANK_FIGURES).finish()
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    first = run(SCRIPT)
    assert (
        subprocess.check_output([sys.executable, "script.py"], env=env, text=True).split() == first
    )
    assert [first[0], run(SCRIPT.replace("= 4", "= 5"))[0]] == ["24.0", "26.0"]


def stored(folder):
    lines = Path(folder, "runs.jsonl").read_text().splitlines()
    return {run["seed"]: run | {"fingerprint": None} for run in map(json.loads, lines)}


@pytest.fixture
def first_release():
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1-plugins", ".", dirs_exist_ok=True)


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="fingerprints hash bytecode")
def test_a_plugin_s_runs_from_the_first_release_are_kept_with_a_warning(first_release):
    before, source = stored("valley"), Path("valley.py.txt").read_text()
    arguments = "compare", "valley.toml", "--out", "valley"
    done = cli(*arguments, env=install_plugin("valley", source))
    assert "2 runs were kept from an earlier release" in done.stderr
    assert stored("valley") == before
    done = cli(*arguments, env=install_plugin("valley", source.replace("[30]", "[31]")))
    assert "2 stored runs no longer match" in done.stderr


def test_runs_on_arrays_from_the_first_release_are_kept(first_release, quick_comparisons):
    before = stored("arrays")
    problem = MtwTsp.from_arrays(xy=[[0, 0], [3, 4], [6, 0]], time_windows=[None, (5, 9), None])
    heurkit.compare({"problem": problem, "compare": {"seeds": 1}}, "arrays", moves=10)
    assert stored("arrays") == before


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="fingerprints hash bytecode")
@pytest.mark.parametrize(
    ("release", "name"),
    [("0.2", "shelf"), ("0.3", "rounds"), ("0.4", "lunch"), ("0.5", "vans"), ("0.6", "ruins")],
)
def test_a_plugin_s_runs_are_kept_though_its_base_classes_have_gained_settings(release, name):
    shutil.copytree(ROOT / "tests" / "fixtures" / f"release-{release}", ".", dirs_exist_ok=True)
    env = install_plugin(name, Path(f"{name}.py.txt").read_text())
    done = cli("compare", f"{name}.toml", "--out", name, env=env)
    assert "2 runs are stored already; 0 to run" in done.stderr


@pytest.mark.parametrize(
    ("release", "name", "own"),
    [("0.4", "lunch", (3, 28)), ("0.6", "ruins", (6, 32)), ("0.7", "late", (3, 28))],
)
def test_a_folder_goes_on_with_the_recipe_that_it_was_begun_with(
    release, name, own, quick_comparisons
):
    shutil.copytree(ROOT / "tests" / "fixtures" / f"release-{release}", ".", dirs_exist_ok=True)
    config = tomllib.loads(Path(f"{name}.toml").read_text())
    config |= {"variants": {"one": {}}, "compare": {"seeds": 2}}

    def recipes(folder):
        warnings = heurkit.compare(config, folder).warnings
        runs = map(json.loads, Path(folder, "runs.jsonl").read_text().splitlines())
        lists = [run["config"]["neighborhoods"] for run in runs]
        return [(len(one), one[0]["max_removed"]) for one in lists], "earlier" in str(warnings)

    assert recipes(name) == ([own] * 2, True)
    assert recipes("new") == ([(6, 64)] * 2, False)


def test_the_window_rules_of_one_release_have_their_recipes_at_the_same_age():
    """A comparison may hold both, and is resumed at one age."""
    hard, soft = (MtwTsp(windows=rule).former_recipes() for rule in ("hard", "soft"))
    counts = [[len(recipe["neighborhoods"]) for recipe in own[-3:]] for own in (hard, soft)]
    assert counts == [[6, 6, 3], [3, 3, 3]]
    kinds = [one["kind"] for one in MtwVrp().former_recipes()[0]["neighborhoods"]]
    assert kinds == ["ruin-recreate", "tail-exchange", "empty-route"]
    assert hard[0] == MtwTsp().recipe()
