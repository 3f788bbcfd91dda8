"""`heurkit init` and `heurkit new-plugin`, which write files to start from."""

import re
from argparse import Namespace
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from string import Template

from heurkit._base.errors import InputError
from heurkit._base.files import write_atomically
from heurkit._cli import messages
from heurkit._config.registry import installed
from heurkit._interfaces.roles import ROLES


def init(arguments: Namespace) -> int:
    starters = (problem.starter() for problem in installed().kinds("problem").values())
    files = next(filter(None, starters), None)
    if files is None:
        raise InputError("no installed problem has starter files")
    config, *others = _write(arguments.folder, files)
    print(f"Wrote {', '.join(map(str, [config, *others]))}. Now try:\n\n  heurkit run {config}")
    return messages.DONE


def new_plugin(arguments: Namespace) -> int:
    name, role = arguments.name, arguments.role
    if not re.fullmatch(r"[a-z0-9]+([-_][a-z0-9]+)*", name):
        raise InputError(
            f"{name!r}: a name is small letters and digits, with single hyphens between"
        )
    module = "heurkit_" + name.replace("-", "_")
    base = ROLES["constraint" if role == "rule" else role]
    for entry in installed().entries:
        is_same_kind = entry.component.kind == name and issubclass(entry.component, base)
        if is_same_kind or entry.component.__module__.partition(".")[0] == module:
            raise InputError(
                f"{name!r}: {entry.distribution} already uses this name; choose another"
            )
    words = re.sub("[-_]", " ", name).title().replace(" ", "")
    names = {
        "name": name,
        "module": module,
        "Class": f"{'My' * name[0].isdigit()}{words}{role.title()}",
    }
    templates = {
        "pyproject.toml": "pyproject.toml",
        f"{module}.py": f"{role}.py",
        f"test_{module}.py": "test.py",
        "config.toml": f"{role}.toml",
    }
    if role == "rule":
        templates |= {f"test_{module}.py": "rule_test.py", "stops.csv": "rule.csv"}
    folder = Path(f"heurkit-{name}")
    _write(folder, {path: _fill(template, names) for path, template in templates.items()})
    print(
        f"Wrote {folder}/. The {role} is in {folder / module}.py. Now try:\n\n"
        f"  pip install -e ./{folder}\n  heurkit check {name}\n"
        f"  heurkit run {folder / 'config.toml'}"
    )
    return messages.DONE


def _fill(template: str, names: Mapping[str, str]) -> str:
    path = resources.files(__package__) / "templates" / f"{template}.txt"
    return Template(path.read_text(encoding="utf-8")).substitute(names)


def _write(folder: Path, files: Mapping[str, str]) -> list[Path]:
    paths = [folder / name for name in files]
    for path in paths:
        if path.exists():
            raise InputError(
                f"{path}: exists already, and is left as it is; use another folder or name"
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in zip(paths, files.values(), strict=True):
            write_atomically(path, text.encode())
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    return paths
