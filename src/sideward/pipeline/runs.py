"""Simulated runs are stored by their content, so that any table can use those of any other.

They are in a folder that is named by a digest of the code and the libraries that made them. Each
file there is named after the job that holds on to it, which matters only for shedding it.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Self
from zipfile import BadZipFile

from sideward.pipeline.files import replacing
from sideward.pipeline.store import Job
from sideward.simulation.store import Store, keys_in, load, save
from sideward.simulation.sums import BatchSums
from sideward.simulation.tasks import Task

_SECONDS_BETWEEN_SAVES = 30
_UNREADABLE = (OSError, ValueError, EOFError, BadZipFile)
"""Such a file is passed over, and its runs are made again."""


class StoredRuns(Store):
    """The runs that one job has used or made. It looks for each among the files first."""

    def __init__(self, job: Job) -> None:
        self._complete = Path(job.runs)
        self._files: dict[str, Path] = {}
        for file in sorted(self._complete.parent.glob("*.npz")):
            with suppress(*_UNREADABLE):
                self._files |= dict.fromkeys(keys_in(file), file)
        self._loaded: dict[str, BatchSums] = {}
        self._unsaved: dict[str, BatchSums] = {}
        self._saved_at = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """What was finished inside the block is kept, however that ends."""
        self.save_new()

    def needs(self, task: Task, batch: range) -> bool:
        key = task.key_of(batch)
        if key in self._files and key not in self._loaded:
            with suppress(*_UNREADABLE):
                self._loaded |= load(self._files[key])
        if key in self._loaded:
            super().__setitem__(key, self._loaded[key])
        return key not in self

    def __setitem__(self, key: str, sums: BatchSums) -> None:
        super().__setitem__(key, sums)
        self._unsaved[key] = sums
        if time.monotonic() > self._saved_at + _SECONDS_BETWEEN_SAVES:
            self.save_new()

    def save_new(self) -> None:
        """Add a file of the runs that have been made since the last one."""
        if self._unsaved:
            _write(self._unsaved, self._complete.with_suffix(f".{os.urandom(8).hex()}.npz"))
        self._unsaved, self._saved_at = {}, time.monotonic()

    def save_all(self) -> None:
        """Put all that a finished table has used in one file, so that the others can be shed."""
        _write(self, self._complete)
        self._unsaved = {}


def _write(batches: dict[str, BatchSums], path: Path) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        save(batches, file)
