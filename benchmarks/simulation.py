"""The finite-population simulator against a bare SIR loop and against EoN."""

import EoN
import networkx
import numba
import numpy as np
from measure import finish, peak_gigabytes, report, seconds

import sideward

MILLION = 1_000_000
ANCESTORS = 20  # so that every run is a major outbreak
PAIRS = {"sizes": "fixed", "mean_size": 2, "infection": 1, "R0": 3}
GATHERINGS = {"sizes": "geometric", "mean_size": 20, "infection": "2/c", "R0": 3}
SIDEWARD = {"diagnosis_fraction": 0.25, "p": 0.5}
EVERYTHING = SIDEWARD | {"p_forward": 0.5, "p_backward": 0.5, "delay": 0.2, "onward": True}


@numba.njit
def bare_sir(rng: np.random.Generator, population: int) -> int:
    """The Markov SIR epidemic with R0 = 3, as two counters and a clock."""
    susceptible, infectious, time = population - ANCESTORS, ANCESTORS, 0.0
    while infectious:
        infection = 3 * infectious * susceptible / population
        time += rng.standard_exponential() / (infection + infectious)
        if rng.random() * (infection + infectious) < infection:
            susceptible -= 1
            infectious += 1
        else:
            infectious -= 1
    return population - susceptible if time else 0


def infections(population: int, **model) -> float:
    table = sideward.evaluate(
        gamma=1,
        method="simulation",
        runs=1,
        population=population,
        initial_infectives=ANCESTORS,
        **model,
    )
    return table["final_size"][0] * population


def cost(work, repeats: int = 7) -> float:
    """Nanoseconds an infection. The first call also compiles."""
    count = work()
    assert count > 10_000, "the epidemic died out, so its time says nothing"
    return 1e9 * seconds(work, repeats) / count


def main() -> None:
    bare = cost(lambda: bare_sir(np.random.default_rng(1), MILLION))
    pairs = cost(lambda: infections(MILLION, **PAIRS))
    report("Pairs, n = 1,000,000: nanoseconds an infection", pairs)
    report("Pairs: time / bare SIR loop", pairs / bare, high=10)

    graph = networkx.random_regular_graph(20, 100_000, seed=1)
    # 19 τ/(τ + 1) = 3 on this graph.
    eon = cost(lambda: EoN.fast_SIR(graph, 3 / 16, 1, initial_infecteds=range(ANCESTORS))[3][-1], 2)
    report("Pairs: infections a second / EoN `fast_SIR` (100,000 nodes)", eon / pairs, low=100)

    gatherings = cost(lambda: infections(MILLION, **GATHERINGS, **SIDEWARD))
    report("Mean size 20 with sideward tracing: cost an infection / pairs", gatherings / pairs)
    for name, model, plain in [("Pairs", PAIRS, pairs), ("Mean size 20", GATHERINGS, gatherings)]:
        for kind in ("fixed", "exponential"):
            full = model | EVERYTHING | {"delay_kind": kind}
            ratio = cost(lambda full=full: infections(MILLION, **full)) / plain
            report(f"{name}, all tracing on, {kind} delay: cost an infection / off", ratio, high=3)

    large = cost(lambda: infections(10 * MILLION, **PAIRS), 3)
    report("Pairs: time at n = 10,000,000 / at 1,000,000", 10 * large / pairs, high=13)
    call = f"infections({10 * MILLION}, **{GATHERINGS | EVERYTHING})"
    report("n = 10,000,000, all tracing on: peak GB", peak_gigabytes("simulation", call), high=2)


if __name__ == "__main__":
    main()
    finish()
