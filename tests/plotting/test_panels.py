"""Titles, labels and sizes, which all kinds of chart share."""

import numpy as np
import pandas as pd
import pytest
from drawn import AWKWARD, THRESHOLD, frame, legend, policies, texts
from matplotlib.patches import Circle
from support import MODEL

import sideward
from sideward.plotting.charts import Group
from sideward.plotting.style import render
from sideward.plotting.tree import draw_tree, macro_parents


def test_each_row_and_each_column_is_titled_once():
    table = frame(gamma=[1, 1, 2, 2], mean_size=[5, 20] * 2, p=0, reduction=0.5)
    panels = sideward.plot(table, x="p", y="reduction", rows="gamma", columns="mean_size").axes
    assert [axes.get_title() for axes in panels] == [r"$\mu_C = 5$", r"$\mu_C = 20$", "", ""]
    assert [texts(axes.texts) for axes in panels] == [[], [r"$\gamma = 1$"], [], [r"$\gamma = 2$"]]


def test_a_matched_probability_is_given_wherever_it_has_one_value():
    # It is 1/(μ − 1) for geometric sizes and 2/μ for fixed ones (Remark 6.1).
    table = frame(
        {"mean_size": 21},
        sizes=["geometric", "fixed"] * 2,
        infection=["2/c", "2/c", "matched", "matched"],
        p=0,
        R_e=2,
    )
    options = {"x": "p", "y": "R_e", "columns": "infection"}
    figure = sideward.plot(table, color="sizes", **options)
    assert not any("matched" in text for text in legend(figure))
    _, constant = sideward.plot(table, where={"sizes": "geometric"}, **options).axes
    assert constant.get_title() == r"constant $\pi$ = 0.05 (matched)"
    table.attrs = {}
    _, constant = sideward.plot(table, where={"sizes": "geometric"}, **options).axes
    assert constant.get_title() == r"constant $\pi$ (matched)"


def test_labels_replace_names_and_values():
    table = frame(b=[0, 0, 1, 1], p=[0, 1] * 2, days=3, size_limit=np.inf, R_e=2)
    labels = {"p": "Share traced", "R_e": "Cost in $", "b=0": "constant", "b": "Exponent"}
    figure = sideward.plot(
        table, x="p", y="R_e", color="b", columns="size_limit", labels=labels | {None: "Open"}
    )
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Share traced", r"Cost in \$")
    assert legend(figure) == ["constant", "Exponent: 1", THRESHOLD] and axes.get_title() == "Open"


@pytest.mark.parametrize("kind", ["curves", "bars"])
def test_size_and_range_are_kept_exactly(kind):
    options = {"size": (3.35, 2.5), "y_range": (0.5, 3), "labels": {2020: "Then"}}
    figure = sideward.plot(policies(), kind, x="variant", y="R_e", **options)
    assert tuple(figure.get_size_inches()) == (3.35, 2.5) and figure.axes[0].get_ylim() == (0.5, 3)
    assert texts(figure.axes[0].get_xticklabels()) == ["none", "Then", "NA"]


@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "options",
    [
        {"x": "sizes", "y": "R_e", "color": "size_limit", "style": "over_limit"},
        {"kind": "bars", "x": "size_limit", "y": "critical_p", "color": ["sizes", "over_limit"]},
        {"x": "size_limit", "y": "critical_p", "color": ["sizes", "over_limit"]},
        {
            "kind": "heatmap",
            "x": "sizes",
            "y": "size_limit",
            "value": "critical_p",
            "rows": "over_limit",
        },
        {
            "kind": "heatmap",
            "x": "over_limit",
            "y": "sizes",
            "value": "critical_size_limit",
            "where": {"size_limit": "none"},
        },
    ],
    ids=str,
)
def test_words_missing_values_and_no_limit_can_go_anywhere(options):
    sizes = ["geometric", pd.Series({2: 1, 9: 1}, name=AWKWARD)]
    outputs = ["R_e", "critical_p", "critical_size_limit"]
    table = sideward.evaluate(
        **MODEL | {"sizes": sizes},
        size_limit=[4, None],
        over_limit=["cancel", "shrink"],
        outputs=outputs,
    )
    figure = sideward.plot(table, title=AWKWARD, **options)
    assert render(figure, "png", dpi=30).startswith(b"\x89PNG")


@pytest.mark.parametrize("role", ["color", "columns"])
def test_long_names_are_not_clipped(role):
    names = [f"contact_distributions_in_region_{i}.csv" for i in range(4)]
    table = pd.DataFrame({"sizes": np.repeat(names, 2), "p": [0, 1] * 4, "R_e": 2.0})
    figure = sideward.plot(table, x="p", y="R_e", **{role: "sizes"})
    figure.draw_without_rendering()
    boxes = [item.get_window_extent() for item in figure.legends or [a.title for a in figure.axes]]
    edges = [0, *(x for box in boxes for x in box.intervalx), figure.bbox.width]
    assert edges == sorted(edges)


def test_both_halves_of_the_tree_come_from_one_description():
    groups = [
        Group(members=["a", "b"]),
        Group(infector="b", members=["c", "d", "e"]),
        Group(infector="e", members=["f"]),
    ]
    individual, macro = draw_tree(groups).axes
    assert macro_parents(groups) == [None, 0, 1]
    assert sum(isinstance(patch, Circle) for patch in individual.patches) == 6
    assert [text.get_text() for text in macro.texts if text.get_text()] == ["2", "3", "1"]


def test_nothing_is_written_over_a_grid_of_panels_and_footnotes_lie_below_the_legend():
    sweeps = {
        "sizes": ["geometric", "fixed"],
        "mean_size": [5, 11],
        "infection": ["2/c", "matched"],
    }
    table = sideward.evaluate(**MODEL | sweeps, delta=1, p=[0, 1])
    table.loc[0, "R_e"] = np.nan
    places = {"color": "sizes", "rows": "infection", "columns": "mean_size"}
    figure = sideward.plot(table, x="p", y="R_e", **places)
    assert legend(figure)[2:] == [THRESHOLD, "gaps: no value"]
    figure.draw_without_rendering()
    words = [*figure.legends, *figure.texts, *(text for axes in figure.axes for text in axes.texts)]
    words += [axes.xaxis.label for axes in figure.axes if axes.get_xlabel()]
    boxes = [item.get_window_extent() for item in [*words, *figure.axes]]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    (below,), (footnotes,) = figure.legends, figure.texts
    assert 0 < footnotes.get_window_extent().y0 < below.get_window_extent().y0


def test_a_figure_that_is_too_small_for_its_footnotes_is_drawn_with_a_warning():
    table = frame(R0=[1, 2, 3], p=[np.nan, 0.5, 0.6])
    table.attrs = {"solved": ["p"], "targets": {"p": [["R_e", "1"]]}}
    figure = sideward.plot(table, x="R0", y="p", size=(1, 1))
    with pytest.warns(UserWarning, match="constrained_layout not applied"):
        assert render(figure, "png").startswith(b"\x89PNG")
