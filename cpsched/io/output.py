"""Writing files so that a failure leaves the old ones whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cpsched.core.errors import InputError
from cpsched.io.text import Source, reason


def write_text(path: Source, text: str) -> None:
    write_all({path: text})


def write_all(files: Mapping[Any, str | bytes]) -> None:
    """Write every file beside its place, and only then move them all in."""
    drafts: dict[Path, Path] = {}
    try:
        for name, content in files.items():
            path, data = Path(name), content.encode(errors="backslashreplace") if isinstance(content, str) else content
            with writing(path):
                if _is_stream(path):
                    path.write_bytes(data)
                    continue
                drafts[path] = draft = _draft(path)
                with draft.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                with suppress(FileNotFoundError):
                    shutil.copymode(path, draft)
        for path, draft in drafts.items():
            with writing(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_folder(folder: Source, files: Mapping[str, str | bytes]) -> None:
    paths = {Path(folder, name): content for name, content in files.items()}
    with writing(folder):
        for parent in {path.parent for path in paths}:
            parent.mkdir(parents=True, exist_ok=True)
    write_all(paths)


def require_usable(path: Source, source: Source, *, folder: bool = False) -> None:
    """Refuse an output that cannot be written, or that is the input."""
    require_writable(path, folder=folder)
    if Path(path).exists() and Path(source).exists() and Path(path).samefile(source):
        raise InputError("this is the input file, which would be lost", os.fspath(path))


def require_writable(path: Source, *, folder: bool = False) -> None:
    """Raise now the error that writing would raise later. Nothing is left behind."""
    target = Path(path)
    with writing(path):
        if folder:
            target = next(place for place in (target, *target.absolute().parents) if place.exists()) / "probe"
        elif target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise IsADirectoryError(errno.EISDIR, "It is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_stream(target):
            (draft := _draft(target)).touch(exist_ok=False)
            draft.unlink()


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _draft(path: Path) -> Path:
    return path.resolve().with_name(f".cpsched-{secrets.token_hex(6)}.tmp")


@contextmanager
def writing(path: Source) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {reason(error)}", os.fspath(path)) from None
