"""The marks that make up one curve, and what the legend must say of them."""

from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from sideward.arrays import FloatArray
from sideward.plotting import marks, style
from sideward.plotting.charts import Curves
from sideward.plotting.data import COLUMN, INTERVAL, METHOD, ROW, SIMULATED, STANDARD_ERRORS
from sideward.plotting.legend import Entry, band_key, whisker_key

Look = dict[str, Any]
"""Properties of a `Line2D`."""

CURVE = "curve number"
POSITION = "x position"
JOINED = "is joined"
"""Whether a line may pass through the point. It may not through a name, or through "no limit"."""
WIDTH = "slot width"
"""The room that a curve has within a category. The column is missing along numbers."""

_MOST_MARKERS = 25
_MOST_BANDS = 3
"""More than these in one panel merge into mud, so the curves get whiskers instead."""
_WHISKERS_FOR_A_BAND = 10
_NO_MARKER: Look = {"marker": "none"}
_NO_LINE: Look = {"linestyle": "none"}
_DOT: Look = {"marker": ".", "linestyle": "none", "markeredgewidth": 0}
_DASH: Look = {"marker": "_", "linestyle": "none", "markeredgewidth": 2, "markersize": 11}
_RING: Look = _DASH | {"marker": "o", "fillstyle": "none", "markersize": 7}


