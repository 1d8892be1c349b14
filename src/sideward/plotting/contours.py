"""The contours of a heatmap: a heavy one at the epidemic threshold, thin ones at round values."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from sideward.arrays import FloatArray, IntArray
from sideward.plotting.color_scale import ColorScale
from sideward.plotting.marks import threshold_of

_CELLS_FOR_THIN_CONTOURS = 10
_ROOM_FOR_A_LABEL = (0.24, 0.1)
"""How far apart labels stay, across or else up, in fractions of the panel."""


class CellAxis(NamedTuple):
    """The cells along one axis. They are `joined` if values can be interpolated between them."""

    centres: FloatArray
    edges: FloatArray
    joined: NDArray[np.bool_]


def add_contours(
    axes: Axes, x: CellAxis, y: CellAxis, cells: FloatArray, colors: ColorScale, result: str
) -> None:
    """Draw and label the contours of one panel. `cells` has a row for each y."""
    finite = cells[np.isfinite(cells)]
    if not finite.size:
        return
    levels = colors.ticks[(colors.ticks > finite.min()) & (colors.ticks < finite.max())]
    labels_at = []
    threshold = threshold_of(result)
    if threshold and finite.min() < threshold[0] < finite.max():
        labels_at += _add_threshold(axes, x, y, cells, *threshold)
        levels = levels[~np.isclose(levels, threshold[0])]

    smooth = cells[np.ix_(y.joined, x.joined)]
    if colors.flat or min(smooth.shape) < _CELLS_FOR_THIN_CONTOURS:
        return
    for level in levels:
        look: dict[str, Any] = {"colors": colors.ink(level), "linewidths": 0.4, "linestyles": "-"}
        contour = axes.contour(x.centres[x.joined], y.centres[y.joined], smooth, [level], **look)
        spot = _free_spot(_visible_path(axes, contour.allsegs[0]), labels_at)
        if spot is None:
            # A line that cannot be named would only raise a question.
            contour.remove()
            continue
        labels_at.append(spot)
        at = (axes.transAxes + axes.transData.inverted()).transform(spot)
        contour.clabel(manual=[(at[0], at[1])], fmt="%g", fontsize="small", inline_spacing=3)


def _add_threshold(
    axes: Axes, x: CellAxis, y: CellAxis, cells: FloatArray, level: float, label: str
) -> list[FloatArray]:
    """Part all the cells above the threshold from those below. Give the place of the label."""
    (xs, columns), (ys, rows) = _nodes(x), _nodes(y)
    look: dict[str, Any] = {"colors": "white", "linewidths": 1.5, "linestyles": "-"}
    contour = axes.contour(xs, ys, cells[np.ix_(rows, columns)], [level], **look)
    contour.set_path_effects([withStroke(linewidth=2.6, foreground="black")])
    path = _visible_path(axes, contour.allsegs[0])
    if not len(path):
        return []
    spot = path[np.hypot(*(path - (path[0] + path[-1]) / 2).T).argmin()]
    if np.ptp(path, axis=0).max() < 0.35:
        # The label would hide so short a contour, and goes beside it.
        spot = spot + np.copysign((0.2, 0.08), 0.5 - spot)
    spot = np.clip(spot, (0.15, 0.06), (0.85, 0.94))
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0.5}
    text: dict[str, Any] = {"ha": "center", "va": "center", "bbox": box, "color": "black"}
    axes.text(spot[0], spot[1], label, transform=axes.transAxes, **text)
    return [spot]


def _nodes(axis: CellAxis) -> tuple[FloatArray, IntArray]:
    """The positions at which a contour is given values, and the cell whose value each one has.

    A contour is interpolated between the centres of joined cells. Towards any other edge a cell
    keeps its value. So the contour runs straight through a cell such as "no limit", and along its
    border if the cell beyond is on the other side of the threshold.
    """
    positions, cells = [], []
    last = len(axis.centres) - 1
    for cell, centre in enumerate(axis.centres):
        of_cell = [centre]
        if cell == 0 or not axis.joined[cell - 1 : cell + 1].all():
            of_cell.insert(0, axis.edges[cell])
        if cell == last or not axis.joined[cell : cell + 2].all():
            of_cell.append(axis.edges[cell + 1])
        positions += of_cell
        cells += [cell] * len(of_cell)
    return np.array(positions), np.array(cells)


def _visible_path(axes: Axes, pieces: list[FloatArray]) -> FloatArray:
    """The longest piece of a contour, in fractions of the panel."""
    axes.autoscale_view()
    longest = max(pieces, key=len, default=np.empty((0, 2)))
    path = (axes.transData + axes.transAxes.inverted()).transform(longest)
    inside: FloatArray = path[(np.abs(path - 0.5) <= 0.5 + 1e-9).all(axis=1)]
    return inside


def _free_spot(path: FloatArray, labels_at: list[FloatArray]) -> FloatArray | None:
    """A place for a label on a contour, clear of the frame and of the other labels."""
    clear = (np.abs(path - 0.5) < 0.47).all(axis=1)
    for spot in labels_at:
        clear &= (np.abs(path - spot) > _ROOM_FOR_A_LABEL).any(axis=1)
    if not clear.any():
        return None
    nearest: FloatArray = path[clear][np.abs(np.flatnonzero(clear) - 0.22 * len(path)).argmin()]
    return nearest
