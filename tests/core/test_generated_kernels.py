"""Generated kernels give Python's answer or an error. `programs.py` runs many more of them."""

import random
import re
from pathlib import Path

import pytest

import programs
from heurkit._jit.by_numba import supported
from heurkit._jit.direct import integers

RANDOM = random.Random(29)
SYSTEMATIC = list(programs.systematic())
BATCHES = {
    # The programs, whether they go to numba, and the share of them that may be refused.
    # A pair of types has 30 operators in a row, so each pair and each operator comes often.
    "each operator and type": (SYSTEMATIC[::7], False, 0.01),
    "random": ([programs.random_body(RANDOM) for _ in range(100)], False, 0.1),
    "stores of a number with two types": (
        [(f"{place} = 0.5 if i % 2 else j", 0) for place in programs.PLACES],
        False,
        0,
    ),
    "the sign of zero": ([("return max(self.float32[i], 0)", 0)], False, 0),
    "the sign of zero by numba": ([("return max(float(self.float32[i]), 0)", 0)], True, 0),
    "hypot": ([("return math.hypot(self.float64[i], self.float64[j])", programs.NEAR)], False, 0),
    "operators by numba": (RANDOM.sample(list(programs.systematic(True)), 40), True, 0.05),
    "random by numba": ([programs.random_body(RANDOM) for _ in range(10)], True, 0.1),
    "arrays by numba": (RANDOM.sample(list(programs.of_arrays()), 12), True, 0.25),
}
WHERE_NUMBA_DIFFERS = [
    "s.order[s.order] = np.arange(4)",
    "s.mask[s.mask[::-1]] = False",
    "s.table.flat[5] = s.half",
    "return np.bincount(s.longs)",
    "return np.iinfo(np.uint8).max + s.bytes[0]",
    "a = {k: 0.5 for k in s.order}",
    "a = {1: 1, 2: 2}; [a.pop(k) for k in a];",
]


@pytest.mark.parametrize("name", BATCHES)
def test_no_generated_kernel_differs_in_silence(name):
    bodies, needs_numba, refused = BATCHES[name]
    verdicts, faults = programs.hold_against_python(bodies, needs_numba)
    assert faults == {}
    assert verdicts["answer"] > 3 * verdicts["limit"]
    assert verdicts["refused"] <= refused * len(bodies)


@pytest.mark.parametrize("text", WHERE_NUMBA_DIFFERS)
def test_an_idiom_compiles_and_means_what_it_means_in_python(text):
    (idiom,) = [one for one in programs.idioms() if f"\n{text}" in one[0]]
    verdicts, faults = programs.hold_against_python([idiom], True, 1, programs.Idiomatic)
    assert faults == {}
    assert verdicts["answer"] + verdicts["error"] == programs.SIZE


def test_a_mask_hides_no_overflow_that_has_spoiled_the_lowest_bits():
    bodies = [one for one in programs.of_overflows() if "6364136223846793005" in one[0]]
    verdicts, faults = programs.hold_against_python(bodies)
    assert faults == {}
    assert verdicts["answer"] > 0 == verdicts["refused"]


def test_numpys_functions_give_numpys_answers():
    bodies = random.Random(29).sample(list(programs.of_functions()), 6)
    verdicts, faults = programs.hold_against_python(bodies, True, 1)
    assert faults == {}
    assert verdicts["refused"] <= 1


@pytest.mark.parametrize(
    "body",
    [
        "np.median(self.float64)",
        "np.fmod(self.int8, 2)",
        "list(map(lambda x: x * 2, self.uint8))",
    ],
)
def test_what_numba_gets_wrong_is_not_compiled(body):
    assert programs.hold_against_python([(f"return {body}", 0)], True) == ({"refused": 1}, {})


def test_the_manual_lists_the_supported_functions():
    manual = (Path(__file__).parents[2] / "docs" / "kernels.md").read_text()
    table = manual.split("### NumPy's functions")[1].split("\n## ")[0]
    cells = [row.split("|")[2] for row in table.splitlines() if row.startswith("| ")]
    assert set(re.findall(r"`(\w+)`", "".join(cells))) == {*supported.DTYPE_KINDS, "clip"}


def test_a_fault_in_the_translator_is_found(monkeypatch):
    monkeypatch.setattr(integers, "with_overflow", lambda frame, value, has_overflowed: value)
    body = "return int(self.int64[i]) * int(self.int64[j])"
    assert body in programs.hold_against_python([(body, 0)])[1]
