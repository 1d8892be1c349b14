"""`plot`, which draws a result table from Python."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sideward.errors import InputError, quoted, require
from sideward.plotting.charts import CHARTS
from sideward.plotting.drawing import draw
from sideward.plotting.interactive import pyplot_figure, style_for
from sideward.schema.validation import validated


def plot(
    table: pd.DataFrame,
    kind: Literal["curves", "heatmap", "bars"] = "curves",
    *,
    x: str | None = None,
    y: str | None = None,
    value: str | None = None,
    color: str | Sequence[str] | None = None,
    style: str | Sequence[str] | None = None,
    rows: str | Sequence[str] | None = None,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    title: str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    labels: Mapping[Any, str] | None = None,
    x_scale: Literal["linear", "log"] | None = None,
    y_scale: Literal["linear", "log"] | None = None,
    value_scale: Literal["linear", "log"] | None = None,
    y_range: Sequence[float] | None = None,
    value_range: Sequence[float] | None = None,
    share_y: bool | None = None,
    size: Sequence[float] | None = None,
    ax: Axes | None = None,
    along: str | None = None,
    points: pd.DataFrame | None = None,
    **unknown: Any,
) -> Figure:
    """Draw a table from `evaluate`, or one read from `results/`.

    Every parameter that varies needs a place: an axis, `color`, `style`, `rows` or `columns`, or
    one value in `where`. Intervals in the table are drawn, and the legend says what they cover.
    The figure follows your matplotlib style, and is pyplot's current one until you close it.

    >>> import sideward
    >>> table = sideward.evaluate(
    ...     sizes="geometric", mean_size=[5, 20], infection="2/c", R0=3, gamma=1, delta=1,
    ...     p=[0, 0.5, 1],
    ... )
    >>> figure = sideward.plot(table, x="p", y="R_e", color="mean_size")
    >>> figure.axes[0].get_xlabel()
    'Tracing probability $p$'

    What to draw:
        table: The results.
        kind: "curves", "heatmap" or "bars".
        x: The parameter on the horizontal axis.
        y: The output, or the input that was solved for, on the vertical axis. For a heatmap it is
            a parameter.
        value: The output, or the solved input, that a heatmap shows by colour.

    Places for the other parameters:
        color: The parameter, or list of them, that sets the colour of curves or bars.
        style: The same for the line style of curves.
        rows: The same for rows of panels.
        columns: The same for columns of panels.
        where: Keeps only these values, as in `{"mean_size": [5, 20]}`.

    Words:
        title: Plain text above the figure.
        x_label: Plain text for the x axis.
        y_label: Plain text for the y axis.
        labels: Plain text in place of names or values, as in `{"p": "Share traced"}`. A key such
            as "p=0" is for one parameter's value alone.

    Scales and size:
        x_scale: "linear" or "log"; by default log if the values are spread over decades.
        y_scale: The same for the y axis, which is linear by default for curves.
        value_scale: The colour scale of a heatmap, "linear" (the default) or "log".
        y_range: The ends of the vertical axis, as in `(0, 3)`.
        value_range: The ends of the colour scale.
        share_y: Whether all panels of curves or bars have the same vertical scale, as by default.
        size: Width and height in inches. By default the figure grows to fit.
        ax: Your own axes, to draw one panel into. Each call adds to their legend.

    Less often:
        along: The parameter that traces out each curve, when `x` is an output too.
        points: A simulated table to lay over exact curves.
        unknown: Any other keyword is an `InputError` that suggests the right one.

    Returns:
        The new figure, or the one that holds `ax`.
    """
    given = {name: option for name, option in locals().items() if option is not None}
    for name in ("table", "kind", "points", "ax", "unknown"):
        given.pop(name, None)
    require(kind, CHARTS, "the kinds of plot")
    for name in given.keys() - CHARTS[kind].model_fields.keys():
        takers = " or ".join(f'"{k}"' for k in CHARTS if name in CHARTS[k].model_fields)
        raise InputError(f'"{name}" is for a plot of kind {takers}, not "{kind}".')
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f'"ax" must be one matplotlib Axes, not {quoted(type(ax).__name__)}.')
    chart = validated(CHARTS[kind], given | unknown, "option")
    with style_for(ax):
        return draw(chart, pyplot_figure if ax is None else ax, table, points)
