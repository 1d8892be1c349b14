"""How the simulations that a table still lacks are shared among jobs."""

import json
from contextlib import chdir
from dataclasses import asdict, dataclass, field

from sideward.pipeline import paths
from sideward.pipeline.files import read_saved, write
from sideward.pipeline.plan import Plan
from sideward.pipeline.store import Job


@dataclass(frozen=True)
class Schedule:
    """`Schedule()` simulates nothing."""

    split: dict[str, int] = field(default_factory=dict)
    """As in `Job`, but for the runs that are missing."""
    after: list[str] = field(default_factory=list)
    """The tables that it waits for, as they are about to make runs that it needs too."""


class Scheduler:
    """Schedules the tables of one build in turn, so that no two of them make the same runs."""

    def __init__(self, plan: Plan) -> None:
        self.seconds = 0
        """A guess at how long one core would take over all that this build simulates."""
        self._plan = plan
        self._schedules: dict[str, Schedule] = {}
        self._promised: dict[str, str] = {}
        """The table that will make each batch."""

    def add(self, job: Job, is_due: bool, afresh: bool) -> None:
        """Schedule the runs of a table that are not stored, or `afresh` all of them."""
        if not (is_due or afresh):
            self._schedules[job.name] = self.saved(job)
            return
        is_done = job.is_stored(self._plan.folder) and not afresh
        schedule = Schedule() if is_done else self._for_missing_runs(job, afresh)
        write(self._plan.folder / job.file(paths.SCHEDULE), json.dumps(asdict(schedule)))
        self._schedules[job.name] = schedule
        self.seconds += schedule.split.get("seconds", 0)

    def of(self, table: str) -> Schedule:
        """An exact table has an empty one, and so has every table on a cluster's node."""
        return self._schedules.get(table, Schedule())

    def awaited(self, table: str, stage: str) -> list[str]:
        """The inputs of each stage in turn: "baselines", all other "runs", and the "table"."""
        schedule = self.of(table)
        files = [paths.TABLE.format(name=name) for name in schedule.after]
        earlier = {"runs": "baselines", "table": "runs"}.get(stage)
        count = schedule.split.get(f"jobs_for_{earlier}", 0)
        for share in range(1, count + 1):
            marker = paths.SHARE.format(stage=earlier, share=share, shares=count)
            files.append(self._plan.jobs["table", table].file(marker))
        return files

    def saved(self, job: Job) -> Schedule:
        """That by which a table was made. Snakemake would make it again if its inputs changed."""
        saved = Schedule(**read_saved(self._plan.folder / job.file(paths.SCHEDULE)))
        tables = [other.name for other in self._plan.of_kind("table")]
        earlier = tables[: tables.index(job.name)]
        return Schedule(saved.split, [name for name in saved.after if name in earlier])

    def _for_missing_runs(self, job: Job, afresh: bool) -> Schedule:
        from sideward.engine.shares import survey
        from sideward.pipeline.jobs import grid_of
        from sideward.pipeline.runs import StoredRuns
        from sideward.simulation.store import Store

        for fit in self._plan.sources(job):
            if not fit.is_stored(self._plan.folder):
                # Its runs are not known yet. Only a table with the same draws can share any.
                after = [self._promised[fit.digest]] if fit.digest in self._promised else []
                self._promised[fit.digest] = job.name
                return Schedule(job.split, after)
        with chdir(self._plan.folder):
            store = Store() if afresh else StoredRuns(job)
            question = grid_of(job).question
            split, missing = survey(question, store, self._promised, self._plan.simulation_jobs)
        makers = {self._promised.setdefault(key, job.name) for key in missing}
        return Schedule(asdict(split), sorted(makers - {job.name}))
