"""The work of each rule: `python -m sideward.pipeline.jobs RULE JOB [OPTION ...]`.

Each function writes only to its job's folder in the store. Imports take longer than most of the
work, so each makes its own.
"""

import json
import math
import shutil
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sideward.errors import InputError
from sideward.pipeline import paths
from sideward.pipeline.files import read_json, replacing, write
from sideward.pipeline.store import Job
from sideward.pipeline.worker import (
    collect_garbage_seldom,
    job_parser,
    logging_progress,
    make,
    working_on,
)

if TYPE_CHECKING:
    import pandas as pd

    from sideward.study.grid import Grid


def fit(job: Job) -> None:
    """Fit a model to counts, and store the draws and their record."""
    from sideward.fitting.run import run_fit
    from sideward.study.fit import load_fit

    checked = load_fit(job.params["fit"], Path(job.params["folder"]))
    _check_data(job, checked.checksums)
    draws = run_fit(checked, progress=False)
    _store_table(job, draws, record=draws.attrs)


def grid(job: Job) -> None:
    """Expand a scenario into its points, for people to read."""
    points = grid_of(job).labels.rename_axis("point").reset_index()
    with replacing(Path(job.file(paths.POINTS))) as draft:
        _write_csv(points, draft)


def simulate(job: Job, stage: str, share: int, shares: int) -> None:
    """Store those runs of one share, counted from 1, that are not there yet."""
    from sideward.engine.shares import run_baselines, run_share
    from sideward.pipeline.runs import StoredRuns

    run_stage = run_baselines if stage == "baselines" else run_share
    with StoredRuns(job) as runs:
        run_stage(grid_of(job).question, share - 1, shares, runs)


def table(job: Job) -> None:
    """Compute the exact outputs, gather the simulated ones, and store table and record."""
    grid = grid_of(job)
    if grid.simulated:
        from sideward.pipeline.runs import StoredRuns

        with StoredRuns(job) as runs:
            result = grid.table(cores=1, store=runs)
            runs.save_all()
    else:
        result = grid.table()
    _store_table(job, result, grid.record(result))


def _store_table(job: Job, table: "pd.DataFrame", record: dict[Any, Any]) -> None:
    """A table and record that stand in results/ and say the same are taken as they are."""
    from sideward.tables.csvfile import agree

    job.store_messages(notes=record["notes"], warnings=record["warnings"])
    write(Path(job.file(paths.ATTRS)), json.dumps(table.attrs))
    stored_table, stored_record = map(Path, job.stored.values())
    present_table, present_record = map(Path, job.outputs)
    with replacing(stored_table) as table_draft, replacing(stored_record) as record_draft:
        text = json.dumps(record, indent=2, ensure_ascii=False) + "\n"
        record_draft.write_bytes(text.encode())
        _write_csv(table, table_draft)
        try:
            is_same = essence(read_json(present_record)) == essence(record)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return  # No record stands there.
        # Another processor or numpy may round a last digit the other way. That is no change.
        if is_same and present_table.is_file() and agree(table_draft, present_table):
            shutil.copyfile(present_table, table_draft)
            shutil.copyfile(present_record, record_draft)


def _write_csv(table: "pd.DataFrame", path: Path) -> None:
    from sideward.tables.csvfile import write_csv

    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(table, file)


def essence(record: dict[str, Any]) -> str:
    """A record without its defaults, so that a new parameter leaves an earlier record current."""
    from sideward.schema.parameters import PARAMETERS

    defaults = {name: one.default for name, one in PARAMETERS.items()}
    given = {
        name: value
        for name, value in record["parameters"].items()
        if (math.inf if value == "none" else value) != defaults.get(name)
    }
    return json.dumps(record | {"parameters": given})


def typeset(job: Job) -> None:
    """Write a table as Markdown and as LaTeX."""
    from sideward.tables.typeset import latex, markdown

    (table,) = map(_read_table, job.inputs.values())
    for output, layout in zip(job.stored.values(), (markdown, latex), strict=True):
        write(Path(output), layout(table, job.params["swept"], **job.params["options"]))


def figure(job: Job) -> None:
    """Draw a figure in each of the study's formats."""
    from sideward.plotting.drawing import draw_for_file
    from sideward.plotting.fit import fit_figure_for_file
    from sideward.plotting.style import render

    chart = job.params["figure"]
    tables = [_read_table(job.inputs[name]) for name in job.params["tables"]]
    # Such as letters that the font lacks. In the job's log nobody would see it.
    with warnings.catch_warnings(record=True) as caught:
        drawn = draw_for_file(chart, tables) if chart else fit_figure_for_file(*tables)
        files = {Path(file): render(drawn, Path(file).suffix[1:]) for file in job.stored.values()}
    job.store_messages(warnings=[str(warning.message) for warning in caught])
    for file, content in files.items():
        write(file, content)


def page(job: Job) -> None:
    """Write a table as a page to explore."""
    from sideward.explorer.page import explore

    (table,) = map(_read_table, job.inputs.values())
    (stored,) = job.stored.values()
    write(Path(stored), explore(table, captions=job.params["captions"]).html)


def grid_of(job: Job) -> "Grid":
    """The scenario of a table's job."""
    from sideward.study.grid import load_grid

    written, folder = job.params["scenario"], Path(job.params["folder"])
    if job.inputs:
        from sideward.study.file import load_fitted_grid

        grid = load_fitted_grid(written, folder, *map(_read_table, job.inputs.values()))
    else:
        grid = load_grid(written, folder)
    _check_data(job, grid.checksums)
    return grid


def _check_data(job: Job, checksums: dict[str, str]) -> None:
    if checksums != job.params["data"]:
        raise InputError("a data file changed during the build.")


def _read_table(stored: str) -> "pd.DataFrame":
    """A table in the store, with the `attrs` that `evaluate` or `fit` gives it."""
    from sideward.tables.csvfile import read_csv

    table = read_csv(Path(stored))
    table.attrs = read_json(Path(stored).with_name(paths.ATTRS))
    return table


_RULES: dict[str, Callable[[Job], None]] = {
    "fit": fit,
    "table": table,
    "figure": figure,
    "typeset": typeset,
    "page": page,
}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = job_parser()
    parser.add_argument("--share", nargs=3, metavar=("STAGE", "SHARE", "SHARES"))
    options = parser.parse_args(arguments)
    with working_on(options.job) as job, logging_progress(job):
        if options.rule == "grid":
            grid(job)
        elif options.rule == "simulate":
            stage, share, shares = options.share
            simulate(job, stage, int(share), int(shares))
        else:
            make(job, lambda: _RULES[options.rule](job), options)


if __name__ == "__main__":
    collect_garbage_seldom()
    main()
