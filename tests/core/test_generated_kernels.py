"""Generated kernels give Python's answer or an error. `programs.py` runs many more of them."""

import random

import pytest

import programs
from heurkit._jit.direct import integers

RANDOM = random.Random(29)
SYSTEMATIC = list(programs.systematic())
BATCHES = {
    # A pair of types has 30 operators in a row, so each pair and each operator comes often.
    "each operator and type": (SYSTEMATIC[::7], False),
    "random": ([programs.random_body(RANDOM) for _ in range(100)], False),
    "operators by numba": (RANDOM.sample(list(programs.systematic(True)), 40), True),
    "random by numba": ([programs.random_body(RANDOM) for _ in range(10)], True),
    "arrays by numba": (RANDOM.sample(list(programs.of_arrays()), 12), True),
}


@pytest.mark.parametrize("name", BATCHES)
def test_no_generated_kernel_differs_in_silence(name):
    bodies, needs_numba = BATCHES[name]
    verdicts, faults = programs.hold_against_python(bodies, needs_numba)
    assert faults == {}
    assert verdicts["answer"] > 3 * verdicts["limit"]
    assert verdicts["refused"] <= len(bodies) / 4


def test_a_fault_in_the_translator_is_found(monkeypatch):
    monkeypatch.setattr(integers, "with_overflow", lambda frame, value, has_overflowed: value)
    body = "return int(self.int64[i]) * int(self.int64[j])"
    assert body in programs.hold_against_python([(body, 0)])[1]
