"""How far a build has come: one bar on a terminal, and a few lines anywhere else."""

import sys
import threading
from pathlib import Path

MARK = "Progress: "
"""A long job starts a line of its log with this, to say how far it has come."""
_LINES_BY_JOBS = 4
_SECONDS_BETWEEN_LOOKS = {"bar": 1.0, "lines": 60.0}


class Progress:
    """Counts the jobs that are done, and follows the log of the oldest one that is running."""

    def __init__(self, total: int) -> None:
        from tqdm import tqdm

        self.logs: dict[int, Path] = {}
        # Jobs differ so much in length that an estimate of the time left would mislead.
        layout = "{n} of {total} jobs done |{bar}| {elapsed}{postfix}"
        self._bar = tqdm(
            total=total, bar_format=layout, leave=False, dynamic_ncols=True, disable=None
        )
        self._write_line()
        self._ended = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def count(self, done: int, total: int) -> None:
        is_new_part = _LINES_BY_JOBS * done // total > _LINES_BY_JOBS * self._bar.n // total
        self._bar.n, self._bar.total = done, total
        self._bar.refresh()
        if is_new_part:
            self._write_line()

    def say(self, text: str) -> None:
        """Print a message without spoiling the bar."""
        self._bar.write(text, file=sys.stderr)

    def close(self) -> None:
        self._ended.set()
        self._watcher.join()
        self._bar.close()

    def _write_line(self, ending: str = "") -> None:
        if self._bar.disable:
            self.say(f"{self._bar.n} of {self._bar.total} jobs done{ending}")

    def _watch(self) -> None:
        shown = ""
        while not self._ended.wait(_SECONDS_BETWEEN_LOOKS["lines" if self._bar.disable else "bar"]):
            # One log only, as a hundred jobs may be waiting on a cluster's slow file system.
            logs = list(self.logs.values())
            step = _latest_step(logs[0]) if logs else ""
            self._bar.set_postfix_str(step)
            if step and step != shown:
                self._write_line(f", {step}")
            shown = step


def read_log(path: Path) -> list[str]:
    """The lines of a log, or none if the job has not come to write it."""
    try:
        return path.read_text(errors="replace").strip().splitlines()
    except OSError:
        return []


def _latest_step(log: Path) -> str:
    steps = [line.removeprefix(MARK) for line in read_log(log) if line.startswith(MARK)]
    return steps[-1] if steps else ""
