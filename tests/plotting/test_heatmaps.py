"""Heatmaps put each value in its cell, and name their contours."""

import numpy as np
import pytest
from drawn import frame, texts
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet
from support import PAIRS

import sideward


def mesh_of(axes):
    (mesh,) = (item for item in axes.collections if isinstance(item, QuadMesh))
    return mesh


def test_a_heatmap_puts_each_value_in_its_cell_and_draws_the_threshold():
    table = sideward.evaluate(**PAIRS, R0=[1.5, 2, 4], delta=[0, 1, 2, 5], p=[0, 1])
    figure = sideward.plot(
        table.sample(frac=1, random_state=1),
        kind="heatmap",
        x="R0",
        y="delta",
        value="R_e",
        rows="p",
    )
    for axes in figure.axes[:2]:
        (mesh,) = (item for item in axes.collections if isinstance(item, QuadMesh))
        np.testing.assert_allclose(
            mesh.get_array(), np.outer([1, 1 / 2, 1 / 3, 1 / 6], [1.5, 2, 4])
        )
        assert mesh.get_clim() == pytest.approx((0.25, 4)) and mesh.get_rasterized()
        (contour,) = (item for item in axes.collections if isinstance(item, ContourSet))
        assert list(contour.levels) == [1]
        assert texts(axes.texts)[0] == "$R_e = 1$"


def test_a_heatmap_of_few_values_has_a_tick_for_each_and_no_other():
    table = frame(p=[0, 1] * 2, mean_size=[5, 5, 20, 20], R_e=2, R_e_low=1, R_e_high=3)
    panel, bar = sideward.plot(table, "heatmap", x="p", y="mean_size", value="R_e").axes
    assert texts(panel.get_yticklabels()) == ["5", "20"]
    assert bar.get_ylabel() == "$R_e$, median of draws"


def test_each_thin_contour_has_its_value_on_it():
    p, gamma = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 21)] * 2))
    table = frame(p=p, gamma=gamma, R_e=3 * p)
    axes = sideward.plot(table, "heatmap", x="p", y="gamma", value="R_e").axes[0]
    named = {text.get_text(): text.get_position()[0] for text in axes.texts}
    assert named.pop("$R_e = 1$") and set(named) == {"0.5", "1.5", "2", "2.5"}
    assert [3 * x for x in named.values()] == pytest.approx(list(map(float, named)), abs=1e-6)


def threshold_line(table, x, y):
    axes = sideward.plot(table, "heatmap", x=x, y=y, value="R_e").axes[0]
    (contour,) = (item for item in axes.collections if isinstance(item, ContourSet))
    return np.concatenate(contour.allsegs[0]).round(9)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("name", "values"), [("size_limit", [10, 20, np.inf]), ("variant", ["a", "b", "c"])]
)
def test_the_threshold_runs_through_every_column(name, values, turned):
    # From p = 0 to p = 1, R_e falls by 1. It is 1 at p = 0.25, 0.5 and 0.75 in the three columns.
    tops = np.array([1.25, 1.5, 1.75])
    table = frame(**{name: values * 2}, p=[0] * 3 + [1] * 3, R_e=[*tops, *(tops - 1)])
    line = threshold_line(table, "p", name)[:, ::-1] if turned else threshold_line(table, name, "p")
    points = set(map(tuple, line.tolist()))
    assert {(-0.5, 0.25), (0, 0.25), (1, 0.5), (1.5, 0.5), (1.5, 0.75), (2.5, 0.75)} <= points


def test_between_a_limit_and_none_the_threshold_is_the_border():
    table = frame(p=[0, 1] * 2, size_limit=[30, 30, np.inf, np.inf], R_e=[0.5, 0.5, 2, 2])
    x, y = threshold_line(table, "p", "size_limit").T
    assert set(y) == {0.5} and (x.min(), x.max()) == (-0.5, 1.5)


def test_on_a_log_scale_the_colours_span_the_positive_values():
    table = frame(p=[0, 1] * 2, gamma=[1, 1, 2, 2], mean_jumps=[0, 1, 10, 100])
    figure = sideward.plot(
        table, "heatmap", x="p", y="gamma", value="mean_jumps", value_scale="log"
    )
    _, mesh = figure.axes[0].collections
    zero, *shades = mesh.norm(mesh.get_array().ravel()).tolist()
    assert zero is None and shades == pytest.approx([0, 0.5, 1])


def test_variants_may_have_grids_of_their_own():
    table = frame(
        variant=["coarse"] * 4 + ["fine"] * 6,
        p=[0, 1] * 2 + [0, 0.5, 1] * 2,
        b=[1, 1, 2, 2, 1, 1, 1, 2, 2, 2],
        mean_jumps=range(10),
    )
    options = {"x": "p", "y": "b", "value": "mean_jumps", "x_scale": "linear", "y_range": (1, 3)}
    coarse, fine, _ = sideward.plot(table, "heatmap", columns="variant", **options).axes
    assert mesh_of(coarse).get_array().tolist() == [[0, 1], [2, 3]]
    assert mesh_of(fine).get_array().tolist() == [[4, 5, 6], [7, 8, 9]]
    assert fine.get_ylim() == (1, 3) and fine.get_ylabel() == ""


def test_the_labels_of_crowded_level_contours_do_not_touch():
    p, gamma = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 41)] * 2))
    table = frame(p=p, gamma=gamma, R_e=0.1 + 14 * gamma)
    options = {"value_scale": "log", "size": (3.4, 2.8)}
    figure = sideward.plot(table, "heatmap", x="p", y="gamma", value="R_e", **options)
    figure.draw_without_rendering()
    threshold, *others = figure.axes[0].texts
    boxes = [threshold.get_bbox_patch().get_window_extent()]
    boxes += [text.get_window_extent() for text in others]
    assert len(boxes) > 3 and [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)


def test_the_label_of_a_threshold_next_to_the_axis_stays_off_it():
    table = frame(p=[0, 1] * 2, gamma=[0, 0, 1, 1], R_e=[0.9, 0.9, 9, 9])
    options = {"y_range": (0, 1), "size": (3.9, 2.9)}
    figure = sideward.plot(table, "heatmap", x="p", y="gamma", value="R_e", **options)
    figure.draw_without_rendering()
    axes = figure.axes[0]
    (label,) = axes.texts
    assert label.get_bbox_patch().get_window_extent().y0 > axes.bbox.y0 + 2
