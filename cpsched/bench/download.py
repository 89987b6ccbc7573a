"""Putting a suite into the user's cache."""

import http.client
import io
import shutil
import tempfile
import time
import urllib.request
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from cpsched import __version__
from cpsched.bench import suites
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.fields import POSITIVE
from cpsched.io import files, inrc2
from cpsched.io.output import writing
from cpsched.io.text import Source, read_bytes

ADDRESSES = {"nrp": "https://schedulingbenchmarks.org/nrp/data/instances1_24.zip"}

_LARGEST_DOWNLOAD = 50 * 2**20
_LARGEST_MEMBER = 10 * 2**20


def fetch(suite: str, source: Source | None = None, *, timeout: float = 60) -> Path:
    """Fetch a suite from its site, or from a `source`: a zip, a folder or a web address. Returns its folder.

    Each parsed problem must have the known fingerprint, or nothing is kept.
    """
    if suite not in suites.SUITES:
        raise unknown("suite", suite, suites.SUITES)
    POSITIVE.check("timeout", timeout)
    if suite == "papers":
        return suites.folder(suite)
    target, known = suites.cache(suite), [each for each in suites.catalogue() if each.suite == suite]
    if source is None and target.is_dir():
        return target
    if (source := source or ADDRESSES.get(suite)) is None:
        raise InputError(
            f"download the INRC-II instances yourself, then run `cpsched fetch {suite} --from ZIP_OR_FOLDER`"
        )
    wanted = {path.name.casefold(): path for each in known for path in _files(Path(each.path))}
    with at(source):
        contents = _collect(source, wanted, suite, timeout)
        if missing := [path.name for name, path in wanted.items() if name not in contents]:
            raise InputError(f"{missing[0]} is missing")
    with writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            draft = Path(scratch, suite)
            for name, path in wanted.items():
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / path).write_bytes(contents[name])
            with at(source):
                _verify(draft, known)
            if target.exists():
                shutil.move(target, Path(scratch, "old"))
            draft.rename(target)
    return target


def _files(path: Path) -> list[Path]:
    return parts.files() if (parts := inrc2.instance_at(path)) else [path]


def _verify(folder: Path, known: list[suites.Known]) -> None:
    for each in known:
        try:
            found = suites.fingerprint(files.read_problem(folder / each.path))
        except InputError as error:
            raise InputError(error.cause, each.path, *error.places[1:]) from None
        if found != each.fingerprint:
            raise InputError(f"{each.path} is not the problem that the best known values are for")


def _collect(source: Source, wanted: Collection[str], suite: str, timeout: float) -> dict[str, bytes]:
    """The wanted files by their bare names. No name in an archive is ever used as a path."""
    if str(source).startswith(("http://", "https://")):
        archive = _download(str(source), suite, timeout)
    elif Path(source).is_dir():
        paths = sorted(path for path in Path(source).rglob("*") if path.name.casefold() in wanted)
        return {path.name.casefold(): read_bytes(path) for path in paths}
    else:
        archive = read_bytes(source)
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as zipped:
            members = {
                PurePosixPath(each.filename.replace("\\", "/")).name.casefold(): each for each in zipped.infolist()
            }
            return {name: _unpacked(zipped, members[name]) for name in wanted if name in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"not a readable zip file: {error}") from None


def _unpacked(zipped: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{member.filename} is packed in an unusual way: unpack it yourself, and give the folder")
    with zipped.open(member) as file:
        data = file.read(_LARGEST_MEMBER + 1)
    if len(data) > _LARGEST_MEMBER:
        raise InputError(f"{member.filename} unpacks to more than the limit of {_LARGEST_MEMBER >> 20} MB")
    return data


def _download(address: str, suite: str, timeout: float) -> bytes:
    deadline, data = time.monotonic() + timeout, bytearray()
    try:
        request = urllib.request.Request(address, headers={"User-Agent": f"cpsched/{__version__}"})
        with urllib.request.urlopen(request, timeout=timeout) as response:
            while chunk := response.read1(2**16):
                data += chunk
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
                if len(data) > _LARGEST_DOWNLOAD:
                    raise ValueError(f"it is larger than {_LARGEST_DOWNLOAD >> 20} MB")
    except (OSError, ValueError, http.client.HTTPException) as error:
        advice = f"Download it some other way, and run `cpsched fetch {suite} --from FILE.zip`"
        cause = f"cannot be downloaded: {getattr(error, 'reason', error)}. {advice} to put it in {suites.cache(suite)}"
        raise InputError(cause) from None
    return bytes(data)
