"""The grid of panels, with its titles and axis labels, for every kind of chart."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Transform, offset_copy
from numpy.typing import NDArray

from sideward.errors import InputError
from sideward.plotting import marks
from sideward.plotting.charts import AnyChart, Heatmap
from sideward.plotting.data import COLUMN, ROW, PlotData
from sideward.plotting.layers import Layer, add_layer, check_categories
from sideward.plotting.legend import Entry, legend_below, without_repeats
from sideward.plotting.scale import Scale
from sideward.plotting.text import plain, wrapped

NewFigure = Callable[..., Figure]
"""Takes the arguments of `Figure`."""
Target = NewFigure | Axes

_LETTERS_PER_INCH = 13


class Panels:
    """The panels of a new figure, or the one that the user has given.

    `x` and `y` are the scales of the axes that show a parameter. A new figure is about
    `width` by `height` inches. The default height suits curves and bars.
    """

    def __init__(
        self,
        data: PlotData,
        chart: AnyChart,
        target: Target,
        x: Scale | None,
        y: Scale | None = None,
        *,
        width: float,
        height: float | None = None,
    ) -> None:
        self._data, self._chart = data, chart
        self._categories = [scale.categories if scale else [] for scale in (x, y)]
        # Our sizes in inches are for 10-point text.
        self._zoom = matplotlib.rcParams["font.size"] / 10
        self._title_pad = matplotlib.rcParams["axes.titlepad"]
        self._rows, self._columns = data.labels(chart.rows), data.labels(chart.columns)
        self.users_axes = target if isinstance(target, Axes) else None
        if isinstance(target, Axes):
            self._check_users_axes(target)
            self._grid = np.array([[target]])
        else:
            self._grid = self._new_grid(target, width, height)
        self.axes: list[Axes] = list(self._grid.flat)
        self.figure: Figure = self._grid[0, 0].get_figure(root=True)
        for axes in self.axes:
            if x:
                x.apply(axes, "x", data.wording, self.letters("x"))
            if y:
                y.apply(axes, "y", data.wording, self.letters("y"))
            if chart.y_range:
                axes.set_ylim(chart.y_range)

    def __iter__(self) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """Each panel with its rows of the table."""
        table = self._data.table
        for (row, column), axes in np.ndenumerate(self._grid):
            yield axes, table[(table[ROW] == row) & (table[COLUMN] == column)]

    def _check_users_axes(self, axes: Axes) -> None:
        if len(self._rows) * len(self._columns) > 1:
            raise InputError(
                '"ax" takes one panel. Choose it with "where", in place of "rows" and "columns".'
            )
        if self._chart.size:
            raise InputError('"size" cannot go with "ax", whose figure has a size already.')
        check_categories(axes, self._categories)

    def _new_grid(self, new_figure: NewFigure, width: float, height: float | None) -> NDArray[Any]:
        rows, columns = len(self._rows), len(self._columns)
        if height is None:
            height = 3.2 if rows * columns == 1 else 2 * rows + 0.7
        if self._chart.title:
            height += 0.3
        size = self._chart.size or (width * self._zoom, height * self._zoom)
        figure = new_figure(figsize=size, layout="constrained")
        if rows > 1:
            figure.set_layout_engine("constrained", hspace=0.08)
        share_y = isinstance(self._chart, Heatmap) or self._chart.share_y
        grid = figure.subplots(rows, columns, sharex=True, sharey=share_y, squeeze=False)
        if matplotlib.rcParams["axes.grid"]:
            # Ticks, which own the grid lines, may be made after the style has been left.
            for axes in grid.flat:
                axes.grid(color=matplotlib.rcParams["grid.color"])
        return grid

    def letters(self, direction: marks.Direction) -> int:
        """About how many letters fit along one side of a panel."""
        if self.users_axes:
            width, height = self.users_axes.bbox.size / (self.figure.dpi * self._zoom)
        else:
            width, height = self.figure.get_size_inches() / self._zoom
            width, height = (width - 0.7) / len(self._columns), (height - 0.5) / len(self._rows)
        inches = width if direction == "x" else height
        return max(12, int(inches * _LETTERS_PER_INCH))

    def above(self, axes: Axes, line: int) -> Transform:
        """Takes (x, 1) to a line between a panel and its title. Lines count from 1."""
        points = 7 * line * self._zoom
        self._title_pad = max(self._title_pad, points + 8)
        return offset_copy(axes.get_xaxis_transform(), self.figure, y=points, units="points")

    def finish(
        self,
        series: Sequence[Sequence[Entry]],
        notes: Sequence[Entry],
        footnotes: Sequence[str] = (),
    ) -> Figure:
        """Add the titles, the labels and a legend, with a group for each role of the `series`."""
        chart, wording = self._chart, self._data.wording
        x_label = plain(chart.x_label) if chart.x_label else wording.axis(chart.x)
        if chart.x == "variant" and not chart.x_label and "variant" not in chart.labels:
            x_label = ""
        y_label = plain(chart.y_label) if chart.y_label else wording.axis(chart.y)
        x_label = wrapped(x_label, self.letters("x") + 4)
        y_label = wrapped(y_label, self.letters("y"))
        notes = without_repeats(notes)
        footnotes = [*footnotes, *self._data.footnotes]

        if self.users_axes:
            titles = [plain(chart.title or ""), *self._rows, *self._columns]
            if any(titles):
                self.users_axes.set_title(", ".join(filter(None, titles)), pad=self._title_pad)
            notes += [Entry(None, wrapped(text, self.letters("x"))) for text in footnotes]
            entries = [entry for group in series for entry in group]
            add_layer(self.users_axes, Layer(x_label, y_label, entries, notes, self._categories))
            return self.figure

        for axes in self._grid[-1]:
            axes.set_xlabel(x_label)
        for axes in self._grid[:, 0]:
            axes.set_ylabel(y_label)
        self._add_titles()
        if not chart.size:
            self._widen()
        legend_below(self.figure, [*series, notes], footnotes, grow=not chart.size)
        return self.figure

    def _add_titles(self) -> None:
        """Each column once, at the top, and each row once, at the right."""
        if self._chart.title:
            letters = int(10 * self.figure.get_figwidth() / self._zoom)
            self.figure.suptitle(wrapped(plain(self._chart.title), letters))
        for column, axes in zip(self._columns, self._grid[0], strict=True):
            axes.set_title(wrapped(column, self.letters("x") + 4), pad=self._title_pad)
        for row, axes in zip(self._rows, self._grid[:, -1], strict=True):
            if row:
                axes.annotate(
                    wrapped(row, self.letters("y") + 2),
                    (1, 0.5),
                    (6, 0),
                    xycoords="axes fraction",
                    textcoords="offset points",
                    rotation=270,
                    va="center",
                    multialignment="center",
                    fontsize=matplotlib.rcParams["axes.titlesize"],
                )

    def _widen(self) -> None:
        """Make room for long names."""

        def widest(artists: Sequence[Artist]) -> float:
            return max((a.get_window_extent().width for a in artists), default=0) / self.figure.dpi

        width, height = self.figure.get_size_inches()
        width += max(0, widest(self.axes[0].get_yticklabels()) - 0.6 * self._zoom)
        titles = [axes.title for axes in self.axes] + [axes.xaxis.label for axes in self.axes]
        width = max(width, len(self._columns) * (widest(titles) + 0.1) + 0.7)
        self.figure.set_size_inches(width, height)
