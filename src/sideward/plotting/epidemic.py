"""Epidemic curves."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import seaborn
from matplotlib.figure import Figure

from sideward.errors import InputError
from sideward.plotting import style

if TYPE_CHECKING:
    from sideward.simulation.linelist import Epidemic

_STEPS_DRAWN = 2000


def plot_epidemic(runs: "Epidemic | Sequence[Epidemic] | Mapping[str, Epidemic]") -> Figure:
    """The numbers infectious and ever infected over time, for runs of `simulate_epidemic`.

    Give one run, a list of runs, or a mapping from legend entries to runs.
    """
    labelled = isinstance(runs, Mapping)
    if isinstance(runs, Mapping):
        named = {style.plain(str(name)): run for name, run in runs.items()}
    else:
        listed = runs if isinstance(runs, Sequence) else [runs]
        named = {str(number): run for number, run in enumerate(listed)}
    if not named or not all(hasattr(run, "time_course") for run in named.values()):
        raise InputError("plot_epidemic needs one or more results of simulate_epidemic.")
    courses = pd.concat(
        [_thinned(run.time_course).assign(run=name) for name, run in named.items()],
        ignore_index=True,
    )
    courses["infected"] = courses["infectious"] + courses["removed"]
    colors = [style.COLORS[i % len(style.COLORS)] for i in range(len(named))]
    look = {"hue": "run", "style": "run", "palette": colors} if labelled else {"color": colors[0]}
    with style.house_style():
        figure = style.new_figure(style.FULL_WIDTH, 3)
        columns = {"infectious": "Infectious", "infected": "Ever infected"}
        for axes, (column, label) in zip(figure.subplots(1, 2), columns.items(), strict=True):
            seaborn.lineplot(
                courses,
                x="time",
                y=column,
                units="run",
                estimator=None,
                drawstyle="steps-post",
                legend=labelled and column == "infectious",
                ax=axes,
                **look,
            )
            axes.set(xlabel="Time", ylabel=label, ylim=(0, None))
            if legend := axes.get_legend():
                legend.set_title(None)
    return figure


def _thinned(course: pd.DataFrame) -> pd.DataFrame:
    """Enough rows for any screen, the peak among them."""
    even = np.linspace(0, len(course) - 1, _STEPS_DRAWN).astype(int)
    return course.iloc[np.union1d(even, [course["infectious"].argmax()])]
