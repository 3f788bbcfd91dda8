"""What the reader of a table has to say: notes, warnings and faults."""

import contextlib
from collections.abc import Iterator

import attrs

from heurkit_routing._model.faults import Faults


class CellError(ValueError):
    """What is wrong with a cell. The caller adds where it is."""


@attrs.define
class Diagnostics:
    notes: list[str] = attrs.Factory(list)
    """How the table was understood."""
    warnings: list[str] = attrs.Factory(list)
    """What may be wrong, or is not planned with."""
    faults: Faults = attrs.Factory(Faults)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    @contextlib.contextmanager
    def at(self, where: str) -> Iterator[None]:
        """Turn a `CellError` into a fault at `where`, and carry on."""
        try:
            yield
        except CellError as error:
            self.faults.add(where, str(error))
