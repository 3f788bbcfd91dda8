"""`heurkit inspect`."""

import sys
from argparse import Namespace

from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import warn_of_broken_plugins
from heurkit._cli.display import show
from heurkit._config.config import Config
from heurkit._config.document import Document, parse_assignments, read_document
from heurkit._config.resolving import resolve


def inspect(arguments: Namespace) -> int:
    path = arguments.file
    source = path if path.suffix == ".toml" else {"problem": {"instance": path}}
    document = read_document(source, parse_assignments(arguments.set))
    configs = _compared(document) if document.is_comparison else {"": resolve(document)}
    warn_of_broken_plugins()
    for number, (heading, config) in enumerate(configs.items()):
        if heading:
            show(f"\n{heading}" if number else heading)
        _show_reading(config)
    return messages.DONE


def _compared(document: Document) -> dict[str, Config]:
    """By heading: each instance of a comparison, with the settings of its first variant."""
    from heurkit._compare.study import read_design

    design = read_design(document)
    variant = next(design.variants[0].points())
    return {
        f"Instance {name}, in variant {variant.name!r}:": design.config(variant, name)
        for name in design.instances
    }


def _show_reading(config: Config) -> None:
    try:
        problem = config.prepared_problem()
    except InputError:
        show(config.problem.inspect(None, config.constraints) or "")
        sys.stdout.flush()
        raise
    show(problem.inspect(problem.data, config.constraints) or "", "\n".join(problem.notes()))
    sys.stdout.flush()
    for warning in problem.warnings():
        messages.emit(warning, "warning")
