"""The epidemic of Section 2, in a finite population."""

from numpy.random import Generator

from sideward.arrays import FloatArray
from sideward.simulation.cases import Cases, infect_group, pick_infectious, set_infector, start
from sideward.simulation.compiling import simulator, step
from sideward.simulation.draws import below, binomial, gathering, hypergeometric
from sideward.simulation.setting import Mixing, Removal
from sideward.simulation.tracing import await_gathering


@simulator
def run_epidemics(
    cases: Cases,
    mixing: Mixing,
    removal: Removal,
    rng: Generator,
    ancestors: int,
    results: FloatArray,
) -> None:
    """For each row of `results`: the number ever infected, and the most infectious at once.

    The population is as large as `cases` has room for. Gatherings with no infective are skipped:
    each infective proposes gatherings, and one with k infectives is kept with chance 1/k.
    People are exchangeable, so only numbers of attendees are drawn.
    """
    state, population = cases.state[0], len(cases.status)
    needs_infectors = removal.p_forward + removal.p_backward + len(cases.infected_at) > 0
    for run in range(len(results)):
        start(cases, removal, rng, ancestors)
        peak = ancestors
        while await_gathering(cases, removal, rng, mixing.rate):
            index = gathering(rng, mixing)
            size, chance = mixing.sizes[index], mixing.infection[index]
            present = 1 + hypergeometric(rng, population - 1, state.infectious - 1, size - 1)
            if present > 1:
                if rng.random() * present >= 1:
                    continue
                chance = 1 - (1 - chance) ** present
            contacted = binomial(rng, size - present, chance)
            infected = hypergeometric(
                rng, population - state.infectious, population - state.total, contacted
            )
            if infected:
                first = infect_group(cases, removal, rng, infected)
                peak = max(peak, state.infectious)
                if needs_infectors:
                    _choose_infectors(cases, rng, first, present)
        results[run, 0], results[run, 1] = state.total, peak


@step
def _choose_infectors(cases: Cases, rng: Generator, first: int, present: int) -> None:
    """Give each new case one of the infectives present, naming those only as they are needed.

    By symmetry, one at random of those who made contact is one at random of all who were there.
    """
    named = 0
    for case in range(first, cases.state[0].total):
        slot = below(rng, present) if present > 1 else 0
        if slot >= named:
            slot, position = named, pick_infectious(cases, rng, named)
            while cases.listed[position] >= first:
                position = pick_infectious(cases, rng, named)
            cases.listed[slot], cases.listed[position] = cases.listed[position], cases.listed[slot]
            named += 1
        set_infector(cases, case, cases.listed[slot])
