"""Size distributions, forms of π, limits and truncation."""

import math

import numpy as np
import pandas as pd
import pytest
from first_step import Chain
from scipy import stats
from scipy.optimize import brentq
from support import MODEL, at

import sideward
from sideward import InputError, SidewardWarning
from sideward.model.part import distinct

RATES = {"beta": 0.1, "gamma": 1, "delta": 0.7, "p": 0.4}


def pairs_per_event(**sizes):
    """E[C(C−1)], which is R0 when everything else is 1."""
    return at(**sizes, infection=1, beta=1, gamma=1, outputs="R0")["R0"]


@pytest.mark.parametrize("mean", [2, 2.001, 3.5, 20, 3000])
def test_second_moments_are_those_of_the_whole_distribution(mean):
    assert pairs_per_event(sizes="geometric", mean_size=mean) == pytest.approx(
        2 * (mean - 1) ** 2, rel=1e-11
    )
    for k in (0.05, 1, 1e4):
        expected = (mean - 2) + (mean - 2) ** 2 / k + mean * (mean - 1)
        found = pairs_per_event(sizes="negative_binomial", mean_size=mean, dispersion=k)
        assert found == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("mean", [2.01, 5, 20, 3000])
def test_logarithmic_second_moment(mean):
    alpha = brentq(
        lambda a: (1 - a) ** 2 / ((-math.log(a) - 1 + a) * a) - mean, 1e-9, 0.999, xtol=1e-20
    )
    assert pairs_per_event(sizes="logarithmic", mean_size=mean) == pytest.approx(
        mean / alpha, rel=1e-10
    )


def test_a_narrow_distribution_far_from_two():
    assert pairs_per_event(sizes=stats.poisson(1e5)) == pytest.approx(1e10, rel=1e-10)


def test_power_law_scipy_and_series_agree_with_first_step_analysis():
    weights = pd.Series({c: c**-1.5 for c in range(2, 41)})
    expected = Chain((weights / weights.sum()).to_dict(), lambda c: 0.3, **RATES).R_e
    common = {"infection": 0.3, **RATES}
    assert at(sizes="power_law", exponent=1.5, largest=40, **common)["R_e"] == pytest.approx(
        expected
    )
    assert at(sizes=weights[::-1] * 7, **common)["R_e"] == pytest.approx(expected)
    with pytest.warns(SidewardWarning, match="below 2"):
        assert at(sizes=stats.zipfian(1.5, 40), **common)["R_e"] == pytest.approx(expected)


def test_an_unbounded_scipy_distribution_equals_its_family():
    common = {"infection": "matched", **RATES}
    family = at(sizes="geometric", mean_size=20, **common)["R_e"]
    assert at(sizes=stats.geom(1 / 19, loc=1), **common)["R_e"] == pytest.approx(family, rel=1e-12)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        (stats.zipf(2.5), "no finite variance"),
        (stats.zipf(3.5), "beyond the largest gathering"),
        (stats.norm(5), "must be geometric"),
        (stats.poisson(3, loc=0.5), "must lie on"),
        (stats.bernoulli(0.5), "sizes of 2 or more"),
        (pd.Series({2: 1, 3: -1}), "not negative"),
        (pd.Series({2.5: 1}), "whole sizes"),
        (pd.Series({"small": 1}), "sizes as its index"),
        (pd.Series([4, 2, 9, 4]), "value_counts"),
        (pd.Series([4, 1, 9, 4]), "value_counts"),
        (pd.Series([4, 2, 9], pd.Index([3, 7, 8], name="event"), name="size"), "value_counts"),
        (pd.Series([4, 2, 9] * 5, name="x").iloc[2:], "value_counts"),
    ],
)
def test_unusable_distributions_are_refused(sizes, message):
    with pytest.raises(InputError, match=message):
        at(sizes=sizes, infection=0.1, **RATES)


