"""`heurkit plugins` and `heurkit check`."""

import inspect
import json
import time
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import attrs

from heurkit._cli import messages
from heurkit._cli.compile import CompileProgress
from heurkit._cli.display import show, table
from heurkit._config.document import read_document
from heurkit._config.registry import Entry, installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.roles import ROLES
from heurkit._interfaces.settings import describe

_QUIET_SECONDS = 5.0


def plugins(arguments: Namespace) -> int:
    registry = installed()
    entries = registry.named(arguments.name) if arguments.name else registry.entries
    rows = sorted(
        map(_row, entries), key=lambda row: (list(ROLES).index(row["role"]), row["tables"])
    )
    if arguments.json:
        failed = [attrs.asdict(failure) for failure in registry.failures]
        print(json.dumps({"components": rows, "failed": failed}, indent=1))
    elif arguments.name:
        show(*(part for row in rows for part in _details(row)))
    else:
        listing = table(
            ["Role", "Name", "Distribution", "Version", "Settings"],
            (
                [
                    _role(row),
                    row["name"],
                    row["distribution"],
                    row["version"],
                    ", ".join(key["name"] for key in row["settings"]),
                ]
                for row in rows
            ),
            texts=range(5),
        )
        failures = [f"Failed: {failure}" for failure in registry.failures]
        show(listing, "\n".join([*failures, "'heurkit plugins NAME' explains the settings."]))
    return messages.DONE


def check(arguments: Namespace) -> int:
    from heurkit._checks.inspection import inspect_component
    from heurkit._checks.trials import needs_settings

    config = resolve(read_document(arguments.config)) if arguments.config else None
    problems = [config.problem] if config else []
    subjects: list[Any] = []
    for entry in installed().named(arguments.name):
        cls = entry.component
        is_configured = cls.role == "constraint" or needs_settings(cls)
        members = config.all_components() if config and is_configured else []
        subjects += [one for one in members if type(one) is cls and one not in problems] or [cls]
    with CompileProgress() as compiling:
        reports = [
            inspect_component(one, problems, compiling.announce, progress=_now_and_then())
            for one in subjects
        ]
    show(*map(str, reports))
    return messages.DONE if all(report.passed for report in reports) else messages.FAILED


def _now_and_then() -> Callable[[str], None]:
    """A function that prints its text only if it has been silent for a while."""
    last = time.monotonic()

    def emit(text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            messages.emit(text, kind="")
            last = time.monotonic()

    return emit


def _row(entry: Entry) -> dict[str, Any]:
    component = entry.component
    return {
        "role": component.role,
        "name": component.kind,
        "tables": component.tables,
        "distribution": entry.distribution,
        "version": entry.version,
        "summary": inspect.cleandoc(component.__doc__ or ""),
        "settings": describe(component),
    }


def _role(row: dict[str, Any]) -> str:
    is_narrowed = row["role"] == "schedule" and len(row["tables"]) == 1
    return f"schedule ({row['tables'][0]})" if is_narrowed else str(row["role"])


def _details(row: dict[str, Any]) -> list[Any]:
    heading = f"{_role(row)} {row['name']!r}, from {row['distribution']} {row['version']}"
    keys = [[key["name"], key["type"], _default(key), key["help"]] for key in row["settings"]]
    settings = table(["Key", "Type", "Default", "Meaning"], keys, texts=range(4))
    return [f"{heading}\n{row['summary']}", settings if keys else "It has no settings."]


def _default(key: dict[str, Any]) -> str:
    if key["required"]:
        return "required"
    return "" if key["default"] is None else json.dumps(key["default"])
