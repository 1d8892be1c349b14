"""Legends: below a whole figure, or inside a user's own axes."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text

from sideward.plotting import style
from sideward.plotting.text import wrapped

# In units of the font's size.
_SPACING: dict[str, Any] = {"handlelength": 2.6, "handletextpad": 0.5, "columnspacing": 1.2}
_MARGIN_INCHES = 0.15
_SMALL_LETTERS_PER_INCH = 16

_WHISKER = Path(
    [(-1, 2), (1, 2), (0, 2), (0, -2), (-1, -2), (1, -2)], [Path.MOVETO, Path.LINETO] * 3
)
_BAND = [(-7, -2), (7, -2), (7, 2), (-7, 2), (-7, -2)]


class Entry(NamedTuple):
    """One line of a legend. It is only text if it has no key."""

    key: Artist | None
    label: str


def band_key() -> Artist:
    """A line within its band."""
    fill = to_rgba(style.guide(), style.BAND_OPACITY)
    look: dict[str, Any] = {"marker": _BAND, "markersize": 22, "markeredgewidth": 0}
    return Line2D([], [], color=style.guide(), markerfacecolor=fill, **look)


def whisker_key() -> Artist:
    """An error bar."""
    return Line2D([], [], color=style.guide(), linestyle="none", marker=_WHISKER, markersize=10)


def without_repeats(entries: Iterable[Entry]) -> list[Entry]:
    """The first entry with each label."""
    first: dict[str, Entry] = {}
    for entry in entries:
        first.setdefault(entry.label, entry)
    return list(first.values())


def legend_inside(axes: Axes, entries: Sequence[Entry], title: str = "") -> None:
    """Put the entries where they hide least."""
    entries = [entry for entry in entries if entry.label]
    if not entries:
        return
    look = {"fontsize": "small", "labelspacing": 0.2, "borderpad": 0.2, "handlelength": 2.4}
    frame = {"frameon": True, "edgecolor": "none", "framealpha": 0.85}
    options: dict[str, Any] = {**_SPACING, **look, **frame}
    axes.legend(*_keys_and_labels(entries), title=title, **options)


def legend_below(
    figure: Figure, groups: Sequence[Sequence[Entry]], footnotes: Sequence[str], *, grow: bool
) -> None:
    """Put a legend below the panels, and footnotes below that. The figure may `grow` for them."""
    width, height = figure.get_size_inches()
    text_width = text_height = legend_width = legend_height = 0.0
    if footnotes:
        letters = int(width * _SMALL_LETTERS_PER_INCH * 10 / matplotlib.rcParams["font.size"])
        notes = "\n".join(wrapped(note, letters) for note in footnotes)
        text = figure.text(0.5, 0.01, notes, ha="center", va="bottom", fontsize="small")
        text_width, text_height = _inches(text, figure)
        text_height += 0.01 * height

    columns = _columns(figure, [[entry for entry in group if entry.label] for group in groups])
    if columns:
        # Matplotlib fills one column after another, so a short one is padded.
        entries, rows = [], max(map(len, columns))
        for column in columns:
            entries += column + [Entry(None, " ")] * (rows - len(column))
        keys, labels = _keys_and_labels(entries)
        legend = figure.legend(
            keys, labels, loc="outside lower center", ncols=len(columns), **_SPACING
        )
        # This lifts it above the footnotes.
        legend.borderaxespad += 72 * text_height / legend.prop.get_size_in_points()
        legend_width, legend_height = _inches(legend, figure)

    if grow and (columns or footnotes):
        width = max(width, max(text_width, legend_width) + _MARGIN_INCHES)
        figure.set_size_inches(round(width, 1), round(height + legend_height + text_height, 1))
    # The layout makes room for the legend, but must be kept off the footnotes. It would
    # fail with no room at all, and only warns of too little.
    foot = min(text_height / figure.get_figheight(), 0.99)
    layout = figure.get_layout_engine()
    assert isinstance(layout, ConstrainedLayoutEngine)
    layout.set(rect=(0, foot, 1, 1 - foot))


def _columns(figure: Figure, groups: list[list[Entry]]) -> list[list[Entry]]:
    """The entries in as few rows as the width allows. Each group starts a new column."""
    entries = [entry for group in groups for entry in group]
    if not entries:
        return []
    font = FontProperties(size=matplotlib.rcParams["legend.fontsize"])
    beside_text = sum(_SPACING.values()) * font.get_size_in_points() / 72
    widths = {}
    for entry in entries:
        text = Text(text=entry.label, fontproperties=font, figure=figure)
        widths[entry.label] = _inches(text, figure)[0] + beside_text
    for rows in range(1, len(entries) + 1):
        columns = [group[i : i + rows] for group in groups for i in range(0, len(group), rows)]
        total = sum(max(widths[entry.label] for entry in column) for column in columns)
        if total < figure.get_figwidth():
            return columns
    return [entries]


def _inches(artist: Artist, figure: Figure) -> tuple[float, float]:
    box = artist.get_window_extent()
    return box.width / figure.dpi, box.height / figure.dpi


def _keys_and_labels(entries: Sequence[Entry]) -> tuple[list[Any], list[str]]:
    keys = [entry.key or Line2D([], [], linestyle="none") for entry in entries]
    return keys, [entry.label for entry in entries]
