"""Heatmaps, with the epidemic threshold drawn in."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike

from sideward.arrays import FloatArray, IntArray
from sideward.plotting import style
from sideward.plotting.charts import Heatmap
from sideward.plotting.color_scale import ColorScale
from sideward.plotting.contours import CellAxis, add_contours
from sideward.plotting.data import SIMULATED, PlotData
from sideward.plotting.gaps import REASON, SIDE
from sideward.plotting.legend import Entry
from sideward.plotting.panels import Panels, Target
from sideward.plotting.scale import Scale
from sideward.plotting.text import wrapped

_EMPTY = "0.8"
_OFF_SCALE = "colour off the scale"
_SIDE_COLORS = {"above": "#7F3B08", "below": "white"}
_NOT_POSITIVE = "#CC79A7"


def draw_heatmap(data: PlotData, chart: Heatmap, target: Target) -> Figure:
    """A cell for each row, on one colour scale for all panels."""
    table = data.table
    x = Scale(table[chart.x], chart.x_scale, cells=True)
    y_scale = chart.y_scale
    if chart.y_range and not y_scale:
        # A range is in the parameter's units, so its values cannot be spaced evenly.
        y_scale = "linear"
    y = Scale(table[chart.y], y_scale, cells=True)
    rows, columns = len(data.labels(chart.rows)), len(data.labels(chart.columns))
    panels = Panels(data, chart, target, x, y, width=2.6 * columns + 1.3, height=2.6 * rows + 0.6)
    colors = ColorScale(table[chart.value].to_numpy(float), chart)
    _color_cells_off_the_scale(table, chart)
    has_holes = False
    for axes, panel in panels:
        axes.grid(False)
        if panel.empty or _draw_panel(axes, x, y, panel, chart, colors).size > len(panel):
            has_holes = True
            axes.set_facecolor(_EMPTY)

    bar = panels.axes[0].figure.colorbar(
        ScalarMappable(colors.norm, colors.colormap),
        ax=panels.axes,
        label=wrapped(_color_label(data, chart), rows * panels.letters("y")),
        extend=colors.extend,
        ticks=colors.ticks,
        format="%g" if colors.log else None,
        aspect=20 * rows,
        pad=0.06 / columns,
    )
    bar.ax.yaxis.set_minor_formatter(NullFormatter())

    kinds = table[[_OFF_SCALE, REASON]].dropna().drop_duplicates().to_numpy().tolist()
    if has_holes:
        kinds.append([_EMPTY, "no value"])
    notes = [Entry(Patch(facecolor=fill, edgecolor=style.guide()), words) for fill, words in kinds]
    return panels.finish([], notes)


def _color_cells_off_the_scale(table: pd.DataFrame, chart: Heatmap) -> None:
    """Add the column _OFF_SCALE, which is empty for a value that the colour scale has."""
    values = table[chart.value]
    colors = table[SIDE].map(lambda side: _SIDE_COLORS.get(side, _EMPTY))
    table[_OFF_SCALE] = colors.where(values.isna()).mask(np.isinf(values), "white")
    if chart.value_scale == "log":
        table.loc[values <= 0, [_OFF_SCALE, REASON]] = [_NOT_POSITIVE, "0 or less"]


def _draw_panel(
    axes: Axes, x: Scale, y: Scale, panel: pd.DataFrame, chart: Heatmap, colors: ColorScale
) -> FloatArray:
    """Draw the cells and their contours, and give the cells' values."""
    (columns, across), (rows, up) = _cell_axis(x, panel), _cell_axis(y, panel)

    def as_cells(values: ArrayLike) -> FloatArray:
        cells = np.full((len(y.values), len(x.values)), np.nan)
        cells[y.index(panel[chart.y]), x.index(panel[chart.x])] = values
        return cells[np.ix_(rows, columns)]

    # As an image the cells have no seams between them in a PDF.
    for color in panel[_OFF_SCALE].dropna().unique():
        patch = as_cells(np.where(panel[_OFF_SCALE] == color, 1, np.nan))
        axes.pcolormesh(
            across.edges, up.edges, patch, cmap=ListedColormap([color]), rasterized=True
        )
    cells = as_cells(panel[chart.value])
    colormap = colors.colormap.with_extremes(bad=(0, 0, 0, 0))
    axes.pcolormesh(across.edges, up.edges, cells, cmap=colormap, norm=colors.norm, rasterized=True)
    add_contours(axes, across, up, cells, colors, chart.value)
    return cells


def _cell_axis(scale: Scale, panel: pd.DataFrame) -> tuple[IntArray, CellAxis]:
    """Which of a scale's values have a cell in this panel, and where those lie."""
    # Variants may have grids of their own. Evenly spaced values all keep their place.
    used = np.arange(len(scale.values))
    if scale.continuous:
        used = np.unique(scale.index(panel[scale.name]))
    return used, CellAxis(scale.positions[used], scale.edges(used), scale.joined[used])


def _color_label(data: PlotData, chart: Heatmap) -> str:
    """A cell shows no interval, so the label says what kind of value it is."""
    parts = [data.wording.axis(chart.value)]
    if data.interval:
        parts.append(f"{data.interval.centre} of {data.interval.over}")
    simulated = data.table.loc[data.table[chart.value].notna(), SIMULATED]
    if simulated.any():
        parts.append("simulated" if simulated.all() else "partly simulated")
    return ", ".join(parts)
