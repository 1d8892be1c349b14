"""The store: each job works in a folder named by a digest of all that its result depends on.

So a stored file is either missing or right, whenever and by whichever process it was written.
Snakemake's own metadata cannot give this, because it compares times and a fresh clone has none.
"""

import hashlib
import json
import shutil
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from sideward.pipeline import paths
from sideward.pipeline.files import checksum, read_json, write

_IN_DIGEST = ("kind", "name", "outputs", "params", "code", "inputs")


@dataclass(frozen=True, eq=False)
class Job:
    """The making of one table, figure or document. Paths are relative to the folder being built."""

    kind: str
    name: str
    outputs: list[str]
    """Where its files are published. No two have the same suffix."""
    params: dict[str, Any]
    code: dict[str, Any]
    """What `code_version` gives."""
    inputs: dict[str, str] = field(default_factory=dict)
    """The outputs of other jobs that it reads, each with its path in the store."""

    # The result does not depend on the following, so they are not in the digest.
    caption: list[str] = field(default_factory=list)
    """Its paragraphs in the report."""
    place: str = ""
    """How messages refer to it, if not by its kind and name."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """These and the notes are known before any work. `messages` has the later ones too."""
    split: dict[str, int] = field(default_factory=dict)
    """For a simulated table, the fields of the `Split` of all its runs."""

    def __str__(self) -> str:
        return self.place or f'{self.kind} "{self.name}"'

    @cached_property
    def text(self) -> str:
        """As JSON. The order of keys is kept, because it can be the order of a table's rows."""
        return json.dumps({name: getattr(self, name) for name in _IN_DIGEST}, indent=1)

    @cached_property
    def digest(self) -> str:
        return _digest(self.text)

    def file(self, name: str) -> str:
        """A file in this job's folder."""
        return paths.stored(self.kind, name, self.name, self.digest)

    @property
    def stored(self) -> dict[str, str]:
        """Each output, with its path in the store."""
        return {output: self.file("output" + Path(output).suffix) for output in self.outputs}

    @property
    def runs(self) -> str:
        """The file of all the runs behind a simulated table."""
        return f"{paths.RUNS}/{_digest(json.dumps(self.code))}/{self.digest}.npz"

    def is_stored(self, folder: Path) -> bool:
        """Whether all of its result is there. A cluster may purge old files one by one."""
        files = [*self.stored.values(), self.file(paths.MESSAGES)]
        if self.kind in ("fit", "table"):
            files.append(self.file(paths.ATTRS))
        return all((folder / file).is_file() for file in files)

    def outdated(self, folder: Path) -> list[str]:
        """The outputs that do not hold this job's result."""
        if not self.is_stored(folder):
            return list(self.outputs)
        return [
            output
            for output, stored in self.stored.items()
            if checksum(folder / output) != checksum(folder / stored)
        ]

    def store_messages(self, *, notes: Sequence[str] = (), warnings: Sequence[str] = ()) -> None:
        """Store what the work had to say, so that each build that uses its result repeats it."""
        write(Path(self.file(paths.MESSAGES)), json.dumps({"notes": notes, "warnings": warnings}))

    def messages(self, folder: Path) -> tuple[list[str], list[str]]:
        """All notes and all warnings so far. Each is listed once, and as only one of the two."""
        path = folder / self.file(paths.MESSAGES)
        stored = read_json(path) if path.exists() else {"notes": [], "warnings": []}
        warnings = list(dict.fromkeys(self.warnings + stored["warnings"]))
        notes = dict.fromkeys(self.notes + stored["notes"])
        return [note for note in notes if note not in warnings], warnings

    def prune(self, folder: Path) -> None:
        """Delete the work that was done under this name for other parameters, data or code."""
        own = (folder / self.file(paths.JOB)).parent
        for other in list(own.parent.glob(f"*/{paths.JOB}")):
            if other.parent != own:
                shutil.rmtree(other.parent, ignore_errors=True)


def shed_runs(folder: Path, tables: Container[str]) -> None:
    """Delete the runs that none of these tables holds on to, and those that one holds twice."""
    store = folder / paths.WORK / "table"
    held = set()
    for description in store.rglob(paths.JOB):
        name = description.parent.parent.relative_to(store).as_posix()
        if name in tables:
            held.add(description.parent.name)
    for file in list((folder / paths.RUNS).glob("*/*.npz")):
        digest = file.name.partition(".")[0]
        is_part = file.stem != digest
        if digest not in held or (is_part and file.with_stem(digest).exists()):
            file.unlink()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
