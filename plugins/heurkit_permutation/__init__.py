"""The permutation encoding, and neighborhoods for any problem that uses it."""

import heurkit
from heurkit_permutation._block_moves import OrOpt, Swap, TwoOpt
from heurkit_permutation._interfaces import PermutationNeighborhood, PermutationProblem
from heurkit_permutation._permutation import Permutation
from heurkit_permutation._recombine import Recombine
from heurkit_permutation._ruin_recreate import RuinRecreate

__all__ = [
    "OrOpt",
    "Permutation",
    "PermutationNeighborhood",
    "PermutationProblem",
    "Recombine",
    "RuinRecreate",
    "Swap",
    "TwoOpt",
]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [TwoOpt, OrOpt, Swap, RuinRecreate, Recombine]
