"""Summarising: the columns of a result table, with a median and a central 95% over any draws."""

import numpy as np

from sideward.arrays import BoolArray, FloatArray
from sideward.engine.problems import simulated_unknowns, unknown_codes
from sideward.engine.question import Question
from sideward.engine.results import Results, located_texts
from sideward.engine.unreached import unreached_warnings
from sideward.points import Points
from sideward.points.table import UNNAMED_BASELINE, user_name
from sideward.schema.keys import ENDINGS
from sideward.schema.outputs import OUTPUTS

_QUANTILES = {"": 0.5, "_low": 0.025, "_high": 0.975}
_FEW_DRAWS = 100


def summarise(
    question: Question, solved: Question, solutions: Results | None, results: Results
) -> Results:
    """The unknowns and outputs as a result table has them. Its messages name their own places."""
    summary = Results(results.points, unreached=solutions.unreached if solutions else [])
    _explain(summary, question, solved, [*filter(None, [solutions]), results])
    shown = slice(np.count_nonzero(question.wanted))
    unsolved = ~solved.wanted[shown]
    if question.draws:
        _about_draws(summary, unsolved.reshape(-1, question.draws))

    for column in question.unknowns:
        assert solutions
        _add_unknown(summary, question, column, solved.values, solutions, results)

    for name in question.outputs:
        if name in question.unknowns:
            continue
        output, endings = OUTPUTS[name], [""]
        if question.simulated_rows(name).any():
            endings = list(ENDINGS) if output.over_time else ["", "_se"]
        columns = {ending: results.column(name + ending)[shown] for ending in endings}
        if question.draws:
            below = np.full(len(unsolved), output.empty_is == "lowest") if output.empty_is else None
            columns = _over_draws(
                summary, question, name, columns, unsolved, below, output.empty_is
            )
        for ending, values in columns.items():
            summary.columns[name + ending] = np.floor(values) if output.whole else values
    return summary


def _explain(summary: Results, question: Question, solved: Question, steps: list[Results]) -> None:
    """Add the notes and warnings that the work gave rise to."""
    names = [name for name in question.inputs.varying if name not in question.unknowns]
    names = list(dict.fromkeys(["variant", *names]))
    # Rows are described under the user's own keys. A default baseline has only a variant's name.
    described, added = solved.values, len(solved.points) - len(solved.values)
    if added:
        described = Points.stack([described, Points(added, {"variant": UNNAMED_BASELINE})])
    if summary.unreached:
        summary.say(warnings=unreached_warnings(summary.unreached, solved.inputs, names))
    for step in steps:
        if step.notes or step.warnings:
            notes = located_texts(described, step.notes, names)
            summary.say(notes, located_texts(described, step.warnings, names))
    if question.unknowns and simulated_unknowns(question):
        note = "The outputs are those at the solution. Their errors leave out that of the solution."
        summary.say([note])


def _add_unknown(
    summary: Results,
    question: Question,
    column: str,
    resolved: Points,
    solutions: Results,
    results: Results,
) -> None:
    """A column that is solved for in some rows. The others show the value that they have."""
    name, shown = user_name(column), np.flatnonzero(question.wanted)
    is_solved = unknown_codes(question.inputs, column)[shown] > 0
    found = solutions.column(column)[shown]
    values = resolved.numbers(column, shown)
    # A setting may take it from the scenario, and R0 may follow from β.
    for fallback in (results.points.numbers(column), results.column(column)):
        values = np.where(np.isnan(values), fallback[shown], values)

    columns = {"": np.where(is_solved, np.where(np.isinf(found), np.nan, found), values)}
    if name in simulated_unknowns(question):
        columns["_se"] = solutions.column(f"{column}_se")[shown]
    if question.draws:
        passed_by, rank = is_solved & np.isnan(found), "beyond the end that came nearer"
        columns = _over_draws(summary, question, name, columns, passed_by, found == -np.inf, rank)
    summary.columns |= {name + ending: values for ending, values in columns.items()}


