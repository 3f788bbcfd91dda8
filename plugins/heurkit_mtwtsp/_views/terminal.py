"""The itinerary for a terminal."""

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._views.plan import TITLES, Plan


def show(instance: Instance, result: Result) -> RenderableType:
    plan = Plan(instance, result)
    columns = plan.columns()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in (TITLES[column] for column in columns):
        is_text = title in (TITLES.stop, TITLES.window)
        table.add_column(title, justify="left" if is_text else "right", overflow="fold")
    for line in plan.lines():
        table.add_row(
            *(Text(line[column]) for column in columns), style="red" if line.missed else None
        )
    return Group(table, Text(), Text("\n".join(plan.summary())))
