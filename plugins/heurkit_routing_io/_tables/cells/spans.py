"""Parses time windows as they are written: in one cell, or in an opening and a closing cell."""

import re
from typing import TypeAlias

from heurkit_routing._model.faults import quoted
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.moments import LONGEST_TEXT, Moment, read_clock, read_moment
from heurkit_routing_io._tables.cells.notation import AmbiguityError, Notation, UnreadableError
from heurkit_routing_io._tables.cells.words import WORDS, any_of
from heurkit_routing_io._tables.diagnostics import CellError

Span: TypeAlias = tuple[Moment | None, Moment | None]
"""A window as it was written. A missing end is open."""

_BEFORE, _AFTER, _ONWARD = (any_of(WORDS["cells"][name]) for name in ("before", "after", "onward"))
# A comma separates windows unless it is a decimal mark or stands in a date.
_BETWEEN_WINDOWS = re.compile(
    r"[;|&]| and | or (?!later)| but | / | \+ |(?<=[-\d:][a-z.]{2}),|(?<=:\d\d)[,/]"
    r"|(?<=[\dm]),? (?=before|after|by|not? )"
)
_BETWEEN_ENDS = re.compile(r"-+| to |(?<=\d)to(?=\d)| until | till | til | bis |\.\.")


def read_spans(cell: str, notation: Notation) -> list[Span]:
    text = re.sub(r"\bbetween (.{1,30}?) (?:and|&) ", r"\1-", normalized(cell.replace("\n", ";")))
    parts = filter(None, (part.strip(" ,") for part in _BETWEEN_WINDOWS.split(text)))
    return [span for part in parts for span in _several(part, notation)]


def read_pair(first: str, last: str, notation: Notation) -> Span:
    opens, closes = read_moment(first, notation), read_moment(last, notation)
    if opens and closes and opens.minutes == closes.minutes == 0 and not (opens.day or closes.day):
        raise AmbiguityError('0:00 to 0:00 may mean either; write "24h" or "closed"')
    return _completed(normalized(first), opens, normalized(last), closes)


def _several(text: str, notation: Notation) -> list[Span]:
    try:
        return [_span(text, notation)]
    except AmbiguityError:
        raise
    except CellError as error:
        for separator in (", ", ",", " "):
            parts = re.sub(r" ?(-| to ) ?", "-", text).split(separator)
            if len(parts) > 1 and all("-" in part for part in parts):
                return [_span(part, notation) for part in parts]
        raise error


def _span(text: str, notation: Notation) -> Span:
    """Parse one window, by the first of its readings whose ends are all valid times."""
    errors: list[CellError] = []
    for first, last in _readings(text) if len(text) <= 2 * LONGEST_TEXT else ():
        try:
            opens, closes = read_pair(first, last, notation)
        except CellError as error:
            errors.append(error)
            continue
        is_lone_number = opens and opens.number is not None and first == text
        if is_lone_number and not re.fullmatch(r"\d{3,4}|\d\d?\.\d\d", text):
            continue
        if (opens or closes) and bool(opens) == bool(first) and bool(closes) == bool(last):
            return opens, opens if first == text else closes
    for fault in errors:
        if not isinstance(fault, UnreadableError):
            raise fault
    raise CellError(f"{quoted(text)} is not a window; write it as 09:00-12:00")


def _readings(text: str) -> list[tuple[str, str]]:
    """The possible texts of a window's two ends: around a dash, one alone, or one for both."""
    plain = re.sub(r"^(from|von|after|at) ", "", text)
    dashes = _BETWEEN_ENDS.finditer(plain)
    ends = [(plain[: dash.start()].strip(), plain[dash.end() :].strip()) for dash in dashes]
    readings = [pair for pair in ends if all(pair) or read_clock("".join(pair))]
    if before := re.fullmatch(rf"{_BEFORE} ?(.+)", text):
        return [("", before[1])]
    if after := re.fullmatch(rf"{_AFTER} ?(.+?) ?{_ONWARD}?|(.+?) ?{_ONWARD}", text):
        return [*readings, (after[1] or after[2], "")]
    return [*readings, (plain, plain)]


def _completed(first: str, opens: Moment | None, last: str, closes: Moment | None) -> Span:
    """Infer one end's am, pm or unit from the other, as in "9-11am", "2:00-5:00 pm" or "9-17h"."""
    if not (opens and closes):
        return opens, closes
    is_short = re.fullmatch(r"\d\d?([:.]\d\d)?|\d\d?:\d\d:00", first)
    if closes.minutes is not None and closes.day is None and is_short:
        is_halved = closes.form == "am or pm" and last[-1] in "apm." and first[0] != "0"
        halves = filter(None, (read_clock(first + letter) for letter in "pa" if is_halved))
        earlier = (half for half in halves if (half.minutes or 0) <= closes.minutes)
        whole = read_clock(first.replace(".", ":") + ":00" * first.isdigit())
        return next(earlier, whole or opens), closes
    hour = int(last) if re.fullmatch(r"[0-9]{1,2}", last) else 0
    if opens.minutes is not None and opens.minutes < hour * 60 <= MINUTES_PER_DAY:
        return opens, read_clock(f"{last}:00")
    return opens, closes
