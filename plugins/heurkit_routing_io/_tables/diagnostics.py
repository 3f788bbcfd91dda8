"""The notes, warnings, questions and faults that are collected while a table is read."""

import contextlib
from collections.abc import Iterator

import attrs

from heurkit_routing._model.faults import Faults
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._tables.questions import Question, refusal


class CellError(ValueError):
    """A fault in one cell. The caller adds the row and the column."""


@attrs.define
class Diagnostics:
    notes: list[str] = attrs.Factory(list)
    """Notes on how the table was understood."""
    warnings: list[str] = attrs.Factory(list)
    """Warnings of what may be wrong, or is not used in the plan."""
    questions: list[Question] = attrs.Factory(list)
    """Questions that the user must answer before there is a plan."""
    fates: dict[int, Fate] = attrs.Factory(dict)
    """What became of each row below the header, by its number."""
    faults: Faults = attrs.Factory(Faults)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def require_answers(self) -> None:
        if self.questions:
            raise refusal(self.questions)

    @contextlib.contextmanager
    def at(self, where: str) -> Iterator[None]:
        """Turn a `CellError` into a fault at `where`, and carry on."""
        try:
            yield
        except CellError as error:
            self.faults.add(where, str(error))
