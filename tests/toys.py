"""A problem that compiles in a moment, for tests of the core."""

import attrs
import numpy as np

import heurkit


@attrs.frozen
class Line(heurkit.Problem):
    """Cost is a whole number x, and the penalty is how far it is below `least`."""

    first: int = 20
    least: int = 0

    def start(self, rng):
        return np.array([self.first])

    @heurkit.kernel
    def score(self, values):
        return float(values[0]), float(max(0, self.least - values[0]))


@attrs.frozen
class Step(heurkit.Neighborhood):
    """Add `size` to x, or with probability `down` take it away."""

    size: int = 1
    down: float = 0.5

    @heurkit.kernel
    def propose(self, solution, rng):
        solution.values[0] += -self.size if rng.chance(self.down) else self.size


@attrs.frozen
class AtLeast(heurkit.Constraint):
    """A penalty for x below `least`, and a fee for an odd x."""

    least: int = 0
    fee: float = 0.0
    scale: float = 1.0

    @heurkit.kernel
    def score(self, solution):
        x = solution.values[0]
        return self.fee * (x % 2), self.scale * max(0, self.least - x)


def config(**tables):
    return {
        "problem": Line(),
        "neighborhoods": [Step()],
        "temperature": {"kind": "constant", "start": 1.0},
        "pressure": {"kind": "constant", "cap": 5.0},
        "stop": {"moves": 2000},
        **tables,
    }


SOURCE = """
import os, time
import attrs, numpy as np, heurkit

@heurkit.kernel
def height(x):
    return abs(x - 7.0) + FLOOR

FLOOR = 0.0

@attrs.frozen
class Valley(heurkit.Problem):
    kind = "valley"
    def start(self, rng):
        return np.array([rng.between(20, 40)])
    @heurkit.kernel
    def score(self, values):
        return height(values[0]), 0.0

@attrs.frozen
class Hop(heurkit.Neighborhood):
    kind = "hop"
    size: int = 2
    @heurkit.kernel
    def propose(self, solution, rng):
        solution.values[0] += rng.between(-self.size, self.size)

@attrs.frozen
class Moody(heurkit.Search):
    '''Crashes on seed 2 while the file named by CRASH exists.

    While the folder `tickets` exists, each run waits until it can take a file from it.
    '''
    kind = "moody"
    tickets: str = ""
    def run(self, engine):
        while os.path.exists(self.tickets):
            try:
                os.remove(os.path.join(self.tickets, os.listdir(self.tickets)[0]))
                break
            except (IndexError, OSError):
                time.sleep(0.01)
        if os.path.exists(os.environ.get("CRASH", "")) and engine._program.config.seed == 2:
            os.abort()
        chain = engine.new_chain()
        while engine.running:
            engine.step([chain])
            open(os.environ.get("STARTED", os.devnull), "w").close()

@heurkit.hookimpl
def heurkit_components():
    return [Valley, Hop, Moody]
"""

VALLEY = """
[problem]
kind = "valley"
[[neighborhoods]]
kind = "hop"
[stop]
moves = 3000
"""
