"""Parses opening hours: always, never, some windows, or different windows by weekday."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.moments import as_clock
from heurkit_routing_io._tables.cells.notation import AmbiguityError, Notation
from heurkit_routing_io._tables.cells.spans import Span, read_pair, read_spans
from heurkit_routing_io._tables.cells.weekdays import DAYS, EVERY_DAY, includes, read_days
from heurkit_routing_io._tables.cells.words import WORDS, any_of, is_blank
from heurkit_routing_io._tables.diagnostics import CellError

ALL_DAY: Span = None, None

_LONGEST_WEEK = 2000
_ALWAYS, _CLOSED = WORDS["cells"]["always"], WORDS["cells"]["closed"]
_CLOSED_ON = rf"(?:^|[,(] ?){any_of(_CLOSED)}:? (?:on )?{DAYS.pattern}\)?$"


class Rule(NamedTuple):
    """The windows on some days, or on every day if `days` is None."""

    spans: tuple[Span, ...]
    """The windows. Empty means closed."""
    days: str | None = None
    adds: bool = True
    """Whether the rule adds to the earlier rules for its days, or replaces them."""


class Hours(NamedTuple):
    """The opening hours in one cell, in an open and close pair, or in a row's weekday cells."""

    where: str
    """The row, the column and the text, for messages."""
    rules: tuple[Rule, ...]

    @property
    def is_weekly(self) -> bool:
        return any(rule.days for rule in self.rules)

    @property
    def spans(self) -> list[Span]:
        """The spans of all days together."""
        spans = [span for rule in self.rules for span in rule.spans]
        return list(dict.fromkeys(spans)) or [ALL_DAY] * self.is_weekly

    def on(self, day: datetime.date | None) -> list[Span]:
        """A day's spans. A closing rule always wins, and alone leaves the other days open."""
        if not (day and self.is_weekly):
            return self.spans
        spans = [] if any(rule.spans for rule in self.rules) else [ALL_DAY]
        for rule in self.rules:
            if includes(rule.days or EVERY_DAY, day):
                if not rule.spans and rule.days not in (None, EVERY_DAY):
                    return []
                spans = [*spans, *rule.spans] if rule.adds and rule.spans else list(rule.spans)
        return spans


def read_rules(cell: str, notation: Notation) -> list[Rule]:
    """Parse a cell of windows. No rules means always open."""
    text = normalized(cell.replace("\n", ";"))
    if is_blank(text) or text in _ALWAYS:
        return []
    try:
        return [Rule(_spans(text, notation))]
    except AmbiguityError:
        raise
    except CellError:
        if len(text) > _LONGEST_WEEK or not DAYS.search(text):
            raise
    return list(_weekly(text, notation))


def read_pair_rules(first: str, last: str, notation: Notation) -> list[Rule]:
    """Parse an opening cell and a closing cell, either of which may hold the whole window."""
    texts = {normalized(cell) for cell in (first, last) if not is_blank(cell)}
    if texts.issubset(_ALWAYS):
        return []
    if texts.issubset(_CLOSED):
        return [Rule(())]
    try:
        return [Rule((read_pair(first, last, notation),))]
    except CellError as error:
        if len(texts) == 1 and re.search(r"\d.*(-| to ).*\d", text := texts.pop()):
            return [Rule(_spans(text, notation))]
        raise error


def on_days(days: str, rules: list[Rule]) -> list[Rule]:
    """Restrict a cell's rules to the days that its column's title names."""
    if any(rule.days for rule in rules):
        raise CellError("it names days, but stands in the column of one day")
    return [Rule(_as_clocks(rule.spans), days) for rule in rules] or [Rule((ALL_DAY,), days)]


def _spans(text: str, notation: Notation) -> tuple[Span, ...]:
    if text in _CLOSED:
        return ()
    if text in _ALWAYS:
        return (ALL_DAY,)
    if spans := read_spans(text, notation):
        return tuple(spans)
    raise CellError(f"{quoted(text)} is not a window; write it as 09:00-12:00")


def _as_clocks(spans: tuple[Span, ...]) -> tuple[Span, ...]:
    """Read bare numbers as times of day, since beside a weekday 9-17 can be nothing else."""
    return tuple((as_clock(opens), as_clock(closes)) for opens, closes in spans)


def _weekly(text: str, notation: Notation) -> Iterator[Rule]:
    """Parse weekly hours. As in OpenStreetMap, a rule after ";" replaces, and after "," adds.

    People mean otherwise if they repeat or omit the days, or if the times overlap.
    """
    rules: list[Rule] = []
    for part in filter(None, map(str.strip, re.split(r"[;|]", text))):
        for index, (named, times) in enumerate(_clauses(part)):
            days = read_days(named) if named else rules[-1].days if rules else None
            spans = _as_clocks(_spans(times, notation)) if times else (ALL_DAY,)
            goes_on = bool(rules) and days == rules[-1].days
            earlier = (span for rule in rules for span in rule.spans)
            is_apart = not any(_may_overlap(one, other) for one in earlier for other in spans)
            rules.append(Rule(spans, days, goes_on or (index > 0 and is_apart)))
            yield rules[-1]


def _clauses(part: str) -> list[tuple[str, str]]:
    """Split text into pairs of days and times, whichever of the two is written first."""
    part = re.sub(_CLOSED_ON, r" \1 closed", part)
    pieces = [piece.strip(" ,:()") for piece in DAYS.split(part)]
    times, days = pieces[::2], pieces[1::2]
    if days and times[0] and not times[-1]:
        return list(zip(days, times, strict=False))
    return [clause for clause in zip(["", *days], times, strict=True) if any(clause)]


def _may_overlap(one: Span, other: Span) -> bool:
    ends = [end.minutes if end else None for end in (*one, *other)]
    opens, closes, other_opens, other_closes = ends
    if opens is None or closes is None or other_opens is None or other_closes is None:
        return True
    is_wrapped = closes < opens or other_closes < other_opens
    return is_wrapped or (opens < other_closes and other_opens < closes)
