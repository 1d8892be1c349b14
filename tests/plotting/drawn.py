"""Small tables with known values, and ways to read back what a figure shows."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection, PolyCollection

AWKWARD = r"=50% of $x_{ & \input{y} | $"
THRESHOLD = "$R_e = 1$"
DRAWS = "median and central 95% of draws"


def frame(constants=None, **columns):
    """A result table with its constants."""
    table = pd.DataFrame(columns)
    table.attrs = {"parameters": constants} if constants else {}
    return table


def policies(**constants):
    """Three variants, in an order that no sorting gives."""
    return frame(
        constants,
        variant=["none", "2020", "NA"],
        p=[0, 0.6, 0.6],
        size_limit=[np.inf, np.inf, 30],
        R_e=[1.5, 1.2, 0.8],
        R_e_low=[1.1, 0.9, 0.7],
        R_e_high=[2.0, 1.3, 1.0],
    )


def legend(figure):
    """The entries of the legend below the panels, then the lines of the footnotes."""
    entries = [text for one in figure.legends for text in texts(one.texts) if text.strip()]
    return entries + [line for text in texts(figure.texts) for line in text.splitlines()]


def texts(artists):
    return [artist.get_text() for artist in artists]


def data_lines(axes):
    """The lines that show results, without thresholds and the caps of whiskers."""
    caps = [cap for bars in axes.containers for cap in getattr(bars, "lines", [0, []])[1]]
    return [line for line in axes.lines if line not in caps and line.get_zorder() >= 2]


def whiskers(axes):
    """The two ends of each."""
    found = (bar for one in axes.containers for bar in getattr(one, "lines", [0, 0, []])[2])
    return np.array([ends for bar in found for ends in bar.get_segments() if len(ends)])


def segments(axes):
    """The pieces of line that are not whiskers."""
    bars = [bar for one in axes.containers for bar in getattr(one, "lines", [0, 0, []])[2]]
    kept = (c for c in axes.collections if isinstance(c, LineCollection) and c not in bars)
    return np.array([piece for collection in kept for piece in collection.get_segments()])


def bands(axes):
    """The corners of each."""
    shaded = (item for item in axes.collections if isinstance(item, PolyCollection))
    return [set(map(tuple, band.get_paths()[0].vertices.tolist())) for band in shaded]
