"""The engine of one search. A run has two in turn if it tries the problem's stricter form."""

import math
from collections.abc import Iterable, Sequence

import attrs

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import family, label
from heurkit._interfaces.engine import Chain, Engine
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Search
from heurkit._interfaces.solution import FEASIBLE, Values
from heurkit._search.adaptive_weights import AdaptiveWeights
from heurkit._search.budget import Budget
from heurkit._search.chain import Steering
from heurkit._search.chain_runner import Walker
from heurkit._search.loop import Rank, is_better
from heurkit._search.monitor import Ledger
from heurkit._search.program import Program
from heurkit._search.schedules import Climate
from heurkit._search.thread_pool import Crew


class Best:
    """The best solution that any chain has seen. Until there is a chain, it has no score."""

    def __init__(self, values: Values) -> None:
        self.rank, self.values = Rank(math.inf, math.inf), values

    @property
    def is_feasible(self) -> bool:
        return self.rank.penalty <= FEASIBLE

    def collect(self, walkers: Iterable[Walker]) -> bool:
        """Keep the best of the walkers' best solutions, and say whether it scores better."""
        before = self.rank
        for walker in walkers:
            if self.rank.penalty == math.inf or walker.best_rank.beats(self.rank):
                self.rank, self.values = walker.best_rank, walker.loop.best.copy()
        return before.penalty == math.inf or is_better(*self.rank[:2], *before[:2])


class Stage(Engine):
    """It gives up once the share `patience` of the budget has found nothing feasible."""

    def __init__(
        self, program: Program, ledger: Ledger, start: Values | None, workers: int, patience: float
    ) -> None:
        self._program, self._ledger, self._start, self._patience = program, ledger, start, patience
        self._size = max(1, len(program.example))
        self._budget = Budget(program.config.stop, self._size)
        self._climate = Climate(program, ledger, self._budget.seconds)
        self._crew = Crew(workers, ledger.started + self._budget.seconds, ledger.cancel)
        self._before = ledger.progress
        self._walkers: dict[Chain, Walker] = {}
        self._adaptations: dict[Chain, AdaptiveWeights] = {}
        self.best = Best(program.example if start is None else start)
        self.rng = Random(program.config.seed, -2)
        self.neighborhoods = [one.kind for one in program.config.neighborhoods]

    @property
    def running(self) -> bool:
        is_hopeless = self._ledger.progress.spent >= self._patience and not self.best.is_feasible
        return self.stopped() is None and not is_hopeless

    @property
    def progress(self) -> Progress:
        now, before = self._ledger.progress, self._before
        if not before.step:
            return now
        spent = (now.spent - before.spent) / (1 - before.spent) if before.spent < 1 else 1.0
        return attrs.evolve(now, step=now.step - before.step, spent=spent)

    @property
    def sweeps(self) -> float:
        moves, now = self._budget.moves, self._ledger.progress
        if moves == math.inf:
            moves = now.moves / now.spent * (1 - self._before.spent) if now.spent else 0
        return moves / self._size

    @property
    def lanes(self) -> int:
        return self._crew.workers if self._budget.is_timed else 2

    @property
    def temperature(self) -> float:
        return self._scheduled()[0]

    @property
    def pressure(self) -> float:
        return self._scheduled()[1]

    def new_chain(self) -> Chain:
        config, number = self._program.config, len(self._walkers)
        if self._start is None:
            values, rng = self._program.beginning(number)
        else:
            values, rng = self._start, Random(config.seed, number)
        walker = Walker(self._program, values, rng)
        chain = Steering(walker, self._program, self._scheduled)
        self._walkers[chain] = walker
        for search in family(config.search):
            if isinstance(search, Search) and search.adaptive_weights:
                self._adaptations[chain] = AdaptiveWeights(chain, search.weight_reaction)
        self.best.collect([walker])
        return chain

    def step(
        self, chains: Sequence[Chain], moves: int | None = None, *, accept_all: bool = False
    ) -> None:
        walkers, progress = self._walkers_of(chains), self.progress
        if moves is not None and not moves >= 0:
            raise PluginError(
                f"engine.step: moves must be a whole number of 0 or more, not {moves}"
            )
        temperature, pressure = self._scheduled()
        for chain, walker in zip(chains, walkers, strict=True):
            walker.enter(chain.temperature, chain.pressure, progress.spent, accept_all)
        quotas = self._budget.quotas(len(walkers), moves, progress.moves)
        made = self._crew.advance(walkers, quotas, self._budget.step_seconds(len(walkers), moves))
        walkers[0].confer(walkers)
        for chain in chains if self._adaptations else ():
            self._adaptations[chain].update()
        self._record(walkers, made, temperature, pressure)

    def play(self) -> None:
        """Run the config's search, and leave its outcome in `best` and in the ledger."""
        try:
            self._climate.fitted(self._program.config.search).run(self)
        except KeyboardInterrupt:
            self._ledger.cancel.set()
        except BaseException:
            self._ledger.cancel.set()
            raise
        finally:
            self._crew.close()
        self.best.collect(self._walkers.values())
        for walker in self._walkers.values():
            self._ledger.tallies += walker.loop.tallies

    def stopped(self) -> str | None:
        """What ends the whole run, if anything does."""
        if self._ledger.cancel.is_set():
            return "interrupted"
        if self._ledger.is_dismissed:
            return "on_step"
        now = self._ledger.progress
        now = attrs.evolve(now, seconds=self._ledger.seconds(), best_cost=self.best.rank.cost)
        return self._program.config.stop.reason(now, self._size, self.best.is_feasible)

    def _scheduled(self) -> tuple[float, float]:
        return self._climate.at(self.progress)

    def _walkers_of(self, chains: Sequence[Chain]) -> list[Walker]:
        """One chain on two threads at once would corrupt its solution."""
        if isinstance(chains, Chain) or not (
            chains and len(chains) == len(self._walkers.keys() & chains)
        ):
            raise PluginError(
                f"{label(self._program.config.search)}: a step needs a list of chains of this "
                "engine, each once"
            )
        return [self._walkers[chain] for chain in chains]

    def _record(
        self, walkers: Sequence[Walker], made: int, temperature: float, pressure: float
    ) -> None:
        before, improved = self._ledger.progress, self.best.collect(self._walkers.values())
        penalty, cost = min(walker.current for walker in walkers)
        step, total, seconds = before.step + 1, before.moves + made, self._ledger.seconds()
        self._ledger.record(
            Progress(
                step=step,
                spent=self._program.config.stop.spent(step, total, seconds, self._size),
                moves=total,
                seconds=seconds,
                temperature=temperature,
                pressure=pressure,
                cost=cost,
                penalty=penalty,
                feasible_share=sum(one.loop.feasible_moves for one in walkers) / max(made, 1),
                best_cost=self.best.rank.cost,
                best_penalty=self.best.rank.penalty,
                idle_steps=0 if improved else before.idle_steps + 1,
            )
        )
