"""The `heurkit` command. A command's module is imported only when it runs."""

import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from heurkit._base.errors import InputError, PluginError
from heurkit._cli.address_space import limit_reservations
from heurkit._cli.arguments import parser
from heurkit._cli.messages import BAD_INPUT, DONE, FAILED, INTERRUPTED, emit, relayed_log


def main(argv: Sequence[str] | None = None) -> int:
    limit_reservations()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments = parser().parse_args(argv)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    module, _, function = arguments.handler.partition(":")
    try:
        command = getattr(importlib.import_module(f"heurkit._cli.{module}"), function)
        if argv is None:  # the process is ours, so what is imported by now lasts until its end
            gc.freeze()
        with relayed_log():
            code: int = command(arguments)
        sys.stdout.flush()
    except (InputError, PluginError) as error:
        if getattr(arguments, "debug", False) and isinstance(error, PluginError):
            raise
        emit(str(error))
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        emit("interrupted")
        return INTERRUPTED
    except MemoryError:
        emit("there is not enough memory for this instance")
        return BAD_INPUT
    except OSError as error:
        # Python would try to flush the broken stream again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return DONE
        emit(f"{error.filename or 'output'}: {error.strerror or error}")
        return FAILED
    return code
