"""A study file: its form, and every check that can be made before any job runs."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from pydantic import Field

from sideward.errors import InputError, UnusedKey, about, located, quoted, require
from sideward.plotting.charts import BarsFigure, CurvesFigure, HeatmapFigure, TreeFigure
from sideward.plotting.check import rows_to_draw
from sideward.schema.validation import Strict, validated
from sideward.schema.values import as_number
from sideward.study.excerpt import excerpt, without
from sideward.study.fit import Fit, load_fit
from sideward.study.grid import Grid, load_grid
from sideward.study.yaml_text import read_yaml
from sideward.tables.declaration import TypesetTable

VERSION = 1
Format = Literal["pdf", "png", "svg"]
Figure = CurvesFigure | HeatmapFigure | TreeFigure | BarsFigure
FIGURE_KINDS: dict[str, type[Figure]] = {
    "curves": CurvesFigure,
    "heatmap": HeatmapFigure,
    "tree": TreeFigure,
    "bars": BarsFigure,
}


class StudyFile(Strict):
    """A sideward study."""

    version: Literal[1] = Field(1, description="The version of the file format.")
    formats: Format | list[Format] = Field(
        ["pdf", "png"], description="The files that each figure is written as."
    )
    fits: dict[str, Any] = Field({}, description="Each gives results/NAME.csv and figures/NAME.")
    scenarios: dict[str, Any] = Field({}, description="Each gives results/NAME.csv.")
    figures: dict[str, Figure] = Field({}, description="Each gives figures/NAME in each format.")
    tables: dict[str, TypesetTable] = Field(
        {}, description="Each gives results/tables/NAME.csv, .md and .tex."
    )


@dataclass(frozen=True)
class CheckedScenario:
    place: str
    written: Mapping[str, Any]
    grid: Grid
    """If its samples are those of a `fit`, draws from the priors stand in for them here."""
    fit: str | None = None


@dataclass(frozen=True)
class CheckedFit:
    place: str
    written: Mapping[str, Any]
    fit: Fit


@dataclass(frozen=True)
class Study:
    """A checked study. The scenario behind each typeset table is named `tables/<name>`."""

    folder: Path
    fits: dict[str, CheckedFit]
    scenarios: dict[str, CheckedScenario]
    figures: dict[str, Figure]
    tables: dict[str, TypesetTable]
    formats: list[str]


def load_study(path: Path, shown_as: str | None = None) -> Study:
    """Read a study and its data files, or raise an `InputError` that says where the fault is."""
    study = Study(path.parent, {}, {}, {}, {}, [])
    shown_as = shown_as or str(path)

    def add_scenario(name: str, place: str, written: Any) -> Grid:
        fit = _fit_named_by(written, study)
        if fit:
            grid = load_fitted_grid(written, study.folder, study.fits[fit].fit.prior_draws())
        else:
            grid = load_grid(written, study.folder)
        study.scenarios[name] = CheckedScenario(f"{shown_as}: {place}", written, grid, fit)
        return grid

    def add_excerpt(name: str, place: str, written: Any, at: Mapping[str, Any]) -> Grid:
        try:
            return add_scenario(name, place, written)
        except UnusedKey as unused:
            # It is there for the rows that the table leaves out.
            rest = without(written, [unused.key])
            if unused.key in at or rest == written:
                raise
            return add_excerpt(name, place, rest, at)

    with located(shown_as):
        sections = _sections(read_yaml(path))
        study.formats.extend(_formats(sections))
        for name, place, written in _entries(sections, "fit"):
            with located(place):
                _check_files_are_free(name, sections)
                fit = load_fit(written, study.folder)
                study.fits[name] = CheckedFit(f"{shown_as}: {place}", written, fit)
        for name, place, written in _entries(sections, "scenario"):
            with located(place):
                add_scenario(name, place, written)
        grids = {name: scenario.grid for name, scenario in study.scenarios.items()}
        for name, place, written in _entries(sections, "figure"):
            with located(place):
                study.figures[name] = _figure(written, grids)
        for name, place, written in _entries(sections, "table"):
            with located(place):
                table = validated(TypesetTable, written)
                study.tables[name] = table
                require(table.scenario, grids, "the scenarios")
                written = excerpt(study.scenarios[table.scenario].written, table.at)
                grid = add_excerpt(f"tables/{name}", place, written, table.at)
                table.check(grid.labels, [*grid.solved, *grid.outputs])
    return study


def load_fitted_grid(written: Mapping[str, Any], folder: Path, draws: pd.DataFrame) -> Grid:
    """Read a scenario that has `samples: {fit: NAME}`, with these as the draws of that fit."""
    options = dict(written["samples"])
    draws.attrs["source"] = f"fit {quoted(options.pop('fit'))}"
    grid = load_grid({**written, "samples": {"file": draws, **options}}, folder)
    assert grid.scenario.samples
    grid.scenario.samples = replace(grid.scenario.samples, written=written["samples"])
    return grid


def _fit_named_by(scenario: Any, study: Study) -> str | None:
    samples = scenario.get("samples") if isinstance(scenario, Mapping) else None
    if not (isinstance(samples, Mapping) and "fit" in samples):
        return None
    with about("samples"):
        require(samples["fit"], study.fits, 'the "fits" of this study')
        for key in samples:
            require(key, ("fit", "columns"), 'the options that go with "fit"')
    return str(samples["fit"])


def _check_files_are_free(fit: str, sections: Mapping[str, Any]) -> None:
    for noun in ("scenario", "figure"):
        if any(name.casefold() == fit.casefold() for name, _, _ in _entries(sections, noun)):
            raise InputError(f"a {noun} has this name too, and would write its files. Rename one.")


def _sections(document: Any) -> Mapping[str, Any]:
    if not isinstance(document, Mapping):
        raise InputError('a study has a "scenarios" section. "sideward init" writes an example.')
    if "record_version" in document:
        raise InputError(
            'this is the record of a table. To run it again, put its "parameters" under a name in '
            'the "scenarios" of a study.'
        )
    version = as_number(document.get("version", VERSION))
    if version is not None and version > VERSION:
        raise InputError(
            f'"version" is {version:g}, but this sideward reads up to {VERSION}. Upgrade sideward.'
        )
    if version != VERSION:
        raise InputError(f'"version" must be {VERSION}, not {quoted(document["version"])}.')
    for key in document:
        require(key, StudyFile.model_fields, "the sections of a study")
    if not any(map(document.get, ("fits", "scenarios", "figures"))):
        raise InputError('there is nothing to build. Add an entry under "scenarios".')
    return document


def _formats(sections: Mapping[str, Any]) -> list[str]:
    written = sections.get("formats", StudyFile.model_fields["formats"].default)
    if not isinstance(written, list):
        written = [written]
    names = [str(name).lower() for name in written]
    for name in names or [""]:
        require(name, get_args(Format), 'the values of "formats"')
    return [name for name in get_args(Format) if name in names]


def _entries(sections: Mapping[str, Any], noun: str) -> Iterator[tuple[str, str, Any]]:
    entries = sections.get(f"{noun}s") or {}
    if not isinstance(entries, Mapping):
        raise InputError(f'"{noun}s" must hold entries of the form "name: ...".')
    spellings = Counter(str(name).casefold() for name in entries)
    for name, written in entries.items():
        place = f"{noun} {quoted(name)}"
        if not (isinstance(name, str) and re.fullmatch(r"\w([\w.-]{0,58}\w)?", name)):
            raise InputError(
                f"{place}: this is not a safe file name. Use up to 60 letters, digits and "
                'underscores, with "-" or "." only between them.'
            )
        if spellings[name.casefold()] > 1:
            raise InputError(f"{place}: another name differs only in letter case. Rename one.")
        yield name, place, written


def _figure(written: Any, grids: dict[str, Grid]) -> Figure:
    kind = written.get("kind") if isinstance(written, Mapping) else None
    if not isinstance(kind, str):
        raise InputError(f'"kind" is missing. Allowed: {", ".join(FIGURE_KINDS)}.')
    require(kind, FIGURE_KINDS, 'the values of "kind"')
    figure = validated(FIGURE_KINDS[kind], written)
    if isinstance(figure, TreeFigure):
        return figure
    for name in scenarios_of(figure):
        require(name, grids, "the scenarios")
    tables = [_blank_table(grids[name]) for name in scenarios_of(figure)]
    with located(f"scenario {quoted(figure.scenario)}"):
        rows_to_draw(figure, *tables)
    return figure


def _blank_table(grid: Grid) -> pd.DataFrame:
    """The result table as it is known before any work: its results are still empty."""
    results = [*grid.solved, *grid.outputs]
    table = grid.labels.assign(**{name: np.nan for name in results if name not in grid.labels})
    table.attrs = grid.attrs | {"simulated": results if grid.simulated else []}
    return table


def scenarios_of(figure: Figure) -> list[str]:
    """The scenario that a figure draws, then the one that it lays over it, if any."""
    names = [getattr(figure, key, None) for key in ("scenario", "points")]
    return [name for name in names if name]
