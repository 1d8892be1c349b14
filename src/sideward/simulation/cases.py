"""The record of cases that both simulators keep. Cases are numbered in order of infection."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from sideward.arrays import FloatArray
from sideward.simulation.compiling import prefetch, step
from sideward.simulation.draws import below
from sideward.simulation.setting import Removal

# Bits of a case's status. The last two are drawn at infection, which changes no probability and
# lets the branching process see which cases can never affect their infector.
INFECTIOUS, TRACED, ISOLATED, DIAGNOSABLE, NAMES_INFECTOR = 1, 2, 4, 8, 16
NOBODY = -1
_FITS_IN_CACHE = 20_000
_LOOK_AHEAD = 8

_STATE = np.dtype(
    [(name, np.int64) for name in ("total", "infectious", "listed", "queue_start", "queue_end")]
    + [("picks", np.int64), ("time", np.float64)]
)
_LINKS = np.dtype(
    [(name, np.int32) for name in ("group_start", "group_end", "infector", "last_infectee")]
    + [("previous_infectee", np.int32)]
)


class Cases(NamedTuple):
    """Arrays with room for a fixed number of cases. Pages that stay unused cost no memory."""

    state: NDArray[Any]
    """One record: the clock, and how much of each array is in use."""
    status: NDArray[np.uint8]
    links: NDArray[Any]
    """A sibling group is a run of case numbers. Each case's infectees form a linked list."""
    listed: NDArray[np.int32]
    """The infectious, in no order, among isolated cases that are dropped when they come up."""
    ahead: NDArray[np.int64]
    """Positions in `listed` drawn for later use, each with the bound that it was drawn below."""
    queue: NDArray[np.int32]
    """Those who have been traced and await isolation."""
    due: FloatArray
    """When each in the queue is isolated, if the delay is fixed."""
    infected_at: FloatArray
    removed_at: FloatArray
    """The two times are kept only for a line list. Otherwise these arrays are empty."""


def allocate(capacity: int, *, line_list: bool = False) -> Cases:
    """Room for `capacity` cases."""
    return Cases(
        state=np.zeros(1, _STATE),
        status=np.empty(capacity, np.uint8),
        links=np.empty(capacity, _LINKS),
        listed=np.empty(capacity, np.int32),
        ahead=np.zeros((_LOOK_AHEAD, 2), np.int64),
        queue=np.empty(capacity, np.int32),
        due=np.empty(capacity),
        infected_at=np.empty(capacity * line_list),
        removed_at=np.empty(capacity * line_list),
    )


@step
def start(cases: Cases, removal: Removal, rng: Generator, ancestors: int) -> None:
    """Begin a run. Each ancestor is a group of one, and so cannot be traced sideward."""
    state = cases.state[0]
    state.total = state.infectious = state.listed = state.queue_start = state.queue_end = 0
    state.time, state.picks = 0.0, 0
    # A position left from another run would make a result depend on how the work is split.
    for slot in range(_LOOK_AHEAD):
        cases.ahead[slot, 1] = 0
    for _ in range(ancestors):
        infect_group(cases, removal, rng, 1)


@step
def infect_group(cases: Cases, removal: Removal, rng: Generator, size: int) -> int:
    """Add a sibling group, and return the number of its first case."""
    state = cases.state[0]
    first: int = state.total
    for case in range(first, first + size):
        status = INFECTIOUS
        if removal.diagnosis_fraction > 0:
            status |= DIAGNOSABLE * (rng.random() < removal.diagnosis_fraction)
        if removal.p_backward > 0:
            status |= NAMES_INFECTOR * (rng.random() < removal.p_backward)
        cases.status[case] = status
        cases.listed[state.listed + case - first] = case
        links = cases.links[case]
        links.group_start, links.group_end = first, first + size
        links.infector = links.last_infectee = NOBODY
        if len(cases.infected_at):
            cases.infected_at[case] = state.time
    state.total += size
    state.listed += size
    state.infectious += size
    return first


@step
def forget_group(cases: Cases, size: int) -> None:
    """Undo the `infect_group` that has just been done."""
    state = cases.state[0]
    state.total -= size
    state.listed -= size
    state.infectious -= size


@step
def set_infector(cases: Cases, case: int, infector: int) -> None:
    """Record who infected `case`."""
    cases.links[case].infector = infector
    cases.links[case].previous_infectee = cases.links[infector].last_infectee
    cases.links[infector].last_infectee = case


@step
def pick_infectious(cases: Cases, rng: Generator, skip: int) -> int:
    """The position in `listed` of a random infectious case, other than the first `skip`."""
    while True:
        listed = cases.state[0].listed
        position = _drawn_ahead(cases, rng) if listed > _FITS_IN_CACHE else NOBODY
        if not skip <= position < listed:
            position = skip + below(rng, listed - skip)
        if cases.status[cases.listed[position]] & INFECTIOUS:
            return position
        unlist(cases, position)


@step
def _drawn_ahead(cases: Cases, rng: Generator) -> int:
    """A position drawn some picks ago, so that its memory has had time to arrive.

    It is uniform below a bound a little above the list's length at that time. It is used only if
    that bound still covers the list, so given that it lies within the list, it is uniform there.
    """
    state, ahead = cases.state[0], cases.ahead
    slot = state.picks % _LOOK_AHEAD
    state.picks += 1
    position: int = ahead[slot, 0] if ahead[slot, 1] >= state.listed else NOBODY
    ahead[slot, 1] = state.listed + state.listed // 128
    ahead[slot, 0] = below(rng, ahead[slot, 1])
    prefetch(cases.listed, ahead[slot, 0])
    halfway = ahead[(slot + _LOOK_AHEAD // 2) % _LOOK_AHEAD, 0]
    if halfway < state.listed:
        prefetch(cases.status, cases.listed[halfway])
        prefetch(cases.links, cases.listed[halfway])
    return position


@step
def unlist(cases: Cases, position: int) -> None:
    """Drop one entry of `listed`."""
    state = cases.state[0]
    state.listed -= 1
    cases.listed[position] = cases.listed[state.listed]


@step
def remove(cases: Cases, case: int) -> None:
    """End the infectious period of `case`."""
    state = cases.state[0]
    cases.status[case] ^= INFECTIOUS
    state.infectious -= 1
    if len(cases.removed_at):
        cases.removed_at[case] = state.time
