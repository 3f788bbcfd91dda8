"""A subclass keeps its own members when its base class gains the same names."""

import ast
import copy
import importlib
import inspect
import json
import pickle
import shutil
import subprocess
import sys
import textwrap
import tomllib
import types
import warnings
from pathlib import Path
from typing import Literal

import attrs
import cloudpickle
import numpy as np
import pytest

import heurkit
from heurkit._base.clashes import listed, released
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._compare.fingerprint import fingerprints
from heurkit._compare.plugin_code import _PluginScan
from heurkit._config.document import read_document
from heurkit._config.registry import Entry, installed
from heurkit._config.resolving import resolve
from heurkit_annealing import GeometricCooling
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import TwoOpt
from support import ROOT, write

FIXTURES = ROOT / "tests" / "fixtures" / "namesakes"
MODULES = [importlib.import_module(package) for package in sorted(OUR_PACKAGES)]
BASES = [
    value
    for value in (getattr(module, name) for module in MODULES for name in module.__all__)
    if isinstance(value, type) and issubclass(value, heurkit.Settings | heurkit.State)
]
PLAIN = "name,x,y\ndepot,0,0\na,3,0\nb,3,4\n"
LOADED = "name,x,y,demand\ndepot,0,0,0\na,3,0,6\nb,3,4,6\n"
UNCOMPILED = {"engine": {"compile": False}, "stop": {"moves": 300}}

pytestmark = pytest.mark.filterwarnings("ignore:.* taken to override")


def module_of(source, name="mine"):
    """Classes that pickle cannot import, as those of a notebook."""
    module = types.ModuleType(name)
    exec(textwrap.dedent(source), vars(module))
    return module


def as_heurkit(expression, **values):
    """What the expression gives in one of our modules."""
    return eval(expression, {"__name__": "heurkit.module", **values})


def subclass(base, annotations=(), **members):
    body = {"__module__": __name__, "__annotations__": dict(annotations), **members}
    return type(base)("Mine", (base,), body)


@pytest.fixture
def own(monkeypatch, tmp_path):
    shutil.copy(FIXTURES / "own.py.txt", "own.py")
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("own")
    entries = [Entry(component, "own", "1") for component in module.heurkit_components()]
    monkeypatch.setattr(installed(), "entries", installed().entries + entries)
    yield module
    del sys.modules["own"]


def test_own_members_and_ours_both_serve_in_a_run(own):
    config = {
        "problem": own.Courier(instance=write("stops.csv", PLAIN), vehicles=5),
        "search": own.Tallied(),
        "temperature": own.Quenching(quench=0.5),
        "neighborhoods": [own.Reach()],
    }
    result = heurkit.run(config | UNCOMPILED, settings={"problem.rounding": 4})
    assert result.cost == 12
    assert result.notes == ["(5, 'fuel', 10.0, 4, 'none', 'paved', 'atomic', 'printed')"]
    given = {"vehicles": 5, "objective": "fuel", "capacity": 10, "rounding": 4}
    assert result.config["problem"].items() >= given.items()
    assert not result.config["problem"].keys() & {"breaks", "roads", "clock"}
    assert result.config["search"]["least_moves"] == "few"
    assert result.config["temperature"]["quench"] == 0.5
    for name in ("vehicles", "capacity"):
        assert any(f"ignores problem.{name}" in text for text in result.warnings)


@pytest.mark.filterwarnings("error::heurkit.PlainPythonWarning")
def test_each_kernel_is_compiled_with_the_member_that_it_means(own):
    config = {"problem": own.Valley(), "neighborhoods": [own.Hop()]}
    assert heurkit.run(config, moves=2000).cost == 2
    tour = {"problem": MtwTsp(generate={"stops": 12}), "stop": {"moves": 500}}
    compiled, plain = (
        heurkit.run(tour | {"neighborhoods": [own.Reach()], "engine": {"compile": flag}})
        for flag in (True, False)
    )
    assert compiled.neighborhoods == plain.neighborhoods


def test_a_key_in_toml_sets_the_own_field_and_the_first_release_s_runs_are_known(own):
    def config(**overrides):
        document = read_document(FIXTURES / "courier.toml", overrides)
        del document.tables["compare"]
        return resolve(document)

    stored = json.loads((FIXTURES / "courier" / "runs.jsonl").read_text())
    assert config().tables()["problem"].items() >= {"vehicles": 5, "objective": "time"}.items()
    same, other = fingerprints([config(), config(**{"problem.rounding": 5})])[0]
    assert same.value != other.value and not same.unstable_reason
    if sys.version_info[:2] == (3, 11):  # fingerprints hash bytecode
        assert same.former == stored["fingerprint"]


