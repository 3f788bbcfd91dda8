"""A checked kernel gives Python's answer, or an error with its line, however it is compiled."""

import collections
import heapq
import inspect
import math
import sys
import warnings

import attrs
import numba
import numpy as np
import pytest

import heurkit
import programs
from heurkit import State, Values, kernel
from heurkit._base.errors import explain
from heurkit._interfaces.component import prepared
from heurkit._jit.compiler import compile_method
from heurkit._jit.kernel import NotCompilableError, kernels_of
from toys import config

BOTH_WAYS = pytest.mark.parametrize("needs_numba", [False, True])
HUGE, TWO, MINUS_SEVEN = "self.uint64[12]", "int(self.int64[2])", "int(self.int64[8])"
MASK = "0xFFFFFFFFFFFFFFFF"
ANSWERS = {
    f"return {HUGE} % 10": 5,
    f"return {HUGE} >> 60": 15,
    f"return int({HUGE}) % 1000": 615,
    f"return {HUGE} * np.uint64(3) + 1": 2**64 - 2,
    f"return (int({HUGE}) * 6364136223846793005 + 1) & {MASK}": 2**64 - 6364136223846793004,
    f"return (2**62 * {TWO} * 5 + 3) % 2**32": 3,
    f"return {MINUS_SEVEN} >> 70": -1,
    f"return {TWO} ** {MINUS_SEVEN}": 1 / 128,
    f"self.whole = (int({HUGE}) * 3 + 1) & (2**63 - 1)\nreturn self.whole": 2**63 - 2,
    "return self.uint32[0] - 1": 2**32 - 1,
    "return self.uint8[12] + self.uint8[2]": 1,
    "return self.int8[12] * 2": -2,
    "return self.bool[1] + self.bool[2]": True,
    "return (self.int8[1] > 0) + (i == 0)": True,
    "x = 0\nfor y in self.uint8[12:14]:\n    x += y\nreturn x": 253,
    "x = 2**63 - 1\nif j:\n    x = 0.5\nreturn x - 1": 2**63 - 2,
    "return int(self.int64[9]) > 2.0**53": True,
}
ERRORS = {
    f"return 2**62 * {TWO}": "outgrown 64 bits; to wrap around, mask it",
    f"return {TWO} << 70": "outgrown 64 bits",
    f"return {TWO} ** 64": "outgrown 64 bits",
    "return int(self.float64[8])": "not finite.*; test it with math.isfinite",
    f"return math.sqrt({MINUS_SEVEN})": "math.sqrt is not defined for this number; test",
    f"self.out_uint8[0] = 150 * {TWO}": "does not fit np.uint8; .* widen the array",
    "return self.int32[1] & 0xFFFFFFFF": r"does not fit np.int32; .* write int\(x\)",
    f"self.whole = int({HUGE})": r"mask it with 2\*\*63 - 1",
    "return 1 // j": "division by zero; test",
    "self.out_int8.fill(128)": "does not fit np.int8",
    "self.whole = self.float64[5]": r"not np.float64; write int\(x\)",
    "return self.int8[16]": "index is out of bounds",
}
ERRORS_OF_NUMBA = {
    "return self.float64[self.bool[:3]].sum()": "a mask is not as long as the array",
    "self.out_float64[self.bool] = 1": "a mask is not as long as the array",
    "if j:\n    y = 1\nreturn y": "y is read before it is set; give it a value",
    f"return (self.uint8 + 150 * {TWO})[0]": "does not fit np.uint8",
    f"return np.array([150 * {TWO}], np.uint8)[0]": "does not fit np.uint8",
    f"return np.full(2, 150 * {TWO}, np.uint8)[0]": "does not fit np.uint8",
    "return self.float64[self.uint8][0]": "index is out of bounds",
    "return (1.0, 0.5)[j + 2]": "tuple index out of range",
    "return np.argmax(self.float64[:j])": "empty sequence",
    f"for y in range({MINUS_SEVEN}, 2**63 - 1): return y": "outgrown 64 bits",
}


def compiled(bodies, needs_numba, folder):
    state = programs.load(list(bodies), needs_numba, folder)
    run = programs.compile_run(state, print, needs_numba)
    return state, lambda body: run(state, list(bodies).index(body), 0, 0)


@BOTH_WAYS
def test_the_edges_of_arithmetic_have_python_s_answers(needs_numba, tmp_path):
    state, run = compiled(ANSWERS, needs_numba, tmp_path)
    with warnings.catch_warnings(action="ignore"):
        assert [state.run(case, 0, 0) for case in range(len(ANSWERS))] == list(ANSWERS.values())
    assert {body: run(body) for body in ANSWERS} == ANSWERS


@BOTH_WAYS
def test_an_error_names_the_line_and_what_to_write(needs_numba, tmp_path):
    errors = ERRORS | (ERRORS_OF_NUMBA if needs_numba else {})
    _, run = compiled(errors, needs_numba, tmp_path)
    (path,) = tmp_path.glob("*.py")
    lines = [line.strip() for line in path.read_text().splitlines()]
    for body, message in errors.items():
        with pytest.raises(Exception, match=message) as caught:
            run(body)
        assert f"({path}, line {lines.index(body.splitlines()[-1]) + 1})" in explain(caught.value)


@attrs.frozen
class Congruential(heurkit.Neighborhood):
    factor: int = 6364136223846793005

    @kernel
    def propose(self, solution, rng):
        solution.values[0] += rng.between(2, 9) * self.factor % 3


