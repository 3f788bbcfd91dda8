import json
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import attrs
import pytest

import heurkit
from heurkit._base import cache
from heurkit._cli.compile import _forms
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit._jit.by_numba import toolchain
from heurkit._jit.digest import DependencyScan
from heurkit._jit.kinds import kind_of
from heurkit._search.job import Job
from support import COMMAND, STOPS, cli, fresh_cli, install_plugin, write
from toys import SOURCE, VALLEY


def run(env, *arguments, by=cli):
    done = by("run", write("c.toml", VALLEY), "--json", *arguments, env=env)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["cost"], "compiling" in done.stderr


@pytest.fixture
def env():
    return install_plugin("valley", SOURCE) | {"HEURKIT_CACHE": "cache"}


def test_only_a_change_of_code_compiles_again(env):
    assert run(env) == (0, True)
    assert run(env, by=fresh_cli) == (0, False)
    assert run(env, "--set", "neighborhoods.hop.size=3", "--set", "temperature.start=9") == (
        0,
        False,
    )
    # A stale helper would still lead the search to 7, where the new one gives 4.
    install_plugin("valley", SOURCE.replace("x - 7.0", "x - 3.0"))
    assert run(env) == (0, True)
    install_plugin("valley", SOURCE.replace("FLOOR = 0.0", "FLOOR = 2.0"))
    assert run(env) == (2, True)


def test_two_first_runs_at_once_and_then_a_damaged_cache(env, monkeypatch):
    for name, value in env.items():
        monkeypatch.setenv(name, value)
    command = [*COMMAND, "run", write("c.toml", VALLEY), "--json"]
    both = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    assert [json.loads(one.communicate()[0])["cost"] for one in both] == [0, 0]
    assert run(env) == (0, False)
    for path in Path("cache").iterdir():
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 0xFF
        path.write_bytes(content)
    assert run(env) == (0, True)


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_temporary_one(env):
    write("wall", "")
    Path("temp").mkdir()
    env |= {"HEURKIT_CACHE": "", "HOME": "wall", "XDG_CACHE_HOME": str(Path("wall").resolve())}
    env |= {"TMPDIR": str(Path("temp").resolve())}
    assert [run(env), run(env)] == [(0, True), (0, False)]


def test_another_numba_has_other_keys(monkeypatch):
    before = toolchain._at_start.__wrapped__()
    monkeypatch.setattr(toolchain.numba, "__version__", "99")
    assert toolchain._at_start.__wrapped__() != before


def test_code_that_numba_compiled_under_other_settings_is_not_loaded(env):
    install_plugin("valley", SOURCE.replace("x - 7.0", "round(x) - 7.0"))
    for variable in ("NUMBA_OPT", "NUMBA_BOUNDSCHECK"):
        assert run(env | {variable: "0"}) == (0, True)
    assert run(env) == (0, True)


HELPERS = """
import collections, enum, os, numba, numba.extending, numpy as np
class Level(enum.Enum):
    LOW = 1
LOW = Level.LOW
PAIR = collections.namedtuple("Pair", "left right")(10, 20)
Made = collections.namedtuple("Made", "first second")
PART = slice(0, 2)
TABLE = np.array([100.0, 200.0, 400.0])
KIND = numba.int64
@numba.vectorize
def lifted(x):
    return x + 1000
@numba.extending.register_jitable
def shifted(x):
    return x + 3000
def stub(x):
    return x + int(os.environ["STUB"])
@numba.extending.overload(stub)
def _stub(x):
    return lambda x: x + 5000
@numba.njit(fastmath=False)
def plain(x):
    return x
"""
USER = SOURCE.replace("FLOOR = 0.0", "import helpers as h\nfrom helpers import *").replace(
    "FLOOR",
    "LOW.value + PAIR.left + Made(0, 7).first + TABLE[PART].sum() + KIND(0.5) + h.lifted(0)"
    " + h.shifted(0) + stub(0) + plain(0)",
)
EDITS = {
    "enum constant": ("LOW = 1", "LOW = 2"),
    "named tuple": ("left right", "right left"),
    "class of named tuples": ("first second", "second first"),
    "slice": ("slice(0, 2)", "slice(0, 3)"),
    "numba type": ("numba.int64", "numba.float64"),
    "vectorize": ("1000", "2000"),
    "register_jitable": ("3000", "4000"),
    "option of njit": ("fastmath=False", "fastmath=True"),
}


DIGESTS = """
import pathlib, sys, heurkit._jit.digest as d
for helpers in sys.argv[1:]:
    pathlib.Path("site/helpers.py").write_text(helpers)
    import valley
    print(d.DependencyScan([valley.height]).digest)
    del sys.modules["valley"], sys.modules["helpers"]
"""


def digests_in_a_new_process(*helpers):
    env = os.environ | install_plugin("valley", USER)
    return subprocess.check_output([sys.executable, "-c", DIGESTS, *helpers], env=env).split()


