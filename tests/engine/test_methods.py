"""The method follows from the question, and each refusal has a remedy that works."""

import itertools
import re

import numpy as np
import pytest
from support import MODEL, PAIRS, at, load

import sideward
from sideward import InputError
from sideward.exact.method import has_formula
from sideward.schema.methods import EXACT
from sideward.schema.outputs import OUTPUTS

TRACED = MODEL | {"delta": 1, "p": 0.5}
pytestmark = pytest.mark.filterwarnings("ignore::sideward.SidewardWarning")


def test_each_row_is_exact_where_it_can_be_and_otherwise_simulated():
    table = sideward.evaluate(**TRACED | {"p": [0, 0.5]}, delay=[0, 1], runs=100, outputs="R_e")
    assert table["R_e_se"].notna().tolist() == [False, False, False, True]
    # A matrix product may round its last bit differently for another number of rows.
    assert table["R_e"][2] == pytest.approx(at(**TRACED)["R_e"], rel=1e-14)
    assert table["R_e"][3] == at(**TRACED, delay=1, runs=100, method="simulation")["R_e"]
    assert "Simulated wherever" in table.attrs["notes"][0] and table.attrs["simulated"] == ["R_e"]


def test_each_output_has_its_own_method():
    outputs = ["R_e", "generation_time", "outbreak_probability"]
    table = sideward.evaluate(**TRACED, presymptomatic_period=1, runs=100, outputs=outputs)
    assert list(table) == [*outputs, "outbreak_probability_se"]


def test_a_population_brings_whole_epidemics_beside_the_early_phase():
    epidemic = TRACED | {"population": 200, "runs": 30, "measures_start": 1}
    table = sideward.evaluate(**epidemic, outputs=["R_e", "final_size"])
    assert table["R_e"][0] == at(**TRACED)["R_e"]
    assert table["final_size"][0] == at(**epidemic, method="simulation")["final_size"]
    assert any("early phase in a large population" in note for note in table.attrs["notes"])


def test_a_population_for_a_simulated_variant_leaves_the_other_exact():
    variants = {"theory": {}, "simulated": {"method": "simulation"}}
    table = sideward.evaluate(**TRACED, population=200, runs=30, variants=variants)
    assert table["method"].tolist() == ["exact", "simulation"]
    assert np.isnan(table["outbreak_probability_se"][0])


def test_a_note_says_that_backward_tracing_can_do_harm():
    scenario = TRACED | {"p_forward": 0.5, "p_backward": 0.5, "outputs": "uninfected_traced"}
    notes = " ".join(load(scenario).notes)
    assert "never diagnosed" in notes
    assert "never diagnosed" not in " ".join(load(scenario | {"onward": True}).notes)


FEATURES = {
    "nothing": {},
    "delay": {"delay": 1},
    "forward": {"p_forward": 0.5},
    "course": {"presymptomatic_period": 1},
    "population": {"population": 200},
    "capacity": {"population": 200, "tracing_capacity": 3},
    "start": {"measures_start": 1},
    "delay in a population": {"delay": 1, "population": 200},
}


def followed(scenario, message):
    """The scenario after doing just what a message says."""
    changes = {}
    if re.search(r'[Ll]eave "method" out|"method" to be left out', message):
        changes["method"] = None
    if re.search(r'(Give|needs) a "population"', message):
        changes["population"] = 200
    if 'needs "time"' in message or 'Give "time"' in message:
        changes["time"] = [0, 1]
    if 'needs "count"' in message:
        changes["count"] = [0, 1]
    if "in a scenario without" in message:
        named = re.findall(r'"(\w+)"', message.partition(" with ")[2].partition(". ")[0])
        changes |= dict.fromkeys(named)
    assert changes, message
    return scenario | changes


@pytest.mark.parametrize("method", [None, "exact", "simulation"])
def test_following_the_remedies_leads_to_a_scenario_that_is_accepted(method):
    refused = 0
    for (name, feature), output in itertools.product(FEATURES.items(), OUTPUTS):
        scenario, messages = TRACED | feature | {"method": method, "outputs": output}, []
        while True:
            try:
                load(scenario)
                break
            except InputError as error:
                # A scenario may have two faults, but no remedy may leave its own fault standing.
                assert str(error) not in messages and len(messages) < 3, (name, output, messages)
                messages.append(str(error))
                scenario = followed(scenario, str(error))
        refused += bool(messages)
    assert refused > 20


def test_every_exact_output_has_a_formula():
    declared = list(EXACT.gives)
    assert len(declared) > 10
    assert [name for name in declared if not has_formula(name)] == []
    assert not has_formula("final_size")


def test_theory_stands_beside_simulations_in_a_population_that_is_a_formula():
    table = sideward.evaluate(
        **PAIRS,
        R0=2,
        variables={"n": [100, 200]},
        population="n",
        runs=20,
        variants={"theory": {}, "simulated": {"method": "simulation"}},
        outputs="outbreak_probability",
    )
    assert table["method"].tolist() == ["exact", "exact", "simulation", "simulation"]
    # Among pairs, a major outbreak has the chance 1 − 1/R0.
    assert table["outbreak_probability"][:2].tolist() == pytest.approx([0.5, 0.5])
