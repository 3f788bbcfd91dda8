"""A TSPLIB file, split into its keywords and its sections."""

import re
from collections.abc import Iterable

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing_io._formats.benchmarks import Line

_KEYS = {
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "SCALE"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "VEHICLES", "SALESMEN", "DISTANCE"),
}
_SECTIONS = {
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION"),
    *("MUTUALLY_EXCLUSIVE_GROUP_SECTION", "PICKUP_AND_DELIVERY_SECTION"),
}
_FEATURES = {
    "a list of the required stops": "REQUIRED_NODES",
    "sets of alternative stops in LKH's form": "GTSP_SETS GTSP_SET",
    "colored stops": "CTSP_SET",
    "several load dimensions in LKH's form": "DEMAND_DIMENSION",
    "required edges": "FIXED_EDGES",
    "a graph that is not complete": "EDGE_DATA EDGE_DATA_FORMAT",
    "draft limits": "DRAFT_LIMIT",
    "a limit on risk": "RISK_THRESHOLD",
    "distances on a torus": "GRID_SIZE",
}
_UNSUPPORTED = {word: feature for feature, words in _FEATURES.items() for word in words.split()}
"""What each other keyword of TSPLIB and LKH-3 states, with or without `_SECTION`."""
_HEADING = re.compile(r"(?!inf\b)([A-Z_]+)[\s:=]*(.*)", re.I | re.A)


def keyword_of(section: str) -> str:
    """The keyword that gives one value for all the rows of a section."""
    return section.removesuffix("_SECTION")


@attrs.frozen
class Document:
    keys: dict[str, Line]
    """The value of each keyword that has one."""
    sections: dict[str, list[Line]]
    """The lines of each section."""

    def __contains__(self, word: str) -> bool:
        return word in self.keys or word in self.sections

    def gives(self, section: str) -> bool:
        """Whether the file has a section, or the keyword that stands for it."""
        return section in self or keyword_of(section) in self

    def word(self, key: str, default: str = "") -> str:
        """A keyword's value, in upper case."""
        return self.keys[key][1].upper() if key in self.keys else default

    def amount(self, key: str) -> float:
        """A keyword's number, or 0 if the file lacks the keyword."""
        try:
            number = float(self.word(key, "0"))
        except ValueError:
            raise InputError(f"{key}: {quoted(self.word(key))} is not a number") from None
        with Faults() as faults:
            return faults.amount(key, number)

    def whole_number(self, key: str) -> int:
        """A keyword's whole number, or 0 if the file lacks the keyword."""
        if (number := self.amount(key)) % 1:
            raise InputError(f"{key}: must be a whole number, not {quoted(self.word(key))}")
        return int(number)


def read_document(text: str, columns: Iterable[str]) -> Document:
    """Split a file. `columns` are the sections that hold an attribute of each node or vehicle."""
    known_sections = _SECTIONS.union(columns)
    known_keys = _KEYS.union(map(keyword_of, known_sections - _SECTIONS))
    keys: dict[str, Line] = {}
    sections: dict[str, list[Line]] = {}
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
        if word in known_sections:
            section = sections[word] = [(number, rest)] if rest else []
        elif word in known_keys:
            keys[word], section = (number, rest), None
        elif word == "TOUR_SECTION":
            raise InputError(
                f"line {number}: this is a tour; give it to --start, beside its instance"
            )
        elif feature := _UNSUPPORTED.get(keyword_of(word)):
            cause = f"{word} is a known keyword, but is not supported ({feature})"
            unsupported.add(f"line {number}", f"{cause}; remove it to solve without it")
            section = []
        else:
            unsupported.check()
            advice = suggest(word, known_keys | known_sections)
            raise InputError(f"line {number}: {quoted(word)} is unknown; {advice}")
    unsupported.check()
    return Document({key: line for key, line in keys.items() if line[1]}, sections)
