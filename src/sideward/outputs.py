"""The outputs that a scenario can ask for, and which method gives each."""

import math
from dataclasses import dataclass

EXACT, BRANCHING, POPULATION = "exact", "simulated branching process", "simulated population"
_ALL = (EXACT, BRANCHING, POPULATION)


@dataclass(frozen=True)
class Output:
    description: str
    modes: tuple[str, ...] = (EXACT,)


OUTPUTS = {
    "R_e": Output("Effective reproduction number.", (EXACT, BRANCHING)),
    "reduction": Output("1 − `R_e`/`R0_diagnosis`; empty if `infection` is 0.", (EXACT, BRANCHING)),
    "R0": Output("β E[C(C−1)π_C]/γ: no diagnosis, no limit, no truncation.", _ALL),
    "R0_diagnosis": Output("The same divided by γ + δ: diagnosis but no tracing.", _ALL),
    "beta": Output("β, as given or as settled by `R0`.", _ALL),
    "delta": Output("δ, as given or as settled by `diagnosis_fraction`.", _ALL),
    "mean_jumps": Output(
        "E[N] of Section 5.1: the mean number of jumps until a sibling group dies out.",
        (EXACT, BRANCHING),
    ),
    "outbreak_probability": Output("Probability of a major outbreak.", _ALL),
    "growth_rate": Output("Malthusian parameter r; negative below the threshold."),
    "doubling_time": Output("log 2/r; empty unless r > 0."),
    "generation_time": Output("Mean generation time; empty if no gathering can infect."),
    "critical_p": Output("Least `p` with R_e ≤ 1: 0 if none is needed, empty if none suffices."),
    "critical_diagnosis_fraction": Output(
        "Least `diagnosis_fraction` with R_e ≤ 1, at the given γ: 0 if none is needed."
    ),
    "critical_size_limit": Output(
        "Largest `size_limit` with R_e ≤ 1, under `over_limit`: `inf` if no limit is needed, "
        "empty if a limit of 2 does not suffice."
    ),
    "final_size": Output("Fraction ever infected, averaged over all runs.", (POPULATION,)),
    "peak_prevalence": Output(
        "Largest fraction infectious at once, averaged over all runs.", (POPULATION,)
    ),
}

DEFINED = ("R0", "R0_diagnosis", "beta", "delta")
"""Outputs that follow from the model's definition, and so have no standard error."""


def mode_of(method: str, population: float) -> str:
    """Which of the three ways of computing applies."""
    if method == "exact":
        return EXACT
    return BRANCHING if population == math.inf else POPULATION
