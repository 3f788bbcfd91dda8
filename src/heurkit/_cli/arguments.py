"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from heurkit._base.credentials import without_credentials

ROLES = "neighborhood", "constraint", "rule", "acceptance", "schedule", "search", "problem"


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata

        print(f"heurkit {metadata.version('heurkit')}")
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(without_credentials(message))


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="heurkit",
        description="Pluggable metaheuristics at compiled speed.",
        epilog="New here? 'heurkit init' writes a sample, and 'heurkit solve stops.csv' solves it.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(handler=handler)
        return sub

    solve = command("solve", "search:solve", "solve an instance by its problem's own recipe")
    solve.add_argument("file", type=Path, metavar="FILE", help="CSV, xlsx, VROOM JSON or TSPLIB")
    _add_flags(solve, [*_SHARED, *_SINGLE])

    inspect = command("inspect", "inspect:inspect", "show how an instance is read, with no search")
    inspect.add_argument("file", type=Path, metavar="FILE", help="an instance, or a config")
    _add_flags(inspect, ["--set"])

    run = command("run", "search:run", "run a config; one with [variants] runs as compare does")
    run.add_argument("config", type=Path, metavar="CONFIG.toml")
    _add_flags(run, [*_SHARED, *_SINGLE, "--scheduler"])

    for name, summary, folder in (
        ("compare", "run every variant on every instance and seed", "NAME"),
        ("tune", "search the settings in [tune.ranges], and write best.toml", "NAME-tuned"),
    ):
        study = command(name, f"{name}:{name}", summary)
        study.add_argument("config", type=Path, metavar="CONFIG.toml")
        study.add_argument(
            "--out", type=Path, action="append", default=[], metavar="DIR",
            help=f"the folder to write or resume (default: results/{folder})",
        )  # fmt: skip
        _add_flags(study, [*_SHARED, "--scheduler"])

    ahead = command("compile", "compile:compile_ahead", "fill the cache ahead of time")
    ahead.add_argument(
        "config", type=Path, nargs="?", metavar="CONFIG.toml",
        help="compile this one (default: every recipe)",
    )  # fmt: skip
    _add_flags(ahead, ["--set"])

    plugins = command("plugins", "plugins:plugins", "list the installed components")
    plugins.add_argument("name", nargs="?", metavar="NAME", help="explain this one's settings")
    _add_flags(plugins, ["--json"])

    init = command("init", "scaffold:init", "write a commented config and a sample instance")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR")

    new = command("new-plugin", "scaffold:new_plugin", "write ./heurkit-NAME/, a working plugin")
    new.add_argument("name", metavar="NAME")
    new.add_argument("--role", choices=ROLES, default=ROLES[0], help="default: %(default)s")

    check = command("check", "plugins:check", "test a component against its interface")
    check.add_argument("name", metavar="NAME")
    check.add_argument("--config", type=Path, metavar="FILE", help="try it on this problem too")
    return top


_FLAGS: dict[str, dict[str, Any]] = {
    "--time": {"type": float, "metavar": "SECONDS", "help": "search this long; replaces [stop]"},
    "--moves": {"type": int, "metavar": "N", "help": "propose this many moves; replaces [stop]"},
    "--seed": {"type": int, "metavar": "N", "help": "the seed; in a comparison, the first one"},
    "--workers": {"type": int, "metavar": "N", "help": "cores to use (default: all)"},
    "--set": {
        "action": "append",
        "default": [],
        "metavar": "TABLE.KEY=VALUE",
        "help": "change one setting; repeatable",
    },
    "--json": {"action": "store_true", "help": "print JSON and nothing else"},
    "--start": {"type": Path, "metavar": "FILE", "help": "begin from a result or a list of ids"},
    "--out": {
        "type": Path,
        "action": "append",
        "default": [],
        "metavar": "FILE",
        "help": "write .json, or a plan as .xlsx, .csv, .html, .geojson, .png or .svg; repeatable",
    },
    "--trace": {
        "type": Path,
        "action": "append",
        "default": [],
        "metavar": "FILE",
        "help": "write the course of the search as .csv, .html, .png or .svg; repeatable",
    },
    "--debug": {"action": "store_true", "help": "compile nothing, so that print and pdb work"},
    "--check": {"action": "store_true", "help": "verify each move's price by a full evaluation"},
    "--scheduler": {"metavar": "ADDRESS", "help": "do the runs on this Dask cluster"},
}
_SHARED = "--time", "--moves", "--seed", "--workers", "--set", "--json"
_SINGLE = "--start", "--out", "--trace", "--debug", "--check"


def _add_flags(command: argparse.ArgumentParser, flags: Sequence[str]) -> None:
    for flag in flags:
        command.add_argument(flag, **_FLAGS[flag])
