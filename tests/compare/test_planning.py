"""What planning a study reads, and whom it blames for a faulty setting."""

import attrs
import pytest

import heurkit
from heurkit._compare import study
from heurkit._config.document import read_document
from support import STOPS


def design_of(variant, overrides=None):
    tables = {"problem": {"instance": STOPS}, "variants": {"a": variant}}
    return study.read_design(read_document(tables, overrides))


def test_a_later_batch_reads_an_instance_again_only_if_it_changes_the_problem(monkeypatch):
    read, job = [], study.Job
    monkeypatch.setattr(study, "Job", lambda config: read.append(config) or job(config))
    design = design_of({})
    first = study.plan(design)

    def plan_with(changes):
        return study.plan(attrs.evolve(design, variants=[design.variants[0].changed("b", changes)]))

    assert plan_with({"temperature.start": 3}).warnings == first.warnings
    assert len(read) == 1
    with pytest.raises(heurkit.InputError, match="Moon"):
        plan_with({"problem.start_at": "Moon"})


@pytest.mark.parametrize(
    ("values", "overrides", "message"),
    [([-1], {}, "^temperature.start: must"), ([1], {"search.chains": 0}, "^--set search.chains")],
)
def test_in_a_sweep_only_the_users_own_override_is_called_set(values, overrides, message):
    with pytest.raises(heurkit.InputError, match=message):
        study.plan(design_of({"sweep": {"temperature.start": values}}, overrides))


@pytest.mark.parametrize(
    ("sweep", "title"),
    [
        ({"problem": {"skip": {"Ord. status": [["Void"]]}}}, "Ord. status"),
        ({"problem.skip": {"Ord.status": [["Void"]]}}, "Ord.status"),
        ({'problem.skip."ord.status"': [["Void"]]}, "ord.status"),
    ],
)
def test_a_sweep_keeps_the_dots_in_a_column_s_title(sweep, title):
    design = design_of({"sweep": sweep})
    (point,) = design.variants[0].points()
    assert point.name == f"a {title}=[Void]"
    tables = design.config(point, *design.instances).tables()
    assert tables["problem"]["skip"] == {title: ["Void"]}


@pytest.mark.parametrize(
    "sweep",
    [
        {"neighborhoods.1.weight": [2]},
        {"neighborhoods": {"1.weight": [2]}},
        {'"neighborhoods.1.weight"': [2]},
    ],
)
def test_other_dots_in_a_sweep_separate_settings(sweep):
    (point,) = design_of({"sweep": sweep}).variants[0].points()
    assert (point.name, point.changes) == ("a weight=2", {"neighborhoods.1.weight": 2})
