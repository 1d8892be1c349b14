"""One run of Snakemake: all that the Snakefile and its rules ask of Python."""

import atexit
import logging
import re
import shutil
import signal
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from sideward.errors import InputError, require
from sideward.explorer import NO_PLOTLY, has_plotly
from sideward.pipeline import paths
from sideward.pipeline.captions import Caption
from sideward.pipeline.file_times import set_trigger
from sideward.pipeline.files import check_writable, locked, write
from sideward.pipeline.plan import DEFAULT_KINDS, Plan, outputs_of
from sideward.pipeline.publish import is_users
from sideward.pipeline.safeguard import Safeguard
from sideward.pipeline.saved_plans import Planner, planned_tables
from sideward.pipeline.schedule import Scheduler
from sideward.pipeline.settings import (
    Selection,
    lift_default_rate_limit,
    read_selection,
    read_settings,
    refusing,
)
from sideward.pipeline.store import Job, shed_runs
from sideward.pipeline.summary import Summary

STORING_RULES = {
    "table": "compute",
    "figure": "draw",
    "typeset": "lay_out",
    "supplement": "write_up",
}
"""For each kind of job, the rule in storing.smk that does its work without publishing it."""


class Build:
    """A study's plan, and the state of the jobs that Snakemake has asked about."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow = workflow
        self.settings = read_settings(workflow, config)
        self.folder = self.settings.folder
        study = self.settings.study or paths.workflow_root() / "config.yaml"
        self._planner = Planner(study, self.folder, self.settings.simulation_jobs)
        self.plan = self._planner.plan() if self.settings.is_leader else self._planner.last_plan()

        self._study_jobs = list(self.plan.jobs.values())
        self._add_supplement: Callable[[Plan], object] | None = None
        self._supplement_names: dict[str, str] = {}
        self._requested: dict[Job, bool] = {}
        """Whether each job that Snakemake has asked about is due."""
        self._scheduler = Scheduler(self.plan)
        self._lock = ExitStack()
        self._safeguard = Safeguard(self.folder)
        self._earlier_pages = [job for job in self.plan.of_kind("page") if self._was_published(job)]
        default_jobs = self.plan.of_kind(*DEFAULT_KINDS) + self._earlier_pages
        self._summary = Summary(self.plan, default_jobs, self._requested)
        if self.settings.is_leader:
            self._refuse_outputs_as_inputs()
            # Snakemake has no hook for a build with nothing to do, or for --delete-all-output.
            atexit.register(self.end)
            if not self.settings.is_module:
                signal.signal(signal.SIGINT, self._interrupt)

    def _was_published(self, job: Job) -> bool:
        (output,) = job.outputs
        return (self.folder / output).exists() and not is_users(self.folder, output)

    # The supplement is planned only when something of it is asked for.

    def offer_supplement(self, add: Callable[[Plan], object], names: str, fits: list[str]) -> None:
        """`add` will put the supplement in the plan. `names` matches its tables and figures."""
        self._add_supplement = add
        # The files of a fit look like those of a table, and Snakemake must choose a rule by name.
        fit = _any_of(map(re.escape, fits))
        table = rf"(?!(?:{fit})\.(?:csv|json)$){names}"
        self._supplement_names = {"fit": fit, "table": table, "figure": names, "typeset": names}

    def plan_with_supplement(self) -> Plan:
        if self._add_supplement:
            add, self._add_supplement = self._add_supplement, None
            with refusing():
                add(self.plan)
                self._refuse_outputs_as_inputs()
            self._planner.save_extended(self.plan)
        return self.plan

    def _job(self, kind: str, name: str) -> Job:
        if (kind, name) not in self.plan.jobs:
            names = [job.name for job in self.plan_with_supplement().of_kind(kind)]
            with refusing():
                require(name, names, f"the {kind}s")
        return self.plan.jobs[kind, name]

    # What the rules use. Most of these give a function of a rule's wildcards.

    def outputs(self, *kinds: str) -> list[str]:
        """What the study's jobs of some kinds publish."""
        return outputs_of([job for job in self._study_jobs if job.kind in kinds])

    def earlier_pages(self) -> list[str]:
        """The pages that an earlier build wrote. A plain build keeps them up to date."""
        pages = outputs_of(self._earlier_pages)
        if pages and not has_plotly():
            print(f"Warning: {', '.join(pages)} may be out of date: {NO_PLOTLY}", file=sys.stderr)
            return []
        return pages

    def names(self, kind: str) -> str:
        """A wildcard constraint that matches the names of one kind of job, and no others."""
        patterns = [re.escape(job.name) for job in self._study_jobs if job.kind == kind]
        if kind in self._supplement_names:
            patterns.append(self._supplement_names[kind])
        return _any_of(patterns)

    def inputs(
        self,
        kind: str,
        name: str | None = None,
        store_only: bool = False,
        publish_only: bool = False,
    ) -> Callable[[Any], dict[str, Any]]:
        """A job's description, what it reads, and what tells Snakemake whether it has to run.

        Most rules both store a result and publish it.
        """

        def files(wildcards: Any) -> dict[str, Any]:
            job = self._job(kind, name or wildcards.name)
            is_due = self._request(job)
            # What another job makes is never `ancient`. If that job ran, Snakemake would skip this.
            inputs = {"job": ancient(job.file(paths.JOB)), "sources": list(job.inputs)}
            if kind == "table":
                inputs["points"] = job.file(paths.POINTS)
                inputs["runs"] = self._scheduler.awaited(job.name, "table")
            if store_only:
                return inputs
            trigger = job.file(paths.TRIGGER)
            inputs["trigger"] = trigger if is_due else ancient(trigger)
            if publish_only:
                inputs["stored"] = list(job.stored.values())
            elif self._has_storing_rule(kind):
                inputs["stored"] = job.file(paths.DONE)
            return inputs

        return files

    def fitted(self, wildcards: Any) -> list[str]:
        """The table of the fit, if any, from which a scenario takes its samples."""
        return list(self._job("table", wildcards.name).inputs) if self.settings.is_leader else []

    def before_share(self, wildcards: Any) -> list[str]:
        """What makes the runs that a share of the simulations needs, and does not make itself."""
        return self._scheduler.awaited(wildcards.name, wildcards.stage)

    def options(self, kind: str) -> Callable[[Any, int], str]:
        """The options of a job's command. With `threads`, Snakemake does not track them."""

        def text(wildcards: Any, threads: int) -> str:
            is_forced = self._selection.is_forced and not self._has_storing_rule(kind)
            return "--again" if is_forced else ""

        return text

    def resource(self, name: str) -> Callable[[Any], int]:
        """The "memory_mb" or the "minutes" that a simulation asks for. On a node they are moot."""
        return lambda wildcards: self._scheduler.of(wildcards.name).split.get(name, 1)

    def caption(self, kind: str, name: str | None = None) -> Callable[[Any, int], Caption]:
        """A job's caption in the report. With `threads`, Snakemake does not track it."""

        def caption(wildcards: Any, threads: int) -> Caption:
            job = self._job(kind, name or wildcards.name)
            return Caption([job, *self.plan.sources(job)], self.folder)

        return caption

    def category(self, kind: str, heading: str, name: str | None = None) -> Callable[[Any], str]:
        """The report's heading for a job. Only a report asks, so here a stale one is refused."""

        def checked(wildcards: Any) -> str:
            job = self._job(kind, name or wildcards.name)
            outdated = job.outdated(self.folder)
            if outdated:
                with refusing():
                    raise InputError(f"{outdated[0]} is out of date. Build it before the report.")
            return heading if job in self._study_jobs else f"Supplementary {heading.lower()}"

        return checked

    @cached_property
    def _selection(self) -> Selection:
        return read_selection(self._workflow)

    def _has_storing_rule(self, kind: str) -> bool:
        """Whether the command names the storing rule, perhaps as another workflow renamed it."""
        if kind not in STORING_RULES:
            return False
        return any(STORING_RULES[kind] in name for name in self._selection.named_rules)

    # Before any job runs. No output or finished work is touched, as this may be only a preview.

    def _request(self, job: Job) -> bool:
        """Make a job ready for Snakemake, and say whether it has to run."""
        if not self.settings.is_leader:
            return False
        if job not in self._requested:
            awaited = self._scheduler.saved(job).after if job.split else []
            sources = self.plan.sources(job) + [self._job("table", name) for name in awaited]
            sources_due = [self._request(source) for source in sources]
            with refusing():
                try:
                    self._prepare(job, any(sources_due))
                except OSError as error:
                    raise InputError(f"cannot write in {self.folder} ({error.strerror}).") from None
        return self._requested[job]

    def _prepare(self, job: Job, follows_source: bool) -> None:
        if job.kind == "page" and not has_plotly():
            raise InputError(NO_PLOTLY)
        outdated = job.outdated(self.folder)
        is_due = follows_source or bool(outdated)
        if is_due:
            check_writable((self.folder / job.outputs[0]).parent)
        description = self.folder / job.file(paths.JOB)
        if not description.exists() or description.read_bytes() != job.text.encode():
            write(description, job.text)
        if not set_trigger(job, self.folder, is_due) and not self._selection.is_forced:
            # Snakemake might find nothing to do, and would then call no hook of ours.
            raise InputError(
                f"{job.outputs[0]} is out of date, but this file system does not keep the dates "
                "that would tell Snakemake so. Build with --forceall."
            )
        if job.split:
            self._scheduler.add(job, is_due, self._selection.simulates_afresh)
        for output in job.outputs:
            self._safeguard.watch(output, output in outdated)
        self._requested[job] = is_due

    def _refuse_outputs_as_inputs(self) -> None:
        inputs = [path for path in map(Path, self.plan.data) if path.exists()]
        for output in outputs_of(list(self.plan.jobs.values())):
            path = self.folder / output
            if path.exists() and any(map(path.samefile, inputs)):
                raise InputError(
                    f"{output} is both read and written by this study. Move the file, or give "
                    "what writes it another name."
                )

    # The hooks.

    def start(self) -> None:
        """Just before the first job."""
        with refusing():
            self._lock.enter_context(locked(self.folder / paths.LOCK))
        shutil.rmtree(self.folder / paths.LOGS, ignore_errors=True)
        if self._scheduler.seconds and self._selection.simulates_afresh:
            shutil.rmtree(self.folder / paths.RUNS, ignore_errors=True)
        if not self.settings.is_module:
            lift_default_rate_limit(self._workflow)
        self._summary.start(self._scheduler.seconds)

    def _interrupt(self, *_: object) -> None:
        """Ctrl-C reaches the jobs too, and Snakemake would report each of them as a failure."""
        logging.disable()
        self._summary.interrupted = True
        raise KeyboardInterrupt

    def succeed(self) -> None:
        """After the last job. The build fails after all if what was asked for is out of date."""
        current = [job for job in self._requested if not job.outdated(self.folder)]
        if len(current) < len(self._requested) and not self._selection.is_partial:
            print("Error: all jobs have ended, but some outputs are out of date.", file=sys.stderr)
            sys.exit(1)
        self._summary.succeeded = True
        for job in current:
            job.prune(self.folder)
        tables = self.plan.of_kind("table")
        # One that is not finished may yet need runs that were made under another name.
        if all(job.is_stored(self.folder) for job in tables if job.split):
            shed_runs(self.folder, planned_tables(self.folder) | {job.name for job in tables})

    def end(self) -> None:
        """As the process ends, whatever Snakemake was asked to do."""
        self._safeguard.finish()
        if not self._summary.started:
            self._forget_deleted_outputs()
        if self._requested and self._selection.is_preview:
            self._summary.preview(self._scheduler.seconds)
        self._summary.end(self._safeguard.before)
        self._lock.close()

    def _forget_deleted_outputs(self) -> None:
        """After --delete-all-output, the next build must not just copy them from the store."""
        for job in self._requested:
            for output, stored in job.stored.items():
                if self._safeguard.before[output] and not (self.folder / output).exists():
                    (self.folder / stored).unlink(missing_ok=True)
                    (self.folder / job.runs).unlink(missing_ok=True)


def _any_of(patterns: Iterable[str]) -> str:
    return "|".join(patterns) or "(?!)"
