"""The simulations of a whole table: checking them, weighing them, and sharing them among jobs.

A job puts the runs of its share in a store. The job that makes the table then goes through all the
steps with those stores, and finds its runs already made. So the shares cannot affect any result.
"""

import math
from collections.abc import Container
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sideward.arrays import BoolArray, IntArray
from sideward.engine import critical
from sideward.engine.calibrate import is_baseline
from sideward.engine.noisy_roots import EVALUATIONS
from sideward.engine.problems import ENDS, Problem, kinds_of, problems_of, trial_of
from sideward.engine.question import Question
from sideward.engine.run import run
from sideward.engine.simulate import Runner, request_for
from sideward.engine.solve import solve
from sideward.errors import located
from sideward.points.table import combined
from sideward.schema.outputs import OUTPUTS
from sideward.simulation import method as simulation
from sideward.simulation.tasks import Task

_EVENTS_PER_SECOND = 1e7
_SECONDS_PER_JOB = 20
_MOST_JOBS = 1000


@dataclass(frozen=True)
class Split:
    """How many jobs share some simulations, and what each should ask a cluster for."""

    jobs_for_baselines: int
    """These make the searches in baselines, for which the others wait."""
    jobs_for_runs: int
    memory_mb: int
    minutes: int
    seconds: int
    """A guess at how long all of it would take on one core."""


def _simulated(question: Question) -> list[Problem]:
    return [problem for problem in problems_of(question) if problem.simulated]


def _critical_questions(question: Question) -> list[Question]:
    """The search for each critical value that is simulated."""
    return [
        critical.as_question(question.points, calculation.rows, output)
        for calculation in question.simulations
        for output in calculation.searched
    ]


def _requests(question: Question, times: int = 1) -> list[tuple[simulation.Request, int]]:
    """All that will be simulated, or the like of it, and how many times."""
    requests = [
        (request_for(question.points, one)[0], times) for one in question.simulations if one.direct
    ]
    for problem in _simulated(question):
        trial = trial_of(question.at_trial, problem.rows, problem.unknowns)
        requests += _requests(trial, EVALUATIONS)
    for search in _critical_questions(question):
        requests += _requests(search)
    return requests


def _work(requests: list[tuple[simulation.Request, int]]) -> simulation.Work:
    return sum((simulation.work(request) * times for request, times in requests), simulation.Work())


def check(question: Question) -> list[str]:
    """Refuse what cannot be simulated or is too much work, and return warnings about the rest."""
    requests = _requests(question)
    warnings = [warning for request, _ in requests for warning in simulation.check(request)]
    _work(requests).check(EVALUATIONS if any(times > 1 for _, times in requests) else 0)
    for problem in _simulated(question):
        _check_ends(question, problem)
    return warnings


def _check_ends(question: Question, problem: Problem) -> None:
    """Refuse a simulated search whose range leads to what cannot be simulated."""
    for position, end in ENDS.items():
        table = problem.placed(question.at_trial, problem.rows, np.full((1, 1), position))
        with located(end):
            for request, _ in _requests(trial_of(table, problem.rows, problem.unknowns)):
                simulation.check(request)


def split(question: Question, jobs: int | None) -> Split:
    """How many jobs should share all the work, unless that is given, and what each needs."""
    return _split(question, _work(_requests(question)), jobs, with_baselines=True)


def _split(
    question: Question, work: simulation.Work, jobs: int | None, *, with_baselines: bool
) -> Split:
    seconds = work.events / _EVENTS_PER_SECOND
    most = min(jobs or math.ceil(seconds / _SECONDS_PER_JOB) or 1, work.batches, _MOST_JOBS)
    # One search is never divided, so further jobs would stand idle while the others ran late.
    first = int(_searches(question, in_baselines=True).max()) + 1 if with_baselines else 0
    others = min(most, _later_searches(question) or most)
    longest = max(1 / max(others, 1), EVALUATIONS / work.tasks if first else 0) * seconds
    # A family in the branching process may be far larger than is likely.
    memory = max(work.memory, 8e8) + 24 * work.curve_values / max(others, 1)
    # A job is given ten times as long as it should need.
    minutes = 10 + math.ceil(10 * longest / 60)
    return Split(
        min(most, first), others, 800 + math.ceil(memory / 1e6), minutes, math.ceil(seconds)
    )


