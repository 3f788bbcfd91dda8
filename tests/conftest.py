import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("HEURKIT_CACHE", str(Path(__file__).parents[1] / ".heurkit_cache"))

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
