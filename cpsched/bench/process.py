"""Running a process within limits on time and memory."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

_POLL = 0.05


class Ending(NamedTuple):
    failure: str | None
    """A timeout, too much memory or a crash, by the name of that status."""
    code: int
    seconds: float
    megabytes: float


def supervised(line: Sequence[str], log: Path, seconds: float, megabytes: float | None) -> Ending:
    """Memory is that of the process and its descendants together, sampled twenty times a second."""
    started, peak, failure = time.monotonic(), 0.0, None
    with (
        log.open("wb") as output,
        subprocess.Popen(line, stdin=subprocess.PIPE, stdout=output, stderr=output, start_new_session=True) as child,
    ):
        process = psutil.Process(child.pid)
        try:
            while child.poll() is None and not failure:
                peak = max(peak, _resident(process))
                if time.monotonic() - started > seconds:
                    failure = "timeout"
                elif megabytes and peak > megabytes:
                    failure = "memory"
                time.sleep(_POLL)
        finally:
            kill(process)
    return Ending(
        failure or ("crashed" if child.returncode else None), child.returncode, time.monotonic() - started, peak
    )


def _family(process: psutil.Process) -> list[psutil.Process]:
    with contextlib.suppress(psutil.Error):
        return [*process.children(recursive=True), process]
    return []


def _resident(process: psutil.Process) -> float:
    total = 0
    for member in _family(process):
        with contextlib.suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 2**20


def kill(process: psutil.Process) -> None:
    """End a process that leads a session, its descendants, and any orphans that it has left."""
    family = _family(process)
    for member in family[:-1]:
        with contextlib.suppress(psutil.Error):
            member.kill()
    with contextlib.suppress(OSError, psutil.Error):
        os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
