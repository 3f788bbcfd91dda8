"""Solomon's text format, which Gehring and Homberger's instances have too."""

import itertools
import re

from heurkit import InputError
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats import benchmarks
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions

HEADING = re.compile(r"^[ \t]*VEHICLES?\s+NUMBER\s+CAPACITY[ \t]*\r?$", re.I | re.M)
_TITLES = re.compile(r"\s*(CUSTOMERS?|CUST\s*NO\b.*)\s*", re.I)
_COLUMNS = "its number, x, y, demand, ready time, due date and service time"


def preview_solomon(preview: Preview) -> None:
    with preview.open() as text:
        lines = itertools.dropwhile(lambda line: "CAPACITY" not in line.upper(), text)
        benchmarks.require_few_rows(lines)


def read_solomon(text: str, options: ReadOptions) -> Instance:
    options.require_only("a Solomon file", "charset", "rounding", *FLEET_SETTINGS)
    heading = HEADING.search(text)
    assert heading
    lines = enumerate(text[heading.end() :].split("\n"), 1 + text.count("\n", 0, heading.end()))
    rows = [
        (number, line) for number, line in lines if line.strip() and not _TITLES.fullmatch(line)
    ]
    fleet = benchmarks.read_numbers(rows[:1])
    if len(fleet) != 2 or not (0 <= fleet[0] < 1e18 and fleet[0] % 1 == 0):
        raise InputError(
            "NUMBER and CAPACITY need a line with the count of vehicles and one number"
        )
    if not rows[1:]:
        raise InputError(f"there is no depot, whose line comes first and has {_COLUMNS}")
    benchmarks.require_declared_size(len(rows) - 2, fleet[0])
    with Faults() as faults:
        capacity = faults.amount("CAPACITY", fleet[1])
        depot, *stops = nodes = [_node(n, *row, faults) for n, row in enumerate(rows[1:])]
        if len({node.id for node in nodes}) < len(nodes):
            faults.add("CUST NO.", "a number is repeated")
    roads = benchmarks.euclidean_roads(nodes, options.rounding)
    shift, start = depot.windows[0], depot.as_depot()
    vehicle = Vehicle(1, start, shift=shift, just_in_time=False, capacity=[capacity])
    vehicles = benchmarks.identical_vehicles(vehicle, int(fleet[0]), len(stops))
    return Instance(stops, vehicles, roads=roads, notes=benchmarks.rounding_notes(options.rounding))


def _node(location: int, number: int, line: str, faults: Faults) -> Stop:
    row, where = benchmarks.read_numbers([(number, line)]), f"line {number}"
    if len(row) != 7 or not (0 <= row[0] < 1e18 and row[0] % 1 == 0):
        raise InputError(f"{where}: a customer has {_COLUMNS}, not {quoted(line.strip())}")
    return Stop(
        int(row[0]),
        location=location,
        windows=[faults.window(where, row[4:6])],
        service=faults.amount(f"{where}, service time", row[6]),
        demand=[faults.amount(f"{where}, demand", row[3])],
        **coordinates(faults.point(where, row[1:3], False), False),
    )
