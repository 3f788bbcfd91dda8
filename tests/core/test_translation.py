"""Each kernel here is held against itself as plain Python."""

import copy
import importlib.util
import itertools
import math
import subprocess
import sys
import traceback

import numpy as np
import pytest

import heurkit
from heurkit import State, kernel
from heurkit._jit import compiler
from heurkit._jit.direct import unit
from heurkit._jit.direct.values import UnsupportedError
from heurkit._jit.kernel import NotCompilableError, kernels_of
from support import STOPS, write

LIMIT, PAIR, MASK = 3, (2, 0.5), 2**64 - 1


@kernel
def scaled(number, factor=2, shift=0):
    return number * factor + shift, number > shift


class Inner(State):
    count: int

    @kernel
    def tick(self):
        self.count += 1
        return self.count


class Memory(State):
    whole: int
    real: float
    flag: bool
    row: heurkit.Values
    small: heurkit.Values
    flags: heurkit.Values
    cube: heurkit.Values
    inner: Inner
    word: str
    nothing: None

    def __init__(self):
        self.row, self.small = np.array([1.5, -2.0, 4.0, 0.0]), np.array([7, -3, 100], np.int16)
        self.flags, self.cube = np.zeros(3, bool), np.arange(24, dtype=np.uint32).reshape(2, 3, 4)
        self.inner, self.word, self.nothing = Inner(), "near", None

    def contents(self):
        arrays = self.row, self.small, self.flags, self.cube
        return self.whole, self.real, self.flag, self.inner.count, [a.tolist() for a in arrays]


