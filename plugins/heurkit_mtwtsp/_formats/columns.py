"""Finds the header of a table of stops, and what each of its columns holds."""

import difflib
import itertools
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import attrs

from heurkit import InputError
from heurkit_mtwtsp._formats.cells import UNITS
from heurkit_mtwtsp._formats.faults import Faults, quoted
from heurkit_mtwtsp._formats.grid import Row

_SYNONYMS = {
    # Of several columns that could name the stop, the earliest here is taken.
    "name": "name,id,stop name,customer name,location name,stop id,customer id,stop,customer,"
    "client,job,job id,node,site,label,place,location,cust no,address",
    "lat": "lat,latitude",
    "lon": "lon,lng,long,longitude",
    "x": "x,x coord,x coordinate,easting",
    "y": "y,y coord,y coordinate,northing",
    "service": "service,service time,service duration,duration,stop time,stop duration,dwell,"
    "dwell time,visit duration,visit time,time on site",
    "windows": "windows,window,time windows,time window,tw,hours,opening hours,open hours,"
    "opening times,business hours,delivery window,delivery windows,availability,time slots,slots",
    "open": "open,opens,opening,open time,opening time,opens at,open from,from,start,start time,"
    "earliest,earliest time,earliest arrival,ready,ready time,window start,time window start,"
    "tw start,window open,tw open,time from,window from,not before",
    "close": "close,closes,closing,close time,closing time,closes at,open until,to,until,end,"
    "end time,latest,latest time,latest arrival,due,due time,due date,deadline,window end,"
    "time window end,tw end,window close,tw close,time to,window to,not after",
}
_ROLES = {
    synonym.replace(" ", ""): (role, rank)
    for role, synonyms in _SYNONYMS.items()
    for rank, synonym in enumerate(synonyms.split(","))
}
_TIMED = "windows", "open", "close", "service"
_ROWS_ABOVE_HEADER = 50


class Column(NamedTuple):
    role: str
    rank: int
    place: int
    title: str
    ordinal: str
    """The 2 of "open 2"."""
    unit: str | None


@attrs.frozen
class Header:
    row: Row
    single: dict[str, Column]
    """The columns for name, lat, lon, x, y and service that there are."""
    lists: list[Column]
    """Columns that hold whole windows."""
    pairs: list[tuple[Column | None, Column | None]]
    """Columns that hold when a window opens and closes."""

    @property
    def timed(self) -> list[Column]:
        return [*self.lists, *(column for pair in self.pairs for column in pair if column)]

    def notes(self) -> list[str]:
        used = sorted([*self.single.values(), *self.timed], key=lambda column: column.place)
        places = {column.place for column in used}
        ignored = [
            title for place, title in enumerate(self.row.cells) if title and place not in places
        ]
        named = [
            title if title.lower().startswith(role) else f"{title} (as {role})"
            for role, _, _, title, _, _ in used
        ]
        notes = [f"Columns used: {', '.join(named)}."]
        if "name" not in self.single:
            notes.append("No column names the stops, so they are numbered from 0.")
        return [*notes, f"Columns ignored: {', '.join(ignored)}."] if ignored else notes


def best_header(rows: Iterable[Row]) -> tuple[int, Row | None]:
    """The row near the top that names the most kinds of column, and how many it names."""
    best: tuple[int, Row | None] = 0, None
    for row, _ in zip(rows, range(_ROWS_ABOVE_HEADER), strict=False):
        score = len({column.role for column in _columns(row)})
        best = (score, row) if score > best[0] else best
    return best


def read_header(row: Row) -> Header:
    columns = _columns(row)
    single: dict[str, Column] = {}
    sides: dict[str, dict[str, list[Column]]] = {}
    with Faults() as faults:
        _refuse_near_misses(row, columns, faults)
        for column in sorted(columns, key=lambda column: column.rank):
            if column.role in ("open", "close"):
                sides.setdefault(column.ordinal, {"open": [], "close": []})[column.role].append(
                    column
                )
            elif column.role != "windows":
                other = single.setdefault(column.role, column)
                if other is not column and (column.role != "name" or other.rank == column.rank):
                    both = f"{quoted(other.title)} and {quoted(column.title)}"
                    faults.add(f"row {row.number}", f"{both} both give {column.role}; rename one")
        for one, partner in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
            if one in single and partner not in single:
                faults.add(
                    f"row {row.number}", f"there is a column for {one}, but none for {partner}"
                )
    if "lat" in single:
        single = {role: column for role, column in single.items() if role not in ("x", "y")}
    pairs = [pair for own in sides.values() for pair in _paired(own["open"], own["close"], row)]
    return Header(row, single, [column for column in columns if column.role == "windows"], pairs)


def _paired(
    opens: list[Column], closes: list[Column], row: Row
) -> list[tuple[Column | None, Column | None]]:
    """Repeated pairs of titles are several windows. Different titles for one side are refused."""
    for side in (opens, closes):
        if len({column.rank for column in side}) > 1 or len(side) > max(
            1, min(len(opens), len(closes))
        ):
            titles = " and ".join(quoted(column.title) for column in side[:4])
            raise InputError(
                f"row {row.number}: {titles} could each say when a window {side[0].role}s; "
                "number them (open 1, close 1, open 2, close 2) or rename one"
            )
    return list(itertools.zip_longest(opens, closes))


def _columns(row: Row) -> list[Column]:
    columns = []
    for place, title in enumerate(row.cells):
        key, ordinal, unit = _key(title)
        if key in _ROLES and (not ordinal or _ROLES[key][0] in _TIMED[:3]):
            columns.append(Column(*_ROLES[key], place, title, ordinal or "1", unit))
    return columns


def _key(title: str) -> tuple[str, str, str | None]:
    """A title's letters, its number and the unit that it names: "Open 2 (min)" has all three."""
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", title[:80])
    ).lower()
    main, *remark = re.split(r"[(\[]", text, maxsplit=1)
    words = re.findall(r"[^\W\d_]+", main)
    ordinal = "".join(re.findall(r"\d+", main))
    remarks = re.findall(r"[a-z]+", "".join(remark)) if ":" not in "".join(remark) else []
    unit = next((UNITS[word] for word in remarks if word in UNITS), None)
    if "".join(words) not in _ROLES and len(words) > 1 and words[-1] in UNITS:
        unit = UNITS[words.pop()]
        words = words[:-1] if words[-1] == "in" else words
    return "".join(words), ordinal, unit


def _refuse_near_misses(row: Row, columns: list[Column], faults: Faults) -> None:
    """Ignoring a misspelt column of times would drop a constraint."""
    known = [key for key, (role, _) in _ROLES.items() if role != "name" and len(key) > 3]
    found = {(column.role, column.ordinal) for column in columns}
    for title in row.cells[:1000]:
        key, ordinal, _ = _key(title)
        for nearest in [] if key in _ROLES else difflib.get_close_matches(key, known, 1, 0.85):
            if ((role := _ROLES[nearest][0]), ordinal or "1") not in found:
                cause = f"is the column {quoted(title)} meant as {role!r}? If not, rename it"
                faults.add(f"row {row.number}", cause)
