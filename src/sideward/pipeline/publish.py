"""Copying stored results to results/ and figures/.

Nothing else writes there, and a file is replaced only if sideward wrote it.
"""

import errno
import json
import os
import shutil
import subprocess
from pathlib import Path

from sideward.pipeline import paths
from sideward.pipeline.files import checksum, copy, joint_checksum, read_saved, replacing, write
from sideward.pipeline.store import Job


def publish(job: Job, folder: Path) -> None:
    """Make each output a copy of its stored file."""
    for output, stored in job.stored.items():
        known = history(folder, output)
        sources = [str(Path(path).parent) for path in (stored, *job.inputs.values())]
        wanted = checksum(folder / stored)
        known[wanted] = sources
        write(folder / paths.PUBLISHED / f"{output}.json", json.dumps(known))
        if checksum(folder / output) != wanted:
            with replacing(folder / output) as draft:
                shutil.copyfile(folder / stored, draft)
                if is_users(folder, output):
                    keep(folder / output, folder, output)


def history(folder: Path, output: str) -> dict[str | None, list[str]]:
    """The checksum of each file published at a path, with the store folders that it came from."""
    return read_saved(folder / paths.PUBLISHED / f"{output}.json")


def is_users(folder: Path, output: str) -> bool:
    """Whether an output's place holds something that sideward did not write."""
    path = folder / output
    if not path.is_file():
        return os.path.lexists(path)
    if checksum(path) in history(folder, output):
        return False
    return not (_is_in_old_record(folder, path) or _is_tracked_output(folder, output))


def _is_in_old_record(folder: Path, path: Path) -> bool:
    """Whether this very file is on record in .sideward/orders, as older folders have it."""
    return any(
        joint_checksum([receipt.with_suffix(".json"), path]) in receipt.read_text()
        for receipt in (folder / paths.WORK / "orders").rglob("*.receipt")
        if receipt.stem in (path.stem, "document")
    )


def _is_tracked_output(folder: Path, output: str) -> bool:
    """Whether this is one of the outputs that sideward's own repository tracks, unchanged."""
    root = paths.workflow_root()
    is_ours = folder.resolve() in (root.resolve(), (root / "docs/gallery").resolve())
    if not (is_ours and shutil.which("git")):
        return False
    command = ["git", "cat-file", "--filters", f"HEAD:./{output}"]
    committed = subprocess.run(command, cwd=folder, capture_output=True)
    return committed.returncode == 0 and committed.stdout == (folder / output).read_bytes()


def keep(path: Path, folder: Path, output: str) -> None:
    """Move a file of the user's to the first free name for `output` under kept/."""
    first = folder / paths.KEPT / output
    kept = first
    number = 1
    while os.path.lexists(kept):
        number += 1
        kept = first.with_stem(f"{first.stem}.{number}")
    kept.parent.mkdir(parents=True, exist_ok=True)
    if path.is_symlink():
        # A relative link would lead nowhere from its new place.
        kept.symlink_to(path.resolve())
        path.unlink()
        return
    try:
        path.rename(kept)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        # kept/ is on another disk.
        copy(path, kept)
        path.unlink()


def kept_files(folder: Path) -> set[Path]:
    """All that is under kept/."""
    return {path for path in (folder / paths.KEPT).rglob("*") if path.is_file()}
