"""Curves: exact results as lines, and simulated ones as markers with error bars."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sideward.plotting import marks, style
from sideward.plotting.charts import Curves
from sideward.plotting.curve_marks import (
    CURVE,
    JOINED,
    POSITION,
    WIDTH,
    CurvePainter,
    Look,
    all_finite,
)
from sideward.plotting.data import COLOR, COLUMN, ROW, SIMULATED, STYLE, PlotData
from sideward.plotting.gaps import REASON, SIDE
from sideward.plotting.legend import Entry
from sideward.plotting.measures import mark_measures
from sideward.plotting.panels import Panels, Target
from sideward.plotting.scale import Scale
from sideward.schema.labels import Wording

_ORDER = "order on curve"
_FILLS = ("full", "none", "left", "right", "top", "bottom")
_SIDE_MARKERS = {"above": "x", "below": "o"}
_CATEGORY_WIDTH = 0.7
"""How much of the room between two categories is shared among the curves."""


def draw_curves(data: PlotData, chart: Curves, target: Target) -> Figure:
    """A curve for each colour and line style, in each panel."""
    scale = Scale(data.table[chart.axes[0]], None if chart.along else chart.x_scale)
    table = data.table if chart.along else _with_level_lines(data.table, scale)
    data = replace(data, table=table)
    _place_rows(table, chart, scale)
    columns = len(data.labels(chart.columns))
    width = max(style.FULL_WIDTH, 2.1 * columns) if columns > 1 else 4.8
    panels = Panels(data, chart, target, None if chart.along else scale, width=width)
    colors, styles = data.labels(chart.color), data.labels(chart.style)
    palette = style.colors(len(colors), panels.users_axes)
    painter = CurvePainter(chart, table)

    def look(color: int, line_style: int) -> Look:
        # Without a style of their own, colours differ in their dashes too. That tells them apart
        # in grey, and where one lies on another.
        return {
            "color": palette[color],
            "marker": style.MARKERS[color % len(style.MARKERS)],
            "linestyle": style.dashes(line_style if len(styles) > 1 else color),
            "fillstyle": _FILLS[line_style % len(_FILLS)],
        }

    guides = []
    for axes, panel in panels:
        if chart.along and chart.x_scale == "log":
            axes.set_xscale("log", nonpositive="mask")
        if chart.y_scale == "log":
            axes.set_yscale("log", nonpositive="mask")
        curves = []
        for _, rows in panel.groupby(CURVE):
            of_curve = look(rows[COLOR].iloc[0], rows[STYLE].iloc[0])
            painter.draw(axes, rows.sort_values(_ORDER), of_curve)
            curves.append((rows, of_curve["color"]))
        if chart.x == "time":
            guides += mark_measures(axes, curves, scale.ends()[1])
        if not chart.along and "draw" not in table:
            guides += _mark_gaps(panels, axes, curves, chart.y)
        guides += marks.mark_threshold(axes, chart.x, "x")
        _set_ranges(axes, panel, chart, scale)
        guides += marks.mark_threshold(axes, chart.y, "y")
        if not all_finite(panel, chart.shown).any():
            text = "\n".join(filter(None, panel[REASON].unique())) or "no finite values"
            axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center")
        if chart.along and "draw" not in table:
            _name_lone_points(axes, panel, chart, data.wording)

    by_color, by_style = [], []
    for number, label in enumerate(colors):
        by_color.append(Entry(painter.key(table[COLOR] == number, look(number, 0)), label))
    for number, label in enumerate(styles if chart.style else []):
        in_grey = look(0, number) | {"color": style.guide()}
        by_style.append(Entry(painter.key(table[STYLE] == number, in_grey), label))
    notes = [*_direction_note(table, chart, data.wording), *painter.notes(), *guides]
    footnotes = painter.footnotes + _gap_notes(table, chart, [entry.label for entry in guides])
    return panels.finish([by_color, by_style], notes, footnotes)


def _with_level_lines(table: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """A variant that does not sweep the x axis is the same all along it, and has no markers."""
    is_level = table[scale.name].isna() & scale.numeric
    level = table[is_level].assign(**{SIMULATED: False})
    copies = [level.assign(**{scale.name: x}) for x in scale.values if len(level)]
    return pd.concat([table[~is_level], *copies]).sort_index(kind="stable", ignore_index=True)


def _place_rows(table: pd.DataFrame, chart: Curves, scale: Scale) -> None:
    """Add the columns that say which curve each row is on, and where."""
    parameter = table[scale.name]
    table[_ORDER] = scale.place(parameter)
    table[POSITION] = table[chart.x] if chart.along else table[_ORDER]
    table[JOINED] = np.isfinite(parameter) if scale.numeric else False
    table[CURVE] = table.groupby([COLOR, STYLE]).ngroup()
    if scale.numeric or chart.along:
        return
    # Within a category, the curves stand side by side.
    spots = table.groupby([ROW, COLUMN, POSITION], dropna=False)
    slots = table[CURVE].max() + 1 if spots[CURVE].nunique().max() > 1 else 1
    table[WIDTH] = _CATEGORY_WIDTH / max(slots, 1.5)
    table[POSITION] += (table[CURVE] % slots - (slots - 1) / 2) * table[WIDTH]


def _set_ranges(axes: Axes, panel: pd.DataFrame, chart: Curves, scale: Scale) -> None:
    drawn = panel[all_finite(panel, chart.shown)]
    # On a log axis, matplotlib 3.10 misjudges the extent of a collection of lines.
    axes.update_datalim(drawn[[POSITION, chart.y]].to_numpy(float))
    if not drawn.empty and axes.get_yscale() == "linear" and drawn[chart.y].min() >= 0:
        axes.update_datalim([(0, 0)], updatex=False)
    if not chart.along:
        # The axis covers the whole grid, also where there is no value to draw.
        axes.update_datalim([(x, 1) for x in scale.ends()], updatey=False)
    axes.autoscale_view()


def _mark_gaps(
    panels: Panels, axes: Axes, curves: list[tuple[pd.DataFrame, Any]], result: str
) -> list[Entry]:
    """Signs where a target is never crossed. Above the panel, they cannot be read as values."""
    entries = []
    line = 0
    for rows, color in curves:
        gaps = rows[(rows[SIDE] != "") & ~np.isfinite(rows[result])]
        if not gaps.empty:
            line += 1
        for (side, reason), alike in gaps.groupby([SIDE, REASON]):
            look: Look = {"marker": _SIDE_MARKERS[str(side)], "fillstyle": "none", "ls": "none"}
            place: Look = {"transform": panels.above(axes, line), "clip_on": False}
            axes.plot(alike[POSITION], [1] * len(alike), color=color, **look, **place)
            entries.append(Entry(Line2D([], [], color=style.guide(), **look), str(reason)))
    return entries


def _gap_notes(table: pd.DataFrame, chart: Curves, in_legend: list[str]) -> list[str]:
    """Why something is not drawn."""
    reasons = table.loc[~all_finite(table, chart.shown), REASON].replace("", "no value").tolist()
    if any((table[name] <= 0).any() for name in chart.shown if name in chart.log_axes):
        reasons.append("0 or less")
    return [f"gaps: {reason}" for reason in dict.fromkeys(reasons) if reason not in in_legend]


def _name_lone_points(axes: Axes, panel: pd.DataFrame, chart: Curves, wording: Wording) -> None:
    """Give the value of `along` beside each point that is not on a line."""
    (along,) = chart.axes
    on_line = panel[JOINED] & (panel.groupby(CURVE)[JOINED].transform("sum") > 1)
    alone = panel[~on_line & all_finite(panel, chart.shown)]
    if along in chart.series or alone.empty:
        return
    axes.margins(0.1)
    middle = np.mean(axes.get_xlim())
    for value, x, y in zip(alone[along].tolist(), alone[chart.x], alone[chart.y], strict=True):
        axes.annotate(
            wording.setting(along, value),
            (x, y),
            (-4 if x > middle else 4, 5),
            textcoords="offset points",
            ha="right" if x > middle else "left",
            fontsize="small",
        )


def _direction_note(table: pd.DataFrame, chart: Curves, wording: Wording) -> list[Entry]:
    """What the arrowheads mean, with the values at the ends if all curves have the same."""
    if not chart.along or "draw" in table:
        return []
    ends = table[table[JOINED]].groupby(CURVE)[chart.along].agg(["min", "max"])
    ends = ends[ends["min"] != ends["max"]].drop_duplicates()
    if ends.empty:
        return []
    label = f"{wording.short(chart.along)} rising"
    if len(ends) == 1:
        first, last = (wording.value(chart.along, value) for value in ends.iloc[0].tolist())
        label += f" from {first} to {last}"
    key = Line2D([], [], color=style.guide(), marker=">", markeredgewidth=0, markersize=6)
    return [Entry(key, label)]
