"""The check that a table suits a chart, and the choice of the rows to draw.

It needs neither results nor matplotlib, so a study's figures are checked before any work.
"""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sideward import limits
from sideward.errors import InputError, listed, located, quoted, require, suggestion
from sideward.plotting.charts import Bars, Chart, Curves, Heatmap
from sideward.plotting.selection import named_by, selected
from sideward.schema.outputs import DEFINED, OUTPUTS
from sideward.schema.parameters import SIMULATION_DEFAULTS, declared
from sideward.schema.values import as_number
from sideward.tables.coverage import companions, result_names, simulated_rows, solved_inputs
from sideward.tables.grouping import as_stored, count_groups, group_numbers, values_of, varying


def rows_to_draw(
    chart: Chart, table: pd.DataFrame, points: pd.DataFrame | None = None
) -> list[pd.DataFrame]:
    """The rows to draw of the table, then of any points. Each row has a spot of its own."""
    _check_table(chart, table)
    if points is None:
        _check_renaming(chart, [table])
        return [_select(chart, table, chart.where)]

    if not isinstance(chart, Curves):
        raise InputError('"points": only curves can have points laid over them.')
    with located('"points"'):
        _check_table(chart, points)
    _check_renaming(chart, [table, points])
    _check_overlay(chart, table, points)
    with located('"points"'):
        where = {name: wanted for name, wanted in chart.where.items() if name in points}
        points = _select(chart, points, where)
    # An exact curve stands at the default of what only a simulation takes.
    defaults = {
        name: default
        for name, default in SIMULATION_DEFAULTS.items()
        if name in points and name not in table
    }
    where = {name: wanted for name, wanted in chart.where.items() if name not in defaults}
    return [_select(chart, table.assign(**defaults), where), points]


def label_names(chart: Chart, table: pd.DataFrame) -> list[str]:
    """The columns that say what each row is. A result that the chart places is one of them."""
    results = result_names(table)
    beside_results = companions([*results, *chart.shown])
    names = []
    for name in table.columns:
        if not isinstance(name, str) or name in chart.shown or name in beside_results:
            continue
        is_placed = name in chart.placed or name in chart.where
        if name in results and not is_placed:
            continue
        if (name in results or name in DEFINED) and table[name].isna().all():
            continue
        names.append(name)
    return names


def check_is_a_table(table: object, purpose: str) -> None:
    """Refuse what no figure or page can show. `purpose` is a verb, such as "draw"."""
    if not isinstance(table, pd.DataFrame):
        raise InputError("give a DataFrame, from evaluate or from pandas.read_csv.")
    if table.empty:
        raise InputError(f"there is nothing to {purpose}, as the table has no rows.")
    if table.columns.has_duplicates:
        raise InputError("two columns of the table have the same name. Drop or rename one.")


def _check_table(chart: Chart, table: pd.DataFrame) -> None:
    check_is_a_table(table, "draw")
    for name in chart.shown:
        if name not in table:
            results = [*solved_inputs(table), *(n for n in table.columns if n in OUTPUTS)]
            require(name, dict.fromkeys(results), 'the table\'s "outputs"')
        # A variant may give a formula for what the others solve for.
        if table[name].dtype.kind not in "iuf" and name not in solved_inputs(table):
            raise InputError(f"{quoted(name)} does not hold numbers.")


def _check_overlay(chart: Curves, table: pd.DataFrame, points: pd.DataFrame) -> None:
    is_exact = not simulated_rows(table, chart.y).any()
    if not is_exact or not simulated_rows(points, chart.y).any():
        raise InputError(
            '"points" lays a simulated table ("method: simulation") over an exact one.'
        )
    if ("draw" in table or "draw" in points) and "draw" not in chart.where:
        raise InputError('"points" cannot go with a row for each draw. Leave out "keep_draws".')


