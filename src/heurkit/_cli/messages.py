"""Exit codes, and the lines that go to standard error."""

import sys

DONE, FAILED, BAD_INPUT, INCOMPLETE, INTERRUPTED = 0, 1, 2, 3, 130


def complain(message: str, kind: str = "error") -> None:
    prefix = f"heurkit: {kind}:" if kind else "heurkit:"
    print(prefix, harmless(message), file=sys.stderr, flush=True)


def harmless(text: str) -> str:
    """Text without the control characters by which an input could command the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
