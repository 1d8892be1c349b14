"""Epidemic curves."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sideward.errors import InputError, require
from sideward.plotting import style
from sideward.plotting.interactive import pyplot_figure, style_for
from sideward.plotting.layers import Layer, add_layer, check_categories
from sideward.plotting.legend import Entry, legend_below
from sideward.plotting.measures import mark_measures, times_of_measures
from sideward.plotting.text import plain

if TYPE_CHECKING:
    from sideward.simulation.linelist import Epidemic

    Runs = Epidemic | Sequence[Epidemic]

_LABELS = {"infectious": "Infectious", "ever_infected": "Ever infected"}
_STEPS_DRAWN = 2000


def plot_epidemic(
    runs: "Runs | Mapping[str, Runs]",
    *,
    y: Literal["infectious", "ever_infected"] | None = None,
    ax: Axes | Sequence[Axes] | None = None,
) -> Figure:
    """Draw the numbers infectious and ever infected over time, for runs of `simulate_epidemic`.

    Each name has a colour, and each run a line. Vertical lines mark the start and the end of the
    measures. The figure follows your matplotlib style, as with `plot`.

    >>> import sideward
    >>> town = dict(sizes="fixed", mean_size=5, infection=0.3, R0=3, gamma=1, delta=1)
    >>> town |= dict(population=500, initial_infectives=10)
    >>> runs = {f"p = {p}": sideward.simulate_epidemic(**town, p=p) for p in (0, 0.8)}
    >>> figure = sideward.plot_epidemic(runs)
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['Infectious', 'Ever infected']

    Args:
        runs: One run, a list of runs, or a mapping from legend entries to either.
        y: "infectious" or "ever_infected", to draw just that one.
        ax: Your own axes: a pair for both curves, or one for `y`, by default "infectious".

    Returns:
        The new figure, or the one that holds `ax`.
    """
    groups = _groups(runs)
    counts = list(_LABELS)
    if y is not None:
        require(y, _LABELS, 'the values of "y"')
        counts = [y]
    with style_for(ax):
        panels = _new_panels(counts) if ax is None else _users_panels(ax, counts)
        figure = panels[0].get_figure(root=True)
        assert figure
        palette = style.colors(len(groups), panels[0])
        for axes, count in zip(panels, counts, strict=False):
            series, notes = _draw_panel(axes, groups, count, palette)
            if ax is not None:
                add_layer(axes, Layer("Time", _LABELS[count], series, notes))
        if ax is None:
            legend_below(figure, [series, notes], [], grow=True)
    return figure


def _groups(runs: Any) -> dict[str, list["Epidemic"]]:
    """The runs under each entry of the legend."""
    named = runs if isinstance(runs, Mapping) else {"": runs}
    groups = {
        str(name): list(group) if isinstance(group, Sequence) else [group]
        for name, group in named.items()
    }
    are_runs = all(hasattr(run, "time_course") for group in groups.values() for run in group)
    if not groups or not all(groups.values()) or not are_runs:
        raise InputError("plot_epidemic needs one or more results of simulate_epidemic.")
    return groups


def _users_panels(ax: Any, counts: list[str]) -> list[Axes]:
    panels = np.ravel(np.array(ax, dtype=object)).tolist()
    if not 1 <= len(panels) <= len(counts) or not all(isinstance(one, Axes) for one in panels):
        raise InputError('"ax" must be one matplotlib Axes, or a pair of them without "y".')
    for axes in panels:
        check_categories(axes, [[], []])
    return list(panels)


def _new_panels(counts: list[str]) -> list[Axes]:
    width = style.FULL_WIDTH if len(counts) > 1 else 4.8
    figure = pyplot_figure(figsize=(width, 3), layout="constrained")
    return list(figure.subplots(1, len(counts), squeeze=False)[0])


def _draw_panel(
    axes: Axes, groups: dict[str, list["Epidemic"]], count: str, palette: list[Any]
) -> tuple[list[Entry], list[Entry]]:
    """Draw one count for all runs. Give the legend's entries for the groups and for the marks."""
    all_single = all(len(group) == 1 for group in groups.values())
    series, measures = [], []
    for number, (name, group) in enumerate(groups.items()):
        color = palette[number]
        # Dashes tell single runs apart in grey, but would blur a bundle of them.
        look = {"color": color, "linestyle": style.dashes(number if all_single else 0)}
        label = plain(name)
        if name and not all_single:
            label += " (1 run)" if len(group) == 1 else f" ({len(group)} runs)"
        series.append(Entry(Line2D([], [], **look), label))
        if len(group) > 1:
            look |= {"linewidth": 0.8, "alpha": max(0.15, len(group) ** -0.3)}
        for course in map(_course, group):
            axes.plot(course["time"], course[count], drawstyle="steps-post", **look)
        measures += [(times_of_measures(run.time_course[:1]), color) for run in group]
    axes.set(xlabel="Time", ylabel=_LABELS[count])
    # The axis starts at 0, and stays free to grow for a later call.
    axes.lines[-1].sticky_edges.y.append(0)
    axes.update_datalim([(0, 0)])
    axes.autoscale_view()
    return series, mark_measures(axes, measures, axes.dataLim.x1)


def _course(run: "Epidemic") -> pd.DataFrame:
    """Enough rows for any screen, the peak among them."""
    course = run.time_course
    even = np.linspace(0, len(course) - 1, _STEPS_DRAWN).astype(int)
    course = course.iloc[np.union1d(even, [course["infectious"].argmax()])]
    # By the end, everyone in the line list has been infected.
    ever_susceptible = course["susceptible"].iloc[-1] + len(run.line_list)
    return course.assign(ever_infected=ever_susceptible - course["susceptible"])
