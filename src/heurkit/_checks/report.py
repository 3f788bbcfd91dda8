"""The outcome of a check, and its text."""

import itertools
from collections.abc import Iterator

import attrs

from heurkit._base.errors import quote_line

_QUOTED_LINES = 20


@attrs.frozen
class Report:
    """The outcome of `check`."""

    component: str
    runs: int
    failure: str | None = None
    plain_python: str | None = None
    """Why the component does not compile, with the line."""
    moves_per_second: float | None = None
    unreached: tuple[tuple[str, int], ...] = ()
    """The file and the number of each line of its kernels that no run reached in full."""
    _remarks: tuple[str, ...] = ()
    """Lines that list the problems that were run, and the instances that were skipped."""
    _is_embedded: bool = False

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def compiled(self) -> bool:
        return self.plain_python is None

    def __str__(self) -> str:
        verdict = f"FAILED {self.component}\n{self.failure}" if self.failure else self._success()
        return "\n  ".join([verdict, *self._remarks, *self._gaps()])

    def _success(self) -> str:
        compiles = "yes" if self.compiled else f"no; {self.plain_python}"
        if self.component.startswith(("schedule", "search")):
            compiles = "no need; it runs in Python between steps"
        checks = "moves are valid and in bounds, prices equal a score from scratch"
        if self.component.startswith("constraint"):
            checks = "scores are finite and 0 or more, and depend on the solution alone"
        if self._is_embedded:
            checks = "its joins, and the price of each move, agree with a fold over the route"
        return (
            f"PASSED {self.component}, on {self.runs} runs\n  {checks},\n"
            "  rejected moves leave no trace, a seed reproduces, compiled and uncompiled agree\n"
            f"  compiles: {compiles}\n"
            f"  speed: {self.moves_per_second:,.0f} moves per second"
        )

    def _gaps(self) -> Iterator[str]:
        """The unreached lines: quoted if they are few, or else by number."""
        count = len(self.unreached)
        if count:
            yield f"not checked: {count} line{'s' * (count > 1)} that no run reached in full"
        if count <= _QUOTED_LINES:
            yield from itertools.starmap(quote_line, self.unreached)
            return
        for path, places in itertools.groupby(self.unreached, key=lambda place: place[0]):
            yield f"  {path}: {', '.join(str(line) for _, line in places)}"
