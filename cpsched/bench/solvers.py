"""The solvers that can be entered."""

import inspect
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import attrs

from cpsched.core.errors import InputError
from cpsched.core.fields import NAME, one_of


@attrs.frozen
class Solver:
    """A name for the tables, and how to run it: one of cpsched's own methods, a Python function, or a command."""

    name: str = attrs.field(validator=NAME)
    kind: Literal["method", "function", "command"] = attrs.field(validator=one_of("method", "function", "command"))
    target: str = attrs.field(validator=NAME)

    @classmethod
    def method(cls, method: str) -> "Solver":
        return cls(method, "method", method)

    @classmethod
    def function(cls, name: str, function: str | Callable[..., Any]) -> "Solver":
        """`function(problem, *, time_limit, seed, workers)` returns a solution, a `Result` or None.

        It is given as itself, as "module:name" or as "file.py:name", since another process has to import it.
        """
        if not isinstance(function, str):
            module, own = function.__module__, getattr(function, "__qualname__", "<")
            if "<" in own or not hasattr(sys.modules.get(module), "__file__"):
                raise InputError(f'"{name}" must be a function at the top level of a file')
            function = f"{inspect.getfile(function) if module == '__main__' else module}:{own}"
        module, _, own = function.rpartition(":")
        if not (module and own):
            raise InputError(f'expected "module:function" or "file.py:function", not "{function}"')
        return cls(name, "function", f"{Path(module).resolve() if module.endswith('.py') else module}:{own}")

    @classmethod
    def command(cls, name: str, line: str) -> "Solver":
        """A command line with {problem} and {out}, and if it likes {time_limit}, {seed} and {workers}.

        It writes to {out} anything that `cpsched check` reads. No shell runs it.
        """
        try:
            shlex.split(line)
        except ValueError as error:
            raise InputError(f'the command "{name}" cannot be read: {error}') from None
        if "{problem}" not in line or "{out}" not in line:
            raise InputError(f'the command "{name}" needs {{problem}} and {{out}} among its arguments')
        return cls(name, "command", line)
