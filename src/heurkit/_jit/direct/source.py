"""Finds the syntax tree of a function, and verifies that it matches the loaded bytecode."""

import ast
import linecache
import warnings
from collections.abc import Iterator
from types import CodeType

from heurkit._base.bytecode import nested_code
from heurkit._jit.direct.values import UnsupportedError

_BLOCKS = "body", "orelse", "handlers", "finalbody", "cases"
_definitions: dict[CodeType, ast.FunctionDef] = {}
"""Syntax trees by code. Code is equal if its instructions, constants, names and lines are."""


def definition_of(code: CodeType) -> ast.FunctionDef:
    """The syntax tree of `code`. Raises if its file is missing, or was edited since the import."""
    if code not in _definitions:
        linecache.checkcache(code.co_filename)
        _read("".join(linecache.getlines(code.co_filename)), code.co_filename)
    if code not in _definitions:
        raise UnsupportedError("a function whose source is not at hand")
    return _definitions[code]


def _read(text: str, path: str) -> None:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
            module = compile(tree, path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return
    by_start = {(_first_line(node), node.name): node for node in _functions(tree)}
    for code in nested_code(module):
        if definition := by_start.get((code.co_firstlineno, code.co_name)):
            _definitions[code] = definition


def _first_line(node: ast.FunctionDef) -> int:
    return node.decorator_list[0].lineno if node.decorator_list else node.lineno


def _functions(node: ast.AST) -> Iterator[ast.FunctionDef]:
    for field in _BLOCKS:
        for child in getattr(node, field, ()):
            if isinstance(child, ast.FunctionDef):
                yield child
            yield from _functions(child)