@attrs.frozen
class Rounding(Congruential):
    @kernel
    def propose(self, solution, rng):
        solution.values[0] += round(rng.between(2, 9)) * self.factor % 3


@pytest.mark.parametrize("cls", [Congruential, Rounding])
def test_a_run_raises_a_plugin_error_with_the_file_and_the_line(cls):
    line = inspect.getsourcelines(cls.propose)[1] + 2
    message = rf"'{cls.__name__}' failed: .*np.uint64.*\({__file__}, line {line}\)"
    with pytest.raises(heurkit.PluginError, match=message):
        heurkit.run(config(neighborhoods=[cls()]))


def test_a_field_that_overflows_uncompiled_says_what_to_write():
    with pytest.raises(OverflowError, match=r"field of Operands; mask it with 2\*\*63 - 1"):
        programs.Operands().whole = 2**63


class Pile(State):
    numbers: Values

    @kernel
    def total(self):
        return self.numbers.sum()

    @kernel
    def total_by_numba(self):
        return np.sum(self.numbers)


@pytest.mark.parametrize("name", kernels_of(Pile))
def test_a_sum_of_floats_is_numpy_s_to_the_last_bit(name):
    rng = np.random.default_rng(1)
    for size in (0, 7, 8, 127, 129, 1000, 4099):
        pile = Pile(numbers=rng.normal(size=size) * 10.0 ** rng.integers(-8, 8, size))
        assert compile_method(name, (pile,), print)(pile) == pile.numbers.sum()


@attrs.frozen
class Keyed(Congruential):
    def prepare(self, solution):
        return np.uint64(2**64 - 1)

    @kernel
    def mixed(self):
        return self.data % 1000, self.data + 2

    @kernel
    def assigns(self):
        self.factor = 1


def test_a_component_s_numbers_keep_their_types_and_cannot_be_assigned():
    keyed = prepared(Keyed(), {"neighborhood": (None,)})
    assert compile_method("mixed", (keyed,), print)(keyed) == (615, 1)
    with pytest.raises(NotCompilableError, match="cannot assign factor; keep it in a State"):
        compile_method("assigns", (keyed,), print)


Pair = collections.namedtuple("Pair", "whole byte")
PAIR, TABLE = Pair(3, np.uint8(200)), np.array([1, 250], np.uint8)


@numba.njit
def doubled(number):
    return 2 * number


@kernel(checked=False)
def widened(byte):
    return at_least_half(byte) + byte


@kernel
def at_least_half(number):
    return max(number, 0.5)


class Store(State):
    count: int
    bytes: Values
    order: Values
    reals: Values

    def __init__(self):
        self.count, self.bytes = 3, np.array([200, 100, 7], np.uint8)
        self.order, self.reals = np.array([2, 0, 1], np.int32), np.array([0.1, 0.7, -2.0])


class Idioms(Store):
    """What authors leave to numba. Each is still compiled, and keeps the types of its numbers."""

    @kernel
    def constants(self):
        return PAIR.byte + PAIR.byte, TABLE[1] + 10, Pair(self.count, self.bytes[0]).byte * 2

    @kernel
    def functions_of_numpy(self):
        room = np.zeros(self.count, np.uint8)
        room[1] = 200
        larger = np.maximum(self.bytes, 101)
        return room[1] * 2, larger[1] * 3, np.argmax(self.reals), self.reals[self.reals > 0].sum()

    @kernel
    def arrays(self):
        self.bytes[:] += 100
        return self.bytes[0], (self.reals // 0.1)[1], (self.order == -1).sum()

    @kernel
    def lists(self):
        taken, counts = [], [0] * self.count
        for item in self.order:
            taken.append(item)
        counts[0] += self.bytes[0]
        return taken.pop(0), 1 in taken, counts[0] + 100, sum(self.bytes), min(self.reals)

    @kernel
    def a_heap_and_a_set(self):
        heap, seen = [(0.0, 0)], set()
        for index, (real, item) in enumerate(zip(self.reals, self.order)):  # noqa: B905
            heapq.heappush(heap, (real, index))
            seen.add(item)
        return heapq.heappop(heap), 2 in seen

    @kernel
    def built_ins(self):
        best = None
        for real in (self.count, self.reals[0], 2.675):
            if best is None or real > best:
                best = real
        return best, round(2.675 * self.count / 3, 2), round(-2.5), math.gcd(self.count, 12)

    @kernel(checked=False)
    def unchecked_flags(self):
        return sum([float(self.count > 0), float(self.reals[0] < -1e9)])

    @kernel
    def other_code(self):
        return doubled(self.bytes[0]), widened(self.bytes[2])


@pytest.mark.parametrize("name", kernels_of(Idioms))
def test_what_needs_numba_has_python_s_answer(name):
    with warnings.catch_warnings(action="ignore"):
        wanted = getattr(Idioms(), name)()
    assert compile_method(name, (Idioms(),), print)(Idioms()) == wanted


class Unsure(Store):
    @kernel
    def catches(self):
        try:
            return sys.maxsize + self.count
        except Exception:
            return 0

    @kernel
    def cuts_in_place(self):
        self.order[:] += 0.5

    @kernel
    def has_two_types(self):
        return (self.order * max(1, self.reals[0]))[0]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("catches", "cannot use try; test for the case first"),
        ("cuts_in_place", "NumPy refuses this"),
        ("has_two_types", r"write int\(x\) or float\(x\)"),
    ],
)
def test_what_could_differ_is_left_to_python(name, message):
    with pytest.raises(NotCompilableError, match=f"{message}.*\n.*test_kernel_meaning.py, line"):
        compile_method(name, (Unsure(),), print)
