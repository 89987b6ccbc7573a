"""The `cpsched` command."""

import contextlib
import importlib
import io
import logging
import os
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

from cpsched.cli.arguments import parser
from cpsched.core.errors import DisagreementError, InputError

BAD_INPUT = 2
DEFECT = 3
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    started = time.monotonic()
    given = parser().parse_args(arguments)
    given.started = started
    try:
        module = importlib.import_module(f"cpsched.cli.{given.module}")
        return int(getattr(module, given.command)(given))
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except DisagreementError as error:
        print(f"A defect in a solver or in a rule: {error}", file=sys.stderr)
        return DEFECT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return 0


def run() -> NoReturn:
    logging.basicConfig(format="%(message)s")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = main()
    with contextlib.suppress(BrokenPipeError):
        sys.stdout.flush()
    # An orderly exit would wait for a CP-SAT that is still in presolve, and take a second to free a large model.
    os._exit(code)
