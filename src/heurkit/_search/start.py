"""Reads the solution that a user asks a run to begin from."""

import contextlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from heurkit._base.errors import InputError, prefix_errors
from heurkit._base.files import read_text
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.result import Result
from heurkit._interfaces.solution import Values
from heurkit._search.compatibility import example_values

Start: TypeAlias = str | os.PathLike[str] | Result | Sequence[Any] | Values


def read_start(start: Start, problem: Problem) -> Values:
    given: Any = start.solution if isinstance(start, Result) else start
    if isinstance(start, str | os.PathLike):
        given = read_text(Path(start))
        with contextlib.suppress(ValueError, RecursionError):
            stored = json.loads(given)
            if isinstance(stored, Mapping | list):
                given = stored.get("solution", stored) if isinstance(stored, dict) else stored
    with prefix_errors(start if isinstance(start, str | os.PathLike) else "start"):
        values, example = problem.parse(given), example_values(problem)
        if values.shape != example.shape:
            raise InputError(f"it has {values.size} values, but {example.size} are needed")
        values = problem.adopt(values.astype(example.dtype))
        if flaw := problem.solution(example).flaw_in(values):
            raise InputError(flaw)
    return values
