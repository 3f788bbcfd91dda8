"""A table for a terminal, laid out to suit its width."""

from collections.abc import Container, Iterator, Sequence

import attrs
from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.segment import Segment
from rich.style import Style
from rich.table import Table
from rich.text import Text

from heurkit_routing_io._views.columns import TASK, CellType, OutputColumn

_GAP, _INDENT = "  ", "    "
_MOST_WRAPPED = 1000
"""rich takes a millisecond to lay out a row."""
_BOLD, _RED = Style(bold=True), Style(color="red")


@attrs.frozen
class TextTable:
    """One line for each row if that fits, or else two. As a last resort, the cells wrap."""

    columns: Sequence[OutputColumn]
    rows: Sequence[Sequence[str]]
    late: Container[int] = ()
    """The indexes of the rows to show in red."""

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        indexes = range(len(self.columns))
        header, *lines = self._aligned(indexes)
        if cell_len(header) <= options.max_width or len(lines) > _MOST_WRAPPED:
            yield from _header(header)
            for number, line in enumerate(lines):
                yield from (Segment(line, self._style(number)), Segment.line())
            return
        words = [x for x in indexes if _is_remark(self.columns[x])]
        aligned = [x for x in indexes if x > words[0] and x not in words]
        header, *lines = self._aligned(aligned) if aligned else [""] * (len(lines) + 1)
        if cell_len(_INDENT + header) > options.max_width:
            yield self._wrapped()
            return
        yield from _header(_INDENT + header) if aligned else ()
        for number, (row, line) in enumerate(zip(self.rows, lines, strict=True)):
            name = " ".join(filter(None, row[: words[0] + 1]))
            more = (f"; {_remark(self.columns[x], row[x])}" for x in words[1:] if row[x])
            second = f"\n{_INDENT}{line}" if aligned else ""
            yield Text.assemble((name, _BOLD), *more, second, style=self._style(number))

    def _aligned(self, indexes: Sequence[int]) -> list[str]:
        """The titles and then each row, as lines of equal length."""
        padded = []
        for x in indexes:
            cells = [self.columns[x].title, *(row[x] for row in self.rows)]
            width = max(map(cell_len, cells))
            pairs = ((cell, " " * (width - cell_len(cell))) for cell in cells)
            is_text = self.columns[x].is_text
            padded.append([cell + gap if is_text else gap + cell for cell, gap in pairs])
        return [_GAP.join(cells) for cells in zip(*padded, strict=True)]

    def _wrapped(self) -> Table:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for one in self.columns:
            table.add_column(one.title, justify="left" if one.is_text else "right", overflow="fold")
        for number, row in enumerate(self.rows):
            table.add_row(*map(Text, row), style=self._style(number))
        return table

    def _style(self, number: int) -> Style:
        return _RED if number in self.late else Style.null()


def _is_remark(column: OutputColumn) -> bool:
    """Whether a column goes on the first of a row's two lines, which is not aligned."""
    return column.kind in (CellType.TEXT, CellType.LOAD) or column.is_sparse


def _remark(column: OutputColumn, cell: str) -> str:
    return cell[0].lower() + cell[1:] if column is TASK else f"{column.title.lower()} {cell}"


def _header(titles: str) -> Iterator[Segment]:
    yield from (
        Segment(titles, _BOLD),
        Segment.line(),
        Segment("─" * cell_len(titles)),
        Segment.line(),
    )
