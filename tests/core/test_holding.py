"""A component that holds another as a setting."""

import attrs
import pytest

import heurkit
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit_annealing import GeometricCooling, LateAcceptance, LinearCooling
from heurkit_permutation import Swap
from toys import Line, Step, config


@attrs.frozen
class Doubled(heurkit.Schedule):
    inner: heurkit.Schedule = heurkit.setting(LinearCooling(start=8.0))

    def value(self, progress):
        return 2 * self.inner.value(progress)


def first_step(tables, **settings):
    return heurkit.run(tables, moves=400, settings=settings).trace[0]


@pytest.mark.parametrize(
    ("settings", "temperature"),
    [
        ({}, 16),
        ({"temperature.inner.start": 3}, 6),
        ({"temperature.inner": {"kind": "constant", "start": 5}}, 10),
        ({"temperature.inner.kind": "logarithmic"}, 16),
        ({"temperature.inner": Doubled(), "temperature.inner.inner.start": 1}, 4),
    ],
)
def test_a_held_schedule_is_prepared_and_takes_tables_and_dotted_keys(settings, temperature):
    assert first_step(config(temperature=Doubled()), **settings)["temperature"] == temperature


def test_a_kind_is_sought_in_the_table_of_its_holder():
    settings = {"pressure.inner": {"kind": "constant", "cap": 7}}
    assert first_step(config(pressure=Doubled()), **settings)["pressure"] == 14


def test_so_is_a_kind_that_replaces_the_default_s():
    settings = {"pressure.inner.kind": "linear", "pressure.inner.cap": 100}
    trace = heurkit.run(config(pressure=Doubled()), settings=settings).trace
    assert (trace[0]["pressure"], trace[-1]["pressure"]) == (16, pytest.approx(200, abs=1))


def test_the_result_s_config_names_the_held_kind():
    result = heurkit.run(config(temperature=Doubled(inner=GeometricCooling(start=2.0))), moves=10)
    stored = result.config["temperature"]["inner"]
    assert (stored["kind"], stored["start"]) == ("geometric", 2)
    again = first_step(config(temperature=Doubled()), **{"temperature.inner": stored})
    assert again["temperature"] == 4


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"kind": "geometrik"}, "temperature.inner.kind: unknown kind .* 'geometric'"),
        ({"kind": "linear", "start": -1}, "temperature.inner.start: must be at least 0"),
        ({"start": 1}, "temperature.inner.kind: is required"),
        (Step(), "temperature.inner: must be a component of the role schedule"),
    ],
)
def test_a_fault_in_a_held_component_names_its_whole_key(value, message):
    with pytest.raises(heurkit.InputError, match=message):
        first_step(config(temperature=Doubled()), **{"temperature.inner": value})


@attrs.frozen
class Same(heurkit.AcceptanceRule):
    inner: heurkit.AcceptanceRule = heurkit.setting()

    @heurkit.kernel
    def threshold(self, walk, rng):
        return self.inner.threshold(walk, rng)


@attrs.frozen
class Twice(heurkit.Neighborhood):
    inner: heurkit.Neighborhood = heurkit.setting()

    @heurkit.kernel
    def propose(self, solution, rng):
        self.inner.propose(solution, rng)
        self.inner.propose(solution, rng)


def test_held_kernels_compile_and_each_chain_has_its_own_memory():
    rule, search = LateAcceptance(length=30), {"kind": "population", "chains": 3}
    plain, held = (
        heurkit.run(config(acceptance=one, search=search)) for one in (rule, Same(inner=rule))
    )
    assert (held.neighborhoods, held.warnings) == (plain.neighborhoods, [])
    result = heurkit.run(config(neighborhoods=[Twice(inner=Step(size=3, down=1.0))]), moves=1)
    assert (result.cost, result.warnings) == (14, [])


def test_a_held_neighborhood_must_fit_the_problem():
    with pytest.raises(heurkit.InputError, match="'swap' works on the permutation encoding"):
        heurkit.run(config(neighborhoods=[Twice(inner=Swap())]))


def test_a_search_holds_searches_and_schedules_and_a_problem_a_problem():
    seen = []

    @attrs.frozen
    class Staged(heurkit.Search):
        stages: list[heurkit.Search] = heurkit.setting(())
        ladder: heurkit.Schedule = heurkit.setting(LinearCooling(start=8.0))

        def run(self, engine):
            seen.append(self.ladder.value(engine.progress))
            self.stages[-1].run(engine)

    @attrs.frozen
    class Prepared(Line):
        def prepare(self):
            return 33

    @attrs.frozen
    class Wrapper(Line):
        inner: heurkit.Problem = heurkit.setting(Prepared())

        def start(self, rng):
            return [self.inner.data]

    tables = config(problem=Wrapper(), search=Staged(), neighborhoods=[Step(down=1.0)])
    result = heurkit.run(tables, moves=3, settings={"search.stages": [{"kind": "anneal"}]})
    assert (seen, result.cost) == ([8], 30)
    tables = config(problem=Line(first=10**6), search=Staged(), stop={"moves": 200_000})
    tables["neighborhoods"] = [Step(down=1.0), Step(down=0.0, size=99)]
    settings = {"search.stages": [{"kind": "anneal", "adaptive_weights": True}]}
    assert heurkit.run(tables, settings=settings).neighborhoods[0]["proposed"] > 150_000


def test_one_that_cannot_be_prepared_says_so():
    @attrs.frozen
    class Odd(heurkit.Schedule):
        inner: heurkit.Neighborhood = heurkit.setting(Step())

        def value(self, progress):
            return self.inner.data

    with pytest.raises(heurkit.PluginError, match="neighborhood 'Step' has no data"):
        heurkit.run(config(temperature=Odd()))


def test_a_cluster_s_view_of_a_config_reaches_held_components():
    checked, order = resolve(Document(config(temperature=Doubled()))), []
    mapped = checked.mapped(lambda one: order.append(one.kind) or one)
    assert order == [one.kind for one in checked.all_components()]
    assert "linear" in order
    assert mapped == checked
