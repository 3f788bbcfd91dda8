import compileall
import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]
os.environ.setdefault("HEURKIT_CACHE", str(ROOT / ".heurkit_cache"))
# Idle threads of OpenBLAS spin in each new process, on the core that the other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Hundreds of processes start, and many may not write bytecode.
for folder in ("src", "plugins"):
    compileall.compile_dir(ROOT / folder, quiet=2)

settings.register_profile(
    "seeded",
    max_examples=int(os.environ.get("HEURKIT_FUZZ_EXAMPLES", 250)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What is imported by now stays, so the collector need not look at it again and again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick_comparisons(monkeypatch):
    """For a test that is about neither a worker's start nor the PDFs."""
    import warm

    for name, value in (warm.FORKED_WORKERS | warm.BLANK_FIGURES).items():
        monkeypatch.setattr(name, value)


@pytest.fixture(autouse=True)
def _brief_speed_trial(monkeypatch):
    """`check` ends by measuring a speed, which no test compares."""
    monkeypatch.setattr("heurkit._checks.inspection._SPEED_SECONDS", 0.02)
