"""The settings and the columns of a rule that is installed lead to that rule."""

import sys

import pytest

from heurkit._config.registry import installed
from heurkit_routing import read
from heurkit_routing_io._installed_rules import installed_fields
from office import Office
from support import install_plugin, write

PLUGIN = """
import heurkit
from heurkit_routing import Kind, Rule, field

class Frost(Rule):
    kind = "frost"
    stop_fields = (field("frost", Kind.FLAG, "", False, titles="cold"),)
    vehicle_fields = (field("frost_range", Kind.NUMBER, "", titles="cold range"),)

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
        ("columns.frost = 'Iced'", "--set 'constraints.frost.columns.frost = "),
        ("vehicle_columns.frost_range = 'Km'", "--set 'constraints.frost.columns.frost_range = "),
        ("vehicles = [{ frost_range = 5 }]", "needs a column in a table of vehicles"),
        ("columns.frost_range = 'Km'", "unknown key"),
        ("columns.prize = 5", "must be text"),
    ],
)
def test_a_field_among_the_problem_s_keys(setting, advice):
    Office((), (), f"problem.{setting}").question(advice)


ORDERS, VANS = {"Cold": ["", "yes", "yes", "", ""]}, {"cold range": [5, 12, 12]}


def test_a_question_on_its_column_says_how_to_list_it_and_how_to_compare():
    office = Office(ORDERS, VANS)
    office.question("the rule 'frost'", "constraints.frost.columns.frost = ", "variants.NAME")
    (warning,) = office.paste("To plan without").read().warnings
    assert "'cold range' is not read. It may be for the rule 'frost'" in warning


def test_its_key_in_json_gets_a_warning():
    job = {"id": 1, "location": [8, 51], "frost": True}
    request = {"vehicles": [{"id": 1, "start": [8, 50]}], "jobs": [job]}
    (warning,) = read(write("day.json", request)).warnings
    assert "for the rule 'frost', list it" in warning
