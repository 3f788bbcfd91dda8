"""The implementation of `Engine`. A run that tries the stricter problem first has two."""

import math
from collections.abc import Iterable, Sequence

import attrs

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import component_tree, label
from heurkit._interfaces.engine import Chain, Engine
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Search
from heurkit._interfaces.solution import FEASIBLE, Values
from heurkit._search.adaptive_weights import AdaptiveWeights
from heurkit._search.budget import Budget
from heurkit._search.chain import SearchChain
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.loop import Rank, is_better
from heurkit._search.monitor import RunMonitor
from heurkit._search.program import Program
from heurkit._search.schedules import Schedules
from heurkit._search.thread_pool import ThreadPool


class Incumbent:
    """The best solution that any chain has seen. Until there is a chain, it has no score."""

    def __init__(self, values: Values) -> None:
        self.rank, self.values = Rank(math.inf, math.inf), values

    @property
    def is_feasible(self) -> bool:
        return self.rank.penalty <= FEASIBLE

    def collect(self, runners: Iterable[ChainRunner]) -> bool:
        """Adopt the best of the runners' best solutions. Return whether the score improved."""
        before = self.rank
        for runner in runners:
            if self.rank.penalty == math.inf or runner.best_rank.beats(self.rank):
                self.rank, self.values = runner.best_rank, runner.loop.best.copy()
        return before.penalty == math.inf or is_better(*self.rank[:2], *before[:2])


class SearchEngine(Engine):
    """Runs one search. It gives up if nothing is feasible at the share `patience` of the budget."""

    def __init__(
        self,
        program: Program,
        monitor: RunMonitor,
        start: Values | None,
        workers: int,
        patience: float,
    ) -> None:
        self._program, self._monitor = program, monitor
        self._start, self._patience = start, patience
        self._size = max(1, len(program.example))
        self._budget = Budget(program.config.stop, self._size)
        self._schedules = Schedules(program, monitor, self._budget.seconds)
        self._threads = ThreadPool(workers, monitor.started + self._budget.seconds, monitor.cancel)
        self._before = monitor.progress
        self._runners: dict[Chain, ChainRunner] = {}
        self._adaptive_weights: dict[Chain, AdaptiveWeights] = {}
        self.best = Incumbent(program.example if start is None else start)
        self.relative_chain_length = program.problem.relative_chain_length()
        self.rng = Random(program.config.seed, -2)
        self.neighborhoods = [one.kind for one in program.config.neighborhoods]

    @property
    def running(self) -> bool:
        has_given_up = self._monitor.progress.spent >= self._patience and not self.best.is_feasible
        return self.stopped() is None and not has_given_up

    @property
    def progress(self) -> Progress:
        now, before = self._monitor.progress, self._before
        if not before.step:
            return now
        spent = (now.spent - before.spent) / (1 - before.spent) if before.spent < 1 else 1.0
        return attrs.evolve(now, step=now.step - before.step, spent=spent)

    @property
    def sweeps(self) -> float:
        moves, now = self._budget.moves, self._monitor.progress
        if moves == math.inf:
            moves = now.moves / now.spent * (1 - self._before.spent) if now.spent else 0
        return moves / self._size

    @property
    def lanes(self) -> int:
        return self._threads.workers if self._budget.is_timed else 2

    @property
    def temperature(self) -> float:
        return self._scheduled()[0]

    @property
    def pressure(self) -> float:
        return self._scheduled()[1]

    def new_chain(self) -> Chain:
        config, number = self._program.config, len(self._runners)
        if self._start is None:
            values, rng = self._program.initial_state(number)
        else:
            values, rng = self._start, Random(config.seed, number)
        runner = ChainRunner(self._program, values, rng)
        chain = SearchChain(runner, self._program, self._scheduled)
        self._runners[chain] = runner
        for search in component_tree(config.search):
            if isinstance(search, Search) and search.adaptive_weights:
                self._adaptive_weights[chain] = AdaptiveWeights(chain, search.weight_reaction)
        self.best.collect([runner])
        return chain

    def step(
        self, chains: Sequence[Chain], moves: int | None = None, *, accept_all: bool = False
    ) -> None:
        runners, progress = self._runners_of(chains), self.progress
        if moves is not None and not moves >= 0:
            raise PluginError(
                f"engine.step: moves must be a whole number of 0 or more, not {moves}"
            )
        temperature, pressure = self._scheduled()
        for chain, runner in zip(chains, runners, strict=True):
            runner.begin_step(chain.temperature, chain.pressure, progress.spent, accept_all)
        quotas = self._budget.quotas(len(runners), moves, progress.moves)
        seconds = self._budget.step_seconds(len(runners), moves)
        made = self._threads.advance(runners, quotas, seconds)
        runners[0].end_step(runners)
        for chain in chains if self._adaptive_weights else ():
            self._adaptive_weights[chain].update()
        self._record(runners, made, temperature, pressure)

    def run_search(self) -> None:
        """Run the config's search, and leave its outcome in `best` and in the monitor."""
        try:
            self._schedules.calibrated(self._program.config.search).run(self)
        except KeyboardInterrupt:
            self._monitor.cancel.set()
        except BaseException:
            self._monitor.cancel.set()
            raise
        finally:
            self._threads.close()
        self.best.collect(self._runners.values())
        for runner in self._runners.values():
            self._monitor.tallies += runner.loop.tallies

    def stopped(self) -> str | None:
        if self._monitor.cancel.is_set():
            return "interrupted"
        if self._monitor.is_stop_requested:
            return "on_step"
        now = self._monitor.progress
        now = attrs.evolve(now, seconds=self._monitor.seconds(), best_cost=self.best.rank.cost)
        return self._program.config.stop.reason(now, self._size, self.best.is_feasible)

    def _scheduled(self) -> tuple[float, float]:
        return self._schedules.at(self.progress)

    def _runners_of(self, chains: Sequence[Chain]) -> list[ChainRunner]:
        """The chains' runners. A repeated chain is refused: two threads would corrupt it."""
        if isinstance(chains, Chain) or not (
            chains and len(chains) == len(self._runners.keys() & chains)
        ):
            raise PluginError(
                f"{label(self._program.config.search)}: a step needs a list of chains of this "
                "engine, each once"
            )
        return [self._runners[chain] for chain in chains]

    def _record(
        self, runners: Sequence[ChainRunner], made: int, temperature: float, pressure: float
    ) -> None:
        before, improved = self._monitor.progress, self.best.collect(self._runners.values())
        penalty, cost = min(runner.current for runner in runners)
        step, total, seconds = before.step + 1, before.moves + made, self._monitor.seconds()
        self._monitor.record(
            Progress(
                step=step,
                spent=self._program.config.stop.spent(step, total, seconds, self._size),
                moves=total,
                seconds=seconds,
                temperature=temperature,
                pressure=pressure,
                cost=cost,
                penalty=penalty,
                feasible_share=sum(one.loop.feasible_moves for one in runners) / max(made, 1),
                best_cost=self.best.rank.cost,
                best_penalty=self.best.rank.penalty,
                idle_steps=0 if improved else before.idle_steps + 1,
            )
        )
