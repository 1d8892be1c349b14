"""The jobs that build some studies."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sideward.errors import InputError
from sideward.pipeline import paths
from sideward.pipeline.captions import describe
from sideward.pipeline.store import Job
from sideward.pipeline.versions import FRONT_ENDS, METHODS, PRESENTATION, code_version

if TYPE_CHECKING:
    from sideward.study.file import Study

DEFAULT_KINDS = ("fit", "table", "figure", "typeset")
"""The kinds of job that are built when no target is named."""


@dataclass
class Plan:
    """What the rules need to know. A name is a path in results/ or figures/, less its suffix."""

    folder: Path
    """The folder that is being built."""
    formats: list[str]
    simulation_jobs: int | None = None
    jobs: dict[tuple[str, str], Job] = field(default_factory=dict)
    """By kind and name. Each comes after those that it reads."""
    data: dict[str, str] = field(default_factory=dict)
    """The study and the files that its jobs read, by their absolute paths, with checksums."""

    def add(self, job: Job) -> Job:
        """Plan one job."""
        if (job.kind, job.name) in self.jobs:
            raise InputError(f'two studies have a {job.kind} called "{job.name}". Rename one.')
        self.jobs[job.kind, job.name] = job
        return job

    def add_study(self, study: "Study", prefix: str = "") -> None:
        """Plan a study, with `prefix` in front of its names."""
        from sideward.study.file import scenarios_of

        for name in study.fits:
            fit = self.add(self._fit(study, prefix, name))
            self.add(self._figure(fit.name, None, [fit], None))
        tables = {name: self.add(self._table(study, prefix, name)) for name in study.scenarios}
        for name, figure in study.figures.items():
            chart = figure.model_dump(exclude={"scenario", "points", "caption"})
            shown = [tables[scenario] for scenario in scenarios_of(figure)]
            self.add(self._figure(prefix + name, chart, shown, figure.caption))
        for name in study.tables:
            self.add(_typeset(study, name, tables[f"tables/{name}"]))
        for name, table in tables.items():
            if not name.startswith("tables/"):
                self.add(_page(study, name, table))

    def of_kind(self, *kinds: str) -> list[Job]:
        return [job for job in self.jobs.values() if job.kind in kinds]

    def sources(self, job: Job) -> list[Job]:
        """The jobs whose outputs a job reads."""
        return [other for other in self.jobs.values() if job.inputs.keys() & other.outputs]

    def _fit(self, study: "Study", prefix: str, name: str) -> Job:
        checked = study.fits[name]
        return Job(
            kind="fit",
            name=prefix + name,
            outputs=[path.format(name=prefix + name) for path in (paths.TABLE, paths.RECORD)],
            params={"fit": checked.written, **self._data(study, checked.fit.checksums)},
            code=_computing_code(simulated=False),
            caption=[f'Fit "{name}". {describe(checked.written)}.'],
            place=checked.place,
            notes=list(checked.fit.notes),
            warnings=list(checked.fit.warnings),
        )

    def _table(self, study: "Study", prefix: str, name: str) -> Job:
        from sideward.engine.shares import split

        scenario = study.scenarios[name]
        grid = scenario.grid
        fits = [self.jobs["fit", prefix + scenario.fit]] if scenario.fit else []
        return Job(
            kind="table",
            name=prefix + name,
            outputs=[path.format(name=prefix + name) for path in (paths.TABLE, paths.RECORD)],
            params={"scenario": scenario.written, **self._data(study, grid.checksums)},
            code=_computing_code(grid.simulated),
            inputs=_tables_of(*fits),
            caption=[f'Scenario "{name}". {describe(scenario.written)}.'],
            place=scenario.place,
            # What is said of the draws that stand in for a fit's need not hold for its own.
            notes=[] if fits else list(grid.notes),
            warnings=[] if fits else list(grid.warnings),
            split=asdict(split(grid.question, self.simulation_jobs)) if grid.simulated else {},
        )

    def _data(self, study: "Study", checksums: Mapping[str, str]) -> dict[str, Any]:
        """Note some data files, and give the parameters by which a job finds and checks them."""
        for file, checksum in checksums.items():
            self.data[str(study.folder.absolute() / file)] = checksum
        folder = os.path.relpath(study.folder.resolve(), self.folder.resolve())
        return {"folder": folder if checksums else ".", "data": checksums}

    def _figure(self, name: str, chart: Any, shown: list[Job], caption: str | None) -> Job:
        """The figure of a fit has no `chart`."""
        return Job(
            kind="figure",
            name=name,
            outputs=[f"{paths.FIGURE.format(name=name)}.{suffix}" for suffix in self.formats],
            params={"figure": chart, "tables": [table.outputs[0] for table in shown]},
            code=_presenting_code(),
            inputs=_tables_of(*shown),
            caption=[caption] if caption else [],
        )


def _typeset(study: "Study", name: str, table: Job) -> Job:
    return Job(
        kind="typeset",
        name=table.name,
        outputs=[path.format(name=table.name) for path in (paths.MARKDOWN, paths.LATEX)],
        params={
            "swept": list(study.scenarios[f"tables/{name}"].grid.labels),
            "options": study.tables[name].model_dump(exclude={"scenario", "at"}),
        },
        code=_presenting_code(),
        inputs=_tables_of(table),
    )


def _page(study: "Study", name: str, table: Job) -> Job:
    from sideward.study.file import scenarios_of

    figures = [one.caption for one in study.figures.values() if name in scenarios_of(one)]
    typeset = [one.caption for one in study.tables.values() if one.scenario == name]
    return Job(
        kind="page",
        name=table.name,
        outputs=[paths.PAGE.format(name=table.name)],
        params={"captions": list(filter(None, figures + typeset))},
        # With no part left out, this is a checksum that every build has worked out already.
        code=code_version([], ["matplotlib", "pandas", "plotly"]),
        inputs=_tables_of(table),
    )


def _tables_of(*jobs: Job) -> dict[str, str]:
    """The `inputs` of a job that reads the tables of these."""
    return {job.outputs[0]: job.stored[job.outputs[0]] for job in jobs}


def _computing_code(simulated: bool) -> dict[str, Any]:
    unused, libraries = [*FRONT_ENDS, *PRESENTATION], ["numpy", "pandas", "scipy"]
    if simulated:
        return code_version(unused, [*libraries, "numba", "llvmlite"])
    return code_version([*unused, "simulation"], libraries)


def _presenting_code() -> dict[str, Any]:
    return code_version([*FRONT_ENDS, *METHODS], ["matplotlib", "pandas"])


def outputs_of(jobs: list[Job]) -> list[str]:
    """All that some jobs publish."""
    return [output for job in jobs for output in job.outputs]


def fit_names(study: Path) -> list[str]:
    """Those in a study that has not been checked. Any fault in it is left to that check."""
    from sideward.study.yaml_text import read_yaml

    try:
        return list(map(str, read_yaml(study)["fits"])) if b"fits" in study.read_bytes() else []
    except (InputError, OSError, LookupError, TypeError):
        return []