def test_each_kind_of_edit_changes_the_digest_and_nothing_else_does():
    (first,) = digests_in_a_new_process(HELPERS)
    edits = (HELPERS.replace(*edit) for edit in EDITS.values())
    *edited, commented = digests_in_a_new_process(*edits, "# A comment\n" + HELPERS)
    assert commented == first
    assert [name for name, own in zip(EDITS, edited, strict=True) if own == first] == []


def test_edited_helpers_run_as_they_now_stand(env):
    install_plugin("valley", USER)
    write("site/helpers.py", HELPERS)
    runs = [run(env | {"STUB": "5000"}, by=one) for one in (cli, fresh_cli)]
    assert runs == [(9311, True), (9311, False)]
    write("site/helpers.py", HELPERS.replace("5000", "6000"))  # an overload, which no kernel names
    assert run(env | {"STUB": "6000"}) == (10311, True)


def test_what_has_no_description_counts_as_changed():
    lock = threading.Lock()
    one, other = (DependencyScan([lambda: lock]) for _ in range(2))
    assert one.undescribed == ["lock"]
    assert one.digest != other.digest


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize("path", ["cache", "cache/key"])
@pytest.mark.parametrize("fault", ["group", "world", "owner"])
def test_nothing_is_loaded_that_another_user_could_write(monkeypatch, path, fault):
    monkeypatch.setenv("HEURKIT_CACHE", "cache")
    monkeypatch.setattr(tempfile, "tempdir", str(Path.cwd()))
    cache.store("key", b"old")
    assert cache.load("key") == b"old"
    if fault != "owner":
        Path(path).chmod(0o775 if fault == "group" else 0o757)
    elif os.getuid() == 0:
        os.chown(path, 12345, -1)
    else:
        pytest.skip("only root can give a file away")
    assert cache.load("key") is None
    cache.store("key", b"new")
    assert cache.load("key") == b"new"


CIRCLE = """
    import heurkit
    from heurkit._jit.compiler import compile_method

    @heurkit.kernel
    def is_even(number):
        if number == 0:
            return True
        return is_odd(number - 1)

    @heurkit.kernel
    def is_odd(number):
        if number == 0:
            return False
        return is_even(number - 1)

    class Teller(heurkit.State):
        @heurkit.kernel
        def tell(self, number):
            print("parts", [number])

        @heurkit.kernel
        def speak(self, number):
            self.tell(number)

        @heurkit.kernel
        def judge(self, number):
            return is_even(number)

    for name in ("speak", "judge"):
        print(compile_method(name, (Teller(), 0), lambda piece: None)(Teller(), 7))
"""


def test_inner_kernels_may_print_and_call_each_other_on_every_run():
    environment = os.environ | {"HEURKIT_CACHE": "cache"}
    for _ in range(2):
        command = [sys.executable, write("circle.py", CIRCLE)]
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
        assert done.stdout == "parts [7]\nNone\nFalse\n", done.stderr


def test_compiling_ahead_leaves_nothing_for_a_run(env):
    config = write("c.toml", VALLEY)
    first, second = (one("compile", config, env=env) for one in (cli, fresh_cli))
    assert first.stdout == "Compiled 1 piece into cache\n"
    assert (second.stdout, second.stderr) == ("All is compiled, in cache\n", "")
    assert run(env) == (0, False)
    assert cli("compile", "absent.toml").returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_the_one_piece_as_it_compiles(env):
    screen, terminal = os.openpty()
    command = [*COMMAND, "compile", write("c.toml", VALLEY)]
    env = os.environ | env | {"TERM": "xterm"}
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, env=env, check=True)
    shown = os.read(screen, 1 << 16).decode()
    assert "piece 1: Loop.enter" in shown and "piece 2" not in shown


def test_compiling_without_a_config_skips_the_forms_that_a_setting_does_not_fit():
    assert {one.problem.kind for one in _forms({"problem.windows": "soft"})} == {"mtw-tsp"}
    assert {one.problem.windows for one in _forms({"problem.objective": "finish"})} == {"hard"}
    with pytest.raises(heurkit.InputError, match="did you mean 'windows'"):
        _forms({"problem.window": "soft"})


def loop_kind(config):
    """Loops of one kind share their machine code."""
    job = Job(attrs.evolve(config, engine=attrs.evolve(config.engine, compile=False)))
    job.compile()
    return {kind_of(one.loop(one.example, heurkit.Random(1))) for one in job._programs}


def test_compiling_without_a_config_covers_each_recipe_on_a_table():
    covered = set().union(*(loop_kind(job.config) for job in _forms({})))
    free = write("free.csv", "name,x,y\n" + "".join(f"P{x},{x},{x % 3}\n" for x in range(9)))
    timed, fleet = {"objective": "duration"}, {"vehicles": 2}
    for table in (STOPS, free):
        for own in ({}, timed, fleet, fleet | timed, {"windows": "soft"}, {"windows": "nearest"}):
            config = resolve(Document({"problem": {"instance": str(table)} | own}))
            assert loop_kind(config) <= covered, (table.name, own)
