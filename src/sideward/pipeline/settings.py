"""What Snakemake's command line, or another workflow, asks of ours.

No other module knows Snakemake's insides. This one reads the settings classes of its API, and goes
beyond them only where Snakemake has no other way: for the prefix of a module, the place of its
backups, and its limit on the rate of jobs. So pyproject.toml bounds Snakemake by its minor version.
"""

import os
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake_interface_executor_plugins.settings import ExecMode

from sideward.errors import InputError, located, require
from sideward.pipeline import paths


@dataclass(frozen=True)
class Settings:
    """What to build, and where."""

    folder: Path
    study: Path | None
    """None for the paper."""
    simulation_jobs: int | None
    is_module: bool
    is_leader: bool
    """False where a cluster node reads the Snakefile again for one job."""


@dataclass(frozen=True)
class Selection:
    """Which of the jobs behind its targets Snakemake was told to run."""

    is_preview: bool
    is_forced: bool
    simulates_afresh: bool
    is_partial: bool
    """Whether some were left out, so that a target may stay out of date."""
    named_rules: list[str]


def read_settings(workflow: Any, config: Mapping[str, Any]) -> Settings:
    """Honour each setting or refuse it.

    A `--configfile` is only taken as the name of the study, as Snakemake would merge it into others
    and overlook a repeated key.
    """
    is_module = not workflow.modifier.is_main_snakefile()
    studies = []
    if not is_module:
        _refuse_repeats(sys.argv[1:])
        config = workflow.config_settings.config
        studies = list(workflow.config_settings.configfiles)
    with located("the module's config" if is_module else "--config"):
        for key in config:
            require(key, ("study", "simulation_jobs"), "the settings")
        simulation_jobs = None
        if "simulation_jobs" in config:
            from sideward.schema.values import whole_number

            simulation_jobs = int(whole_number(1, 1000).read(config["simulation_jobs"]))
        if "study" in config:
            if not config["study"]:
                raise InputError('"study" has no value. Name a file.')
            studies.append(Path(str(config["study"])).expanduser())
    if len(studies) > 1:
        raise InputError(f"{studies[0].name} and {studies[1].name} are two studies. Give one.")
    work = workflow.modifier.modify_path(paths.WORK, "output")
    return Settings(
        folder=Path(work).absolute().parent,
        study=studies[0] if studies else None,
        simulation_jobs=simulation_jobs,
        is_module=is_module,
        is_leader=workflow.workflow_settings.exec_mode == ExecMode.DEFAULT,
    )


def read_selection(workflow: Any) -> Selection:
    """Snakemake knows this only after it has read the Snakefile."""
    dag = workflow.dag_settings
    forced = list(dag.forcerun or [])
    limits = [*(dag.until or []), *(dag.omit_from or []), *(dag.allowed_rules or [])]
    return Selection(
        is_preview=workflow.output_settings.dryrun,
        is_forced=bool(dag.forceall or dag.forcetargets or forced),
        simulates_afresh=dag.forceall or any(str(name).endswith("simulate") for name in forced),
        is_partial=bool(limits or dag.batch),
        named_rules=[name for name in forced + limits if str(name).isidentifier()],
    )


def backup_of(output: Path, workdir: Path) -> Path:
    """Where Snakemake copies an output before its job, to copy it back if the job fails."""
    return workdir / ".snakemake/backups" / output.relative_to(workdir)


def lift_default_rate_limit(workflow: Any) -> None:
    """Turn off Snakemake's limit of 100 jobs a second, but keep any that the user has chosen.

    No build of ours comes near it. But its timers multiply with each job that ends, and took a
    fifth of the supplement's build. The command line has no way to ask for no limit.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def _refuse_repeats(arguments: list[str]) -> None:
    """Snakemake would drop the first of the two without a word."""
    options = [word.partition("=")[0] for word in arguments]
    if sum(option.startswith("--configf") for option in options) > 1:
        raise InputError("--configfile is given twice. Build one study at a time.")
    if sum(option == "--config" or option.startswith("-C") for option in options) > 1:
        raise InputError("--config is given twice. Put all of its settings after one.")


def python_command(*folders: Path) -> Callable[[Any, int], str]:
    """How a rule starts Python: with this very source, and any modules in `folders`.

    The current folder is kept off its path, and a notebook's matplotlib backend out of its figures.
    """
    search = [str(folder) for folder in folders]
    is_checkout = not paths.workflow_root().is_relative_to(paths.PACKAGE)
    if is_checkout:
        search.insert(0, str(paths.PACKAGE.parent))
    if os.environ.get("PYTHONPATH"):
        search.append(os.environ["PYTHONPATH"])
    path = shlex.quote(os.pathsep.join(search))
    command = f"MPLBACKEND=agg PYTHONPATH={path} {shlex.quote(sys.executable)} -P"
    # Snakemake does not track a parameter that depends on threads, so a move reruns nothing.
    return lambda wildcards, threads: f"NUMBA_NUM_THREADS={threads} {command}"


@contextmanager
def refusing() -> Iterator[None]:
    """End the process with a short message on bad input, where Snakemake would give a traceback."""
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
