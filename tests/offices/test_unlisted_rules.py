"""The settings and the columns of a rule that is installed lead to that rule."""

import sys

import pytest

from heurkit._config.registry import installed
from heurkit_routing_io._settings import installed_fields
from office import Office
from support import install_plugin

PLUGIN = """
import heurkit
from heurkit_routing import Kind, Rule, field

class Frost(Rule):
    kind = "frost"
    stop_fields = (field("frosted", Kind.FLAG, "", False),)
    vehicle_fields = (field("frost_range", Kind.NUMBER, ""),)

@heurkit.hookimpl
def heurkit_components():
    return [Frost]
"""


@pytest.fixture(autouse=True)
def _installed(monkeypatch):
    installed()  # so that the registry, which other tests share, lacks the plugin
    monkeypatch.syspath_prepend(install_plugin("frost_plugin", PLUGIN)["PYTHONPATH"])
    install_plugin("broken_plugin", "raise SystemExit")
    installed_fields.cache_clear()
    assert installed_fields("stop")
    yield
    installed_fields.cache_clear()
    del sys.modules["frost_plugin"]


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("columns.frosted = 'Iced'", "--set 'constraints.frost.columns.frosted = "),
        ("vehicle_columns.frost_range = 'Km'", "--set 'constraints.frost.columns.frost_range = "),
        ("vehicles = [{ frost_range = 5 }]", "needs a column in a table of vehicles"),
        ("columns.frost_range = 'Km'", "unknown key"),
        ("columns.prize = 5", "must be text"),
    ],
)
def test_a_field_among_the_problem_s_keys(setting, advice):
    Office((), (), f"problem.{setting}").question(advice)
