"""The Monte Carlo estimate of E[N] that Section 5.1 proposes."""

from numpy.random import Generator

from sideward.arrays import FloatArray
from sideward.simulation.compiling import simulator
from sideward.simulation.draws import binomial, gathering
from sideward.simulation.setting import Mixing, Removal


@simulator
def count_jumps(mixing: Mixing, removal: Removal, rng: Generator, results: FloatArray) -> None:
    """Follow one sibling group for each row of `results`, and store its number of jumps."""
    for run in range(len(results)):
        index = gathering(rng, mixing)
        size = binomial(rng, mixing.sizes[index] - 1, mixing.infection[index])
        while size:
            results[run, 0] += 1
            size -= 1
            if rng.random() < removal.diagnosis_fraction:
                size -= binomial(rng, size, removal.p)
