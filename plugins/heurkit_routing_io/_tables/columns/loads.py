"""Finds the orders' columns of loads, and says what a column of amounts measures."""

import itertools
from collections.abc import Sequence

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.terms import is_term, share_a_stem, strip_terms
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import FETCHED
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import amounts_in, cached_by_column
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.questions import Answer, Question, refusal

_DEMAND, _PICKUP = (set(WORDS["keywords"][role]) for role in ("demand", "pickup"))
_NUMBERED = ["no"], ["nr"], ["number"]
_GOODS = "weight", "volume", "pallets"


def titled_loads(stops: TableContext) -> dict[str, list[Column]]:
    """The columns of demands and of pickups: those that the settings name, or else by title."""
    amounts = [c for c in stops.unread() if amounts_in(c) and not c.is_about("duration")]
    amounts = [column for column in amounts if column.title.words[:1] != ["is"]]
    pickups = [
        column
        for column in amounts
        if _PICKUP.intersection(column.title.words)
        or (column.is_about(*FETCHED) and names_goods(column))
    ]
    demands = [column for column in amounts if column not in pickups and names_goods(column)]
    pickups = [column for column in pickups if _is_plain_pickup(column, demands)]
    chosen = stops.mapping.chosen
    return {"demand": chosen.get("demand") or demands, "pickup": chosen.get("pickup") or pickups}


def load_columns(stops: TableContext) -> list[Column]:
    """The columns that hold loads, whether or not a capacity limits them."""
    titled, mapped = titled_loads(stops), stops.mapping.attributes
    columns = (one for role in titled for one in (*mapped.get(role, ()), *titled[role]))
    return list(dict.fromkeys(columns))


def map_loads_in_order(dimensions: int, stops: TableContext) -> None:
    """Map the loads for capacities that a setting gives, and that so have no titles."""
    for role, found in titled_loads(stops).items():
        if role not in stops.mapping.chosen:
            found = _likeliest(role, found, dimensions)
            if dimensions > 1 and len(found) == dimensions:
                warn_of_order(role, found, stops)
        map_loads(role, found, dimensions, stops)
    if not any(map(stops.mapping.attributes.get, ("demand", "pickup"))):
        raise InputError(
            "the vehicles have a capacity, but no column gives a demand; name it with "
            "problem.columns.demand. To limit the stops, use max_stops, not problem.capacity"
        )


def _likeliest(role: str, loads: list[Column], dimensions: int) -> list[Column]:
    """Of too many columns, keep those whose titles name a load. A unit alone is a weak sign."""
    if len(loads) > dimensions:
        loads = [one for one in loads if (_DEMAND | _PICKUP).intersection(one.title.words)] or loads
    if dimensions == 1:
        loads = [one for one in loads if one.title.words == [role]][:1] or loads
    return loads


def map_loads(role: str, loads: list[Column], dimensions: int, stops: TableContext) -> None:
    """Map a column for each dimension. Several that the user names for one dimension add up."""
    is_sum = dimensions == 1 and role in stops.mapping.chosen
    if loads and len(loads) != dimensions and not is_sum:
        labels = some([quoted(column.label) for column in loads])
        cause = (
            f"the loads differ in their number of dimensions: the capacity has {dimensions}, but "
            f"the {role} has {len(loads)} ({labels}). Name a column for each with "
            f"problem.columns.{role}."
        )
        choices = itertools.islice(itertools.combinations(loads, dimensions), 4)
        answers = [Answer("For example", stops.naming(role, *one)) for one in choices]
        raise refusal([Question(cause, answers)])
    for column in loads:
        is_of_one_item = column.is_about("each") and measure(column).quantity in _GOODS[:2]
        if is_of_one_item and column not in stops.mapping.named:
            answer = Answer("If it is that of the whole row", stops.naming(role, *loads))
            doubt = "may be the amount of one item. If so, add a column of totals, and ignore this"
            stops.ask(column, doubt, answer)
    stops.mapping.attributes[role] = loads
    stops.mapping.dimensions = dimensions


def ask_about_unread_loads(stops: TableContext) -> None:
    """Ask about amounts that may be picked up, and about a column that gives the loads' units."""
    dimensions = dimensions_of(stops)
    units = {measure(column).unit for columns in dimensions for column in columns}
    for column in stops.unread() if dimensions else ():
        named = {meanings("measures").get(normalized(cell)) for cell in column.values}
        is_spelled = any(cell[1:] for cell in column.values)  # "M" and "L" are sizes
        if None not in named and is_spelled and not (len(named) == 1 and named <= units):
            doubt = "seems to give units. Write all loads in one, and put it in their title"
            stops.ask(column, doubt)
        elif is_term(column.label, *FETCHED) and any(amounts_in(column)):
            roles = [] if dimensions[1:] or stops.mapping.attributes.get("pickup") else ["pickup"]
            stops.ask_for_role(column, "may hold loads that are picked up", *roles)


def warn_of_order(role: str, loads: list[Column], stops: TableContext) -> None:
    stops.warn(
        f"The capacities are taken to be for {some([quoted(c.label) for c in loads], 32)}, "
        f"in this order. To choose, set problem.columns.{role}."
    )


def names_goods(column: Column) -> bool:
    words = column.title.words
    is_titled = _DEMAND.intersection(words) or words in (["delivery"], ["deliveries"])
    is_money_or_id = {"id", "price", "cost", "ref"}.intersection(words) or words[-1:] in _NUMBERED
    is_ratio = "/" in column.label or "per" in words
    has_unit = measure(column).quantity in _GOODS and not is_ratio
    return bool(is_titled or has_unit) and not is_money_or_id


def _is_plain_pickup(column: Column, demands: list[Column]) -> bool:
    """Whether a title says what is picked up and nothing else, unlike "Collection threshold"."""
    is_alike = any(measure_the_same(column, demand) for demand in demands)
    return is_alike or names_goods(column) or not strip_terms(subject(column), *FETCHED)


@cached_by_column
def measure(column: Column) -> Measure:
    """A column's measure. A fault in its cells' units is left for when the column is read."""
    try:
        return measure_of(column.heading, column.cells)
    except CellError:
        return measure_of(column.heading, ())


def subject(column: Column) -> str:
    """What a title says is measured, without the words that any load or capacity may have."""
    return strip_terms(column.heading, "limit", "amount_filler")


def measure_the_same(one: Column, other: Column) -> bool:
    mine, theirs = measure(one).quantity, measure(other).quantity
    return mine == theirs if mine and theirs else share_a_stem(subject(one), subject(other))


def dimensions_of(stops: TableContext) -> list[list[Column]]:
    """The columns of each dimension: its capacity, if a table has one, then demands and pickups."""
    count, mapped = stops.mapping.dimensions, stops.mapping.attributes
    vehicles = stops.companions.get("vehicle")
    capacities = vehicles.mapping.attributes.get("capacity", []) if vehicles else []
    groups = capacities, mapped.get("demand", []), mapped.get("pickup", [])
    return [[one for group in groups for one in group[axis::count]] for axis in range(count)]


def unit_name(columns: Sequence[Column]) -> str:
    """What to call the unit of a dimension: as a column names it, or else by what is counted."""
    units = (measure(column).unit for column in columns)
    subjects = (subject(column) for column in reversed(columns))
    counted = (one for one in subjects if meanings("quantities").get(one) not in _GOODS[:2])
    return next(filter(None, itertools.chain(units, counted)), "").replace("3", "³")
