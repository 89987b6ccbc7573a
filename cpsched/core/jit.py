"""Compiling kernels with numba, and keeping the machine code in the user's cache.

The install folder may be read-only, so nothing is cached there. numba notices a change only in the file that
defines a kernel, not in the kernels it calls, so the cache folder is named after the whole source folder.
"""

import functools
import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

log = logging.getLogger("cpsched")

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function on first use. It runs without the GIL, and may allocate arrays."""
    return _compile(function)


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so is spared counting references to every array it is given."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A bare kernel that only kernels call. Python must not: leaving out its wrapper halves the time to compile."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def _compile(function: Function, **options: bool) -> Function:
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or users_choice)
    try:
        compiler = numba.njit(nogil=True, cache=folder is not None, error_model="numpy", **options)
        return cast(Function, compiler(function))
    finally:
        numba.config.CACHE_DIR = users_choice


@functools.cache
def _cache_folder(sources: Path) -> Path | None:
    """The first place that can be written, or None if there is none."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(sources.glob("*.py")):
        if b"cpsched.core.jit" in (text := source.read_bytes()) or b"Bundle" in text:
            digest.update(text)
    for root in _cache_roots():
        with suppress(OSError):
            folder = root / "kernels" / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("CPSCHED_CACHE"):
        yield Path(chosen)
    yield platformdirs.user_cache_path("cpsched")
    if hasattr(os, "getuid"):
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"cpsched-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            status = private.lstat()
            # The cache holds code, so a folder that someone else can write must not be read.
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:
                yield private


@functools.cache
def _announce() -> None:
    log.warning("Compiling kernels for this machine. This happens once, outside the time limit.")


@contextmanager
def announcing(pause: Callable[[], AbstractContextManager[object]] = nullcontext) -> Iterator[None]:
    """If anything inside has to be compiled, say so once, and spend the rest of the block in `pause`."""
    with ExitStack() as stack:

        class Listener(event.Listener):  # type: ignore[misc]
            heard = False

            def on_start(self, _: object) -> None:
                if not self.heard:
                    self.heard = True
                    _announce()
                    stack.enter_context(pause())

            def on_end(self, _: object) -> None:
                pass

        with event.install_listener("numba:compile", Listener()):
            yield
