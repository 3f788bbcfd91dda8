"""An unchecked kernel sees `int` where Python sees `np.uint32`, and so do those that it calls.

So where a built-in one meets a plugin's kernel, it must hand over Python's own numbers.
"""

import contextlib
import re
import sys
import threading
from pathlib import Path

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._jit.kernel import kernels_of, options_of
from heurkit_mtwtsp import MtwTsp, MtwVrp, Route, RouteConstraint

MANUAL = (Path(__file__).parents[2] / "docs" / "interfaces.md").read_text()
DOCUMENTED = set(re.findall(r"`(?:\w+\.)?(\w+)\(", MANUAL))
HOOKS = {"unlink", "link", "places", "insertion_price", "least_price", "least_price_beside"}
HOOKS |= {"absence_price", "absence_weight", "is_divider", "chance_to_spare", "placing_rank"}
HOOKS |= {"is_worth_a_scan", "find_place", "moved", "allows_place"}
"""The kernels that a plugin overrides, and that take numbers."""


@attrs.frozen
class Lenient(RouteConstraint):
    @heurkit.kernel
    def score_route(self, route):
        return 0.0, 0.0


def has_numpy(value):
    return any(map(has_numpy, value)) if isinstance(value, tuple) else isinstance(value, np.generic)


def is_unchecked(frame):
    """Only a method is looked up: no built-in function that is a kernel is public."""
    owner = type(frame.f_locals.get("self"))
    kernels = (own for base in owner.__mro__ for own in kernels_of(base).values())
    return any(own.__code__ is frame.f_code and not options_of(own).checked for own in kernels)


@contextlib.contextmanager
def watching(found, seen):
    def watch(frame, event, result):
        name = frame.f_code.co_name
        if name not in DOCUMENTED or event not in ("call", "return"):
            return
        if not isinstance(frame.f_locals.get("self"), heurkit.Solution | Route | RouteConstraint):
            return
        if event == "return" and has_numpy(result) and is_unchecked(frame):
            found.add(f"{frame.f_code.co_qualname} returns a NumPy number")
        is_hook = event == "call" and name in HOOKS and frame.f_back.f_code.co_name != name
        if is_hook:
            seen.add(name)
        if is_hook and has_numpy(tuple(frame.f_locals.values())):
            found.add(f"{frame.f_back.f_code.co_qualname} gives {name} a NumPy number")

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)
        threading.setprofile(None)


@pytest.mark.parametrize(
    ("cls", "unused"),
    [(MtwTsp, set()), (MtwVrp, {"places", "least_price_beside", "is_worth_a_scan"})],
)
def test_built_in_kernels_give_plugins_python_s_own_numbers(cls, unused):
    found, seen = set(), set()
    for problem in cls.forms()[::3]:
        config = {"problem": problem, "constraints": [Lenient()], "engine": {"compile": False}}
        with watching(found, seen):
            heurkit.run(config, moves=60, workers=1)
    assert not found
    assert HOOKS <= DOCUMENTED
    assert HOOKS - seen <= unused
