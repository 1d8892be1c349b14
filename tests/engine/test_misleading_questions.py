"""Natural questions whose plain answer would mislead: each warns, and its remedy works."""

import warnings

import pytest
from matplotlib.text import Text

import sideward
from sideward import InputError, SidewardWarning

MODEL = {"sizes": "geometric", "mean_size": 20, "infection": 0.1, "R0": 2.5, "gamma": 1 / 7}
MODEL |= {"diagnosis_fraction": 0.3}
UNTRACED_R_E = 2.5 * 0.7
EPIDEMIC = {"population": 500, "initial_infectives": 20, "runs": 40}
CONTROL = {"such_that": {"R_e": 1}}
DOUBLING = {"such_that": {"doubling_time": 4}, "from": 1.1, "to": 10}
# Without tracing the growth rate is β' − γ − δ, and δ = 3γ/7.
R0_FOR_DOUBLING = 0.6931471805599453 / 4 * 7 + 10 / 7


def warned(text, **keys):
    with pytest.warns(SidewardWarning) as caught:
        table = sideward.evaluate(**MODEL | keys)
    assert [one for one in caught if text in str(one.message)]
    return table


def answered(**keys):
    """With no warning but about the noise of few runs."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SidewardWarning)
        table = sideward.evaluate(**MODEL | keys)
    assert [text for text in table.attrs["warnings"] if '"runs"' not in text] == []
    return table


def footnote(name, **keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SidewardWarning)
        figure = sideward.plot(sideward.evaluate(**MODEL | keys), kind="bars", x="variant", y=name)
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def test_a_threshold_that_is_solved_in_the_baseline_alone():
    keys = {"immune": CONTROL, "p": [0, 0.5]}
    table = warned("in the baseline only", **keys, baseline={"p": 0})
    assert table["immune"].tolist() == pytest.approx([1 - 1 / UNTRACED_R_E] * 2)
    assert table.attrs["solved_in_baseline"] == ["immune"]
    table = answered(**keys, baseline={"p": 0, "immune": 0})
    assert table["R_e"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("keys", "baseline", "column", "expected"),
    [
        ({"infection": CONTROL | {"from": 0.01}}, {"infection": 0.1}, "infection", 0.1 / 1.75),
        (
            {"infection": "0.1*(1 - m)", "variables": {"m": CONTROL | {"from": 0, "to": 0.9}}},
            {"m": 0},
            "m",
            1 - 1 / 1.75,
        ),
    ],
)
def test_a_measure_that_is_solved_for_at_a_given_R0(keys, baseline, column, expected):
    warned('β changes with "infection"', **keys)
    assert answered(**keys, baseline=baseline)[column][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "without"),
    [
        ({"infection": [0.1, 0.05]}, {"infection": 0.1}),
        ({"infection": "0.1*(1 - m)", "variables": {"m": [0, 0.5]}}, {"m": 0}),
    ],
)
def test_a_baseline_for_another_measure_does_not_hide_that_beta_changes(keys, without):
    warned('β changes with "infection"', **keys, p=0.5, baseline={"p": 0})
    table = answered(**keys, p=[0, 0.5], baseline={"p": 0} | without)
    assert table.query("p == 0")["reduction"].tolist() == pytest.approx([0, 0.5])


BY_BETA = {"R0": None, "beta": 0.02, "infection": {"such_that": {"doubling_time": 4}}}


@pytest.mark.parametrize(
    ("keys", "column"),
    [
        (BY_BETA, "infection"),
        (BY_BETA | {"settings": {"work": {}, "home": {"mean_size": 3}}}, "infection"),
        ({"gamma": {"such_that": {"doubling_time": 4}, "from": 0.05, "to": 2}}, "gamma"),
        (
            {"mean_size": {"such_that": {"fitted_dispersion": 0.5}, "from": 3, "to": 50}},
            "mean_size",
        ),
    ],
)
def test_no_other_input_that_matches_an_observation_makes_up_for_a_measure(keys, column):
    distorted = warned(f'"{column}" changes with', **keys, p=[0, 0.5])
    assert distorted[column][1] != pytest.approx(distorted[column][0], rel=0.01)
    table = answered(**keys, p=[0, 0.5], baseline={"p": 0})
    assert table[column].tolist() == pytest.approx([distorted[column][0]] * 2)
    answered(**keys, p=[0, 0.5], baseline=False)


def test_a_match_in_a_baseline_that_lacks_only_another_measure():
    keys = BY_BETA | {"p": 0.5, "size_limit": [None, 30]}
    warned('"infection" changes with "size_limit"', **keys, baseline={"p": 0})
    table = answered(**keys, baseline={"p": 0, "size_limit": None})
    # Without tracing the growth rate is β E[C(C−1)] π − γ − δ, and E[C(C−1)] is 722.
    assert table["infection"].tolist() == pytest.approx([R0_FOR_DOUBLING / 7 / 0.02 / 722] * 2)


@pytest.mark.parametrize(
    "keys",
    [
        {"infection": CONTROL},
        {"infection": {"such_that": {"R_e": 0.8}}, "baseline": {"infection": 0.1, "p": 0}},
    ],
)
def test_how_low_infection_must_be_beside_each_coverage_is_a_fair_question(keys):
    table = answered(**BY_BETA | keys, p=[0, 0.5])
    assert table["infection"][1] > table["infection"][0]


def test_R0_is_not_calibrated_silently_with_measures_that_start_later():
    keys = EPIDEMIC | {"R0": DOUBLING, "p": 0.8, "measures_start": 20, "outputs": "final_size"}
    warned("with the measures in force", **keys)
    table = answered(**keys, baseline={"p": 0})
    assert table["R0"][0] == pytest.approx(R0_FOR_DOUBLING)
    assert table.attrs["notes"][0].startswith("R0 gives doubling_time = 4 in the baseline")
    assert "early phase" not in " ".join(table.attrs["notes"])


def test_the_largest_R0_that_each_coverage_controls_is_a_fair_question():
    table = answered(R0=CONTROL | {"from": 1, "to": 10}, p=[0, 0.5])
    assert table["R0"][0] == pytest.approx(1 / 0.7)


def test_a_start_that_switches_nothing():
    keys = EPIDEMIC | {"p": 0.6, "outputs": "averted"}
    variants = {"late": {"measures_start": 30}, "early": {"measures_start": 5}}
    warned("no measure starts or ends", **keys, variants=variants, baseline="late")
    warned("no measure starts or ends", **keys, measures_start=5, baseline={"p": 0.6})
    assert answered(**keys, variants=variants, baseline={"p": 0})["averted"][1] > 0.2


def test_a_sweep_of_R0_beside_a_baseline_with_its_own():
    keys = {"R0": [2, 2.5, 3], "infection": 0.05}
    warned("give R0 once", **keys, baseline={"R0": 2.5, "infection": 0.1})
    table = answered(**keys, baseline={"infection": 0.1})
    assert table["R_e"].tolist() == pytest.approx([0.7, 0.875, 1.05])
    # A measure may also be stated as a lower R0.
    table = answered(R0=[1.25, 2.5], baseline={"R0": 2.5})
    assert table["reduction"].tolist() == pytest.approx([0.5, 0])


def test_each_row_solves_for_a_leak_that_its_baseline_has_no_use_for():
    table = answered(
        diagnosis_fraction=0.8, isolation_leak=CONTROL, baseline={"diagnosis_fraction": 0}
    )
    assert table["isolation_leak"][0] == pytest.approx((1 / 2.5 - 0.2) / 0.8)


def test_the_latest_start_that_averts_a_share_is_solved_in_the_row():
    keys = EPIDEMIC | {"infection": 0.03, "baseline": {"infection": 0.1}, "outputs": "averted"}
    start = {"such_that": {"averted": 0.3}, "from": 0, "to": 60}
    solution = answered(**keys, measures_start=start)["measures_start"][0]
    row = answered(**keys | {"runs": 400}, measures_start=solution).iloc[0]
    assert row["averted"] == pytest.approx(0.3, abs=0.1)


def test_a_simulated_search_for_immunity_leaves_room_for_the_first_cases():
    keys = EPIDEMIC | {"immune": {"such_that": {"final_size": 0.2}}, "outputs": "final_size"}
    assert 0.1 < answered(**keys)["immune"][0] < 0.6
    with pytest.raises(InputError, match=r'at the "to" end.*"immune" leaves fewer'):
        sideward.evaluate(**MODEL | keys | {"initial_infectives": 30})


def test_an_exact_solution_that_cannot_be_simulated_is_refused():
    keys = EPIDEMIC | {"R0": 100, "immune": CONTROL, "outputs": "final_size"}
    with pytest.raises(InputError, match='"immune" leaves fewer'):
        sideward.evaluate(**MODEL | keys)


def test_figures_and_tables_say_where_an_input_was_not_solved():
    variants = {"nothing": {}, "tracing": {"p": CONTROL}}
    assert 'is given in "nothing"' in footnote("p", R0=1.5, variants=variants)
    variants = {"nothing": {}, "tracing": {"p": 0.5}}
    assert "in the baseline only" in footnote(
        "R0", R0=DOUBLING, variants=variants, baseline="nothing"
    )


@pytest.mark.parametrize(
    ("rates", "text"),
    [
        ([1.5, 9], "stays above the target"),
        ([1.5, 1.1], "stays below the target"),
        ([1.5, 1.1, 9], "too high throughout, or too low"),
    ],
)
def test_a_figure_tells_none_suffices_from_none_is_needed(rates, text):
    variants = {f"R0 of {R0}": {"R0": R0} for R0 in rates}
    assert text in footnote("p", p=CONTROL, variants=variants)