def test_a_key_of_another_kind_does_not_pass_to_a_namesake(own):
    search = {"kind": "population", "least_moves": 9, "cull_from": 0.1}
    config = {"problem": MtwTsp(generate={"stops": 4}), "search": search} | UNCOMPILED
    table = heurkit.run(config, settings={"search.kind": "tallied"}).config["search"]
    assert (table["least_moves"], table["cull_from"]) == ("few", 0.1)


@pytest.mark.parametrize("send", [copy.copy, attrs.evolve, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_keeps_both(own, send):
    problem = send(own.Courier(objective="time"))
    assert (problem.objective, as_heurkit("p.objective", p=problem)) == ("time", "travel")
    assert (problem.roads, as_heurkit("p.roads", p=problem)) == ("paved", None)
    assert problem == own.Courier(objective="time") != own.Courier()


def test_another_process_gets_both_of_a_class_that_is_sent_whole():
    mine = module_of((FIXTURES / "own.py.txt").read_text())
    parcel = cloudpickle.dumps(mine.Courier(generate={"stops": 3}, objective="time"))
    script = "import pickle, sys; p = pickle.load(sys.stdin.buffer); p.prepare(); print(p.notes())"
    said = subprocess.check_output([sys.executable, "-c", script], input=parcel).decode()
    assert "(3, 'time', 10.0, 2, 'none', 'paved', 'atomic', 'printed')" in said


def test_overrides_of_release_0_10_hold_without_a_mark_or_a_warning():
    with warnings.catch_warnings(action="error"):
        mine = module_of((FIXTURES / "overriding.py.txt").read_text())
    path, moves = write("stops.csv", LOADED), [mine.Talking(), {"kind": "ruin-recreate"}]
    brief = heurkit.run({"problem": mine.Brief(instance=path), "neighborhoods": moves} | UNCOMPILED)
    assert (brief.cost, brief.complete, brief.notes[-1]) == (6, False, "Start later.")
    assert as_heurkit("cls.forms(), cls().objective", cls=mine.Brief) == ([], "duration")
    assert set(mine.STEPS) == {"read", "talked"}
    assert heurkit.run({"problem": mine.Three(instance=path)} | UNCOMPILED).cost == 6 + 10
    with pytest.raises(heurkit.InputError, match="no column gives a demand"):
        mine.Three(instance=write("plain.csv", PLAIN)).prepare()


@pytest.mark.parametrize(
    ("name", "annotation", "default"),
    [
        ("vehicles", int, 3),
        ("vehicles", list, attrs.Factory(lambda: ["van"])),
        ("objective", str, "fuel"),
        ("objective", Literal["finish", "fuel"], "finish"),
        ("objective", float, 1.5),
        ("capacity", int, 40),
        ("capacity", str, "large"),
        ("rounding", str, "nearest"),
        ("rounding", int | None, None),
        ("breaks", list[float], attrs.Factory(lambda: [12.5])),
        ("date", str, "2027-03-02"),
        ("roads", str, "paved"),
    ],
)
@pytest.mark.parametrize("slots", [True, False])
def test_an_own_field_changes_no_plan(name, annotation, default, slots):
    cls = attrs.frozen(subclass(MtwTsp, {name: annotation}, **{name: default}), slots=slots)
    problem = cls(instance=write("stops.csv", PLAIN))
    assert heurkit.run({"problem": problem} | UNCOMPILED).cost == 12
    assert getattr(problem, name) == (default.factory() if hasattr(default, "factory") else default)


def test_readers_set_our_field_and_a_claimant_stays_itself():
    labeled = attrs.frozen(subclass(MtwTsp, {"vehicles": str}, vehicles="van"))
    problem = labeled.from_arrays(xy=[(0, 0), (3, 0), (3, 4)], demand=[0, 6, 6], capacity=10)
    assert heurkit.run({"problem": problem} | UNCOMPILED).solution["tour"] == [1]
    counted = attrs.frozen(subclass(MtwTsp, {"vehicles": int}, vehicles=3))
    assert counted(instance=write("stops.csv", PLAIN)).better_kind() is None


def test_a_marked_override_is_never_dropped():
    marked = attrs.frozen(
        subclass(MtwTsp, {"vehicles": int}, vehicles=3, __overrides__=["vehicles"])
    )
    with pytest.raises(heurkit.InputError, match="exactly one vehicle"):
        marked(generate={"stops": 3}).prepare()
    widened = subclass(MtwTsp, {"objective": str}, objective="finish", __overrides__=["objective"])
    with pytest.raises(heurkit.InputError, match="not 'fuel'"):
        attrs.frozen(widened)(generate={"stops": 3}, objective="fuel").prepare()


def test_an_unmarked_objective_may_be_given_a_value_of_its_own():
    cls = attrs.frozen(subclass(MtwTsp, {"objective": str}, objective="travel"))
    problem = cls(instance=write("stops.csv", PLAIN), objective="fuel")
    result = heurkit.run({"problem": problem} | UNCOMPILED)
    assert result.cost == 12
    assert "ignores problem.objective" in result.warnings[0]


@pytest.mark.parametrize(
    ("marks", "cost", "is_told"),
    [
        ({}, 6, True),
        ({"__overrides__": ["capacity"]}, 6, False),
        ({"__hides__": ["capacity"]}, 12, False),
    ],
)
def test_a_field_that_fits_is_ours_with_a_warning_until_it_is_marked(marks, cost, is_told):
    cls = attrs.frozen(subclass(MtwTsp, {"capacity": float}, capacity=10.0, **marks))
    result = heurkit.run({"problem": cls(instance=write("stops.csv", LOADED))} | UNCOMPILED)
    assert result.cost == cost
    assert any("Mine.capacity is taken as" in text for text in result.warnings) == is_told


def test_a_misspelled_mark_is_refused():
    with pytest.raises(heurkit.PluginError, match="__overrides__ lists 'capcity'"):
        subclass(MtwTsp, {"capacity": float}, capacity=10.0, __overrides__=["capcity"])


def test_only_the_setting_that_is_refused_is_ignored():
    cls = attrs.frozen(
        subclass(MtwTsp, {"capacity": float, "vehicles": int}, capacity=10.0, vehicles=3)
    )
    assert heurkit.run({"problem": cls(instance=write("stops.csv", LOADED))} | UNCOMPILED).cost == 6
    with pytest.raises(heurkit.InputError, match=r"(?s)'six'.*Mine.capacity is taken as"):
        cls(instance=write("typo.csv", LOADED.replace("4,6", "4,six"))).prepare()


@pytest.mark.parametrize(
    ("annotations", "members", "verdict"),
    [
        ({"far": float}, {"far": 0.5, "twice": lambda self: 2 * self.far}, "far is taken"),
        ({"far": str}, {"far": "0.5"}, "far is not taken"),
        ({}, {"far": 0.5, "twice": lambda self: 2 * self.far}, "far is not taken"),
        ({}, {"between_steps": lambda self: None}, "between_steps is not taken"),
    ],
)
def test_a_doubt_is_told_once(annotations, members, verdict):
    with pytest.warns(RuntimeWarning, match=f"Mine.{verdict} to override TwoOpt") as told:
        attrs.frozen(subclass(attrs.frozen(subclass(TwoOpt, annotations, **members))))()
    assert [one.lineno > 0 for one in told] == [True]


def test_subclasses_and_mixins_keep_the_own_meaning(own):
    class Child(own.Quenching):
        def quench(self, temperature):
            return super().quench(temperature) + 1

    @attrs.frozen
    class Green(own.Courier):
        objective: str = "duration"

    class Mixin:
        def quench(self):
            return "mixed"

    class Mixed(Mixin, GeometricCooling):
        pass

    class Undecorated(MtwTsp):
        rounding: int = 2

    assert (Child().quench(4), Mixed().quench(), Undecorated().rounding) == (3, "mixed", 2)
    assert Green().objective == "duration"
    ours = "a.quench, b.quench, c.objective, d.rounding"
    values = {"a": Child(), "b": Mixed(), "c": Green(), "d": Undecorated()}
    assert as_heurkit(ours, **values) == (0, 0, "travel", None)


NEXT_RELEASE = """
    import attrs, heurkit, numpy

    @attrs.frozen
    class Schedule(heurkit.Schedule):
        floor: float = heurkit.setting(1.0, later=True)

        def value(self, progress):
            return self._scaled(self.lift()) + self.floor

        def lift(self):
            return 10

        def _scaled(self, number):
            return number

    class Solution(heurkit.Solution):
        age: int
        marks: numpy.ndarray

        def grow(self):
            self.age, self.marks = self.age + 1, numpy.ones(1)
            return self.age, self.marks[0]
"""


@pytest.fixture
def later():
    return module_of(NEXT_RELEASE, "heurkit.later")


def test_a_name_of_a_later_release_is_overridden_only_by_a_class_that_says_so(later):
    members = {"floor": 2.0, "lift": lambda self: 20, "_scaled": lambda self, number: -number}
    with pytest.warns(RuntimeWarning, match="is not taken") as told:
        mine = attrs.frozen(subclass(later.Schedule, {"floor": float}, **members))()
    assert (mine.value(None), mine.floor, mine.lift(), len(told)) == (11, 2, 20, 2)

    with warnings.catch_warnings(action="error"):
        marked = subclass(later.Schedule, {"floor": float}, **members, __overrides__=[*members])

        class Calling(later.Schedule):
            def lift(self):
                return super().lift() + 5

    assert (attrs.frozen(marked)().value(None), Calling().value(None)) == (-18, 16)


@pytest.mark.parametrize(
    ("name", "is_field"), [("floor", False), ("lift", True), ("lift", False), ("_scaled", False)]
)
def test_a_comparison_s_fingerprint_outlives_the_release_that_takes_a_name(later, name, is_field):
    source = "import attrs, heurkit\n@attrs.frozen\nclass Schedule(heurkit.Schedule): pass"
    members = {name: 2} if is_field else {name: lambda self: 2}
    before, after = (
        attrs.frozen(subclass(release.Schedule, {name: int} if is_field else {}, **members))
        for release in (module_of(source, "heurkit.earlier"), later)
    )
    assert _PluginScan([before]).known == _PluginScan([after]).known


def test_a_state_keeps_its_own_fields_beside_later_ones(later):
    cls = subclass(later.Solution, {"age": float, "marks": np.ndarray})
    state = cls(None, np.zeros(1))
    state.age, state.marks = 0.5, np.array([7])
    assert state.grow() == (1, 1)
    twin = cloudpickle.loads(cloudpickle.dumps(state))
    assert (twin.grow(), twin.age, twin.marks[0]) == ((2, 1), 0.5, 7)


# What a maintainer must keep to.


def our_lineage(cls):
    return [base for base in cls.__mro__ if base.__module__.partition(".")[0] in OUR_PACKAGES]


def later_names(cls):
    names = {name for base in our_lineage(cls) for name in vars(base) if not name.startswith("__")}
    return sorted(names - listed(cls, "first"))


def test_every_package_and_public_base_class_is_listed():
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    assert {Path(folder).name for folder in build["targets"]["wheel"]["packages"]} == OUR_PACKAGES
    assert {cls.__name__ for cls in BASES} == released().keys(), "see released_names.toml"


def test_no_name_was_added_to_the_list_of_a_released_class():
    """The counts are of each class's members in the releases themselves."""
    counts = json.loads((FIXTURES / "member_counts.json").read_text())
    for cls in (cls for cls in BASES if cls.__name__ in counts):
        first, gained = listed(cls, "first"), listed(cls, "gained")
        assert [len(first), len(first | gained)] == counts[cls.__name__], cls


@pytest.mark.parametrize("cls", BASES, ids=lambda cls: cls.__name__)
def test_what_a_public_class_gains_leaves_its_subclasses_alone(cls):
    for name in later_names(cls):
        mine = subclass(cls, **{name: (member := object())})
        assert getattr(mine, name) is member
        assert as_heurkit(f"cls.{name}", cls=mine) is not member
        assert name not in getattr(cls, "__abstractmethods__", ()), f"give {name} a default"

    known = listed(cls, "first") | listed(cls, "gained")
    for field in getattr(cls, "__attrs_attrs__", ()):
        assert field.name in known or field.metadata.get("later"), f"{field.name} needs later=True"

    sources = (ast.parse(inspect.getsource(base)) for base in our_lineage(cls))
    stores = (node for tree in sources for node in ast.walk(tree) if is_store_on_self(node))
    undeclared = {node.attr for node in stores if not hasattr(cls, node.attr)}
    assert not undeclared, "annotate these in the class, or a subclass may overwrite them"


def is_store_on_self(node):
    is_store = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
    return is_store and getattr(node.value, "id", None) == "self"
