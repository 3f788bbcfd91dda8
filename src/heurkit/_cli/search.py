"""`heurkit run` and `heurkit solve`."""

import contextlib
import signal
import sys
import tempfile
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from heurkit._base.errors import InputError
from heurkit._base.files import require_writable
from heurkit._cli import messages
from heurkit._cli.common import overrides_of, warn_of_broken_plugins
from heurkit._cli.compile import CompileProgress
from heurkit._config.document import Document, read_document
from heurkit._config.resolving import resolve
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.result import Result, pick_writer, save, writer_for
from heurkit._interfaces.settings import paths_in
from heurkit._search.job import Job, count_workers


def solve(arguments: Namespace) -> int:
    tables = {"problem": {"instance": arguments.file}}
    return _search(read_document(tables, overrides_of(arguments)), arguments)


def run(arguments: Namespace) -> int:
    document = read_document(arguments.config, overrides_of(arguments))
    if document.is_comparison:
        from heurkit._cli.compare import compare

        if arguments.start or arguments.trace:
            raise InputError("--start and --trace are for a single run, but this is a comparison")
        return compare(arguments)
    if arguments.scheduler:
        raise InputError("--scheduler is for comparisons, and this config has no [variants]")
    return _search(document, arguments)


def _search(document: Document, arguments: Namespace) -> int:
    # A debugger needs the chains on the main thread.
    workers = 1 if arguments.debug else count_workers(arguments.workers)
    config = resolve(document)
    warn_of_broken_plugins()
    job = Job(config, arguments.start)
    _require_outputs(arguments, document, job)
    with CompileProgress() as compiling:
        warnings = [*job.problem.warnings(), *job.compile(compiling.announce)]
    for warning in warnings:
        messages.emit(warning, "warning")
    # The handlers stay until the result is out, so that a second Ctrl-C cannot lose it.
    with _cancellation() as cancel:
        with _live_progress(sys.stderr.isatty() and not arguments.debug) as report:
            result = job.search(workers, cancel, report)
        is_saved, notes = _save(result, job, arguments)
        with contextlib.suppress(BrokenPipeError):
            _print(result, job, arguments.json)
        for note in notes:
            messages.emit(note, kind="")
        for warning in (text for text in result.warnings if text not in warnings):
            messages.emit(warning, "warning")
    if result.stopped == "interrupted":
        return messages.INTERRUPTED
    if not is_saved:
        return messages.FAILED
    return messages.DONE if result.complete else messages.INCOMPLETE


def _require_outputs(arguments: Namespace, document: Document, job: Job) -> None:
    """Refuse, before the search, any output that could not be written after it."""
    inputs = [path for _, path in paths_in(job.problem)] + [document.path] * bool(document.path)
    for path in arguments.out:
        writer_for(path, job.problem)
    for path in arguments.trace:
        from heurkit._report.trace import TRACE_WRITERS

        pick_writer(path, TRACE_WRITERS)
        if path.resolve() in [out.resolve() for out in arguments.out]:
            raise InputError(f"{path}: --out and --trace name the same file")
    for path in (*arguments.out, *arguments.trace):
        # A result may replace the one that it started from, since it is never worse.
        start = [arguments.start] if arguments.start and path.suffix != ".json" else []
        require_writable(path, [*filter(None, inputs), *start])


def _save(result: Result, job: Job, arguments: Namespace) -> tuple[bool, list[str]]:
    """Whether every output was written, and notes on the files that came with them."""
    is_saved, notes = True, list[str]()

    def write_out(path: Path) -> None:
        notes.extend(filter(None, [save(result, job.problem, path)]))

    for paths, write in ((arguments.out, write_out), (arguments.trace, result.write_trace)):
        for path in paths:
            try:
                write(path)
            except OSError as error:
                is_saved = False
                messages.emit(f"{path}: was not written, and is unchanged: {error.strerror}")
    if not is_saved and not arguments.json:
        _rescue(result)
    return is_saved, notes


def _rescue(result: Result) -> None:
    """Keep the result in the temporary folder or, failing that, on standard error."""
    try:
        path = Path(tempfile.mkdtemp(prefix="heurkit-"), "result.json")
        result.write(path)
        messages.emit(f"the result is kept in {path}", kind="")
    except OSError:
        sys.stderr.write(result.to_json())


def _print(result: Result, job: Job, as_json: bool) -> None:
    if not as_json:
        from heurkit._cli.display import print_result

        print_result(result, job.problem)
        return
    sys.stdout.write(result.to_json())
    for line in job.problem.shortfall(result):
        messages.emit(line, "warning")


@contextlib.contextmanager
def _cancellation() -> Iterator[threading.Event]:
    """Let Ctrl-C and SIGTERM end the search, not the process."""
    cancel = threading.Event()
    signals = signal.SIGINT, signal.SIGTERM
    before = [signal.signal(number, lambda *_: cancel.set()) for number in signals]
    try:
        yield cancel
    finally:
        for number, handler in zip(signals, before, strict=True):
            signal.signal(number, handler)


def _live_progress(is_shown: bool) -> contextlib.AbstractContextManager[Callable[[Progress], None]]:
    if not is_shown:
        return contextlib.nullcontext(lambda progress: None)
    from heurkit._cli.display import live_progress

    return live_progress()