def _over_draws(
    summary: Results,
    question: Question,
    name: str,
    columns: dict[str, FloatArray],
    unsolved: BoolArray,
    below: BoolArray | None,
    rank: str | None,
) -> dict[str, FloatArray]:
    """`quantiles` of one result, with what has to be said of them. `rank` is `below` in words."""
    shape = (-1, question.draws)
    values, unsolved = columns[""].reshape(shape), unsolved.reshape(shape)
    summary.say(warnings=_about_empty_draws(name, values, unsolved, rank))
    if "_se" in columns:
        summary.say([_about_noise(question, name, values, columns["_se"].reshape(shape))])
    return quantiles(values, None if below is None else below.reshape(shape), unsolved)


def quantiles(
    values: FloatArray, below: BoolArray | None = None, unsolved: BoolArray | None = None
) -> dict[str, FloatArray]:
    """The median and the two ends, by the ending of their column's name.

    `values` has a row for each point and a column for each draw. Draws with no value are left out,
    unless `below` is given. Then they are not missing at random, as when no p suffices: those that
    it marks rank below all values, and the others above. Draws that are `unsolved` are always left
    out, and if they are the majority there is no summary.
    """
    if unsolved is None:
        unsolved = np.zeros(values.shape, bool)
    ordered = np.sort(values, axis=1)  # NaN comes last
    ordered[unsolved.mean(axis=1) > 0.5] = np.nan
    empty = np.isnan(values)
    if below is None:
        count, first = (~empty).sum(axis=1), np.zeros(len(values))
    else:
        count, first = (~unsolved).sum(axis=1), -(empty & below & ~unsolved).sum(axis=1)
    return {
        ending: _at_rank(ordered, first + share * np.maximum(count - 1, 0))
        for ending, share in _QUANTILES.items()
    }


def _at_rank(ordered: FloatArray, rank: FloatArray) -> FloatArray:
    """Linear interpolation, as in `numpy.quantile`. A negative rank counts from the end."""
    rows = np.arange(len(ordered))
    lower = ordered[rows, np.floor(rank).astype(int)]
    upper = ordered[rows, np.ceil(rank).astype(int)]
    with np.errstate(invalid="ignore"):
        between = lower + rank % 1 * (upper - lower)
    value: FloatArray = np.where(lower == upper, lower, between)
    return value


def _about_draws(summary: Results, unsolved: BoolArray) -> None:
    """A note on what the intervals cover, and warnings if they rest on few draws or only some."""
    draws, warnings = unsolved.shape[1], []
    note = (
        f"Each output is the median over {draws:,} draws of the uncertain inputs, and its "
        "interval holds the central 95% of those draws."
    )
    if draws < _FEW_DRAWS:
        warnings.append(
            f'with only {draws} "draws", the 95% intervals are likely to be too narrow.'
        )
    if (unsolved.any(axis=1) & ~unsolved.all(axis=1)).any():
        warnings.append(
            "the outputs of a row describe only its draws that have a solution. They are empty if "
            "fewer than half do."
        )
    summary.say([note], warnings)


def _about_empty_draws(
    name: str, values: FloatArray, unsolved: BoolArray, rank: str | None
) -> list[str]:
    """A warning if some draws have no value. `rank` says in words where those rank, if they do."""
    empty = np.isnan(values) & ~unsolved
    if empty.all() or not empty.any():
        return []
    treatment = "Its median and interval are over the others."
    if rank:
        treatment = f"They rank {rank}, so a median or an end that falls among them is empty."
    worst, draws = empty.sum(axis=1).max(), values.shape[1]
    return [f"{name} has no value in up to {worst:,} of the {draws:,} draws of a row. {treatment}"]


def _about_noise(question: Question, name: str, values: FloatArray, errors: FloatArray) -> str:
    """A note on how much of an interval is simulation noise, in the row where that is most."""
    known = np.isfinite(values) & np.isfinite(errors)
    variance = np.ma.masked_array(values, ~known).var(axis=1)
    shares = (np.ma.masked_array(errors**2, ~known).mean(axis=1) / variance).filled(0)
    note = f"The interval of {name} includes simulation noise"
    if shares.any():
        note += f", which makes up about {min(1.0, shares.max()):.0%} of its variance"
        names = [one for one in question.inputs.varying if one not in ("draw", *question.unknowns)]
        place = question.inputs.describe(int(np.argmax(shares)) * question.draws, names)
        if len(values) > 1 and place:
            note += f" at {place}, and no more in any other row"
    return f'{note}. More "runs" lessen it.'
