import secrets
import shutil

import pytest

import heurkit
from heurkit_routing_io._roads.osrm import client, table


@pytest.fixture(autouse=True)
def _no_earlier_replies(monkeypatch):
    """Compiled code stays, but a port that comes up again must not find another test's roads."""
    own = heurkit.Cache(f"roads-{secrets.token_hex(8)}")
    monkeypatch.setattr(table.CACHE, "_name", own._name)
    monkeypatch.setattr(client, "PAUSES", (0.01, 0.02, 0.04))
    yield
    shutil.rmtree(own.folder, ignore_errors=True)
