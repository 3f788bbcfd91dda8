import compileall
import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import warm

ROOT = Path(__file__).parents[1]
os.environ.setdefault("HEURKIT_CACHE", str(ROOT / ".heurkit_cache"))
# Idle threads of OpenBLAS spin in each new process, on the core that the other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Hundreds of processes start, and many may not write bytecode.
for folder in ("src", "plugins"):
    compileall.compile_dir(ROOT / folder, quiet=2)

warm.remember_environment()

settings.register_profile(
    "seeded",
    max_examples=int(os.environ.get("HEURKIT_FUZZ_EXAMPLES", 250)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_logstart():
    """What has outlived a test stays, so the collector need not look at it again and again.

    numba leaves millions of objects, over which each full collection would take a second.
    """
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick_comparisons(monkeypatch):
    """For a test that is about neither a worker's start nor the PDFs."""
    for name, value in (warm.FORKED_WORKERS | warm.BLANK_FIGURES).items():
        monkeypatch.setattr(name, value)


@pytest.fixture
def short_trials(monkeypatch):
    """`check` tries every instance, but for fewer moves. For a test that is not about prices."""
    for name, value in warm.SHORT_TRIALS.items():
        monkeypatch.setattr(name, value)


@pytest.fixture(autouse=True)
def _brief_speed_trial(monkeypatch):
    for name, value in warm.BRIEF_SPEED_TRIAL.items():
        monkeypatch.setattr(name, value)
