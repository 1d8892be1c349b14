"""What a build tells its user, before Snakemake's own messages and after them."""

import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from sideward.pipeline import paths
from sideward.pipeline.files import checksum, why_unwritable
from sideward.pipeline.plan import Plan, outputs_of
from sideward.pipeline.publish import history, kept_files
from sideward.pipeline.store import Job

_MOST_NAMES = 8
_LONG_WAIT = 60
_PLACES = {"fit": "results", "table": "results", "figure": "figures", "page": "results"}


class Summary:
    """`default_jobs` are those of a plain build. `requested` fills as in `Build`."""

    def __init__(self, plan: Plan, default_jobs: list[Job], requested: Mapping[Job, bool]) -> None:
        self.started = False
        self.succeeded = False
        self.interrupted = False
        self._plan = plan
        self._folder = plan.folder
        self._default_jobs = default_jobs
        self._requested = requested
        self._warned: dict[Job, list[str]] = {}
        self._kept_before = kept_files(plan.folder)

    def start(self, seconds: int) -> None:
        """Say what had better be known before a long wait for some `seconds` of simulation."""
        self.started = True
        if seconds >= _LONG_WAIT:
            from tqdm import tqdm

            waiting = [job for job in self._requested if not job.is_stored(self._folder)]
            self._warned = {job: job.warnings for job in waiting}
            # The logger may have put a bar on the screen by now.
            with tqdm.external_write_mode(sys.stderr):
                _tell([_to_simulate(seconds), *_with_places("Warning", self._warned)])

    def preview(self, seconds: int) -> None:
        """Say what a build would do."""
        due = [job for job, is_due in self._requested.items() if is_due]
        if due or seconds:
            _tell([*_listed("To build", outputs_of(due)), _to_simulate(seconds)])

    def end(self, before: Mapping[str, str | None]) -> None:
        """Say what was built, if any job ran, and give every note and warning.

        `before` has the checksums that the requested outputs had.
        """
        if self.started and not self.interrupted:
            _tell(["", *self._outcome(), *self._changes(before)])
        kept = kept_files(self._folder) - self._kept_before
        names = sorted(str(path.relative_to(self._folder)) for path in kept)
        _tell(_listed("Not written by sideward, so moved aside to", names))
        if self.interrupted:
            _tell(["Interrupted. What was finished is kept, and the same command goes on from it."])
            return

        notes, warnings = {}, {}
        for job in self._concerned():
            notes[job], all_warnings = job.messages(self._folder)
            warnings[job] = [text for text in all_warnings if text not in self._warned.get(job, ())]
        _tell([*_with_places("Note", notes), *_with_places("Warning", warnings)])
        if any(self._warned.values()):
            _tell(["See also the warnings that were given before the first job."])
        _tell(
            f"Warning: {output} is not in this study, and may show earlier results. Delete it, or "
            "give each study its own folder."
            for output in self._left_behind()
        )
        if self.started:
            _tell(
                f"Warning: {Path(file).name} changed during the build. Build again to take that in."
                for file, known in self._plan.data.items()
                if checksum(Path(file)) != known
            )

    def _concerned(self) -> list[Job]:
        """The jobs that a plain build would have, and any others that were asked for."""
        concerned = {*self._default_jobs, *self._requested}
        return [job for job in self._plan.jobs.values() if job in concerned]

    def _outcome(self) -> Iterator[str]:
        if not self.succeeded:
            # On a full disk, a job cannot even write to its log why it failed.
            reason = why_unwritable(self._folder / paths.WORK)
            if reason:
                yield f"Error: cannot write in {self._folder} ({reason})."
            yield "The build stopped. Run it again to go on from the jobs that finished."
            return
        current = Counter(job.kind for job in self._concerned() if not job.outdated(self._folder))
        for kind, place in _PLACES.items():
            if current[kind]:
                noun = kind if current[kind] == 1 else f"{kind}s"
                yield f"{current[kind]} {noun} up to date in {self._folder / place}"

    def _changes(self, before: Mapping[str, str | None]) -> Iterator[str]:
        outputs = [output for output in outputs_of(self._concerned()) if output in before]
        now = {output: checksum(self._folder / output) for output in outputs}
        changed = [output for output in outputs if now[output] not in (None, before[output])]
        yield from _listed("New", [output for output in changed if before[output] is None])
        yield from _listed("Changed", [output for output in changed if before[output]])
        if not changed:
            yield "No file changed."
        outdated = [output for job in self._concerned() for output in job.outdated(self._folder)]
        yield from _listed("Out of date", outdated)

    def _left_behind(self) -> Iterator[str]:
        """Outputs that are no longer in the plan, though what they came from is and has changed."""
        jobs = list(self._plan.jobs.values())
        planned = set(outputs_of(jobs))
        current = {Path(job.file(paths.JOB)).parent for job in jobs}
        names = {source.parent for source in current}
        published = self._folder / paths.PUBLISHED
        for entry in sorted(published.rglob("*.*.json")):
            output = str(entry.relative_to(published).with_suffix(""))
            if output in planned:
                continue
            content = checksum(self._folder / output)
            sources = [Path(source) for source in history(self._folder, output).get(content, [])]
            if sources and sources[0].is_relative_to(f"{paths.WORK}/supplement"):
                continue  # The supplement is only planned when it is asked for.
            if any(source.parent in names and source not in current for source in sources):
                yield output


def _to_simulate(seconds: int) -> str:
    if seconds < _LONG_WAIT:
        return f"To simulate: {'less than a minute or so' if seconds else 'nothing'}"
    return f"To simulate: roughly {seconds / 60:,.0f} min on one core"


def _with_places(label: str, messages: Mapping[Job, list[str]]) -> Iterator[str]:
    """Each message once, after all the places that gave it."""
    places: dict[str, list[str]] = {}
    for job, texts in messages.items():
        for text in texts:
            places.setdefault(text, []).append(str(job))
    for text, (first, *others) in places.items():
        # A place may start with the name of its study, which need not be repeated.
        study = first.rpartition(": ")[0]
        others = [place.removeprefix(f"{study}: ") for place in others]
        yield f"{label}: {', '.join([first, *others])}: {text}"


def _listed(heading: str, names: list[str]) -> list[str]:
    if not names:
        return []
    text = f"{heading}: {', '.join(names[:_MOST_NAMES])}"
    if len(names) > _MOST_NAMES:
        text += f" and {len(names) - _MOST_NAMES} more"
    return textwrap.wrap(
        text, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
