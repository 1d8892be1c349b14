"""Bars: a result for each of some alternatives, with its interval."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sideward.plotting import marks, style
from sideward.plotting.charts import Bars
from sideward.plotting.data import COLOR, COLUMN, INTERVAL, ROW, PlotData
from sideward.plotting.gaps import REASON
from sideward.plotting.legend import Entry, whisker_key
from sideward.plotting.panels import Panels, Target
from sideward.plotting.scale import Scale

_GROUP, _CENTRE = "group number", "bar centre"
_UPRIGHT: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "bottom", "fontsize": "small"}
_GROUP_WIDTH = 0.75
_STRENGTH = 0.55
"""Bars are paler than lines, so that whiskers show against them."""


def draw_bars(data: PlotData, chart: Bars, target: Target) -> Figure:
    """A group of bars for each value of x, with a bar for each colour."""
    table, colors = data.table, data.labels(chart.color)
    scale = Scale(table[chart.x], None, as_names=True)
    table[_GROUP] = scale.index(table[chart.x])
    side_by_side = bool(table.duplicated([ROW, COLUMN, _GROUP]).any())
    slots = len(colors) if side_by_side else 1
    slot = table[COLOR] % slots - (slots - 1) / 2
    table[_CENTRE] = table[_GROUP] + slot * _GROUP_WIDTH / slots
    bar_width = _GROUP_WIDTH / slots * (0.92 if side_by_side else 1)
    palette = [style.faded(color, _STRENGTH) for color in style.colors(len(colors))]

    width = _figure_width(data, scale, slots, len(data.labels(chart.columns)))
    panels = Panels(data, chart, target, scale, width=width)
    notes = [Entry(whisker_key(), covers) for covers in table[INTERVAL].unique()]
    for axes, panel in panels:
        bars = panel[np.isfinite(panel[chart.y])]
        fills = [palette[number] for number in bars[COLOR]]
        axes.bar(bars[_CENTRE], bars[chart.y], bar_width, color=fills)
        ink = matplotlib.rcParams["text.color"]
        marks.whiskers(axes, panel[_CENTRE], panel, chart.y, ink, "y")
        # Without its reason, a bar with no value would pass for a zero.
        for x, reason in panel.loc[panel[REASON] != "", [_CENTRE, REASON]].to_numpy():
            axes.text(x, 0.03, reason, transform=axes.get_xaxis_transform(), **_UPRIGHT)
        axes.set_xlim(-0.6, len(scale.values) - 0.4)
        axes.xaxis.grid(False)
        axes.autoscale_view()
        notes += marks.mark_threshold(axes, chart.y, "y")

    series = []
    if chart.color != [chart.x]:
        for color, label in zip(palette, colors, strict=True):
            series.append(Entry(Patch(color=color), label))
    return panels.finish([series], notes)


def _figure_width(data: PlotData, scale: Scale, slots: int, columns: int) -> float:
    """In inches, enough for the bars and for their names."""
    longest = max(len(data.wording.value(scale.name, value)) for value in scale.values.tolist())
    of_group = max(np.clip(longest / 16, 0.5, 1.2), 0.25 * slots)
    wanted = columns * len(scale.values) * of_group
    return float(np.clip(wanted + 0.8, 4.4, max(style.FULL_WIDTH, 0.6 * wanted)))
