import numpy as np

import heurkit
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import Permutation, RuinRecreate
from heurkit_permutation._archive import ArchiveBuffer, flush_buffers


def test_the_archive_is_spread_evenly_over_all_chains_and_steps():
    tour = Permutation(np.arange(4))
    buffers = [ArchiveBuffer(tour) for _ in range(3)]
    for step in range(100):
        for chain, buffer in enumerate(buffers):
            tour.following[:2] = step, chain
            for _ in range(70):
                buffer.observe(tour)
        flush_buffers(buffers)
    archive = buffers[2].archive
    steps, chains = archive.following[: archive.count, :2].T
    assert 512 <= archive.count <= 1024
    for counts in (np.bincount(steps // 20), np.bincount(chains)):
        assert counts.max() < 1.3 * counts.min()


def test_ruins_grow_only_while_they_are_rebuilt():
    def reach(temperature):
        seen = []

        class Watched(RuinRecreate):
            def between_steps(self, copies):
                seen.append(self.data.reach)

        config = {
            "problem": MtwTsp.from_arrays(travel=np.random.default_rng(1).random((150, 150))),
            "neighborhoods": [Watched(max_removed=50, success=0.4)],
            "temperature": {"kind": "constant", "start": temperature},
            "pressure": {"kind": "constant", "cap": 1e9},
            "search": {"kind": "anneal"},
        }
        heurkit.run(config, moves=3000)
        return seen[-1]

    assert reach(0) < 10 < 49 < reach(1000)
