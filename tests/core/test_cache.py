import json
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from heurkit._jit import cache, compiler
from support import COMMAND, cli, install_plugin, write
from toys import SOURCE, VALLEY


def run(env, *arguments):
    done = cli("run", write("c.toml", VALLEY), "--json", *arguments, env=env)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["cost"], "compiling" in done.stderr


@pytest.fixture
def env():
    return install_plugin("valley", SOURCE) | {"HEURKIT_CACHE": "cache"}


def test_only_a_change_of_code_compiles_again(env):
    assert run(env) == (0, True)
    assert run(env) == (0, False)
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
    before = compiler._toolchain.__wrapped__()
    monkeypatch.setattr(compiler.numba, "__version__", "99")
    assert compiler._toolchain.__wrapped__() != before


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