class _Survey(simulation.Store):
    """It serves the batches of another store, and weighs each that is asked for. It needs none."""

    def __init__(self, store: simulation.Store) -> None:
        self._store = store
        self.events: dict[str, float] = {}

    def needs(self, task: Task, batch: range) -> bool:
        key = task.key_of(batch)
        self.events[key] = task.block.workload.events[task.position] * len(batch)
        if not self._store.needs(task, batch):
            self[key] = self._store[key]
        return False


def survey(
    question: Question, store: simulation.Store, promised: Container[str], jobs: int | None
) -> tuple[Split, set[str]]:
    """The split of the work that is neither stored nor `promised`, and the keys found missing."""
    seen, whole = _Survey(store), _work(_requests(question))
    run_baselines(question, 0, 1, seen)
    lacks_baselines = len(seen) < len(seen.events)
    run_share(question, 0, 1, seen)
    missing = seen.events.keys() - seen.keys()
    own = [seen.events[key] for key in missing if key not in promised]
    left = replace(whole, batches=len(own), events=sum(own))
    if lacks_baselines or (missing and _later_searches(question)):
        # A search breaks off where its runs are missing, so all that was not seen may be left.
        unseen = max(whole.events - sum(seen.events.values()), 0)
        left = replace(whole, events=left.events + unseen)
    return _split(question, left, jobs, with_baselines=lacks_baselines), missing


def _later_searches(question: Question) -> int:
    """How many simulated searches there are besides those in baselines."""
    questions = [question, *_critical_questions(question)]
    return sum(int(_searches(one).max()) + 1 for one in questions)


def _searches(question: Question, *, in_baselines: bool = False) -> IntArray:
    """For each row, the number of its own simulated search, or −1 if none.

    Rows that need a simulation of their baseline for their search count as one search with it.
    """
    inputs = question.at_trial
    searching = np.zeros(len(inputs), bool)
    outputs = []
    for problem in _simulated(question):
        if problem.in_baselines == in_baselines:
            searching[problem.rows] = True
            outputs += [unknown.output for unknown in problem.unknowns.values()]
    kinds = kinds_of(inputs, outputs)
    if "baseline" in inputs and any(OUTPUTS[name].compared for name in outputs):
        baseline = inputs.column("baseline")
        kinds = kinds[baseline]
        searching[baseline[searching]] = True
    numbers = np.full(len(inputs), -1)
    numbers[searching] = combined([kinds[searching]], int(searching.sum()))
    return numbers


def run_baselines(question: Question, share: int, shares: int, store: simulation.Store) -> None:
    """Make one share of the searches in baselines, which every `run_share` would else repeat."""
    searches = _searches(question, in_baselines=True)
    own = (searches >= 0) & (searches % shares == share)
    if own.any():
        solve(question, partial(run, runner=Runner(1, store)), skipped=~own)


def run_share(question: Question, share: int, shares: int, store: simulation.Store) -> None:
    """Make one share of the runs, counted from 0, and leave them in `store`.

    Each search goes whole to one share, with the outputs at its solution. All other runs are dealt
    out in batches.
    """
    searches = _searches(question)
    elsewhere = (searches >= 0) & (searches % shares != share)
    if question.unknowns:
        ask = partial(run, runner=Runner(1, store))
        solved, _ = solve(question, ask, skipped=elsewhere & ~is_baseline(question.inputs))
        # The rows of other shares still count, so that all shares deal out the same baselines.
        question = replace(solved, wanted=question.wanted & (elsewhere | solved.wanted))

    points = question.points
    dealt: BoolArray = np.pad(searches < 0, (0, len(points) - len(searches)), constant_values=True)
    own = ~dealt & ~np.pad(elsewhere, (0, len(points) - len(searches)))
    for calculation in question.simulations:
        for where, part in ((dealt, (share, shares)), (own, (0, 1))):
            rows = calculation.rows[where[calculation.rows]]
            if not len(rows):
                continue
            if calculation.direct:
                request, _ = request_for(points, replace(calculation, rows=rows))
                simulation.check(request)
                simulation.run_share(request, *part, store)
            for output in calculation.searched:
                run_share(critical.as_question(points, rows, output), *part, store)
