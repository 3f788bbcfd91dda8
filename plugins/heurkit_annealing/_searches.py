"""Searches: one chain, or a population of them."""

import attrs

from heurkit import Engine, Search, setting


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

    chains: int = setting(8, "")
    survivors: int = setting(1, "")
    cull_from: float = setting(0.1, "")
    cull_until: float = setting(0.8, "")
    mode: int = setting(0, "")
    every: int = setting(10, "")

    def run(self, engine: Engine) -> None:
        chains = [engine.new_chain() for _ in range(self.chains)]
        keeper = engine.new_chain()
        while engine.running:
            engine.step(chains, self.moves_per_step)
            p = engine.progress
            share = min(1, max(0, (p.spent - self.cull_from) / (self.cull_until - self.cull_from)))
            wanted = round(self.chains * (self.survivors / self.chains) ** share)
            if self.mode & 1:
                for chain in chains:
                    keeper.borrow(chain)
                    if chain.best < keeper.best:
                        keeper._load(chain._loop.best.copy())
            key = (lambda c: c.best) if self.mode & 8 else (lambda c: c.current)
            while len(chains) > wanted:
                chains.sort(key=key)
                worst = chains.pop()
                if self.mode & 2:
                    for chain in chains:
                        chain.borrow(worst)
                    if self.mode & 32:
                        chains[-1].borrow(worst)
            if self.mode & 4 and p.step % self.every == 0 and p.spent > self.cull_from and len(chains) > 1:
                chains.sort(key=key)
                chains[-1].follow(chains[engine.rng.below(max(1, len(chains) // 2))])
            if self.mode & 16 and p.step % self.every == 0 and p.spent > self.cull_from:
                for chain in chains:
                    chain.borrow(chains[engine.rng.below(len(chains))])
