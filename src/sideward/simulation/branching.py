"""The branching process with sibling dependencies (Section 3), individual by individual."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from sideward.arrays import FloatArray
from sideward.simulation.cases import (
    DIAGNOSABLE,
    INFECTIOUS,
    NAMES_INFECTOR,
    Cases,
    forget_group,
    infect_group,
    pick_infectious,
    set_infector,
    start,
)
from sideward.simulation.compiling import simulator, step
from sideward.simulation.draws import binomial, gathering
from sideward.simulation.setting import Mixing, Removal
from sideward.simulation.tracing import await_gathering, can_be_traced

# A case on a followed line of descent has its generation as its role. The others have these.
_WITNESS = -1  # its fate may change that of its infector
_BYSTANDER = -2  # it cannot


class Sampling(NamedTuple):
    """Which cases one run follows in order to estimate R_e."""

    generation: int
    ancestors: int
    follow: float
    """The chance of following each sibling group from generation 2 on."""


@step
def _group_size(mixing: Mixing, rng: Generator) -> int:
    index = gathering(rng, mixing)
    return binomial(rng, mixing.sizes[index] - 1, mixing.infection[index])


@simulator
def run_outbreaks(
    cases: Cases,
    mixing: Mixing,
    removal: Removal,
    rng: Generator,
    ancestors: int,
    established: int,
    results: FloatArray,
) -> None:
    """For each row of `results`: whether some ancestor's family grew to `established` living
    sibling groups, whether that had to be assumed because `cases` was full, and how many
    ancestors were tried."""
    state = cases.state[0]
    for run in range(len(results)):
        for _ in range(ancestors):
            start(cases, removal, rng, 1)
            results[run, 2] += 1
            next_census = established
            while not results[run, 0] and await_gathering(cases, removal, rng, mixing.rate):
                size = _group_size(mixing, rng)
                if state.total + size > len(cases.status):
                    results[run, 0] = results[run, 1] = 1
                    break
                infector = cases.listed[pick_infectious(cases, rng, 0)]
                first = infect_group(cases, removal, rng, size)
                for case in range(first, first + size):
                    set_infector(cases, case, infector)
                if state.infectious >= established and state.total >= next_census:
                    results[run, 0] = _living_groups(cases) >= established
                    next_census = state.total + state.total // 4
            if results[run, 0]:
                break


@step
def _living_groups(cases: Cases) -> int:
    groups, case = 0, 0
    while case < cases.state[0].total:
        if cases.status[case] & INFECTIOUS:
            groups += 1
            case = cases.links[case].group_end
        else:
            case += 1
    return groups


@simulator
def count_offspring(
    cases: Cases,
    roles: NDArray[np.int8],
    mixing: Mixing,
    removal: Removal,
    rng: Generator,
    sampling: Sampling,
    results: FloatArray,
) -> bool:
    """For each row of `results`: the infections caused by the followed cases of one generation,
    the number of those cases, that generation, and the first two again for the generation two
    before it. False if `cases` was too small.

    No infectious period is cut short. A group off the followed lines is simulated for as long as
    backward tracing could carry its fate up to a followed case, so the run ends by itself.
    """
    for run in range(len(results)):
        results[run, 2] = sampling.generation
        for _ in range(sampling.ancestors):
            start(cases, removal, rng, 1)
            roles[0] = 0
            while await_gathering(cases, removal, rng, mixing.rate):
                infector = cases.listed[pick_infectious(cases, rng, 0)]
                role = roles[infector]
                if role < 0 and not _fate_is_open(cases, roles, infector):
                    continue
                size = _group_size(mixing, rng)
                if role == sampling.generation:
                    results[run, 0] += size
                elif role == sampling.generation - 2 > 0:
                    results[run, 3] += size
                followed = 0 <= role < sampling.generation and (
                    role == 0 or rng.random() < sampling.follow
                )
                if not (followed or (removal.p_backward > 0 and can_be_traced(cases, infector))):
                    continue
                if cases.state[0].total + size > len(cases.status):
                    return False
                first = infect_group(cases, removal, rng, size)
                if not (followed or _cast_witnesses(cases, roles, removal, first, size)):
                    forget_group(cases, size)
                    continue
                for case in range(first, first + size):
                    set_infector(cases, case, infector)
                    if followed:
                        roles[case] = role + 1
                if followed and role + 1 == sampling.generation:
                    results[run, 1] += size
                elif followed and role + 1 == sampling.generation - 2:
                    results[run, 4] += size
    return True


@step
def _cast_witnesses(
    cases: Cases, roles: NDArray[np.int8], removal: Removal, first: int, size: int
) -> bool:
    """Give a new group its roles. False if none of its members can ever trace the infector."""
    reaches_infector = False
    for case in range(first, first + size):
        can_set_off = removal.onward or cases.status[case] & DIAGNOSABLE != 0
        names_infector = cases.status[case] & NAMES_INFECTOR != 0
        reaches_infector |= can_set_off and names_infector
        roles[case] = _WITNESS if can_set_off and (names_infector or removal.p > 0) else _BYSTANDER
    return reaches_infector


@step
def _fate_is_open(cases: Cases, roles: NDArray[np.int8], case: int) -> bool:
    """Whether tracing `case` could still set off a change that reaches a followed case."""
    while roles[case] == _WITNESS and can_be_traced(cases, case):
        case = cases.links[case].infector
    return bool(roles[case] >= 0) and can_be_traced(cases, case)
