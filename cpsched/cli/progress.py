"""One line of live progress, for terminals."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cpsched.core.attempt import Attempt
from cpsched.core.exact import plain

_CLEAR_LINE = "\r\x1b[K"


@contextmanager
def showing(attempt: Attempt[Any]) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        while not done.wait(0.2):
            # The cursor goes back to the margin, so that a message can take the line.
            print(f"{_CLEAR_LINE}{_line(attempt)}\r", end="", file=sys.stderr, flush=True)
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=tick, daemon=True)
    if sys.stderr.isatty():
        ticker.start()
    try:
        yield
    finally:
        done.set()
        if ticker.is_alive():
            ticker.join()


def _line(attempt: Attempt[Any]) -> str:
    known = (("objective", attempt.objective), ("bound", attempt.bound))
    figures = [f"{name} {plain(value):,}" for name, value in known if value is not None]
    return f"{attempt.elapsed:5.1f} s  {', '.join(figures) or 'no solution yet'}  (Ctrl-C keeps the best)"
