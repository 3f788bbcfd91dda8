import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import heurkit
from heurkit._config.document import Document, key_path, parse_assignments, read_document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.settings import describe
from support import STOPS, write
from toys import Step

PROBLEM = '[problem]\nkind = "mtw-tsp"\ngenerate = { stops = 5 }\n'


def load(text, *assignments):
    return resolve(read_document(write("c.toml", text), parse_assignments(assignments)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[problem", "c.toml: not valid TOML: .*"),
        ("seed = 1", "c.toml: problem: is required"),
        (PROBLEM + "[temprature]", "temprature: unknown key; did you mean 'temperature'"),
        (PROBLEM + "window = 'soft'", "problem.window: unknown key; did you mean 'windows'"),
        (PROBLEM + "backhauls = true", r"problem.backhauls: .* vehicles = \[{ backhauls = ... }\]"),
        (PROBLEM + "prize = 'Fee'", "problem.prize: unknown key; .* columns = { prize = ... }$"),
        (PROBLEM + "windows = 'firm'", "problem.windows: must be 'hard' or 'soft' or 'nearest'"),
        (PROBLEM + "instance = 'a'", "give instance or generate, not both"),
        (PROBLEM + "[[neighborhoods]]\nkind = '2opt'", "neighborhoods.1.kind: .*mean '2-opt'"),
        (PROBLEM + "[neighborhoods]\nkind = 'swap'", r"each headed \[\[neighborhoods\]\]"),
        (PROBLEM + "[[neighborhoods]]\nkind = 'swap'\nweight = 0", "a weight above 0"),
        (PROBLEM + "[[neighborhoods]]\nkind = 'or-opt'\nmax_length = 1.5", "whole number, not 1.5"),
        (PROBLEM + "[temperature]\nkind = 'geometric'\nrate = 1.5", "rate: .* at most 1, not 1.5"),
        (PROBLEM + "[temperature]\nkind = 'geometric'\nrate = nan", "finite number, not nan"),
        (PROBLEM + "[temperature]\nkind = 'geometric'\nrate = true", "must be a number, not True"),
        (PROBLEM + "[temperature]\nkind = 'exponential'", r"belongs in \[pressure\]"),
        (PROBLEM + "[pressure]\nkind = 'constant'\nratio = 1", "pressure.ratio: .*below 1"),
        (PROBLEM + "[search]\nmoves_per_step = 5", "search.kind: is required; choose from anneal"),
        (PROBLEM + "[stop]\nmin_steps = 3", "stop: needs seconds, moves"),
        ("seed = -1\n" + PROBLEM, "seed: must be at least 0"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        load(text)


def test_a_table_that_is_given_replaces_the_recipes_whole():
    config = load(PROBLEM + "[temperature]\nkind = 'geometric'\nrate = 0.9")
    assert (config.temperature.start, config.temperature.end) == (None, None)
    assert config.search.kind == "population"


def test_set_changes_one_key_and_displaces_its_rival():
    config = load(PROBLEM, "temperature.acceptance=0.5", "problem.generate.stops=7", "seed=4")
    assert (config.temperature.acceptance, config.temperature.start) == (0.5, None)
    assert config.temperature.end is not None
    assert (config.problem.generate.stops, config.seed) == (7, 4)


def test_set_can_change_a_kind_and_address_a_neighborhood():
    text = PROBLEM + "[[neighborhoods]]\nkind = 'swap'\n[[neighborhoods]]\nkind = 'or-opt'"
    sets = "search.kind=anneal", "neighborhoods.or-opt.max_length=5", "neighborhoods.1.weight=3"
    config = load(text, *sets)
    assert config.search.kind == "anneal"
    assert (config.neighborhoods[0].weight, config.neighborhoods[1].max_length) == (3, 5)
    with pytest.raises(heurkit.InputError, match=re.escape("--set neighborhoods.3.weight: name a")):
        load(text, "neighborhoods.3.weight=1")
    for key in ("neighborhoods.2.max_length", "neighborhoods.or-opt.max_length"):
        with pytest.raises(heurkit.InputError, match=re.escape(f"--set {key}: must be at least")):
            load(text, f"{key}=0")


def test_paths_are_relative_to_the_config():
    path = write("deep/c.toml", '[problem]\nkind = "mtw-tsp"\ninstance = "../s.csv"')
    assert resolve(read_document(path)).problem.instance.resolve() == write("s.csv", "").resolve()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_reads_the_same(encoding):
    assert load(PROBLEM.replace("\n", "\r\n").encode(encoding)) == load(PROBLEM)


def test_a_neighborhood_of_another_encoding_is_refused():
    with pytest.raises(heurkit.InputError, match=r"array encoding, but .* permutation encoding"):
        heurkit.run({"problem": {"instance": STOPS}, "neighborhoods": [Step()]})


def test_the_config_in_effect_reads_back_as_itself():
    config = load(PROBLEM, "temperature.start=inf")
    assert config.temperature.start == math.inf
    assert resolve(Document(config.tables())) == config


ENTRIES = installed().entries
KEYS = sorted({key["name"] for entry in ENTRIES for key in describe(entry.component)})
WORDS = st.sampled_from(
    [*KEYS, "kind", "units", "stops", "moves", *(e.component.kind for e in ENTRIES)]
)
VALUES = st.recursive(
    st.integers() | st.floats() | st.booleans() | st.text(max_size=4) | WORDS | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)
TABLES = st.sampled_from(
    ["seed", "problem", "neighborhoods", "temperature", "pressure", "search", "stop"]
)


@given(
    st.dictionaries(TABLES, VALUES, max_size=1),
    st.dictionaries(
        st.tuples(TABLES, st.lists(WORDS, max_size=2)).map(lambda k: ".".join([k[0], *k[1]])),
        VALUES,
        max_size=2,
    ),
)
def test_any_config_is_valid_or_an_input_error(tables, overrides):
    tables = {"problem": {"kind": "mtw-tsp", "generate": {"stops": 3}}, **tables}
    try:
        config = resolve(Document(tables, None, overrides))
    except heurkit.InputError as error:
        assert ": " in str(error)
    else:
        assert resolve(Document(config.tables())) == config


def test_an_object_that_no_problem_takes_is_refused():
    with pytest.raises(heurkit.InputError, match=r"problem\.instance: no installed .* takes a set"):
        heurkit.solve({1, 2})


@pytest.mark.parametrize(
    ("assignment", "path"),
    [
        ("a.b = 1", ["a", "b"]),
        ("a.Order status=1", ["a", "Order status"]),
        ('a."Req. = \\"x\\"".c = 1', ["a", 'Req. = "x"', "c"]),
    ],
)
def test_a_key_in_quotes_may_hold_dots_and_equals_signs(assignment, path):
    ((key, value),) = parse_assignments([assignment]).items()
    assert (key_path(key), value) == (path, 1)