@pytest.mark.parametrize(
    "infection",
    [
        "min(1, 3/c**0.7)",
        "min(1, 3*exp(-0.7*log(c)), 9)",
        "-max(-1, -3/c^0.7)",
        lambda c: min(1, 3 / c**0.7),
        lambda c: {4: 1, 30: 3 / 30**0.7}[c],
    ],
)
def test_formulas_and_functions(infection):
    weights = {4: 0.75, 30: 0.25}
    expected = Chain(weights, lambda c: min(1, 3 / c**0.7), **RATES).R_e
    assert at(sizes=pd.Series(weights), infection=infection, **RATES)["R_e"] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "c.real",
        "[c][0]",
        "x/c",
        "2/",
        "min(c)",
        "1 if c else 0",
        "2/c # 3",
        "True",
        "1j",
        "-" * 400 + "1",
        "1+" * 300 + "1",
    ],
)
def test_a_formula_is_never_run_as_code(text):
    with pytest.raises(InputError, match='"infection"'):
        at(**MODEL | {"infection": text})


@pytest.mark.parametrize(
    ("text", "size"),
    [("3/c", 2), ("c/10", 11), ("1 - c/8", 9), ("log(2 - c)", 2), ("9**9**9**c", 2)],
)
def test_infection_outside_zero_to_one_names_the_size(text, size):
    with pytest.raises(InputError, match=f"at size {size},"):
        at(**MODEL | {"infection": text})


@pytest.mark.parametrize(
    ("rule", "held"), [("cancel", {3: 0.5, 8: 0.3}), ("shrink", {3: 0.5, 8: 0.3, 10: 0.2})]
)
def test_a_size_limit_leaves_beta_and_R0_as_they_were(rule, held):
    weights = pd.Series({3: 0.5, 8: 0.3, 40: 0.2})
    beta = 3 / (2 * (weights.index @ weights - 1))
    found = at(
        sizes=weights,
        infection="2/c",
        R0=3,
        gamma=1,
        delta=1,
        p=0.5,
        size_limit=10,
        over_limit=rule,
        outputs=["R_e", "R0", "beta"],
    )
    assert found.tolist() == pytest.approx(
        [Chain(held, lambda c: 2 / c, beta, 1, 1, 0.5).R_e, 3, beta]
    )


def test_truncation_is_reported_only_when_it_costs_over_one_percent():
    model = {"sizes": pd.Series({2: 0.99, 3: 0.01}), "infection": 1, "truncate_at": 2, **RATES}
    with pytest.warns(SidewardWarning, match="2.9% of R0"):  # 0.06 of 2.04
        assert at(**model)["reduction"] == pytest.approx(0.06 / 2.04)
    quiet = sideward.evaluate(
        **MODEL | {"sizes": "logarithmic", "mean_size": 20, "infection": "matched"}, truncate_at=500
    )
    assert quiet.attrs["notes"] == []
    assert quiet["reduction"][0] == pytest.approx(0.00426, abs=5e-6)


EVENTS = pd.DataFrame({"size": [2, 4, 4]})


@pytest.mark.parametrize(
    "weights",
    [
        EVENTS["size"].value_counts(),
        EVENTS["size"].value_counts(normalize=True),
        EVENTS.groupby("size").size(),
        pd.Series(np.bincount(EVENTS["size"])),
        pd.Series({2: 1, 4: 2}, name="guests").rename_axis("size"),
    ],
)
def test_the_usual_ways_to_count_sizes_are_taken_as_weights(weights):
    found = at(sizes=weights, infection=1, beta=1, gamma=1, outputs="R0")["R0"]
    assert found == pytest.approx((2 * 1 + 2 * 4 * 3) / 3)


@pytest.mark.parametrize(
    "values",
    [
        np.tile(np.repeat([0.5, 0.1, 0.3], 2), 3),
        np.tile([0.5, 0.1, 0.3], 3)[:-1],
        np.tile([0.5, 0.1, 0.1], 2),
        np.array([0.5, 0.5, 0.1, 0.3, 0.5, 0.5, 0.1, 0.1]),
        np.array([0.5, 0.1, 0.5, 0.2]),
        np.array([True, False, False, True]),
        np.ones(3),
    ],
)
def test_distinct_points_are_found_whether_or_not_they_are_a_whole_sweep(values):
    examples, position = distinct(np.zeros(len(values)), values)
    assert values[examples].tolist() == sorted(set(values.tolist()))
    assert values[examples][position].tolist() == values.tolist()
