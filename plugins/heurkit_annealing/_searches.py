"""Searches: one chain, or a population of them."""

import math

import attrs

from heurkit import Chain, Engine, Search, setting

_MAX_CHAINS = 48
# The population may grow until here, since a time budget's moves are not known at the start.
_SIZING_SHARE = 0.05


@attrs.frozen
class _Stepped(Search):
    moves_per_step: int | None = setting(
        None, "Moves of a chain in one step; a 200th of the budget if unset.", minimum=1
    )


@attrs.frozen
class Anneal(_Stepped):
    """One chain."""

    kind = "anneal"

    def run(self, engine: Engine) -> None:
        chain = engine.new_chain()
        while engine.running:
            engine.step([chain], self.moves_per_step)


@attrs.frozen
class Population(_Stepped):
    """Several chains on threads. The worst are culled as the budget is spent."""

    kind = "population"

    chains: int | None = setting(
        None, "How many start; fitted to the budget if unset.", minimum=1, maximum=1024
    )
    cull_from: float = setting(
        0.3, "The share of the budget at which culling begins.", minimum=0, below=1
    )
    cull_until: float = setting(
        0.9, "The share by which only a chain a core is left.", minimum=0, maximum=1
    )

    sweeps_per_chain: float = setting(
        120.0, "Without chains, one starts for so many moves an element.", above=0, later=True
    )
    least_moves: int = setting(
        0, "Nor does one start for fewer moves, since starting takes time.", minimum=0, later=True
    )
    return_from: float | None = setting(
        None,
        "From this share on, a chain with more penalty than the best solution returns to it.",
        minimum=0,
        maximum=1,
        later=True,
    )

    def run(self, engine: Engine) -> None:
        chains = [leader := engine.new_chain()]
        most, size = 1, max(1, len(chains[0].values))
        sweeps = max(self.sweeps_per_chain * engine.relative_chain_length, self.least_moves / size)
        while engine.running:
            spent = engine.progress.spent
            if spent <= _SIZING_SHARE:
                most = max(most, self.chains or _affordable_chains(engine, sweeps))
            wanted = self._wanted(most, min(most, engine.lanes), spent)
            while len(chains) < wanted and engine.running:
                chains.append(engine.new_chain())
            if len(chains) > wanted:
                chains = sorted(chains, key=lambda chain: chain.current)[:wanted]
            if self.return_from is not None and spent >= self.return_from:
                _return_to_best(chains, leader)
            engine.step(chains, self.moves_per_step)
            leader = min([leader, *chains], key=lambda chain: chain.best)

    def _wanted(self, most: int, lanes: int, spent: float) -> int:
        """The number of chains: from `most` down to `lanes` geometrically, in multiples of it."""
        if spent <= self.cull_from:
            return most
        if spent >= self.cull_until:
            return lanes
        share = (spent - self.cull_from) / (self.cull_until - self.cull_from)
        return min(most, lanes * round(math.pow(most / lanes, 1 - share)))


def value_of(score: tuple[float, float], pressure: float) -> float:
    """v = f + λP of a chain's `current` or `best`."""
    penalty, cost = score
    return cost + pressure * penalty


def _return_to_best(chains: list[Chain], leader: Chain) -> None:
    """Move the chains to the best solution, which a hot chain may have seen and none refined."""
    for chain in chains:
        if chain.current[0] > leader.best[0]:
            chain.load(leader.best_values)


def _affordable_chains(engine: Engine, sweeps_per_chain: float) -> int:
    chains = min(engine.sweeps / sweeps_per_chain, _MAX_CHAINS)
    return engine.lanes * max(1, round(chains / engine.lanes))
