"""Terminal output of a run. Text from an input is never read as markup."""

import contextlib
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence

from rich import box
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from heurkit._cli.messages import printable
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.result import MOVE_COUNTS, Result
from heurkit._report.panels import format_number

_PIPED_WIDTH = 200


def console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if is_terminal else _PIPED_WIDTH
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def show(*parts: RenderableType) -> None:
    """Print with blank lines between, and without the padding that rich leaves at line ends."""
    screen = console()
    with screen.capture() as capture:
        for part in filter(None, parts):
            if isinstance(part, str):
                screen.print(printable(part), soft_wrap=not screen.is_terminal)
            else:
                screen.print(part)
            screen.print()
    lines = [line.rstrip() for line in capture.get().rstrip().split("\n")]
    sys.stdout.write("\n".join(lines) + "\n")


def table(
    titles: Sequence[str], rows: Iterable[Sequence[object]], texts: Sequence[int] = (0,)
) -> Table:
    """A table whose columns are right-aligned, except those in `texts`."""
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, title in enumerate(titles):
        result.add_column(title, justify="left" if index in texts else "right", overflow="fold")
    for row in rows:
        result.add_row(*(printable(str(cell)) for cell in row))
    return result


def print_result(result: Result, problem: Problem) -> None:
    moves = table(
        ["Neighborhood", *map(str.title, MOVE_COUNTS)],
        ([row["kind"], *(f"{row[key]:,}" for key in MOVE_COUNTS)] for row in result.neighborhoods),
    )
    shares = result.constraints and table(
        ["Constraint", "Cost", "Penalty"],
        (
            [row["kind"], format_number(row["cost"]), format_number(row["penalty"])]
            for row in result.constraints
        ),
    )
    search = (
        f"{result.moves:,} moves in {result.seconds:.2f} s, seed {result.seed}; "
        f"stopped: {result.stopped}."
    )
    solution = problem.show(result) or json.dumps(result.solution)
    advice = problem.advice_on(result)
    notes = "\n".join(note for note in result.notes if note not in advice)
    remarks = "\n".join([*problem.shortfall(result), *advice])
    show(notes, solution, remarks, shares or "", moves, "\n".join([search, *_verdict(result)]))


def _verdict(result: Result) -> Iterator[str]:
    state = "feasible" if result.feasible else "not feasible"
    yield f"Cost {format_number(result.cost)}, penalty {format_number(result.penalty)}: {state}."
    if not (start := result.start):
        return
    cost = format_number(start["cost"])
    if start["feasible"]:
        share = f" ({start['saved'] / abs(start['cost']):.1%})" if start["cost"] else ""
        yield f"Saved {format_number(start['saved'])}{share} on the start, which cost {cost}."
    else:
        yield f"The start was not feasible: cost {cost}, penalty {format_number(start['penalty'])}."


@contextlib.contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    """A function to report steps to. Drawing happens on rich's own timer, not in the search."""
    latest = [Progress()]

    def render() -> RenderableType:
        now = latest[0]
        numbers = now.temperature, now.pressure, now.best_cost, now.best_penalty
        titles = "Step", "Temperature", "Pressure", "Best cost", "Best penalty"
        row = [f"{now.step:,}", *map(format_number, numbers)]
        return Group(table(titles, [row], texts=()), ProgressBar(1.0, now.spent, width=56))

    with Live(
        console=console(stderr=True), get_renderable=render, transient=True, redirect_stdout=False
    ):
        yield lambda now: latest.__setitem__(0, now)
