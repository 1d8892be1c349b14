"""One epidemic in full: who was infected when, and the curves that follow from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sideward.arrays import FloatArray, IntArray
from sideward.simulation import epidemics, plan
from sideward.simulation.compiled.cases import (
    ASYMPTOMATIC,
    CLASS_SHIFT,
    DIAGNOSABLE,
    ISOLATED_BY_TRACING,
    NOBODY,
    UNCOVERED,
    Cases,
)
from sideward.simulation.compiled.inputs import active_classes
from sideward.simulation.tasks import Request, Task
from sideward.simulation.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Epidemic:
    """One run in a finite population.

    `line_list` has a row for each case, in order of infection: `case`, `infected_at`, `infector`,
    `gathering`, `removed_at`, `removed_by` ("recovery", "diagnosis" or "tracing"), `setting`,
    `gathering_size` and `infectious_at`. Gatherings that infected somebody are numbered from 0.
    The initial cases have no infector and no gathering. `setting` is missing without `settings`,
    and `infectious_at` for a case isolated while latent, unless isolation leaks. Some parameters
    add a column:

    - `activity` adds one of that name, with levels scaled to a mean of 1.
    - `asymptomatic_infectiousness` adds `asymptomatic`, which is true or false.
    - `isolation_leak` adds `recovered_at`. An isolated case can infect until then.
    - `testing_coverage` adds `covered`, which is true or false.
    - `latent_detection` adds `times_let_go`: how often a case was traced but not isolated.

    `time_course` has a row for each `time` at which something changed, with numbers of people from
    then on that add up to the population: `susceptible`, `infectious` and `removed`. A latent
    period adds `latent`, and `immune` a column of that name. `isolation_leak` adds `isolated`, for
    those who have been diagnosed or traced, and count as `removed` only once they have recovered.
    """

    line_list: pd.DataFrame
    time_course: pd.DataFrame


def record_epidemic(request: Request) -> Epidemic:
    """Simulate the one row of a request."""
    (task,) = plan.tasks(request)
    cases = Workspace().cases(epidemics.room_for(task)._replace(links=True, history=True))
    results, _ = epidemics.simulate(task, range(1), cases, for_line_list=True)
    line_list = _line_list(task, cases, int(results["cases"][0]))
    time_course = _time_course(task, line_list)
    time_course.attrs["parameters"] = {
        "measures_start": float(task.model.schedule.measures_start[0]),
        "measures_end": float(task.model.schedule.measures_end[0]),
    }
    return Epidemic(line_list, time_course)


def _line_list(task: Task, cases: Cases, total: int) -> pd.DataFrame:
    links, status, history = cases.links[:total], cases.status[:total], cases.history[:total]
    initial = links["infector"] == NOBODY

    def unless_initial(values: IntArray) -> pd.arrays.IntegerArray:
        return pd.arrays.IntegerArray(values.astype(np.int64), initial.copy())

    settings, sizes = _settings_and_sizes(task, cases.groups["gathering"][links["group"]])
    removed_by = np.select([status & ISOLATED_BY_TRACING > 0, status & DIAGNOSABLE > 0], [2, 1], 0)
    line_list = pd.DataFrame(
        {
            "case": np.arange(total),
            "infected_at": history["infected_at"],
            "infector": unless_initial(links["infector"]),
            "gathering": unless_initial(links["group"] - task.ancestors),
            "removed_at": history["removed_at"],
            "removed_by": pd.Categorical.from_codes(
                removed_by, pd.Index(["recovery", "diagnosis", "tracing"])
            ),
            "setting": settings,
            "gathering_size": unless_initial(sizes),
            "infectious_at": history["infectious_at"],
        }
    )
    if task.model.activity.is_given:
        levels, _ = active_classes(task.model.activity, task.population)
        line_list["activity"] = levels[status >> CLASS_SHIFT]
    if task.process.course.asymptomatic_infectiousness < 1:
        line_list["asymptomatic"] = status & ASYMPTOMATIC > 0
    if any(phase.course.leak for phase in task.phases):
        line_list["infectious_at"] = cases.onsets[:total]
        line_list["recovered_at"] = cases.recoveries[:total]
    if any(phase.course.coverage < 1 for phase in task.phases):
        line_list["covered"] = status & UNCOVERED == 0
    if any(phase.tracing.latent_detection < 1 for phase in task.phases):
        line_list["times_let_go"] = history["times_let_go"].astype(np.int64)
    return line_list


def _settings_and_sizes(task: Task, gatherings: IntArray) -> tuple["pd.Categorical[str]", IntArray]:
    """Of some gatherings, given by their positions among the rows of all phases."""
    names = [setting.name for world in task.worlds for setting in world.model.settings]
    sizes = [held.sizes for world in task.worlds for held in world.held]
    named = pd.Index(names, dtype=str).unique().drop("", errors="ignore")
    # A setting with no name gets the code -1, which stands for a missing value. The initial cases'
    # gathering is NOBODY, which picks the entry that is added at the end.
    codes = np.repeat(named.get_indexer(pd.Index(names)), [len(each) for each in sizes])
    settings = pd.Categorical.from_codes(np.append(codes, -1)[gatherings], named)
    return settings, np.concatenate([*sizes, [0]])[gatherings]


def _time_course(task: Task, line_list: pd.DataFrame) -> pd.DataFrame:
    removed_at = line_list["removed_at"].to_numpy()
    # A case that is isolated while latent stops being latent then, and is never infectious.
    latent_until = np.fmin(line_list["infectious_at"].to_numpy(), removed_at)
    recovered_at = line_list.get("recovered_at", line_list["removed_at"]).to_numpy()
    changes = [line_list["infected_at"].to_numpy(), latent_until, removed_at, recovered_at]
    times: FloatArray = np.unique(changes)
    infected, past_latent, removed, recovered = (
        np.searchsorted(np.sort(change), times, "right") for change in changes
    )
    immune = epidemics.immune_people(task)
    time_course = pd.DataFrame({"time": times})
    time_course["susceptible"] = task.population - immune - infected
    if task.process.course.latent:
        time_course["latent"] = infected - past_latent
    time_course["infectious"] = past_latent - removed
    if "recovered_at" in line_list:
        time_course["isolated"] = removed - recovered
    time_course["removed"] = recovered
    if task.model.immune[0]:
        time_course["immune"] = immune
    return time_course
