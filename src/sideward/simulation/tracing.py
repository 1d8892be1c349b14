"""Recovery, diagnosis and tracing: all that happens between gatherings, for both simulators."""

import math

from numpy.random import Generator

from sideward.simulation.cases import (
    DIAGNOSABLE,
    INFECTIOUS,
    ISOLATED,
    NAMES_INFECTOR,
    NOBODY,
    TRACED,
    Cases,
    pick_infectious,
    remove,
    unlist,
)
from sideward.simulation.compiling import step
from sideward.simulation.draws import below
from sideward.simulation.setting import Removal


@step
def await_gathering(cases: Cases, removal: Removal, rng: Generator, attendance: float) -> bool:
    """Run the clock until an infective goes to a gathering. False if nobody is left to go."""
    state = cases.state[0]
    while state.infectious:
        waiting = state.queue_end - state.queue_start
        gathering_rate = state.infectious * attendance
        untraced_rate = gathering_rate + state.infectious * removal.kappa
        rate = untraced_rate + (waiting / removal.delay if removal.exponential_delay else 0.0)
        time = state.time + rng.standard_exponential() / rate
        event = rng.random() * rate
        if waiting and not removal.exponential_delay and cases.due[state.queue_start] <= time:
            # Fixed delays end in the order in which they began. The event drawn is discarded,
            # which an exponential waiting time allows.
            time, event = cases.due[state.queue_start], math.inf
        state.time = time

        if event < gathering_rate:
            return True
        if event <= untraced_rate:
            position = pick_infectious(cases, rng, 0)
            case = cases.listed[position]
            unlist(cases, position)
            remove(cases, case)
            sets_off_tracing = cases.status[case] & DIAGNOSABLE != 0
        else:
            case = _leave_queue(cases, removal, rng)
            if not cases.status[case] & INFECTIOUS:
                continue
            remove(cases, case)
            cases.status[case] |= ISOLATED
            sets_off_tracing = removal.onward
        if sets_off_tracing:
            _trace_contacts(cases, removal, rng, case)
    return False


@step
def can_be_traced(cases: Cases, case: int) -> bool:
    """Whether tracing `case` now would change anything. Each person has one delay."""
    return bool(cases.status[case] & (INFECTIOUS | TRACED) == INFECTIOUS)


@step
def _trace_contacts(cases: Cases, removal: Removal, rng: Generator, case: int) -> None:
    if removal.p > 0:
        for sibling in range(cases.links[case].group_start, cases.links[case].group_end):
            if can_be_traced(cases, sibling) and rng.random() < removal.p:
                _join_queue(cases, removal, sibling)
    if removal.p_forward > 0:
        infectee = cases.links[case].last_infectee
        while infectee != NOBODY:
            if can_be_traced(cases, infectee) and rng.random() < removal.p_forward:
                _join_queue(cases, removal, infectee)
            infectee = cases.links[infectee].previous_infectee
    if cases.status[case] & NAMES_INFECTOR:
        infector = cases.links[case].infector
        if infector != NOBODY and can_be_traced(cases, infector):
            _join_queue(cases, removal, infector)


@step
def _join_queue(cases: Cases, removal: Removal, case: int) -> None:
    state = cases.state[0]
    cases.status[case] |= TRACED
    cases.queue[state.queue_end] = case
    cases.due[state.queue_end] = state.time + removal.delay
    state.queue_end += 1


@step
def _leave_queue(cases: Cases, removal: Removal, rng: Generator) -> int:
    """The first in the queue, or any one of them if delays are exponential."""
    state = cases.state[0]
    position = state.queue_start
    if removal.exponential_delay:
        position += below(rng, state.queue_end - state.queue_start)
    case: int = cases.queue[position]
    cases.queue[position] = cases.queue[state.queue_start]
    state.queue_start += 1
    return case
