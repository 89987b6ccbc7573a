"""The errors that cpsched raises on purpose."""

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A problem, a solution, an option or a file is wrong. The message says where, what, and what to do."""

    def __init__(self, cause: str, *places: str) -> None:
        super().__init__(cause, *places)
        self.cause = cause
        self.places = places

    def __str__(self) -> str:
        return f"{', '.join(self.places)}: {self.cause}" if self.places else self.cause


class DisagreementError(RuntimeError):
    """A solver and the checker disagree: two readings of one rule differ, which is a defect in that rule."""


@contextmanager
def at(place: str | os.PathLike[str]) -> Iterator[None]:
    """Name the place of any `InputError` raised inside. Outer places come first in the message."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, os.fspath(place), *error.places) from None


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that means nothing here, with the likeliest intended one."""
    folded = {option.casefold(): option for option in known}
    close = difflib.get_close_matches(str(name).casefold(), folded, n=1, cutoff=0.6)
    advice = ""
    if close:
        advice = f' Did you mean "{folded[close[0]]}"?'
    elif 0 < len(folded) <= 16:
        advice = f" Choose from {', '.join(folded.values())}."
    return InputError(f'unknown {what} "{shorten(str(name))}".{advice}')


def shorten(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def require_distinct(what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f'{what} "{name}" is listed twice')
        seen.add(name)
