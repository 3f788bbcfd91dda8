"""The keywords and the sections of a TSPLIB file."""

import re

from heurkit import InputError, Values, suggest
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._formats.benchmarks import read_numbers

_KEYS = {
    *("CAPACITY", "DISTANCE", "SCALE"),
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "SERVICE_TIME", "VEHICLES", "SALESMEN"),
}
_SECTIONS = {
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION"),
    *(declared.section for declared in Stop.attributes().values() if declared.section),
}
_FEATURES = {
    "backhauls": "BACKHAUL LINEHAUL",
    "shipments": "PICKUP_AND_DELIVERY",
    "release times": "RELEASE_TIME",
    "reloads": "VEHICLES_RELOAD_DEPOT VEHICLES_MAX_RELOADS",
    "optional stops": "PRIZE REQUIRED_NODES",
    "alternative stops": "MUTUALLY_EXCLUSIVE_GROUP GTSP_SETS GTSP_SET",
    "several depots": "VEHICLES_DEPOT",
    "a capacity for each vehicle": "CAPACITY",
    "costs for each vehicle": "VEHICLES_FIXED_COST VEHICLES_UNIT_DISTANCE_COST",
    "limits for each vehicle": "VEHICLES_MAX_DISTANCE VEHICLES_MAX_DURATION",
    "stops that only some vehicles may serve": "VEHICLES_ALLOWED_CLIENTS CTSP_SET",
    "several load dimensions": "DEMAND_DIMENSION",
    "required edges": "FIXED_EDGES",
    "a graph that is not complete": "EDGE_DATA EDGE_DATA_FORMAT",
    "draft limits": "DRAFT_LIMIT",
    "a limit on risk": "RISK_THRESHOLD",
    "distances on a torus": "GRID_SIZE",
}
_UNSUPPORTED = {word: feature for feature, words in _FEATURES.items() for word in words.split()}
"""What each other keyword of TSPLIB, LKH-3 and PyVRP states, with or without `_SECTION`."""
_HEADING = re.compile(r"(?!inf\b)([A-Z_]+)[\s:=]*(.*)", re.I | re.A)


def read_sections(text: str) -> tuple[dict[str, str], dict[str, Values]]:
    """The values of the keywords, and the numbers of each section."""
    keys: dict[str, str] = {}
    sections: dict[str, list[tuple[int, str]]] = {}
    section, unsupported = None, Faults()
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        heading = _HEADING.match(line)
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
        elif feature := _UNSUPPORTED.get(word.removesuffix("_SECTION")):
            cause = f"{word} is a known keyword, but is not supported ({feature})"
            unsupported.add(f"line {number}", f"{cause}; remove it to solve without it")
            section = []
        else:
            unsupported.check()
            advice = suggest(word, _KEYS | _SECTIONS)
            raise InputError(f"line {number}: {quoted(word)} is unknown; {advice}")
    unsupported.check()
    keys = {key: value for key, value in keys.items() if value}
    return keys, {name: read_numbers(lines) for name, lines in sections.items()}


def amount_of(keys: dict[str, str], key: str) -> float:
    """A keyword's number, or 0 if the file lacks the keyword."""
    try:
        number = float(keys.get(key, 0))
    except ValueError:
        raise InputError(f"{key}: {quoted(keys[key])} is not a number") from None
    with Faults() as faults:
        return faults.amount(key, number)


def whole_number_of(keys: dict[str, str], key: str) -> int:
    """A keyword's whole number, or 0 if the file lacks the keyword."""
    if (number := amount_of(keys, key)) % 1:
        raise InputError(f"{key}: must be a whole number, not {quoted(keys[key])}")
    return int(number)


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
