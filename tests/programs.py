"""Generates kernels, and holds each against itself as plain Python.

Run as `python tests/programs.py SEED COUNT` for every operator and built-in on every type pair, and
then for COUNT random programs. A tenth as many of each kind go to numba, at the most.
"""

import collections
import contextlib
import importlib.util
import itertools
import math
import random
import sys
import tempfile
import textwrap
import traceback
import warnings
from pathlib import Path
from unittest import mock

import numpy as np

import heurkit
from heurkit._base.errors import KernelError, explain
from heurkit._jit import compiler
from heurkit._jit.by_numba import supported
from heurkit._jit.kernel import NotCompilableError
from heurkit._jit.state import Unsigned

WHOLES = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
DTYPES = ["bool", *WHOLES, "float32", "float64"]
TYPES = [f"self.{{}}{dtype}[{{}}]" for dtype in DTYPES]
TYPES += ["bool(self.{}bool[{}])", "int(self.{}int64[{}])", "int(self.{}uint64[{}])"]
TYPES += ["float(self.{}float64[{}])"]
CONSTANTS = ["0", "1", "2", "-1", "-3", "7", "255", "True", "0.5", "-2.0", "2**53 + 1", "2**63 - 1"]
CONSTANTS += ["0xFFFFFFFF", "2**64 - 1", "6364136223846793005", "2**32", "math.inf", "KEY", "BYTE"]
EXACT = ["+", "-", "*", "/", "//", "%", "&", "|", "^", ">>", "<", "<=", "==", "!=", ">", ">="]
EXACT = [f"({{}} {symbol} {{}})" for symbol in (*EXACT, "and", "or")]
EXACT += ["min({}, {})", "max({}, {})", "divmod({}, {})[1]", "({} in (3, {} + 0))"]
GROWING = ["({} ** {})", "({} << {})", "pow({}, {})"]
"""Their right operands are small, or Python would never finish."""
ROUNDED = [f"math.{name}({{}}, {{}})" for name in ("pow", "atan2", "hypot", "copysign", "fmod")]
UNARY = ["(-{})", "(+{})", "(~{})", "(not {})", "abs({})", "int({})", "float({})", "bool({})"]
UNARY += [f"math.{name}({{}})" for name in ("floor", "ceil", "isnan", "isinf", "isfinite", "sqrt")]
UNARY += [f"np.{dtype}({{}})" for dtype in DTYPES]
SHARED = ["exp", "log", "log2", "log10", "sin", "cos", "sqrt"]
OF_MATH = ["tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "fabs"]
OF_MATH += ["log1p", "expm1", "exp2", "erf", "erfc", "gamma", "lgamma", *SHARED]
CURVES = [f"np.{name}({{}})" for name in SHARED] + [f"math.{name}({{}})" for name in OF_MATH]
OF_NUMBA = ["round({})", "round({}, 2)", "math.trunc({})", "math.degrees({})", "math.radians({})"]
OF_NUMBA += ["math.gcd({}, 12)", "np.abs({})", "np.floor({})", "np.maximum({}, 3)"]
CALLS = {
    name: form.replace("@", name)
    for names, form in {
        "allclose append array_equal dot intersect1d isclose isin outer": "np.@({a}, {b})",
        "setdiff1d union1d": "np.@({a}, {b})",
        "column_stack concatenate hstack stack vstack": "np.@(({a}, {b}))",
        "delete repeat roll take": "np.@({a}, j)",
        "arange": "np.@({small}[i], {small}[j])",
        "linspace": "np.@({small}[i], 200)",
        "array": "np.@((self.{t}[i], self.{t}[j]))",
        "bincount": "np.@({small}[i:])",
        "argsort": "{a}[np.@({a})]",
        "argpartition": "{a}[np.@({a}, 0)[0]]",
        "partition": "np.@({a}, 0)[0]",
        "searchsorted": "np.@(np.sort({a}), {b})",
        "where": "np.@(self.bool[:4], {a}, {b})",
        "interp": "np.@({a}, np.array([0.0, 9.0]), np.array([1.0, 5.0]))",
        "norm": "np.linalg.@({small}[i:])",
        "std var": "np.@({small}[i:])",
        "around round": "np.@({small} / 7, j)",
        "empty ones zeros eye": "np.@(j, dtype=np.{t}).shape",
        "empty_like": "np.@({a}).shape",
        "full": "np.@(2, self.int64[j], np.{t})",
        "full_like": "np.@({a}, self.int64[j])",
        "fill": "self.out_{t}.@(self.int64[j])",
        "fill_diagonal": "np.@(self.out_{t}.reshape(1, 1), self.{t}[i])",
        "astype": "{small}.@(np.float32)",
        "view": "{a}.@(np.uint8)",
        "flatten": "{a}.@()",
        "item": "{a}[:1].@()",
        "reshape": "{a}.@(2, -1)",
        "iinfo finfo": "np.@(np.{t}).max",
        "ndenumerate": "[x for _, x in np.@({a})]",
        "ndindex": "[x for x in np.@(i, 2)]",
    }.items()
    for name in names.split()
}
"""How a function is called, unless it just takes an array, or one for each input of a ufunc."""
PLACES = [f"self.out_{dtype}[0]" for dtype in DTYPES]
PLACES += ["self.whole", "self.unsigned", "self.real", "self.flag"]
SIZE = 16
NEAR = 1e-6
"""Where the last digits, or the sign of a zero, are a library's own. `float32` needs this much."""


def edges(dtype):
    if dtype == "bool":
        return [False, True, True] * 5 + [False]
    if dtype.startswith("float"):
        sizes = [2.0**53, 2.0**63, -(2.0**63), 2.0**64, float(np.finfo(dtype).max)]
        return [0.0, -0.0, 1.0, -7.0, 0.1, 2.5, -0.5, 255.5, math.inf, -math.inf, math.nan, *sizes]
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    wanted = [0, 1, 2, 3, 7, 64, 70, -1, -7, 2**53 + 1, low, low + 1, high, high - 1, high // 2 + 1]
    return [number if low <= number <= high else number % 251 for number in (*wanted, high // 3)]


def small(dtype):
    wanted = [0, 1, 2, 3, 5, 7, 8, 15, 31, 32, 62, 63, 64, 70, -1, -7]
    return np.array(wanted if dtype[0] in "if" else np.abs(wanted)).astype(dtype)


class Operands(heurkit.State):
    __annotations__ = {"whole": int, "unsigned": Unsigned, "real": float, "flag": bool} | {
        f"{prefix}{dtype}": np.ndarray for prefix in ("", "small_", "out_") for dtype in DTYPES
    }

    def __init__(self):
        for dtype in DTYPES:
            setattr(self, dtype, np.array(edges(dtype), dtype))
            setattr(self, f"small_{dtype}", small(dtype))
            setattr(self, f"out_{dtype}", np.zeros(1, dtype))
        self.outs = [getattr(self, f"out_{dtype}") for dtype in DTYPES]

    def take_stored(self):
        stored = (self.whole, self.unsigned, self.real, self.flag, *map(np.ndarray.item, self.outs))
        self.whole = self.unsigned = self.real = self.flag = 0
        for out in self.outs:
            out[0] = 0
        return stored


class Idiomatic(heurkit.State):
    count: int
    half: float
    order: np.ndarray
    bytes: np.ndarray
    keys: np.ndarray
    longs: np.ndarray
    reals: np.ndarray
    gaps: np.ndarray
    mask: np.ndarray
    table: np.ndarray

    def __init__(self):
        self.count, self.half = 3, 0.5
        for name, array in self.arrays().items():
            setattr(self, name, array)

    @staticmethod
    def arrays():
        return {
            "order": np.array([2, 0, 3, 1], np.int32),
            "bytes": np.array([200, 100, 7, 255], np.uint8),
            "keys": np.array([2**64 - 1, 2**63 + 1, 5, 2**53 + 1], np.uint64),
            "longs": np.array([-1, 2**63 - 1, -(2**63), 2**62 + 1]),
            "reals": np.array([0.1, 2.5, -7.25, 300.0]),
            "gaps": np.array([1.0, math.nan, -math.inf, math.nan]),
            "mask": np.array([True, False, True, True]),
            "table": np.arange(12, dtype=np.int32).reshape(3, 4),
        }

    def take_stored(self):
        stored = [getattr(self, name).copy() for name in self.arrays()]
        for name, array in self.arrays().items():
            getattr(self, name)[...] = array
        return stored


def idioms():
    lines = Path(__file__).with_name("idioms.txt").read_text().splitlines()
    return [(f"s = self\n{line}", NEAR) for line in lines if not line.startswith("#")]


def systematic(needs_numba=False):
    """Each operator and function on each type, or pair of types, as a body with its tolerance."""
    for one in TYPES:
        left = one.format("", "i")
        for form in UNARY + (OF_NUMBA if needs_numba else ["({} / 2**64)"]):
            yield f"return {form.format(left)}", 0
        yield from ((f"return {form.format(left)}", NEAR) for form in CURVES)
        for stored in (left, f"{left} if j else 0.5", f"{left} if j else 2"):
            yield from ((f"{place} = {stored}", 0) for place in PLACES)
        yield f"return self.float64[{left}]", 0
        yield f"return len(self.float64[{left}:])", 0
        yield f"for k in range({left}, -9, -2**62):\n    self.whole += 1", 0
        for other in TYPES:
            right, count = other.format("", "j"), other.format("small_", "j")
            yield from ((f"return {form.format(left, right)}", 0) for form in EXACT)
            yield from ((f"return {form.format(left, right)}", NEAR) for form in ROUNDED)
            yield from ((f"return {form.format(left, count)}", NEAR) for form in GROWING)
    for dtype in DTYPES:
        for method in ("sum", "min", "max"):
            if (dtype, method) != ("float32", "sum"):
                yield f"return self.{dtype}[i:j].{method}()", NEAR


def of_overflows():
    """Each operator between an overflow and a mask, which is exact if the lowest bits are right."""
    sources = ["(int(self.int64[i]) * 6364136223846793005)", "(int(self.uint64[i]) ^ -3)"]
    sources += ["((int(self.uint64[i]) if i % 5 else True) ^ (-3 if i % 2 else True))"]
    sources += ["((int(self.int64[i]) if i % 5 else self.int8[i]) + (2**63 - 1))"]
    others = ["int(self.small_int64[j])", "(j if j % 3 else True)", "8", "(-8)", "7"]
    wide = ["int(self.int64[j])", "int(self.uint64[j])", "(2**63)", "(2**64 - 1)"]
    for source in sources:
        inner = [form.format(source) for form in (*UNARY[:6], "({} % 2**64)")]
        inner += [form.format(source, other) for form in GROWING[:2] for other in others]
        for form, other in itertools.product(EXACT, others + wide):
            inner += [form.format(source, other), form.format(other, source)]
        yield from ((f"return {one} & (2**64 - 1)", 0) for one in inner)


def of_arrays():
    """The operators on whole arrays, which only numba compiles."""
    forms = EXACT[:16] + GROWING[:2]
    for dtype, form in itertools.product(DTYPES, forms):
        prefix = "small_" * (form in GROWING or ">>" in form)
        others = [f"self.{prefix}{other}[j : j + 1]" for other in DTYPES]
        for right in others + [one.format(prefix, "j") for one in TYPES]:
            yield f"return {form.format(f'self.{dtype}', right)}[i]", NEAR * (form in GROWING)


def of_functions():
    """Each of NumPy's functions that a checked kernel may call, on each type that it may take."""
    for name, kinds in supported.DTYPE_KINDS.items():
        function = getattr(np, name, None)
        form = f"np.{name}({', '.join(['{a}', '{b}'][: getattr(function, 'nin', 1)])})"
        for dtype in (dtype for dtype in DTYPES if np.dtype(dtype).kind in kinds):
            a, b = (f"self.{dtype}[{index} : {index} + 4]" for index in "ij")
            call = CALLS.get(name, form).format(a=a, b=b, small=f"self.small_{dtype}", t=dtype)
            yield f"return {call}", 10 * NEAR


def random_body(rng):
    """Statements whose variables take several types, with loops, stores and masks."""
    favorites = rng.sample(TYPES, 3) + TYPES[-3:-2]

    def expression(depth):
        draw = rng.random()
        if depth == 0 or draw < 0.1:
            leaf = rng.choice(favorites).format(
                rng.choice(["", "small_", "small_"]), rng.choice("ij")
            )
            return rng.choice([leaf, leaf, f"({rng.choice(CONSTANTS)})", "x", "y"])
        if draw < 0.25:
            return rng.choice(UNARY).format(expression(depth - 1))
        if draw < 0.33:
            return "({} if {} else {})".format(*(expression(depth - 1) for _ in range(3)))
        if draw < 0.38:
            return f"({expression(depth - 1)} << {rng.choice(favorites).format('small_', 'j')})"
        if draw < 0.5:
            cut = rng.choice(
                ["& (2**64 - 1)", "& 0xFFFF", "% 2**32", "% 2**64", "& j", "% (j + 1)"]
            )
            return f"({rng.choice(EXACT[:3] + EXACT[6:9]).format(*pair(depth))} {cut})"
        return rng.choice(EXACT).format(*pair(depth))

    def pair(depth):
        return expression(depth - 1), expression(depth - 1)

    def statement(depth):
        draw, name = rng.random(), rng.choice("xy")
        if draw < 0.35 or depth == 0:
            return (
                f"{name} {rng.choice(['=', '=', '+=', '*=', '^='])} {expression(rng.randint(0, 2))}"
            )
        if draw < 0.55:
            return f"{rng.choice(PLACES)} {rng.choice(['=', '+='])} {expression(1)}"
        head = rng.choice([f"if {expression(1)}:", "for k in range(j % 3):"])
        return f"{head}\n{textwrap.indent(statement(depth - 1), '    ')}"

    start = f"x, y = {rng.choice(CONSTANTS[:10])}, {rng.choice(favorites).format('small_', 'i')}"
    lines = [start, *(statement(2) for _ in range(rng.randint(1, 3))), f"return {expression(2)}"]
    return "\n".join(lines), 0


MODULE = """
import enum, heapq, math
import numpy as np
from heurkit import kernel
Color = enum.IntEnum("Color", {"RED": 100, "BLUE": 2**30})
KEY, BYTE = np.uint64(0x9E3779B97F4A7C15), np.uint8(200)
@kernel
def run(self, case, i, j):
"""
NUMBERS = itertools.count()


def load(bodies, needs_numba, folder, base=Operands):
    """A state whose kernel `run` has a case for each body. A lone one may return anything."""
    cases = (f"if case == {n}:\n{textwrap.indent(body, '    ')}" for n, body in enumerate(bodies))
    lines = ["assert True"] * needs_numba + ([*cases, "return 0"] if bodies[1:] else bodies)
    path = Path(folder, f"generated_{next(NUMBERS)}.py")
    path.write_text(MODULE + textwrap.indent("\n".join(lines), "    ") + "\n")
    specification = importlib.util.spec_from_file_location(path.stem, path)
    specification.loader.exec_module(module := importlib.util.module_from_spec(specification))
    return type("Generated", (base,), {"run": module.run})()


_PLAIN = {bool, int, float}
"""Most comparisons are of what was stored, a tuple of these, whose text says all."""


def is_same(one, other, tolerance):
    if type(one) is type(other) is tuple and {*map(type, one), *map(type, other)} <= _PLAIN:
        if repr(one) == repr(other):
            return True
    elif isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return one.dtype == other.dtype and is_same(one.tolist(), other.tolist(), tolerance)
    one, other = (own.item() if isinstance(own, np.generic) else own for own in (one, other))
    if type(one) is not type(other):
        return False
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(is_same, one, other, [tolerance] * len(one)))
    is_near = tolerance and type(one) is float and math.isclose(one, other, rel_tol=tolerance)
    return bool(is_near) or repr(one) == repr(other)


def is_limit(error):
    """Whether the manual lets a compiled kernel raise it where Python has an answer."""
    causes = "division by zero", "does not fit", "a power is not defined"
    return isinstance(error, KernelError) or any(cause in str(error) for cause in causes)


_EXPLANATIONS = {}


def explained(error):
    """An error comes thousands of times from one place, and `explain` is slow."""
    places = [(frame.f_code.co_filename, n) for frame, n in traceback.walk_tb(error.__traceback__)]
    if (key := (type(error), str(error), *places)) not in _EXPLANATIONS:
        _EXPLANATIONS[key] = explain(error)
    return _EXPLANATIONS[key]


def judge(state, compiled, arguments, tolerance):
    """The verdict `answer` or `error` if both give that, `limit` by `is_limit`, or else a fault."""
    outcomes = []
    for function in (type(state).run, compiled):
        try:
            outcomes.append((function(state, *arguments), state.take_stored()))
        except Exception as error:
            outcomes.append((error, state.take_stored()))
    (wanted, wanted_stores), (given, stores) = outcomes
    if isinstance(given, Exception) and type(state).run.__code__.co_filename in explained(given):
        if isinstance(wanted, Exception):
            return "error"
        if is_limit(given):
            return "limit"
    if is_same(wanted_stores, stores, 0) and is_same(wanted, given, tolerance):
        return "answer"
    return f"with i, j = {arguments[1:]}, Python gives {outcomes[0]}, compiled code {outcomes[1]}"


def hold_against_python(programs, needs_numba=False, batch=25, base=Operands):
    """How often each verdict of `judge` came, and the programs that differ in silence."""
    verdicts, faults = collections.Counter(), {}
    waiting = [programs[first : first + batch] for first in range(0, len(programs), batch)]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        while waiting:
            some = waiting.pop()
            state, pieces = load([body for body, _ in some], needs_numba, folder, base), []
            try:
                compiled = compile_run(state, pieces.append, needs_numba)
            except NotCompilableError:
                waiting += [some[::2], some[1::2]] if some[1:] else []
                verdicts["refused"] += len(some) == 1
                continue
            for case, (body, tolerance) in enumerate(some):
                for i, j in itertools.product(range(SIZE), range(SIZE if "j" in body else 1)):
                    verdict = judge(state, compiled, (case, i, j), tolerance)
                    if verdict in ("answer", "error", "limit"):
                        verdicts[verdict] += 1
                    else:
                        faults.setdefault(body, verdict)
    return verdicts, faults


def compile_run(state, announce, needs_numba):
    """Without `needs_numba`, what `direct` does not translate counts as refused."""

    def refuse():
        raise NotCompilableError

    with contextlib.nullcontext() if needs_numba else mock.patch.object(compiler, "_numba", refuse):
        return compiler.compile_method("run", (state, 0, 0, 0), announce)


if __name__ == "__main__":
    rng, count = random.Random(int(sys.argv[1])), int(sys.argv[2])

    def some(programs):
        return rng.sample(programs := list(programs), min(len(programs), count // 10))

    for title, programs, *options in (
        ("systematic", list(systematic())),
        ("overflows", list(of_overflows())),
        ("random", [random_body(rng) for _ in range(count)]),
        ("systematic, by numba", some(systematic(True)), True),
        ("overflows, by numba", some(of_overflows()), True),
        ("random, by numba", [random_body(rng) for _ in range(count // 10)], True),
        ("arrays, by numba", some(of_arrays()), True),
        ("functions, by numba", some(of_functions()), True, 1),
        ("idioms, by numba", some(idioms()), True, 1, Idiomatic),
    ):
        verdicts, faults = hold_against_python(programs, *options)
        print(f"{title}: {len(programs)} programs, {dict(verdicts)}, {len(faults)} differ")
        print(*(f"{body}\n  {fault}\n" for body, fault in faults.items()), sep="", end="")
