"""Questions about a table that has two readings, each with settings that are ready to paste."""

import json
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from heurkit import InputError

_MOST_ASKED = 12


Overrides: TypeAlias = dict[tuple[str, ...], Any]
"""Values for keys of `[problem]`. A key is given as its parts."""


class Answer:
    """One reading, and the settings that choose it."""

    def __init__(self, reading: str, settings: Overrides) -> None:
        self.reading, self.settings = reading, settings

    def __str__(self) -> str:
        keys = (".".join(map(_key, ("problem", *path))) for path in self.settings)
        assignments = map("{} = {}".format, keys, map(_toml, self.settings.values()))
        return f"{self.reading}: {' '.join(f'--set {shlex.quote(one)}' for one in assignments)}"


class Question(NamedTuple):
    text: str
    answers: Sequence[Answer]
    ignoring: Mapping[tuple[str, ...], Sequence[str]] = {}
    """The `ignore` setting that plans without the columns in question."""


def refusal(questions: Sequence[Question]) -> InputError:
    """One error that asks all the questions."""
    heading = [f"{len(questions)} questions"] if questions[1:] else []
    return InputError("\n  ".join([*heading, *_lines(questions[:_MOST_ASKED])]))


def _lines(questions: Sequence[Question]) -> Iterator[str]:
    """`ignore` comes once, for all questions, since a second list would replace the first."""
    ignored: dict[tuple[str, ...], list[str]] = {}
    for question in questions:
        yield question.text
        yield from (f"  {answer}" if questions[1:] else str(answer) for answer in question.answers)
        for key, titles in question.ignoring.items():
            ignored[key] = list(dict.fromkeys([*ignored.get(key, []), *titles]))
    if ignored:
        yield str(Answer(f"To plan without {'the rest' if questions[1:] else 'it'}", ignored))


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.A) else _toml(name)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {_toml(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # An escaped apostrophe needs no care from a shell.
    return json.dumps(value, ensure_ascii=False).replace("'", r"\u0027")
