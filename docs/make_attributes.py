"""Prints the reference page of the attributes, from their declarations.

python docs/make_attributes.py > docs/attributes.md
"""

import math

import attrs

from heurkit_routing import Break, Reload, Stop, Vehicle
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.entity import Entity

INTRODUCTION = """\
# Attributes of stops, vehicles, breaks and reloads

Each attribute is a keyword of its class in [the Python model](python-model.md). A stop's attributes
are also keys of `problem.columns`, and a vehicle's are keys of `problem.vehicles`, unless they are
marked *No config key*. Times are in the instance's unit. Numbers are at least 0 unless a range is
given.

The last column gives the key in VROOM JSON, the VRPLIB section, and the column titles that a
[table](tables.md#columns) may use. A likely title counts only if no column has a regular title and
its cells fit.

`python docs/make_attributes.py > docs/attributes.md` generates this page."""


def table_of(model: type[Entity]) -> str:
    rows = [
        f"| `{one.name}` | {_type(one)} | {_default(one)} | {one.help} | {_sources(one)} |"
        for one in model.attributes().values()
    ]
    head = "| Attribute | Type | Default | Meaning | In files |\n|---|---|---|---|---|"
    return "\n".join([f"## {model.__name__}\n", head, *rows])


def _type(declared: Attribute) -> str:
    has_range = declared.maximum < 1e9
    limits = f", from {declared.minimum:,g} to {declared.maximum:,.0f}" * has_range
    limits = ", of either sign" if declared.minimum < 0 and not has_range else limits
    limits += f": {' or '.join(declared.choices)}" if declared.choices else ""
    return declared.kind.value + limits + f". Unit: {declared.unit}" * bool(declared.unit)


def _default(declared: Attribute) -> str:
    if declared.default is attrs.NOTHING:
        return "Required"
    if declared.kind is Kind.DEPOT:
        return "`start`"
    if declared.kind in (Kind.WINDOW, Kind.WINDOWS):
        return "Any time"
    if isinstance(declared.default, float):
        return "No limit" if declared.default == math.inf else f"{declared.default:g}"
    return ""


def _sources(declared: Attribute) -> str:
    parts = {
        "JSON": declared.json and f"`{declared.json}`",
        "VRPLIB": declared.section and f"`{declared.section}`",
        "Titles": ", ".join(declared.titles),
        "Likely titles": ", ".join(declared.likely_titles),
        "Words in a title": ", ".join(declared.title_words),
    }
    listed = [f"{name}: {text}" for name, text in parts.items() if text]
    return "<br>".join(["*No config key*"] * declared.is_derived + listed)


if __name__ == "__main__":
    print("\n\n".join([INTRODUCTION, *map(table_of, (Stop, Vehicle, Break, Reload))]))
