"""Threads and forks. Each script has a process of its own, which may hang or crash."""

import os
import subprocess
import sys
import textwrap

import pytest

from support import ROOT, write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork")


def output_of(*parts, **env):
    done = subprocess.run(
        [sys.executable, write("script.py", "".join(map(textwrap.dedent, parts)))],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests")} | env,
        timeout=240,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_an_interrupted_compilation_leaves_nothing_for_the_collector_to_free_twice(tmp_path):
    script = """
    import gc, heurkit, llvmlite.binding, toys

    def interrupt(*_):
        raise KeyboardInterrupt

    def attempt():
        try:
            heurkit.run(toys.config())
        except KeyboardInterrupt as error:
            cycle = error  # this frame holds the error, whose traceback holds this frame
            print("interrupted")

    llvmlite.binding.TargetMachine.emit_object = interrupt
    gc.disable()
    attempt()
    gc.collect()
    """
    assert output_of(script, HEURKIT_CACHE=str(tmp_path / "cache")) == ["interrupted"]
