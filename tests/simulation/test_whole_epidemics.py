"""Epidemics in a finite population: curves, major outbreaks and measures."""

import math

import numpy as np
import pytest
from comparing import ALL_DIRECTIONS, SIMULATE, TRACED, score, simulate
from scipy import stats
from scipy.optimize import brentq
from support import MODEL, PAIRS, at

import sideward
from sideward import InputError, SidewardWarning

TOWN = TRACED | {"population": 500, "initial_infectives": 2, "runs": 400}


def test_pairs_are_the_markov_sir_epidemic():
    # λ/κ = 2, and 40 initial cases make a minor outbreak all but impossible.
    n, m = 200_000, 40
    found = at(
        **PAIRS, R0=3, delta=0.5, p=1, **SIMULATE, population=n, initial_infectives=m, runs=20
    )
    s = 1 - m / n
    assert score(found, "final_size", brentq(lambda z: 1 - s * math.exp(-2 * z) - z, 0.1, 1)) < 4
    # The maximum of a noisy curve lies above that of the smooth one, by about n^(-2/3).
    peak = 1 - (1 + math.log(2 * s)) / 2
    assert (
        -4
        < (found["peak_prevalence"] - peak) / found["peak_prevalence_se"]
        < 4 + n ** (-2 / 3) / found["peak_prevalence_se"]
    )
    one = at(**PAIRS, R0=3, delta=0.5, p=1, **SIMULATE, population=3000, runs=4000)
    assert score(one, "outbreak_probability", 0.5) < 4


@pytest.mark.filterwarnings("ignore:at population 20")
def test_the_finite_population_approaches_the_branching_process():
    model = TRACED | {"sizes": "fixed", "mean_size": 10, "outputs": "outbreak_probability"}
    limit = at(**model).iloc[0]
    table = sideward.evaluate(**model, **SIMULATE, population=[20, 3000], runs=8000)
    small, large = score(table, "outbreak_probability", limit)
    assert small > 4 > large


def test_gatherings_larger_than_the_population():
    with pytest.warns(SidewardWarning, match="held at that size"):
        assert at(**MODEL, **SIMULATE, population=10, major_size=5)["final_size"] <= 1
    with pytest.raises(InputError, match="every gathering is larger"):
        at(**MODEL | {"sizes": "fixed"}, **SIMULATE, population=5)


def test_bands_hold_the_central_runs():
    # With no infection each initial case is still infectious with chance e^(−t).
    times = np.array([0, 0.5, 2, 60])
    found = simulate(**PAIRS, R0=0, population=1000, initial_infectives=400, time=times, runs=4000)
    left = stats.binom(400, np.exp(-times))
    for ending, share in {"_low": 0.025, "_high": 0.975}.items():
        assert 1000 * found[f"prevalence{ending}"].to_numpy() == pytest.approx(
            left.ppf(share), abs=1.01
        )
    # At the last time no run has a case, and the error is that of one run with all 400.
    errors = [*left.std()[:3] / 4000**0.5, 400 / 4000]
    assert 1000 * found["prevalence_se"].to_numpy() == pytest.approx(errors, 0.05)
    assert found["ever_infected"].tolist() == [0.4] * 4 and not found["incidence_high"].any()


def test_one_set_of_runs_serves_all_times():
    outputs = ["ever_infected", "incidence", "final_size"]
    table = simulate(**TOWN, time=[1000, 3, 1, 3], outputs=outputs)
    assert table["ever_infected"][0] == pytest.approx(table["final_size"][0])
    assert table["final_size"].tolist() == [at(**TOWN, **SIMULATE)["final_size"]] * 4
    alone = at(**TOWN, **SIMULATE, time=3, outputs=["ever_infected"])
    assert table["ever_infected"][1] == alone["ever_infected"]
    assert table["incidence"][3] == pytest.approx(np.diff(table["ever_infected"])[2] / 2)


def test_each_variant_has_its_own_times():
    table = simulate(**TOWN, variants={"coarse": {"time": [2, 4]}, "fine": {"time": [1, 3]}})
    assert table["incidence"][:2].tolist() == simulate(**TOWN, time=[2, 4])["incidence"].tolist()


def test_the_final_size_of_a_major_outbreak():
    # The value is from the README of Epiverse's finalsize.
    outputs = ["major_final_size", "final_size", "major_peak_prevalence"]
    found = at(**PAIRS, R0=1.5, **SIMULATE, population=50_000, runs=300, outputs=outputs)
    assert score(found, "major_final_size", 0.5828132) < 4
    assert score(found, "final_size", 0.5828132 / 3) < 4
    assert found["major_peak_prevalence"] == pytest.approx(1 - (1 + math.log(1.5)) / 1.5, 0.03)


def test_with_no_major_outbreak_its_outputs_are_empty():
    outputs = ["major_final_size", "major_peak_prevalence", "major_peak_time"]
    assert at(**PAIRS, R0=0.3, **SIMULATE, population=5000, outputs=outputs).isna().all()


@pytest.mark.parametrize("population", [None, 500])
def test_a_sweep_of_major_size_is_one_distribution(population):
    model = TOWN | {"population": population, "outputs": "outbreak_probability"}
    sweep = simulate(**model, major_size=list(range(1, 300)))["outbreak_probability"]
    assert sweep.is_monotonic_decreasing and sweep[1] == 1 > sweep[2] > sweep[298] > 0
    assert sweep[19] == at(**model, **SIMULATE, major_size=20)["outbreak_probability"]


def test_tracing_that_never_happens_equals_no_tracing():
    model = TOWN | SIMULATE | {"runs": 4000, "outputs": "final_size"}
    untraced = at(**model | {"p": 0})["final_size"]
    for none in ({"tracing_capacity": 0}, {"measures_start": 1e9}):
        assert score(at(**model | ALL_DIRECTIONS, **none), "final_size", untraced) < 4 * 2**0.5
    assert score(at(**model | ALL_DIRECTIONS), "final_size", untraced) > 8


def test_people_who_never_go_out_are_never_infected():
    # Half of 600 people meet twice as often, which is an epidemic among 300.
    model = PAIRS | SIMULATE | {"R0": 2, "initial_infectives": 3, "outputs": "final_size"}
    half = at(**model, population=600, activity={"levels": [0, 1], "shares": [0.5, 0.5]}, runs=4000)
    assert (
        score(half, "final_size", at(**model, population=300, runs=20_000)["final_size"] / 2) < 4.4
    )
