import compileall
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]
os.environ.setdefault("HEURKIT_CACHE", str(ROOT / ".heurkit_cache"))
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


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
