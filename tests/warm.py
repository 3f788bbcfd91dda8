"""Processes that are forked from one that has done the slow imports.

A comparison spends two seconds on imports, and each of its workers a quarter. A fork is a process
all the same, with its own environment, folder, plugins and exit code. But it shares its hash seed
with the others and finds heurkit imported, so a test of either must start Python itself.
"""

import contextlib
import gc
import importlib
import multiprocessing
import os
import pkgutil
import runpy
import site
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_PRELOADED = [
    *(f"heurkit._cli.{name}" for name in ("compare", "plugins", "scaffold", "search")),
    "heurkit._jit.compiler",
    "heurkit_annealing",
    "heurkit_mtwtsp",
    "distributed",
    "optuna",
    "sklearn.ensemble",
]
_LIBRARIES = (
    sys.prefix,
    sys.base_prefix,
    site.getusersitepackages(),
    *(str(Path(find_spec(name).origin).parents[1]) for name in ("heurkit", "heurkit_mtwtsp")),
)
"""Where the modules are that no test writes or edits."""
_READ_AT_START = "PYTHON", "NUMBA_", "OPENBLAS_", "MALLOC_", "MPL", "LANG", "LC_"
_FIRST_ENVIRONMENT = {}


def remember_environment():
    """Call it before any test has changed a variable."""
    _FIRST_ENVIRONMENT.update(os.environ)


def can_serve(env):
    """Whether a fork would be like a new Python that is started with these variables."""
    return sys.platform == "linux" and not _changes_the_start(env)


def _changes_the_start(env):
    changed = {name for name, _ in env.items() ^ _FIRST_ENVIRONMENT.items()}
    changed -= {"PYTHONPATH", "PYTHONDONTWRITEBYTECODE"}
    return any(name.startswith(_READ_AT_START) for name in changed)


def start(module, *arguments, env, cwd=".", patches=()):
    """Begin `python -m module`, with other values for the dotted names in `patches`."""
    assert not _changes_the_start(env)
    return _Process([module, *map(str, arguments)], dict(env), Path(cwd).resolve(), dict(patches))


class _Process:
    def __init__(self, arguments, env, cwd, patches):
        self._arguments, self._folder = arguments, tempfile.TemporaryDirectory()
        self._outputs = [Path(self._folder.name, name) for name in ("stdout", "stderr")]
        for path in self._outputs:
            path.touch()
        call = arguments, env, cwd, patches, self._outputs
        self._process = _server().Process(target=_main, args=call, daemon=True)
        self._process.start()

    def kill(self):
        self._process.kill()

    def finish(self, timeout=240):
        self._process.join(timeout)
        with self._folder:
            if (code := self._process.exitcode) is None:
                self.kill()
                raise subprocess.TimeoutExpired(self._arguments, timeout)
            texts = (path.read_text() for path in self._outputs)
            return subprocess.CompletedProcess(self._arguments, code, *texts)


def _server():
    """It must not keep the surroundings of the test that happens to start it."""
    from multiprocessing import forkserver
    from unittest import mock

    forkserver.set_forkserver_preload(_PRELOADED)
    with mock.patch.dict(os.environ, _FIRST_ENVIRONMENT, clear=True), contextlib.chdir(ROOT):
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def _main(arguments, env, cwd, patches, outputs):
    gc.freeze()
    multiprocessing.current_process().daemon = False
    for stream, path in zip((sys.stdout, sys.stderr), outputs, strict=True):
        with path.open("w") as file:
            os.dup2(file.fileno(), stream.fileno())
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    tempfile.tempdir, sys.dont_write_bytecode = None, bool(env.get("PYTHONDONTWRITEBYTECODE"))
    own = [str(cwd), *filter(None, env.get("PYTHONPATH", "").split(os.pathsep))]
    sys.path[:] = [*own, *(one for one in sys.path if one.startswith(_LIBRARIES))]
    for shadowing in pkgutil.iter_modules(own):
        sys.modules.pop(shadowing.name, None)
    for name, value in patches.items():
        owner, _, attribute = name.rpartition(".")
        getattr(module := importlib.import_module(owner), attribute)  # a stale name must fail
        setattr(module, attribute, value)
    sys.argv = arguments
    runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)


def _forking_context(method):
    """For a comparison's workers, which are to import plugins anew, as loky's would.

    Classes that travel by value, as those of a script do, need real workers.
    """
    from multiprocessing.context import ForkContext, ForkProcess

    from heurkit._config.registry import installed

    class Forgetful(ForkProcess):
        def run(self):
            gc.freeze()
            for name, module in list(sys.modules.items()):
                file = getattr(module, "__dict__", {}).get("__file__")
                if file and not file.startswith(_LIBRARIES):
                    del sys.modules[name]
            importlib.invalidate_caches()
            installed.cache_clear()
            super().run()

    context = ForkContext()
    context.Process = Forgetful
    return context


def _blank(panels):
    return b""


FORKED_WORKERS = (
    {"heurkit._compare.worker.get_context": _forking_context} if sys.platform == "linux" else {}
)
BLANK_FIGURES = {"heurkit._compare.report.pdf": _blank}
BRIEF_SPEED_TRIAL = {"heurkit._checks.inspection._SPEED_SECONDS": 0.02}
"""`check` ends by measuring a speed, which no test compares."""
SHORT_TRIALS = {
    f"heurkit._checks.trials.{name}": 30 for name in ("_MOVES", "_FEW_MOVES", "_MIN_MOVES")
}
