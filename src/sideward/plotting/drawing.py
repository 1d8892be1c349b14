"""Drawing a chart of any kind: in the user's style from Python, and in ours for a study's files."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from sideward.plotting.bars import draw_bars
from sideward.plotting.charts import CHARTS, AnyChart, Bars, Curves, TreeFigure
from sideward.plotting.curves import draw_curves
from sideward.plotting.data import plot_data
from sideward.plotting.heatmap import draw_heatmap
from sideward.plotting.panels import Target
from sideward.plotting.style import house_style
from sideward.plotting.tree import draw_tree


def draw(
    chart: AnyChart, target: Target, table: pd.DataFrame, points: pd.DataFrame | None = None
) -> Figure:
    """Check that the tables fit the chart, and draw it in the current style."""
    data = plot_data(chart, table, points)
    if isinstance(chart, Curves):
        return draw_curves(data, chart, target)
    if isinstance(chart, Bars):
        return draw_bars(data, chart, target)
    return draw_heatmap(data, chart, target)


def draw_for_file(entry: Mapping[str, Any], tables: Sequence[pd.DataFrame]) -> Figure:
    """A study's figure, from its scenario's table and that of its points, ready for `render`."""
    with house_style():
        if entry["kind"] == "tree":
            tree = TreeFigure(**entry)
            return draw_tree(tree.groups, tree.size)
        kind = CHARTS[entry["kind"]]
        chart = kind(**{key: entry[key] for key in entry if key in kind.model_fields})
        return draw(chart, Figure, *tables)
