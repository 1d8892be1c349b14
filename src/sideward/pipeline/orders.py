"""Orders: the untracked files that keep tracked outputs from going stale.

An order holds everything that some outputs depend on: parameters, and checksums of data and of
source code. It is an input of their rule, and is rewritten only when it must be. Snakemake's own
metadata cannot do this, because a fresh clone has none.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from sideward.pipeline.files import read_json, write

_PACKAGE = Path(__file__).parent.parent


def place_order(order: Path, content: dict[str, Any], outputs: Iterable[Path]) -> None:
    """Rewrite `order` if its content has changed, or if an output is not what its job wrote."""
    text = json.dumps(content, sort_keys=True)
    try:
        current = json.dumps(read_json(order)["content"], sort_keys=True) == text
    except (OSError, ValueError, KeyError):
        current = False
    if not current or any(_is_foreign(output, order) for output in outputs):
        # The time makes the content new as well, for Snakemake compares small inputs by checksum.
        write(order, json.dumps({"content": content, "placed": time.time_ns()}))


@contextmanager
def restoring(order: Path) -> Iterator[None]:
    """Put an order back as it was, with its time, so that finished work still counts."""
    before = (order.read_bytes(), order.stat()) if order.exists() else None
    try:
        yield
    finally:
        if before:
            write(order, before[0])
            os.utime(order, ns=(before[1].st_atime_ns, before[1].st_mtime_ns))
        else:
            order.unlink(missing_ok=True)


def read_order(order: Path) -> Any:
    """The content that was given to `place_order`."""
    return read_json(order)["content"]


def sign_off(order: Path, outputs: Iterable[Path]) -> None:
    """Note that these outputs, as they are now, were made for this order."""
    write(_receipt(order), "".join(f"{checksum([order, output])}\n" for output in outputs))


def _is_foreign(output: Path, order: Path) -> bool:
    """Whether Snakemake would trust an output that came from elsewhere, such as `git checkout`."""
    if not output.exists() or output.stat().st_mtime_ns < order.stat().st_mtime_ns:
        return False
    receipt = _receipt(order)
    return not receipt.exists() or checksum([order, output]) not in receipt.read_text()


def _receipt(order: Path) -> Path:
    return order.with_suffix(".receipt")


def checksum(paths: Iterable[Path]) -> str:
    """One digest of the contents of several files."""
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


@cache
def code_version(without: tuple[str, ...], libraries: tuple[str, ...]) -> list[str]:
    """A checksum of the package, and the versions of the libraries that a job's result rests on.

    Parts are listed for leaving out, so that a new module counts until someone decides otherwise.
    """
    sources = sorted(_PACKAGE.rglob("*.py"))
    kept = (path for path in sources if path.relative_to(_PACKAGE).parts[0] not in without)
    return [checksum(kept), *(f"{library} {version(library)}" for library in libraries)]
