"""The keywords and the sections of a TSPLIB file."""

import re

from heurkit import InputError, Values, suggest
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._formats.benchmarks import read_numbers

_KEYS = {
    *("CAPACITY", "DISTANCE"),
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "SERVICE_TIME", "VEHICLES", "SALESMEN"),
}
_SECTIONS = {
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION"),
    *(declared.section for declared in Stop.attributes().values() if declared.section),
}
_UNSUPPORTED = {
    *("DEMAND_DIMENSION", "FIXED_EDGES_SECTION"),
    *("EDGE_DATA_FORMAT", "EDGE_DATA_SECTION", "PICKUP_AND_DELIVERY_SECTION", "BACKHAUL_SECTION"),
    *("DRAFT_LIMIT_SECTION", "GTSP_SETS", "GTSP_SET_SECTION", "CTSP_SET_SECTION", "RISK_THRESHOLD"),
    *("REQUIRED_NODES_SECTION", "RELEASE_TIME_SECTION", "PRIZE_SECTION", "SCALE", "GRID_SIZE"),
}
"""Keywords of TSPLIB, LKH-3 and VRPLIB that would change the answer."""


def read_sections(text: str) -> tuple[dict[str, str], dict[str, Values]]:
    """The values of the keywords, and the numbers of each section."""
    keys: dict[str, str] = {}
    sections: dict[str, list[tuple[int, str]]] = {}
    section = None
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        heading = re.match(r"([A-Za-z_]+)[\s:]*(.*)", line)
        if not line or line.startswith("#"):
            continue
        if not heading:
            if section is None:
                raise InputError(f"line {number}: {quoted(line)} stands outside any section")
            section.append((number, line))
            continue
        word, rest = heading[1].upper(), heading[2]
        if word == "EOF":
            break
        if word in sections or (word in keys and word != "COMMENT"):
            raise InputError(f"line {number}: {word} stands twice")
        if word in _SECTIONS:
            section = sections[word] = [(number, rest)]
        elif word in _KEYS:
            keys[word], section = rest.upper(), None
        elif word == "TOUR_SECTION":
            raise InputError(
                f"line {number}: this is a tour; give it to --start, beside its instance"
            )
        elif word in _UNSUPPORTED:
            cause = "is a known keyword, but is not supported; remove it to solve without it"
            raise InputError(f"line {number}: {word} {cause}")
        else:
            advice = suggest(word, _KEYS | _SECTIONS)
            raise InputError(f"line {number}: {quoted(word)} is unknown; {advice}")
    return keys, {name: read_numbers(lines) for name, lines in sections.items()}


def by_node(name: str, numbers: Values, count: int, width: int) -> Values:
    """A section's rows, in the order of their ids."""
    if len(numbers) != count * (width + 1):
        raise InputError(
            f"{name}: needs {count} lines of an id and {width} numbers, which is "
            f"{count * (width + 1)} numbers, but has {len(numbers)}"
        )
    rows = numbers.reshape(count, width + 1)
    if missing := sorted(set(range(1, count + 1)) - set(rows[:, 0])):
        raise InputError(
            f"{name}: ids run from 1 to {count}, each once, but {missing[0]} is missing"
        )
    return rows[rows[:, 0].argsort(), 1:]
