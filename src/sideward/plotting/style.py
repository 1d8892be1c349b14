"""The look that all figures share."""

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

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
GUIDE = "0.35"
FULL_WIDTH = 6.5
THRESHOLDS = {"R_e": (1.0, "$R_e = 1$"), "growth_rate": (0.0, "$r = 0$")}
"""Where an output crosses the epidemic threshold, and the label of that line."""

_SETTINGS = {
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "figure.labelsize": 10,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "pdf.fonttype": 42,
}


class NotebookFigure(Figure):
    """A figure that shows itself in Jupyter without pyplot, which would keep it open for ever."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=110)


def house_style() -> AbstractContextManager[None]:
    """Our settings over matplotlib's defaults, so that a user's matplotlibrc changes no byte."""
    return matplotlib.style.context(["default", _SETTINGS])


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, with its size in inches."""
    return NotebookFigure(figsize=(width, height), layout="constrained")


def plain(text: str) -> str:
    """A user's text, which matplotlib must not read as maths."""
    return text.replace("$", r"\$")


def render(figure: Figure, file_format: str, dpi: int = 200) -> bytes:
    """The file's content, without the dates that would make it differ from run to run."""
    metadata = {"CreationDate": None} if file_format == "pdf" else {}
    content = io.BytesIO()
    with house_style():
        figure.savefig(content, format=file_format, dpi=dpi, metadata=metadata)
    return content.getvalue()
