"""Every parameter, declared once.

Study files, Python's keywords, the flags, the schema, the reference page, labels and checks all
follow from this table. Its order is that of a result table's columns.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from sideward import limits
from sideward.schema.methods import EXACT
from sideward.schema.sources import ACTIVITY, INFECTION, SIZES, TRACING
from sideward.schema.values import PROBABILITY, SWITCH, Domain, choice, number, whole_number

ESSENTIALS = "The essentials"
QUESTIONS = "Comparing and asking"
MEASURES = "Tracing and limits"
DISEASE = "The disease and the people"
GATHERINGS = "More about gatherings"
UNCERTAINTY = "Uncertain inputs"
SIMULATION = "Simulation"
EPIDEMICS = "Whole epidemics"
GROUPS = (ESSENTIALS, QUESTIONS, MEASURES, DISEASE, GATHERINGS, UNCERTAINTY, SIMULATION, EPIDEMICS)
"""The headings under which help and the reference show the keys, the most common first."""


@dataclass(frozen=True)
class Parameter:
    group: str
    description: str
    domain: Domain
    words: str
    symbol: str = ""
    default: Any = None
    required: bool = False
    needs: tuple[str, ...] = ()
    """It has no effect unless these have. "tracing" stands for tracing in any direction."""
    may_be_measure: bool = False
    """Like tracing and limits, it may describe what is done against an epidemic."""
    in_setting: bool = False
    """Each of several settings may have its own."""
    structural: bool = False
    """Each value makes another model. The methods take all other numbers as arrays."""
    most_searched: float = math.inf
    """A search by simulation stops here by default, as runs are slow or impossible beyond."""
    role: Literal["tracing", "limit", "switchable", "fixed", "run"] = "switchable"
    """What becomes of it when measures start or end in an epidemic.

    Tracing and limits switch, and are off in the default baseline. What is switchable follows a
    baseline that the user gives. What is fixed cannot change, and the rest describes the run.
    """


_OF_GATHERINGS: dict[str, Any] = {"in_setting": True, "structural": True}
_RATE = number("a number from 0 to 1e12", 0, 1e12)
_CUT = whole_number(2, limits.LARGEST_GATHERING, unlimited=True)

PARAMETERS = {
    "sizes": Parameter(
        ESSENTIALS,
        "The distribution of gathering sizes C.",
        SIZES,
        "sizes",
        required=True,
        **_OF_GATHERINGS,
    ),
    "mean_size": Parameter(
        ESSENTIALS,
        "The mean size μ_C, for every family but power_law.",
        number(f"a number from 2 to {limits.LARGEST_GATHERING:,}", 2, limits.LARGEST_GATHERING),
        "mean gathering size",
        r"\mu_C",
        **_OF_GATHERINGS,
    ),
    "dispersion": Parameter(
        GATHERINGS,
        "The k of negative_binomial: C − 2 has mean m and variance m + m²/k.",
        number("a number from 1e-6 to 1e6", 1e-6, 1e6),
        "dispersion",
        "k",
        **_OF_GATHERINGS,
    ),
    "exponent": Parameter(
        GATHERINGS,
        "The a of power_law: P(C = c) is proportional to c^(−a).",
        number("a number from 0 to 50", 0, 50),
        "exponent",
        "a",
        **_OF_GATHERINGS,
    ),
    "largest": Parameter(
        GATHERINGS,
        "The largest size of power_law, or the end of a size file's open range such as 100+.",
        whole_number(2, limits.LARGEST_GATHERING),
        "largest size",
        **_OF_GATHERINGS,
    ),
    "infection": Parameter(
        ESSENTIALS,
        "The chance π_c that an infective infects a given attendee of a gathering of size c, such "
        "as 0.05 or 2/c. matched is the constant that infects as many as 2/c.",
        INFECTION,
        "infection probability",
        r"\pi_c",
        required=True,
        may_be_measure=True,
        **_OF_GATHERINGS,
    ),
    "frequency": Parameter(
        GATHERINGS,
        "Only in a setting: how common its gatherings are beside those of the others.",
        _RATE,
        "frequency",
        default=1.0,
        may_be_measure=True,
        in_setting=True,
    ),
    "beta": Parameter(
        GATHERINGS,
        "Gatherings happen at rate nβ in a population of n. Give this or R0.",
        _RATE,
        "gathering rate",
        r"\beta",
    ),
    "R0": Parameter(
        ESSENTIALS,
        "The basic reproduction number without diagnosis, which settles β. It holds in the "
        "baseline if there is one, and otherwise in every row. Give this or beta.",
        _RATE,
        "",
        "R_0",
    ),
    "gamma": Parameter(
        ESSENTIALS,
        "The recovery rate γ, such as 1/7: one over the mean of the last infectious period.",
        number("a number from 1e-12 to 1e12", 1e-12, 1e12),
        "recovery rate",
        r"\gamma",
        required=True,
        role="fixed",
    ),
    "delta": Parameter(
        DISEASE,
        "The diagnosis rate δ of those whom testing covers. With neither this nor "
        "diagnosis_fraction, nobody is diagnosed.",
        _RATE,
        "diagnosis rate",
        r"\delta",
        0.0,
        may_be_measure=True,
    ),
    "diagnosis_fraction": Parameter(
        ESSENTIALS,
        "The share of symptomatic cases who are diagnosed when nobody is traced, which settles δ. "
        "With period_shape 1 it is testing_coverage × δ/(γ + δ).",
        number("a number from 0 to just below 1", 0, 1 - 1e-12),
        "diagnosis fraction",
        "d",
        may_be_measure=True,
        most_searched=0.99,
    ),
    "testing_coverage": Parameter(
        MEASURES,
        "The share of symptomatic cases who can be diagnosed at all, so that delta sets the speed "
        "alone. The others are as infectious, and can be traced.",
        PROBABILITY,
        "testing coverage",
        default=1.0,
        may_be_measure=True,
    ),
    "latent_period": Parameter(
        DISEASE,
        "The mean time from infection until being infectious.",
        _RATE,
        "latent period",
        default=0.0,
        role="fixed",
    ),
    "presymptomatic_period": Parameter(
        DISEASE,
        "The mean time infectious before diagnosis is possible. The period of mean 1/γ follows.",
        _RATE,
        "presymptomatic period",
        default=0.0,
        role="fixed",
    ),
    "asymptomatic": Parameter(
        DISEASE,
        "The share of cases who can never be diagnosed. They are infectious for as long as the "
        "others, and can be traced.",
        PROBABILITY,
        "asymptomatic share",
        default=0.0,
        role="fixed",
    ),
    "asymptomatic_infectiousness": Parameter(
        DISEASE,
        "The factor on π_c for a case who never has symptoms, throughout its course. R0 includes "
        "it.",
        number("a number from 0 to 1", 0, 1),
        "relative infectiousness without symptoms",
        default=1.0,
        role="fixed",
    ),
    "isolation_leak": Parameter(
        MEASURES,
        "The share of its gatherings that an isolated case, diagnosed or traced, still goes to "
        "until it would have recovered.",
        PROBABILITY,
        "isolation leak",
        default=0.0,
        may_be_measure=True,
    ),
    "immune": Parameter(
        DISEASE,
        "The share of people, in every class of activity, who cannot be infected. They still "
        "attend gatherings. R0 ignores it.",
        PROBABILITY,
        "immune share",
        default=0.0,
        may_be_measure=True,
        most_searched=0.95,
        role="fixed",
    ),
    "period_shape": Parameter(
        DISEASE,
        "The shape of the gamma distribution of each of the three periods. 1 is exponential.",
        whole_number(1, limits.PERIOD_SHAPE),
        "period shape",
        default=1,
        structural=True,
        role="fixed",
    ),
    "activity": Parameter(
        DISEASE,
        "Classes of people, as in {levels: [0.5, 1, 4], shares: [0.3, 0.6, 0.1]}. Seats at "
        "gatherings, and initial cases, are filled in proportion to the level. A level of 0 is not "
        "immunity: for that, use immune.",
        ACTIVITY,
        "activity",
        default="none",
        structural=True,
        role="fixed",
    ),
    "p": Parameter(
        ESSENTIALS,
        "The chance of tracing each person infected at the same gathering as a diagnosed case. It "
        "may depend on the size c at which that was held, as in 0.8*(c >= 30).",
        TRACING,
        "tracing probability",
        "p",
        0.0,
        in_setting=True,
        role="tracing",
    ),
    "truncate_at": Parameter(
        GATHERINGS,
        "Where the sum over sizes stops, with no renormalising.",
        _CUT,
        "truncated at",
        default=math.inf,
        **_OF_GATHERINGS,
    ),
    "size_limit": Parameter(
        MEASURES,
        "The largest gathering permitted.",
        _CUT,
        "size limit",
        default=math.inf,
        role="limit",
        **_OF_GATHERINGS,
    ),
    "over_limit": Parameter(
        MEASURES,
        "Whether larger gatherings are called off, or held at the limit.",
        choice("cancel", "shrink"),
        "over the limit",
        default="cancel",
        role="limit",
        **_OF_GATHERINGS,
    ),
    "initial_infectives": Parameter(
        SIMULATION,
        "The number of cases at the start.",
        whole_number(1, limits.POPULATION),
        "initial infectives",
        "m",
        1,
        role="run",
    ),
    "method": Parameter(
        SIMULATION,
        "How the outputs are computed. If it is left out, each is exact where it can be, and "
        "otherwise simulated.",
        choice("exact", "simulation"),
        "method",
        role="run",
    ),
    "runs": Parameter(
        SIMULATION,
        "Independent runs at each point, and for each draw.",
        whole_number(1, limits.RUNS),
        "runs",
        default=1000,
        role="run",
    ),
    "seed": Parameter(
        SIMULATION,
        "The seed of the random numbers, for simulations and for draws.",
        whole_number(0, 10**15),
        "seed",
        default=1,
        role="run",
    ),
    "population": Parameter(
        EPIDEMICS,
        "The population size n, for whole epidemics. With none, results are for the early phase.",
        whole_number(2, limits.POPULATION, unlimited=True),
        "population size",
        "n",
        math.inf,
        role="fixed",
    ),
    "p_forward": Parameter(
        MEASURES,
        "The chance of tracing each person whom a diagnosed case infected.",
        PROBABILITY,
        "forward tracing",
        r"p_\mathrm{f}",
        0.0,
        role="tracing",
    ),
    "p_backward": Parameter(
        MEASURES,
        "The chance of tracing the infector of a diagnosed case.",
        PROBABILITY,
        "backward tracing",
        r"p_\mathrm{b}",
        0.0,
        role="tracing",
    ),
    "delay": Parameter(
        MEASURES,
        "The time from being traced to being isolated, or its mean.",
        _RATE,
        "delay",
        default=0.0,
        needs=("tracing",),
        role="tracing",
    ),
    "delay_kind": Parameter(
        MEASURES,
        "The distribution of the delay.",
        choice("fixed", "exponential"),
        "delay",
        default="fixed",
        needs=("delay",),
        role="tracing",
    ),
    "onward": Parameter(
        MEASURES,
        "Whether a case isolated by tracing sets off tracing in turn.",
        SWITCH,
        "onward tracing",
        default=False,
        needs=("tracing",),
        role="tracing",
    ),
    "latent_detection": Parameter(
        MEASURES,
        "The chance that a traced person who is still latent when the delay ends is isolated. 1 is "
        "a quarantine of all who are traced, and 0 the paper's single test.",
        PROBABILITY,
        "latent detection",
        default=1.0,
        needs=("tracing", "latent_period"),
        role="tracing",
    ),
    "measures_start": Parameter(
        EPIDEMICS,
        "When the measures come into force. Until then the epidemic follows the baseline, which by "
        "default has no tracing and no size limit.",
        _RATE,
        "start of measures",
        default=0.0,
        role="run",
    ),
    "measures_end": Parameter(
        EPIDEMICS,
        "When the measures are lifted, and the epidemic follows the baseline again.",
        number("a number from 0 to 1e12, or none", 0, 1e12, unlimited=True),
        "end of measures",
        default=math.inf,
        role="run",
    ),
    "tracing_capacity": Parameter(
        EPIDEMICS,
        "How many diagnoses (or isolations, with onward) set off tracing in each whole unit of "
        "time. The rest are dropped.",
        whole_number(0, limits.POPULATION, unlimited=True),
        "tracing capacity",
        default=math.inf,
        needs=("tracing",),
        role="tracing",
    ),
    "major_size": Parameter(
        SIMULATION,
        "An outbreak is major once this many have been infected, the initial cases included. "
        "Without it, each simulator has a rule of its own.",
        whole_number(1, limits.POPULATION),
        "size of a major outbreak",
        role="run",
    ),
    "time": Parameter(
        EPIDEMICS,
        "The times at which an epidemic is read off. One set of runs serves them all.",
        _RATE,
        "time",
        role="run",
    ),
    "count": Parameter(
        QUESTIONS,
        "The numbers of people infected by one case for which offspring_share is reported.",
        whole_number(0, limits.COUNT),
        "number infected",
        role="run",
    ),
}

SIMULATION_DEFAULTS = {
    name: parameter.default
    for name, parameter in PARAMETERS.items()
    if name not in EXACT.takes and parameter.default is not None
}
"""Where an exact result stands, on the parameters that only a simulation takes."""
SETTLED_BY = {"beta": "R0", "delta": "diagnosis_fraction"}
"""A scenario gives each of these rates, or else what settles it."""
ALTERNATIVES = SETTLED_BY | {given: rate for rate, given in SETTLED_BY.items()}

IN_SETTING = [name for name, parameter in PARAMETERS.items() if parameter.in_setting]
TRACING_PROBABILITIES = ("p", "p_forward", "p_backward")


def with_role(*roles: str) -> list[str]:
    """The parameters that have one of these roles."""
    return [name for name, parameter in PARAMETERS.items() if parameter.role in roles]


@cache
def name_of(key: str) -> str:
    """The parameter's own name in a key such as `p` or `leisure.p`."""
    return key.rpartition(".")[2]


def setting_of(key: str) -> str:
    """The setting in a key such as `leisure.p`. It is empty for a key of the whole scenario."""
    return key.rpartition(".")[0]


def key_of(setting: str, name: str) -> str:
    """The key of a setting's parameter. The one setting of a plain scenario has no name."""
    return f"{setting}.{name}" if setting else name


@cache
def declared(key: str) -> Parameter | None:
    """The parameter behind a key such as `p` or `leisure.p`, if there is one."""
    parameter = PARAMETERS.get(name_of(key))
    if parameter and setting_of(key) and not parameter.in_setting:
        return None
    return parameter