class Plain(Memory):
    @kernel
    def sums(self, a, b):
        return a + b, a - b, a * b, -a, a**2, abs(a), min(a, b, 1), max(a, b), 2.0**-3

    @kernel
    def quotient(self, a, b):
        return a / b

    @kernel
    def whole_division(self, a, b):
        return int(a) // int(b), int(a) % int(b)

    @kernel
    def bits(self, a, b):
        a, b = int(a), int(b)
        return a & b, a | b, a ^ b, ~a, a << 3, a >> 1, (a > 0) & (b > 0), (a > 0) + (b > 0)

    @kernel
    def unsigned(self, a, b):
        return float(((MASK * MASK) & MASK ^ MASK) >> abs(int(a)))

    @kernel
    def orders(self, a, b):
        return a < b, a <= b, a == b, a != b, -1 < a <= b, a in (b, 2), a not in PAIR, not a

    @kernel
    def not_a_number(self, a, b):
        x = math.inf * a
        tests = math.isnan(x), math.isinf(x), math.isfinite(x), x != x, x >= b, bool(x)
        return tests, min(b, x), max(b, x)

    @kernel
    def functions(self, a, b):
        x = abs(a) + 1
        rounded = math.floor(a), math.ceil(b)
        return rounded, math.sqrt(x), math.log(x), math.exp(b), math.cos(a), x**0.5, math.pow(x, b)

    @kernel
    def short_circuits(self, a, b):
        first = a and self.inner.tick()
        second = a > b or self.inner.tick() > 1 or b
        return first, second, a < self.inner.tick() < self.inner.tick(), a if b else 0.5

    @kernel
    def what_is_settled(self, a, b):
        if self.word == "far" or self.nothing:
            return self.nothing.missing
        return a if self.nothing is None and self.word != "far" else b

    @kernel
    def a_variable_changes_its_kind(self, a, b):
        x, total, steps = int(a), 0, 0
        y = self.row[x // 4]
        x = x / 2
        while steps < LIMIT:
            total, y = y + total, total
            steps += 1
        return x, y, total

    @kernel
    def ranges(self, a, b):
        a, b, seen = int(a), int(b), 0
        for i in range(a, b):
            seen = 3 * seen + i
        for i in range(a, b, 3):
            seen = 5 * seen + i
        for i in range(a, b, -2):
            for j in range(i):
                seen += j
            i = 100
        return seen

    @kernel
    def jumps(self, a, b):
        found = -1
        for index, value in enumerate(self.row):
            if value < a:
                continue
            while True:
                self.whole += 1
                if self.whole % 3 == 0:
                    break
            if value == b:
                return 0.5
            found = index
        return found

    @kernel
    def tuples(self, a, b):
        a, b = b, a
        for number, (first, second) in enumerate(((a, 1), (2, b))):
            self.real = 2 * self.real + number * first - second
        (x, is_above), pair = scaled(a, shift=b), PAIR
        return x, is_above, pair[-1], len(pair), scaled(b, 3)[0]

    @kernel
    def indexes(self, a, b):
        self.row[int(a)] += self.small[int(b)]
        return self.cube[-1, int(b), int(a)], self.cube[0][1][int(a)], self.cube.shape

    @kernel
    def slices(self, a, b):
        a, b = int(a), int(b)
        self.row[a:][:b].fill(9)
        for plane in self.cube[a:]:
            self.whole += int(plane[1, a:b].sum()) + len(plane[:b])
        return self.row[:b].sum(), self.row.max(), self.small.min()

    @kernel
    def copies(self, a, b):
        a, b = int(a), int(b)
        self.row[a:] = b
        self.cube[0, 0] = self.cube[1, 2]
        self.small[:2] = self.small[1:]
        if len(self.row[:a]) == len(self.row[b:]) or len(self.row[b:]) == 1:
            self.cube[1, 1, :a] = self.cube[1, 1, b:]

    @kernel
    def unpacks(self, a, b):
        upper, lower = self.cube
        for first, second, third, last in lower[int(a) : int(b)]:
            self.whole += int(first) * int(second) - int(third) * int(last)
        self.small[1], self.small[0] = self.small[:2]
        return upper[1, 1]

    @kernel
    def stores(self, a, b):
        self.flag = self.flags[1] = a > b
        self.small[0], self.row[0], self.real = int(a), int(b), a
        self.flags[2] |= self.flag
        return self.flags[2], self.small[0]

    @kernel
    def errors(self, a, b):
        self.whole = 1
        if a > b:
            raise KeyError("too large")
        self.whole = 2


class Mixed(Memory):
    """Each of the first three calls a kernel that only numba can compile."""

    @kernel
    def numbers_pass(self, a, b):
        count, is_above, real = self.sorted_cell(self.cube[1], (a, a > b), b, self.word)
        return count + 1, not is_above, real / 2

    @kernel
    def an_array_comes_back(self, a, b):
        return self.doubled(self.row[1:])[int(a)]

    @kernel
    def errors_come_back(self, a, b):
        self.refuse(int(a))
        return b

    @kernel
    def arrays_that_overlap(self, a, b):
        self.row[1:] += self.row[:-1]
        self.row[:] *= self.row[::-1]
        np.subtract(self.row[:-1], b, self.row[1:])
        square = self.cube[0, :3, :3]
        square += square.T
        self.row[1:] = self.row[-2::-1]
        return a

    @kernel
    def a_circle(self, a, b):
        return triangle(abs(int(a)))

    @kernel
    def a_variable_that_may_be_unset(self, a, b):
        for index in range(2):
            last = index * a
        return last


@kernel
def triangle(number):
    if number == 0:
        return 0
    return number + triangle(number - 1)


class Guests(Mixed):
    @kernel
    def sorted_cell(self, plane, pair, b, word):
        self.inner.tick()
        return np.int32(plane.T[3, 1] - 99.0), pair[1], np.sort(self.row)[1] + pair[0] * b

    @kernel
    def doubled(self, row):
        return 2 * row

    @kernel
    def refuse(self, number):
        if np.zeros(2)[0] < number:
            raise ValueError("too large:", number)


@pytest.fixture
def handed_to_numba(monkeypatch):
    handed, numba = [], compiler._numba
    monkeypatch.setattr(compiler, "_numba", lambda: handed.append(1) or numba())
    return handed


def outcome(function, state, *arguments):
    try:
        result = function(state, *arguments)
    except Exception as error:
        result = type(error), error.args if isinstance(error, KeyError | ValueError) else None
    return result, state.contents()


def hold_against_python(cls, name, numbers):
    for a, b in itertools.product(numbers, repeat=2):
        compiled = compiler.compile_method(name, (cls(), a, b), lambda piece: None)
        np.testing.assert_equal(*(outcome(f, cls(), a, b) for f in (compiled, getattr(cls, name))))


@pytest.mark.parametrize("name", kernels_of(Plain))
def test_a_translated_kernel_does_what_python_does(name, handed_to_numba):
    hold_against_python(Plain, name, [-7, -4, -1, 0, 1, 2, 4, 7, -2.5, 0.0, 0.5, 4.0])
    assert not handed_to_numba


@pytest.mark.parametrize("name", kernels_of(Mixed))
def test_so_does_one_that_needs_numba(name, handed_to_numba):
    hold_against_python(Guests, name, [-4, 0, 2, 3])
    assert handed_to_numba


def test_an_error_has_the_traceback_that_python_gives_it():
    def lines(function):
        with pytest.raises(IndexError) as caught:
            function(Nested(), 1, 9)
        frames = traceback.extract_tb(caught.tb)
        return [(one.name, one.lineno) for one in frames[1:] if one.filename == __file__]

    compiled = compiler.compile_method("twice", (Nested(), 1, 9), print)
    assert lines(compiled) == lines(Nested.twice)
    assert len(lines(compiled)) == 2


class Nested(Plain):
    @kernel
    def twice(self, a, b):
        self.indexes(a, a)
        self.indexes(a, b)


class Unchecked(State):
    @kernel(checked=False)
    def divide(self, a, b):
        return a // b, a % b


@pytest.mark.parametrize(("a", "b", "answer"), [(5, 0, (0, 0)), (-(2**63), -1, (-(2**63), 0))])
def test_no_division_stops_the_process(a, b, answer):
    assert (
        compiler.compile_method("divide", (Unchecked(), a, b), print)(Unchecked(), a, b) == answer
    )


class Overrun(Memory):
    @kernel(checked=False)
    def copy(self, count):
        self.row[:2] = self.row[:count]

    @kernel(checked=False)
    def unpack(self, count):
        self.real, self.row[0] = self.row[:count]


class Misfit(Memory):
    @kernel(checked=False)
    def add(self, case):
        if case == 0:
            self.row[:] += self.row[:2]
        elif case == 1:
            self.cube[0, 0] += self.cube[1]
        elif case == 2:
            np.add(self.row, self.row, self.row[:2])
        else:
            self.cube[0] += self.cube[1, :1]
            self.cube[1] += self.cube[0, 2]


def test_arithmetic_into_an_array_broadcasts_or_is_refused_as_in_numpy():
    add = compiler.compile_method("add", (Misfit(), 0), print)
    for case in range(3):
        with pytest.raises(ValueError, match="does not fit the shape"):
            add(Misfit(), case)
    np.testing.assert_equal(outcome(add, Misfit(), 3), outcome(Misfit.add, Misfit(), 3))


@pytest.mark.parametrize("name", kernels_of(Overrun))
def test_an_array_of_another_length_is_refused_even_unchecked(name):
    state = Overrun()
    with pytest.raises(ValueError, match="another length"):
        compiler.compile_method(name, (state, 3), print)(state, 3)


def test_a_read_only_array_is_not_written():
    state = Plain()
    state.row.flags.writeable = False
    with pytest.raises(NotCompilableError, match=r"self.row\[0\]"):
        compiler.compile_method("stores", (state, 1, 2), print)


MODULE = """
    import heurkit
    STEP = 1
    class Counter(heurkit.State):
        @heurkit.kernel
        def next(self, number):
            return number + STEP * {}
"""


def counter_from(path):
    specification = importlib.util.spec_from_file_location("counter", path.resolve())
    specification.loader.exec_module(module := importlib.util.module_from_spec(specification))
    state = module.Counter()
    return module, lambda: compiler.compile_method("next", (state, 0), print)(state, 100)


def test_a_constant_that_has_changed_is_read_again():
    module, count = counter_from(write("counter.py", MODULE.format(2)))
    assert count() == 102
    module.STEP = 4
    assert count() == 108


def test_the_code_that_was_imported_runs_though_its_file_has_changed():
    _, count = counter_from(write("counter.py", MODULE.format(3)))
    write("counter.py", MODULE.format(5))
    assert count() == 103


SETTINGS = {
    "tour": {},
    "soft": {"problem.windows": "soft", "search.strict_share": 0},
    "fleet": {"problem.vehicles": 2, "problem.objective": "duration"},
}
LUNCH = {"problem.breaks": [{"window": "11:30-13:00", "duration": 45}]}
PRECEDENCE = {"constraints": [{"kind": "precedence", "pairs": [["Bakery", "Florist"]]}]}


def test_the_recipes_do_not_import_numba():
    code = "import sys, heurkit\n"
    code += f"for own in {list(SETTINGS.values())}:\n"
    code += f"    heurkit.solve({str(STOPS)!r}, moves=10, settings=own)\n"
    code += f"heurkit.solve({str(STOPS)!r}, moves=10, settings={PRECEDENCE | LUNCH})\n"
    regret = {"neighborhoods": [{"kind": "worst-regret"}]}
    code += f"heurkit.solve({str(STOPS)!r}, moves=10, settings={regret})\n"
    code += "print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("name", ["tour", "fleet"])
def test_numba_alone_takes_the_same_course(name, monkeypatch, handed_to_numba):
    """A plugin's kernel may need numba, which must then compile all that the kernel calls."""

    def course():
        result = heurkit.solve(STOPS, moves=20_000, settings=SETTINGS[name])
        return result.neighborhoods, [step["cost"] for step in result.trace]

    def refuse(code):
        raise UnsupportedError

    translated = course()
    monkeypatch.setattr(compiler, "_programs", {})
    monkeypatch.setattr(unit, "definition_of", refuse)
    assert course() == translated
    assert handed_to_numba


class Scaler(State):
    factor: int

    @kernel
    def scaled(self, x):
        return self.factor * x


class Scalers(State):
    states: heurkit.StateList

    @kernel
    def total(self, x):
        total = 0
        for index in range(self.states.count()):
            total += self.states.at(index).scaled(x)
        return total

    @kernel
    def total_by_numba(self, x):
        return sum([self.total(x), self.states.at(0).factor])


def test_a_list_of_states_has_one_machine_code_for_any_length(handed_to_numba):
    def scalers(*factors):
        return Scalers(states=heurkit.StateList(Scaler(), (Scaler(factor=n) for n in factors)))

    total = compiler.compile_method("total", (scalers(), 0), print)
    assert [total(scalers(*factors), 10) for factors in ((), (2,), (2, 3, 4))] == [0, 20, 90]
    assert not handed_to_numba
    by_numba = compiler.compile_method("total_by_numba", (scalers(), 0), print)
    assert by_numba(copy.deepcopy(scalers(2, 3)), 10) == 52
    with pytest.raises(TypeError, match="the type of its example"):
        heurkit.StateList(Scaler(), [scalers()])
