"""Panels and axes, for curves and heatmaps alike."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from sideward.arrays import FloatArray
from sideward.labels import axis_label, setting_label, value_label
from sideward.plotting.style import plain
from sideward.study.displays import Chart

_LEGEND: dict[str, Any] = {
    "loc": "outside lower center",
    "handlelength": 2.6,
    "handletextpad": 0.5,
    "columnspacing": 1.2,
}


@dataclass(frozen=True)
class Level:
    """One combination of values of the parameters that share a role, such as colour."""

    label: str
    rows: "pd.Series[bool]"


def levels(table: pd.DataFrame, names: list[str]) -> list[Level]:
    """The combinations in order of appearance, labelled with enough digits to tell them apart."""
    if not names:
        return [Level("", pd.Series(True, index=table.index))]
    group = table.groupby(names, sort=False, observed=True).ngroup()
    settings = table.loc[~group.duplicated(), names].to_dict("records")
    for digits in range(4, 17):
        labels = [
            ", ".join(setting_label(name, setting[name], plain, digits) for name in names)
            for setting in settings
        ]
        if len(set(labels)) == len(labels):
            break
    return [Level(label, group == number) for number, label in enumerate(labels)]


class Scale:
    """Where a parameter's values lie along an axis. Words, and "no limit", are evenly spaced."""

    def __init__(self, column: "pd.Series[Any]", scale: str | None) -> None:
        self.name = str(column.name)
        numeric = column.dtype.kind in "iuf"
        self.values = np.unique(column) if numeric else np.asarray(column.unique())
        self.continuous = numeric and bool(np.isfinite(self.values).all())
        self.positions: FloatArray = (
            self.values if self.continuous else np.arange(len(self.values))
        ).astype(float)
        self.log = self.continuous and (scale == "log" or (scale is None and self._spans_decades()))

    def _spans_decades(self) -> bool:
        x = self.positions
        if len(x) < 3 or x[0] <= 0 or x[-1] < 20 * x[0]:
            return False
        middle = np.median(x)
        return bool(abs(middle - np.sqrt(x[0] * x[-1])) < abs(middle - (x[0] + x[-1]) / 2))

    def index(self, column: "pd.Series[Any]") -> Any:
        return pd.Index(self.values).get_indexer(pd.Index(column))

    def edges(self) -> FloatArray:
        """The borders of a heatmap's cells, halfway between the values."""
        x = np.log(self.positions) if self.log else self.positions
        half = np.diff(x) / 2 if len(x) > 1 else np.array([0.5])
        edges = np.concatenate([x[:1] - half[0], x[:-1] + half[: len(x) - 1], x[-1:] + half[-1]])
        return np.exp(edges) if self.log else edges

    def apply(self, axes: Axes, which: str) -> None:
        axis: Axis = getattr(axes, f"{which}axis")
        if not self.continuous:
            labels = [value_label(value, plain) for value in self.values.tolist()]
            slanted = which == "x" and len(labels) * max(map(len, labels)) > 30
            axis.set_ticks(self.positions, labels)
            if slanted:
                axis.set_tick_params(labelrotation=30, labelrotation_mode="xtick")
        elif self.log:
            axes.set(**{f"{which}scale": "log"})
            if self.positions[-1] <= 200 * self.positions[0] and self.positions[-1] <= 1000:
                few = len(self.positions) <= 7 and all(np.diff(np.log10(self.positions)) > 0.15)
                ticks = FixedLocator(self.values.tolist()) if few else LogLocator(subs=(1, 2, 5))
                axis.set_major_locator(ticks)
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.4g}"))
                axis.set_minor_formatter(NullFormatter())
        else:
            whole = self.values.dtype.kind in "iu"
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))


def panels(
    figure: Figure, table: pd.DataFrame, chart: Chart, y: str, *, share_y: bool
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Add the titled and labelled panels, and give each with its rows of the table."""
    rows, columns = levels(table, chart.rows), levels(table, chart.columns)
    grid = figure.subplots(len(rows), len(columns), sharex=True, sharey=share_y, squeeze=False)
    if chart.title:
        width = int(11 * figure.get_figwidth())
        figure.suptitle(textwrap.fill(chart.title, width), parse_math=False)
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            grid[i, j].set_title("\n".join(filter(None, [row.label, column.label])))
            yield grid[i, j], table[row.rows & column.rows]
        grid[i, 0].set_ylabel(plain(chart.y_label or "") or axis_label(y, plain))
    for axes in grid[-1]:
        axes.set_xlabel(plain(chart.x_label or "") or axis_label(chart.x, plain))


def panel_counts(table: pd.DataFrame, chart: Chart) -> tuple[int, int]:
    """The numbers of rows and columns of panels."""
    return len(levels(table, chart.rows)), len(levels(table, chart.columns))


def make_room(figure: Figure, columns: int, *keys: Sequence[Artist]) -> None:
    """Grow the figure to fit long names, and put the legend below in as few rows as fit.

    Each of the `keys` starts a new column of the legend, unless only one column fits.
    """

    def widest(artists: Sequence[Artist]) -> float:
        widths = (artist.get_window_extent().width for artist in artists)
        return max(widths, default=0) / figure.dpi

    width, height = figure.get_size_inches()
    width += max(0, widest(figure.axes[0].get_yticklabels()) - 0.6)
    titles = [axes.title for axes in figure.axes] + [axes.xaxis.label for axes in figure.axes]
    width = max(width, columns * (widest(titles) + 0.1) + 0.7)
    entries, blank = sum(map(len, keys)), Line2D([], [], linestyle="none", label=" ")
    for rows in range(1, entries + 1):
        last = rows == entries
        handles = [h for key in keys for h in (*key, *[blank] * (0 if last else -len(key) % rows))]
        legend = figure.legend(handles=handles, ncols=len(handles) // rows, **_LEGEND)
        if widest([legend]) + 0.1 < width or last:
            width = max(width, widest([legend]) + 0.1)
            height += legend.get_window_extent().height / figure.dpi
            break
        legend.remove()
    figure.set_size_inches(round(width, 1), round(height, 1))
