"""The look that all figures share."""

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

# Okabe and Ito's palette for colour-blind readers, ordered so that neighbours differ in grey.
COLORS = ("#0072B2", "#E69F00", "#000000", "#CC79A7", "#009E73", "#56B4E9", "#D55E00")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "*", "h", "p")
DASHES: tuple[Any, ...] = (
    "solid",
    (0, (4, 2)),
    (0, (1, 1.5)),
    (0, (5, 1.5, 1, 1.5)),
    (0, (8, 2)),
    (0, (4, 1.5, 1, 1.5, 1, 1.5)),
)
FULL_WIDTH = 6.5
BAND_OPACITY = 0.13

_THEME: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.frameon": False,
}
# A palette alone is no theme.
_SIGNS_OF_A_THEME = {*_THEME, "axes.facecolor", "axes.edgecolor"} - {"axes.prop_cycle"}
_DETAILS: dict[str, Any] = {
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
}
# Text stays text, and the identifiers in an SVG are the same each time.
_FILES = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "sideward"}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def house_style() -> AbstractContextManager[None]:
    """Our settings over matplotlib's defaults, so that a user's matplotlibrc changes no byte."""
    return matplotlib.style.context(["default", _THEME | _DETAILS | _FILES])


def users_style() -> AbstractContextManager[None]:
    """Our settings where the user has chosen none. A theme of theirs replaces ours as a whole."""
    current: dict[Any, Any] = dict(matplotlib.rcParams.find_all(r"^(axes|grid|legend|lines)\."))
    changed = {key for key, value in current.items() if value != matplotlib.rcParamsDefault[key]}
    ours: dict[Any, Any] = dict(_DETAILS)
    if changed.isdisjoint(_SIGNS_OF_A_THEME):
        ours.update(_THEME)
    return matplotlib.rc_context({key: ours[key] for key in ours if key not in changed})


def colors(count: int, axes: Axes | None = None) -> list[Any]:
    """The style's colours, first those that no line in `axes` has, or a gradient if too few."""
    taken = {to_hex(line.get_color()) for line in axes.lines} if axes else set()
    cycle = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", [])
    cycle = sorted(cycle, key=lambda color: to_hex(color) in taken)
    if count <= len(cycle):
        return list(cycle[:count])
    return [matplotlib.colormaps["viridis"](0.9 * i / count) for i in range(count)]


def dashes(number: int) -> Any:
    """The line style of the curve with this number."""
    return DASHES[number % len(DASHES)]


def faded(color: Any, strength: float) -> str:
    """A colour mixed with the background."""
    background = matplotlib.rcParams["axes.facecolor"]
    behind = to_rgb("white" if background == "none" else background)
    red, green, blue = np.average([to_rgb(color), behind], 0, [strength, 1 - strength])
    return to_hex((red, green, blue))


def guide() -> str:
    """The colour of thresholds and other aids to reading."""
    return faded(matplotlib.rcParams["text.color"], 0.65)


def render(figure: Figure, file_format: str, dpi: int | None = None) -> bytes:
    """A PDF, PNG or SVG file's content, without the dates that would differ from run to run."""
    content = io.BytesIO()
    if dpi is None:
        dpi = 200 if file_format == "png" else 300
    with house_style():
        # Laid out once, the figure is the same in every format, in whichever order they are made.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(content, format=file_format, dpi=dpi, metadata=_UNDATED.get(file_format))
    return content.getvalue()
