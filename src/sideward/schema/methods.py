"""The three methods, each with the parameters that it takes and the outputs that it gives.

`engine/methods.py` chooses among them by these records alone. A method is never given a row in
which a parameter that it does not know has an effect, so a new parameter is refused everywhere
until it is listed here.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sideward.schema.outputs import OUTPUTS

SEVERAL_SETTINGS, P_BY_SIZE = 'several "settings"', 'a "p" that depends on size'
"""Two ways in which a row can go beyond the paper's model that are not one parameter's value."""


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    takes: tuple[str, ...]
    passes_over: tuple[str, ...]
    """Parameters that have no bearing on anything that it gives."""
    gives: Mapping[str, tuple[str, ...]]
    """Each output, with what rules it out although the method takes that elsewhere."""


def _always(*outputs: str) -> dict[str, tuple[str, ...]]:
    return dict.fromkeys(outputs, ())


_COMMON = (
    *("sizes", "mean_size", "dispersion", "exponent", "largest", "infection", "frequency"),
    *("truncate_at", "size_limit", "over_limit", "beta", "R0", "p"),
    *("gamma", "delta", "diagnosis_fraction", "testing_coverage", "isolation_leak"),
    *("latent_period", "presymptomatic_period", "period_shape"),
    *("asymptomatic", "asymptomatic_infectiousness", "immune", "activity"),
    *("initial_infectives", "method"),
)
_FURTHER_TRACING = ("p_forward", "p_backward", "delay", "delay_kind", "onward", "latent_detection")
_OF_RUNS = ("runs", "seed", "major_size")
_OF_EPIDEMICS = ("population", "measures_start", "measures_end", "time")

_UNDIAGNOSED_SPREAD = (
    *("presymptomatic_period", "asymptomatic", "testing_coverage", "isolation_leak"),
)
_BEYOND_THE_JUMP_CHAIN = (
    *_FURTHER_TRACING,
    *_UNDIAGNOSED_SPREAD,
    *("activity", "latent_period", "period_shape", SEVERAL_SETTINGS, P_BY_SIZE),
)

EXACT = Method(
    "exact",
    takes=(*_COMMON, "count"),
    passes_over=(*_OF_RUNS, *_OF_EPIDEMICS),
    gives={
        **_always("R_e", "reduction", "growth_rate", "doubling_time", "generation_time"),
        **_always("apparent_R_e", "uninfected_traced"),
        **_always("offspring_dispersion", "offspring_share", "fitted_dispersion"),
        **_always("critical_p", "critical_diagnosis_fraction", "critical_size_limit"),
        "outbreak_probability": ("major_size", *_UNDIAGNOSED_SPREAD, "activity"),
        "mean_jumps": _BEYOND_THE_JUMP_CHAIN,
    },
)
BRANCHING = Method(
    "branching",
    takes=(*_COMMON, *_FURTHER_TRACING, *_OF_RUNS),
    passes_over=(*_OF_EPIDEMICS, "count"),
    gives={
        **_always("R_e", "reduction", "growth_rate", "doubling_time", "uninfected_traced"),
        **_always("outbreak_probability", "critical_p", "critical_diagnosis_fraction"),
        "mean_jumps": _BEYOND_THE_JUMP_CHAIN,
    },
)
POPULATION = Method(
    "population",
    takes=(*_COMMON, *_FURTHER_TRACING, *_OF_RUNS, *_OF_EPIDEMICS, "tracing_capacity"),
    passes_over=("count",),
    gives={
        **_always("outbreak_probability", "final_size", "averted", "times_traced"),
        **_always("peak_prevalence", "prevalence", "incidence", "ever_infected"),
        **_always("major_final_size", "major_peak_prevalence", "major_peak_time"),
    },
)
METHODS = (EXACT, BRANCHING, POPULATION)

POPULATION_ONLY = [name for name in POPULATION.takes if name not in BRANCHING.takes]
GIVEN_BY = {name: tuple(one for one in METHODS if name in one.gives) for name in OUTPUTS}
"""The methods that give each output. One that is `defined` by the model needs none."""
