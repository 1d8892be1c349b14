"""Writing files so that an interruption leaves either the old content or the new."""

import fcntl
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from sideward.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` once the block has succeeded."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # A job that has outlived its build may be writing the same file.
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write(path: Path, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes."""
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


def copy(source: Path, target: Path) -> None:
    """Copy a file, whole or not at all."""
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


def why_unwritable(folder: Path) -> str | None:
    """The reason, if nothing can be written in a folder, or where it would be made."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    try:
        with tempfile.TemporaryFile(dir=nearest) as file:
            # A full disk may still have room for a small file.
            file.write(bytes(2**16))
    except OSError as error:
        return error.strerror
    return None


def check_writable(folder: Path) -> None:
    """Refuse a folder in which nothing can be written."""
    reason = why_unwritable(folder)
    if reason:
        raise InputError(f'cannot write in the folder "{folder}" ({reason}).')


def locked(path: Path) -> BinaryIO:
    """Keep a second build out until this file is closed. Snakemake's lock would outlive a kill."""
    path.parent.mkdir(exist_ok=True)
    file = path.open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise InputError("another build is running in this folder. Let it end.") from None
    except OSError:
        pass  # Some network file systems have no locks.
    return file


def read_json(path: Path) -> Any:
    """The content of a JSON file."""
    return json.loads(path.read_bytes())


def read_saved(path: Path) -> dict[Any, Any]:
    """What an earlier build saved as JSON, which is nothing if the file is missing or damaged."""
    try:
        return dict(read_json(path))
    except (OSError, ValueError):
        return {}


def checksum(path: Path) -> str | None:
    """The SHA-256 of a file, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def joint_checksum(paths: Iterable[Path]) -> str:
    """One SHA-256 for the contents of several files."""
    joint = hashlib.sha256()
    for path in paths:
        joint.update(bytes.fromhex(checksum(path) or ""))
    return joint.hexdigest()