class CurvePainter:
    """Draws curves, and remembers which marks it has used, for the legend."""

    def __init__(self, chart: Curves, table: pd.DataFrame) -> None:
        self._chart = chart
        # Beside exact lines, a line through simulated points would pass for another of them.
        self._compares_methods = {"exact", "simulation"} <= set(table[METHOD])
        with_intervals = table[table[INTERVAL] != ""].groupby([ROW, COLUMN])
        self._crowded = (with_intervals[CURVE].nunique() > _MOST_BANDS).any()
        self._curve_count = table[CURVE].nunique()
        # Between two outputs, a dash or a cross would pass for an error bar.
        self._lone_value = _RING if chart.along else _DASH
        self._notes: dict[str, Any] = {}
        self._marks = pd.DataFrame(False, table.index, ["line", "marker", "dot"])
        self.footnotes: list[str] = []

    def key(self, rows: "pd.Series[bool]", look: Look) -> Line2D:
        """What stands for these rows in the legend, once they have been drawn."""
        used = self._marks[rows].any()
        if used["dot"] and not used["line"] and not used["marker"]:
            return Line2D([], [], color=look["color"], markersize=9, **_DOT)
        if not used.any() and self._chart.along:
            look = look | _RING
        elif not used["marker"]:
            look = look | _NO_MARKER
        elif not used["line"]:
            look = look | _NO_LINE
        return Line2D([], [], **look)

    def notes(self) -> list[Entry]:
        """What the marks drawn so far mean."""
        entries = [Entry(key, label) for label, key in self._notes.items()]
        if self._compares_methods:
            entries.insert(0, Entry(Line2D([], [], color=style.guide()), "lines: exact"))
        return entries

    def draw(self, axes: Axes, curve: pd.DataFrame, look: Look) -> None:
        """Draw the rows of one curve, which are in order."""
        chart = self._chart
        if chart.along and "draw" not in curve:
            points = curve.loc[curve[JOINED], [POSITION, chart.y]].to_numpy()
            _arrowhead(axes, points, look["color"])
        for _, rows in curve.groupby(METHOD):
            if "draw" in rows and rows["draw"].nunique() > 1:
                self._each_draw(axes, rows, look["color"])
            elif not rows[SIMULATED].any() or self._too_dense_for_markers(rows):
                self._line(axes, rows, look)
            else:
                self._markers(axes, rows, look)

    def _too_dense_for_markers(self, rows: pd.DataFrame) -> bool:
        is_over_time = self._chart.axes == ["time"] and len(rows) > 1
        is_dense = is_over_time or len(rows) > _MOST_MARKERS
        return is_dense and not self._compares_methods and bool(rows[JOINED].all())

    def _line(self, axes: Axes, rows: pd.DataFrame, look: Look) -> None:
        y, color = self._chart.y, look["color"]
        line = rows[rows[JOINED]]
        self._marks.loc[rows.index, "line"] = len(line) > 1
        if len(line) > 1:
            axes.plot(line[POSITION], line[y], **look | _NO_MARKER)
            if self._chart.along == "time":
                # Runs are out of step, so whiskers at several times would cross one another.
                self._whiskers(axes, line.nlargest(1, y), color, ", at the highest point")
            else:
                self._band(axes, line, color)
        can_be_drawn = all_finite(rows, self._chart.shown)
        if self._chart.y_scale == "log":
            can_be_drawn &= rows[y] > 0
        # No piece of line would show these values.
        alone = rows[can_be_drawn & ~_in_a_row(can_be_drawn & rows[JOINED])]
        self._short_dashes(axes, alone, look)
        self._whiskers(axes, alone, color)

    def _markers(self, axes: Axes, rows: pd.DataFrame, look: Look) -> None:
        """Markers for the simulated values, on a thin line that passes through exact ones too."""
        y, color = self._chart.y, look["color"]
        on_line = rows[JOINED] & (not self._compares_methods)
        line, apart = rows[on_line], rows[~on_line & rows[SIMULATED]]
        if len(line):
            thin = 0.7 * matplotlib.rcParams["lines.linewidth"]
            marked = line[SIMULATED].tolist()
            axes.plot(line[POSITION], line[y], zorder=3, linewidth=thin, markevery=marked, **look)
        if len(apart):
            axes.plot(apart[POSITION], apart[y], zorder=3, **look | _NO_LINE)
        self._marks.loc[line.index, "line"] = True
        self._marks.loc[rows.index, "marker"] = True

        exact = rows[~rows[SIMULATED] & np.isfinite(rows[y])]
        if len(exact):
            self._short_dashes(axes, exact, look)
            key = Line2D([], [], color=style.guide(), **self._lone_value)
            self._notes["exact"] = key

        covers = _covers(rows)
        if len(line) > 1 and covers not in ("", STANDARD_ERRORS) and not self._chart.along:
            self._band(axes, line, color)
            self._whiskers(axes, rows[~on_line], color)
        else:
            self._whiskers(axes, rows, color)
        if not covers:
            self.footnotes = ["markers: simulated"]

    def _short_dashes(self, axes: Axes, rows: pd.DataFrame, look: Look) -> None:
        """An exact value on its own is a short piece of line, since a marker says "simulated"."""
        if rows.empty:
            return
        x, y = rows[POSITION], rows[self._chart.y]
        if WIDTH in rows:
            half, thick = 0.42 * rows[WIDTH], 1.5 * matplotlib.rcParams["lines.linewidth"]
            with marks.limits_kept(axes):
                axes.hlines(y, x - half, x + half, look["color"], look["linestyle"], lw=thick)
        else:
            axes.plot(x, y, color=look["color"], zorder=3, **self._lone_value)

    def _band(self, axes: Axes, rows: pd.DataFrame, color: Any) -> None:
        y, covers = self._chart.y, _covers(rows)
        if not covers:
            return
        if self._crowded or self._chart.along:
            # A band cannot show an interval on both axes. The curves take turns to have whiskers.
            step = max(1, len(rows) // _WHISKERS_FOR_A_BAND)
            first = rows[CURVE].iloc[0] * step // self._curve_count
            self._whiskers(axes, rows.iloc[first::step], color)
            return
        # At an exact value among simulated ones, the band closes.
        is_exact = rows[INTERVAL] == ""
        ends = {end: rows[end].mask(is_exact, rows[y]) for end in (f"{y}_low", f"{y}_high")}
        marks.band(axes, rows[POSITION], rows.assign(**ends), y, color)
        self._notes[covers] = band_key()
        has_ends = ends[f"{y}_low"].notna()
        self._whiskers(axes, rows[has_ends & ~_in_a_row(has_ends)], color)

    def _whiskers(self, axes: Axes, rows: pd.DataFrame, color: Any, place: str = "") -> None:
        rows = rows[rows[INTERVAL] != ""]
        if rows.empty:
            return
        marks.whiskers(axes, rows[POSITION], rows, self._chart.y, color, "y")
        if self._chart.along:
            marks.whiskers(axes, rows[self._chart.y], rows, self._chart.x, color, "x")
        self._notes.setdefault(_covers(rows) + place, whisker_key())

    def _each_draw(self, axes: Axes, rows: pd.DataFrame, color: Any) -> None:
        """A faint line for each draw that has several points, or else a dot."""
        x, y, count = rows[POSITION], self._chart.y, rows["draw"].nunique()
        label = "one draw, simulated" if rows[SIMULATED].any() else "one draw"
        if len(rows) > count and rows[JOINED].all():
            lines = [one[[POSITION, y]].to_numpy() for _, one in rows.groupby("draw")]
            faint = float(np.clip(2 / np.sqrt(count), 0.04, 0.7))
            bundle = LineCollection(lines, colors=color, lw=0.5, alpha=faint, rasterized=True)
            axes.add_collection(bundle, autolim=False)
            self._marks.loc[rows.index, "line"] = True
            self._notes[label] = Line2D([], [], linewidth=0.5, color=style.guide())
        else:
            if WIDTH in rows:
                x = x + (rows["draw"].rank(pct=True) - 0.5) * 0.8 * rows[WIDTH]
            look: Look = {"markersize": 5, "alpha": 0.6, "rasterized": count > 2000}
            axes.plot(x, rows[y], color=color, **look | _DOT)
            self._marks.loc[rows.index, "dot"] = True
            self._notes[label] = Line2D([], [], markersize=7, color=style.guide(), **_DOT)


def all_finite(rows: pd.DataFrame, results: list[str]) -> "pd.Series[bool]":
    """The rows that have a finite value of each of these results."""
    return rows[results].abs().lt(np.inf).all(axis=1)


def _in_a_row(chosen: "pd.Series[bool]") -> "pd.Series[bool]":
    """The chosen rows that are next to another, as a line or a band needs."""
    return chosen & (chosen.shift(1, fill_value=False) | chosen.shift(-1, fill_value=False))


def _covers(rows: pd.DataFrame) -> str:
    """What the intervals of these rows cover. The longest wording is that with the most caveats."""
    return str(max(rows[INTERVAL].unique(), key=len))


def _arrowhead(axes: Axes, points: FloatArray, color: Any) -> None:
    """At the end of a curve, pointing on from the last point that is visibly elsewhere."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return
    away = (np.abs(points - points[-1]) > 0.02 * np.ptp(points, axis=0)).any(axis=1)
    if away.any():
        look = {"arrowstyle": "-|>", "color": color, "linewidth": 0, "shrinkB": 0}
        axes.annotate("", tuple(points[-1]), tuple(points[away][-1]), arrowprops=look, size=14)
