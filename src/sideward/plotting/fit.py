"""How well a fit matches its data, and what the data have added to the priors."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sideward.errors import InputError
from sideward.plotting import style
from sideward.plotting.interactive import pyplot_figure, style_for
from sideward.plotting.legend import Entry, legend_below
from sideward.plotting.text import plain, wrapped
from sideward.schema.labels import Wording

_AXES = {
    "offspring": ("People infected by a case", "Share of cases"),
    "chains": ("Cases in a chain", "Share of chains"),
}
_MOST_IN_A_COLUMN = 6


def plot_fit(draws: pd.DataFrame) -> Figure:
    """Draw the observed shares beside the fitted model's, and each input's prior and posterior.

    A sample of this size from the fitted model falls in the band 95% of the time, so points outside
    it show a poor fit. The figure follows your matplotlib style, as with `plot`.

    >>> import sideward
    >>> draws = sideward.fit(
    ...     chains={1: 60, 2: 14, 3: 5, 4: 3, 7: 1}, sizes="fixed", mean_size=2,
    ...     infection=1, gamma=1, R0={"distribution": "uniform", "from": 0, "to": 2},
    ... )
    >>> sideward.plot_fit(draws).axes[0].get_ylabel()
    'Share of chains'
    """
    if "predicted" not in getattr(draws, "attrs", {}):
        raise InputError(
            "plot_fit needs the result of sideward.fit. For a study's fit, read its CSV file and "
            "set the table's attrs to the content of its JSON file."
        )
    with style_for(None):
        return _draw(draws, pyplot_figure)


def fit_figure_for_file(draws: pd.DataFrame) -> Figure:
    """A study's figure of a fit, from its draws with its record as `attrs`, ready for `render`."""
    with style.house_style():
        return _draw(draws, Figure)


def _draw(draws: pd.DataFrame, new_figure: Callable[..., Figure]) -> Figure:
    predicted, priors = draws.attrs["predicted"], draws.attrs["prior_quantiles"]
    names = [name for name in priors if name in draws]
    columns = math.ceil(len(names) / _MOST_IN_A_COLUMN) or 1
    rows = math.ceil(len(names) / columns) or 1
    height = max(3.6 * len(predicted), 1.2 * rows)
    figure = new_figure(figsize=(style.FULL_WIDTH, height), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[2.1, columns])

    places = halves[0].subgridspec(2 * len(predicted), 1, height_ratios=[2.4, 1] * len(predicted))
    for row, kind in enumerate(predicted):
        shares, ratios = (figure.add_subplot(places[2 * row + i]) for i in (0, 1))
        of_data = _draw_data(shares, ratios, pd.DataFrame(predicted[kind]), kind, draws.attrs)
    places, of_inputs = halves[1].subgridspec(rows, columns), []
    for position, name in enumerate(names):
        of_inputs = _draw_input(figure.add_subplot(places[position]), draws[name], priors[name])
    figure.align_ylabels()
    legend_below(figure, [of_data, of_inputs], [], grow=True)
    return figure


def _draw_data(
    shares: Axes, ratios: Axes, classes: pd.DataFrame, kind: str, attrs: Mapping[Any, Any]
) -> list[Entry]:
    """The shares above. Below they are divided by the model's, which shows a narrow band too."""
    ours, theirs, observed = style.colors(3)
    total, x = classes["observed"].sum(), np.arange(len(classes))
    model = classes["model"].where(classes["model"] > 0)
    for axes, unit in ((shares, total), (ratios, model)):
        y = classes.div(unit, axis=0)
        band = axes.fill_between(x, y["low"], y["high"], color=ours, alpha=0.2, linewidth=0)
        (line,) = axes.plot(x, y["model"], color=ours)
        (usual,) = axes.plot(x, y["negative_binomial"], color=theirs, linestyle=style.dashes(1))
        (points,) = axes.plot(x, y["observed"], "o", color=observed, clip_on=axes is ratios)
        axes.set_xlim(-0.4, x[-1] + 0.4)

    # The axis is linear below the share of one case, so that a class with none can be shown.
    one = 10 ** math.floor(-math.log10(total))
    shares.set_yscale("symlog", linthresh=one, linscale=0.5)
    shares.set(ylim=(0, 1), ylabel=_AXES[kind][1])
    shares.set_xticks(x, [""] * len(x))
    top = min(ratios.get_ylim()[1], max(3, 1.1 * (classes["observed"] / model).max()))
    ratios.set(ylim=(-0.1 * top, top), xlabel=_AXES[kind][0], ylabel="Ratio to\nthe model")
    starts = classes["from"].tolist()
    labels = [f"{a}–{b - 1}" if b - a > 1 else str(a) for a, b in pairwise(starts)]
    ratios.set_xticks(x, [*labels, f"{starts[-1]}+"], rotation=90 if starts[-1] > 13 else 0)
    of_usual = attrs["negative_binomial"]["log_likelihood"]
    return [
        Entry(points, "observed"),
        Entry(line, f"model, log-likelihood {attrs['log_likelihood']:,.1f}".replace(" -", " −")),
        Entry(band, "95% of samples of this size"),
        Entry(usual, f"negative binomial, {of_usual:,.1f}".replace(" -", " −")),
    ]


def _draw_input(axes: Axes, values: "pd.Series[float]", quantiles: list[float]) -> list[Entry]:
    """Both densities around the posterior. The prior's is that between its quantiles."""
    name, color = str(values.name), style.colors(5)[4]
    density, edges = np.histogram(values, bins=20, density=True)
    posterior = axes.stairs(density, edges, fill=True, color=style.faded(color, 0.6))
    prior = axes.stairs(
        1 / (len(quantiles) - 1) / np.diff(quantiles), quantiles, color=style.guide()
    )
    # Beside a narrow posterior the prior is next to 0, where the axis would hide it.
    axes.use_sticky_edges = False
    margin = (edges[-1] - edges[0]) / 4
    label = "Share reported" if name == "reported" else Wording(plain).axis(name)
    axes.set(xlim=(edges[0] - margin, edges[-1] + margin), xlabel=wrapped(label, 22), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.spines["left"].set_visible(False)
    axes.grid(False)
    return [Entry(posterior, "posterior density"), Entry(prior, "prior density")]