def _check_renaming(chart: Chart, tables: list[pd.DataFrame]) -> None:
    """Each key of the chart's `labels` must stand for something."""
    names = [str(name) for table in tables for name in table]
    for key in chart.labels:
        if key in names or key in OUTPUTS or declared(key):
            continue
        values: dict[str, list[Any]] = {name: [] for name in chart.placed}
        for table in tables:
            for name in values.keys() & set(table.columns):
                values[name] += values_of(table[name])
        if not named_by(key, values):
            words = [v for column in values.values() for v in column if isinstance(v, str)]
            raise InputError(
                f'"labels": {quoted(key)} is no name or value in this figure. '
                f"{suggestion(key, names + words)}"
            )


def _select(chart: Chart, table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    table = table.reset_index(drop=True)
    labels = as_stored(table[label_names(chart, table)])
    if isinstance(chart, Curves):
        chart = _check_x_axis(chart, table, labels)
    for name in [*chart.placed, *where]:
        require(name, labels.columns, "the table's columns of parameters (lists or ranges)")

    labels = _filter(labels, where)
    for name in sorted({"time", "count"}.intersection(labels) - {*chart.placed, *where}):
        if not _is_read_at(name, chart, table):
            # One result serves all times or counts, so these rows only repeat.
            results = {shown: table[shown] for shown in chart.shown}
            labels = labels[~labels.drop(columns=name).assign(**results).duplicated()]

    for name in chart.placed:
        _check_values(chart, name, labels)
    _check_places(chart, labels, table)
    _check_counts(chart, labels)
    return table.loc[labels.index]


def _check_x_axis(chart: Curves, table: pd.DataFrame, labels: pd.DataFrame) -> Curves:
    """A result on the x axis needs something to run along. Draws will do, as a cloud of dots."""
    if chart.along:
        if chart.x not in OUTPUTS and chart.x not in result_names(table):
            raise InputError(f'"along" is for an output on the x axis, and "{chart.x}" is not one.')
        return chart
    is_result = chart.x in table and chart.x not in labels
    if chart.x in solved_inputs(table) and table[chart.x].isna().any():
        is_result = True
    if not is_result:
        return chart
    if "draw" not in labels:
        raise _needs_along(chart)
    return chart.model_copy(update={"along": "draw"})


def _is_read_at(parameter: str, chart: Chart, table: pd.DataFrame) -> bool:
    """Nothing is known of a column that the user has added, so that may change."""
    constant = [name for name, output in OUTPUTS.items() if output.read_at != parameter]
    constant += solved_inputs(table)
    return any(name not in constant for name in chart.shown)


def _filter(labels: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    keep = pd.Series(True, labels.index)
    for name, wanted in where.items():
        column = labels[name]
        chosen = column.isin(selected(name, wanted, values_of(column)))
        if "variant" in labels and name != "variant":
            # A variant that lacks a parameter is the same at any value of it.
            chosen |= column.isna()
            # Picking from one variant's sweep must not drop the policies it is compared with.
            variants = group_numbers(labels, ["variant"])
            sweeps = column.cat.codes.groupby(variants).transform("nunique") > 1
            if sweeps.any():
                chosen |= ~sweeps
        keep &= chosen
    if not keep.any():
        raise InputError('"where": no row has all of these values together.')
    return labels[keep]


def _check_values(chart: Chart, name: str, labels: pd.DataFrame) -> None:
    """Refuse a placed column whose values do not suit their place."""
    is_heatmap_axis = isinstance(chart, Heatmap) and name in chart.axes
    missing = labels[name].isna()
    if missing.any() and (name == "variant" or "variant" not in labels):
        raise InputError(f"{quoted(name)} is empty in some rows. Fill them or drop them.")
    if missing.all() or (missing.any() and is_heatmap_axis):
        raise InputError(f'some variants have no {quoted(name)}. Choose others with "where".')
    if name in chart.log_axes and not _all_finite(labels[name], above=0):
        raise InputError(f"{quoted(name)} needs finite numbers above 0 for a log scale.")
    has_range = is_heatmap_axis and name == chart.axes[1] and chart.y_range
    if has_range and not _all_finite(labels[name]):
        raise InputError(f'{quoted(name)} needs finite numbers for a "y_range".')


def _all_finite(column: "pd.Series[Any]", above: float = -math.inf) -> bool:
    if column.name == "variant":
        return False
    numbers = map(as_number, values_of(column))
    return all(number is not None and above < number < math.inf for number in numbers)


def _check_places(chart: Chart, labels: pd.DataFrame, table: pd.DataFrame) -> None:
    """Refuse what varies but has no place, for averaging over it would mislead."""
    placed = chart.placed
    if isinstance(chart, Curves):
        # Curves tell the methods apart by themselves, and draw every draw.
        placed += [name for name in ("method", "draw") if name in labels]
    others = [name for name in labels.columns if name not in placed]
    if "draw" in others and varying(labels, ["draw"], placed):
        raise InputError(
            'the table has a row for each "draw", which only curves can show. '
            'Leave out "keep_draws" to draw medians.'
        )

    unplaced = varying(labels, others, placed)
    advice = ""
    if not unplaced and all(declared(name) or name in OUTPUTS for name in chart.axes):
        # Variants and variables may move several parameters along an axis. A parameter moves
        # only the variables that follow from it, and beta, R0 and delta, which may be outputs.
        fixed = [n for n in others if n == "variant" or (declared(n) and n not in OUTPUTS)]
        unplaced = varying(labels, fixed, [name for name in placed if name not in chart.axes])
        if "solved" not in table.attrs and "variant" not in unplaced:
            advice = " If it was solved for, drop its column."
    against_result = chart.x in result_names(table) and chart.x in chart.axes
    if unplaced and against_result and isinstance(chart, Curves):
        raise _needs_along(chart)
    if unplaced:
        verbs = "varies but has" if len(unplaced) == 1 else "vary but have"
        roles = [f'"{role}"' for role in ("color", "style", "rows") if hasattr(chart, role)]
        raise InputError(
            f"{listed(map(quoted, unplaced))} {verbs} no place in the figure. Put it on an axis, "
            f'{", ".join(roles)} or "columns", or pick one value with "where".{advice}'
        )
    if count_groups(labels, placed) < len(labels):
        raise _same_spot(chart, labels[list(dict.fromkeys(placed))], table)


def _same_spot(chart: Chart, placed: pd.DataFrame, table: pd.DataFrame) -> InputError:
    shown = chart.shown[0]
    if shown not in OUTPUTS and shown not in solved_inputs(table):
        return InputError(
            f"{quoted(shown)} has several values at one spot. Show an output, or an input that "
            "is solved for, and give every list or range a place."
        )
    uneven = [
        name for name in placed.columns if placed[name].cat.codes.value_counts().nunique() > 1
    ]
    culprit = quoted(uneven[0]) if len(uneven) == 1 else "a list"
    return InputError(
        f"several rows fall on the same spot, as if {culprit} has the same value twice. "
        "Remove the repeats (a log range of whole numbers may need fewer steps), or place "
        "what tells them apart."
    )


def _check_counts(chart: Chart, labels: pd.DataFrame) -> None:
    def require_few(limit: int, what: str, *directions: list[str]) -> None:
        count = math.prod(count_groups(labels, names) for names in directions)
        if count > limit:
            names = dict.fromkeys(name for names in directions for name in names)
            raise InputError(
                f"{listed(map(quoted, names))} would make {count:,} {what}, and the "
                f'limit is {limit}. Choose some values with "where".'
            )

    require_few(limits.PANELS, "panels", chart.rows, chart.columns)
    require_few(limits.CURVES, "curves or colours", chart.series)
    if isinstance(chart, Bars):
        require_few(limits.BARS, "bars in a panel", chart.axes + chart.series)


def _needs_along(chart: Curves) -> InputError:
    what = "an output" if chart.x in OUTPUTS else "solved for"
    return InputError(
        f'{quoted(chart.x)} is {what}. Name the parameter that traces out the curve in "along".'
    )
