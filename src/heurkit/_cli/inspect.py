"""`heurkit inspect`."""

import sys
from argparse import Namespace

from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import warn_of_broken_plugins
from heurkit._cli.display import show
from heurkit._config.document import parse_assignments, read_document
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import holding


def inspect(arguments: Namespace) -> int:
    path = arguments.file
    source = path if path.suffix == ".toml" else {"problem": {"instance": path}}
    problem = resolve(read_document(source, parse_assignments(arguments.set))).problem
    warn_of_broken_plugins()
    try:
        problem = holding(problem, problem.prepare())
    except InputError:
        show(problem.inspect(None) or "")
        sys.stdout.flush()
        raise
    show(problem.inspect(problem.data) or "", "\n".join(problem.notes()))
    sys.stdout.flush()
    for warning in problem.warnings():
        messages.emit(warning, "warning")
    return messages.DONE
