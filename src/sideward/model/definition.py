"""The whole model, at a set of points that share their gatherings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray
from sideward.model.gatherings import BySize, Gatherings
from sideward.model.part import Part

_NO_TIME = 1e-60
"""A shorter period changes no digit beside the other rates, and its own rate may overflow."""


class OptionalParts(NamedTuple):
    """Whether each point has each part of a course that the paper's model lacks.

    Each changes the equations, so points are computed together only if they agree.
    """

    latent: NDArray[np.bool_]
    presymptomatic: NDArray[np.bool_]
    asymptomatic: NDArray[np.bool_]
    """There are asymptomatic cases, and they infect others."""
    two_types: NDArray[np.bool_]
    """They infect less than other cases, so that the sibling groups they start are smaller."""
    leak: NDArray[np.bool_]
    uncovered: NDArray[np.bool_]
    """Some symptomatic cases can never be diagnosed."""

    @property
    def need_undiagnosed(self) -> bool:
        """Whether some transmission goes on as if there were no diagnosis."""
        return bool(self.asymptomatic.any() or self.leak.any() or self.uncovered.any())

    @property
    def always_diagnosable(self) -> bool:
        """Whether a case can be diagnosed whenever it is infectious, as in the paper."""
        return not (self.presymptomatic.any() or self.asymptomatic.any() or self.uncovered.any())


@dataclass(frozen=True, eq=False)
class Course(Part):
    """A latent period, a presymptomatic one, and one of mean 1/γ with diagnosis at rate δ.

    Each period is gamma distributed with the same `shape`. The `asymptomatic` share of cases goes
    through all three and is never diagnosed, and its π_c is multiplied by
    `asymptomatic_infectiousness`. Of the others, the share `testing_coverage` can be diagnosed. An
    isolated case still goes to the share `isolation_leak` of its gatherings. The paper has only the
    last period, with shape 1.
    """

    gamma: FloatArray
    delta: FloatArray
    latent_period: FloatArray
    presymptomatic_period: FloatArray
    asymptomatic: FloatArray
    asymptomatic_infectiousness: FloatArray
    testing_coverage: FloatArray
    isolation_leak: FloatArray
    shape: int = 1

    @property
    def diagnosis_fraction(self) -> FloatArray:
        """The share of symptomatic cases who are diagnosed."""
        return self.testing_coverage * self.diagnosed_if_covered

    @property
    def diagnosed_if_covered(self) -> FloatArray:
        """The same among those whom testing covers: δ/(γ + δ) for shape 1."""
        if self.shape == 1:
            return self.delta / (self.gamma + self.delta)
        escape: FloatArray = -self.shape * np.log1p(self.delta / (self.shape * self.gamma))
        return -np.expm1(escape)

    def with_diagnosis_fraction(self, fraction: FloatArray) -> "Course":
        """The same course, with the δ that diagnoses this share of symptomatic cases."""
        fraction = fraction / np.maximum(self.testing_coverage, 1e-300)
        if self.shape == 1:
            return replace(self, delta=self.gamma * fraction / (1 - fraction))
        delta = self.shape * self.gamma * np.expm1(-np.log1p(-fraction) / self.shape)
        return replace(self, delta=delta)

    @property
    def undiagnosed_time(self) -> FloatArray:
        """The mean time that a case is infectious if nobody is diagnosed."""
        return self.presymptomatic_period + 1 / self.gamma

    @cached_property
    def untraced_time(self) -> FloatArray:
        """The mean time that a case is infectious and not isolated: 1/(γ + δ) in the paper."""
        last = self.asymptomatic / self.gamma + (1 - self.asymptomatic) * self.symptomatic_time
        return self.presymptomatic_period + last

    @property
    def mean_infectiousness(self) -> FloatArray:
        """The mean factor on π_c, over symptomatic and asymptomatic cases."""
        return (1 - self.asymptomatic) + self.asymptomatic * self.asymptomatic_infectiousness

    @property
    def effective_time(self) -> FloatArray:
        """`untraced_time` with the leak added, and asymptomatic cases counted by their factor."""
        leak = self.isolation_leak
        symptomatic = (1 - leak) * self.symptomatic_time + leak / self.gamma
        asymptomatic = self.asymptomatic * self.asymptomatic_infectiousness / self.gamma
        last = asymptomatic + (1 - self.asymptomatic) * symptomatic
        return self.presymptomatic_period * self.mean_infectiousness + last

    @property
    def symptomatic_time(self) -> FloatArray:
        """The mean time from the onset of symptoms to diagnosis or recovery."""
        time = 1 / (self.gamma + self.delta)
        if self.shape > 1:
            matters = self.delta > 1e-17 * self.gamma
            np.divide(self.diagnosed_if_covered, self.delta, out=time, where=matters)
        return self.testing_coverage * time + (1 - self.testing_coverage) / self.gamma

    @cached_property
    def optional_parts(self) -> OptionalParts:
        asymptomatic = (self.asymptomatic > 0) & (self.asymptomatic_infectiousness > 0)
        return OptionalParts(
            latent=self.latent_period > _NO_TIME,
            presymptomatic=self.presymptomatic_period > _NO_TIME,
            asymptomatic=asymptomatic,
            two_types=asymptomatic & (self.asymptomatic_infectiousness < 1),
            leak=self.isolation_leak > 0,
            uncovered=self.testing_coverage < 1,
        )


@dataclass(frozen=True, eq=False)
class Activity:
    """Each class's level, scaled to a mean of 1, and its share of the population."""

    levels: FloatArray
    shares: FloatArray
    is_given: bool = True
    """Otherwise everybody is alike by default."""

    @classmethod
    def of(cls, levels: Sequence[float], shares: Sequence[float]) -> "Activity":
        """Scale the levels and the shares, and leave out classes with nobody in them."""
        level, share = np.array(levels, float), np.array(shares, float)
        level, share = level[share > 0], share[share > 0] / share.sum()
        return cls(level / (level @ share), share)

    def moment(self, power: int) -> float:
        """E[a^power] for the level a of a person chosen at random."""
        return float(self.levels**power @ self.shares)


ALL_ALIKE = Activity(np.ones(1), np.ones(1), is_given=False)


@dataclass(frozen=True, eq=False)
class Setting(Part):
    """One kind of gathering, with its own rate β_s and its sideward tracing probability."""

    name: str
    gatherings: Gatherings
    share: FloatArray
    """Of all gatherings."""
    beta: FloatArray
    p: FloatArray | BySize
    """One number for each point, or one function of the size for them all."""


@dataclass(frozen=True, eq=False)
class Tracing(Part):
    """How tracing is done, apart from each setting's p. The paper has only the defaults."""

    p_forward: FloatArray
    p_backward: FloatArray
    delay: FloatArray
    delay_kind: NDArray[Any]
    onward: FloatArray
    latent_detection: FloatArray
    tracing_capacity: FloatArray


@dataclass(frozen=True, eq=False)
class Schedule(Part):
    """When the measures of a model are in force in an epidemic."""

    measures_start: FloatArray
    measures_end: FloatArray
    baseline: "Model | None" = None
    """What holds before and after. It is there only where it is needed."""


@dataclass(frozen=True, eq=False)
class Sampling(Part):
    """How a simulation is run and read off. `time` and `major_size` are NaN unless given."""

    runs: FloatArray
    seed: FloatArray
    time: FloatArray
    major_size: FloatArray


@dataclass(frozen=True, eq=False)
class Model(Part):
    """All that a method is given. The paper's has one setting and one class of activity."""

    settings: tuple[Setting, ...]
    course: Course
    activity: Activity
    tracing: Tracing
    schedule: Schedule
    sampling: Sampling
    immune: FloatArray
    population: FloatArray
    initial_infectives: FloatArray
    count: FloatArray

    def __len__(self) -> int:
        return len(self.course.gamma)

    def with_p(self, p: FloatArray) -> "Model":
        """The same with one p for all settings and sizes."""
        return replace(self, settings=tuple(replace(each, p=p) for each in self.settings))

    @property
    def beta(self) -> FloatArray:
        """The rate of all gatherings together."""
        return sum((setting.beta for setting in self.settings), np.zeros(len(self)))

    @property
    def delta(self) -> FloatArray:
        return self.course.delta

    @property
    def attendance_rate(self) -> FloatArray:
        """How many gatherings a person goes to in a unit of time, under any limit."""
        rates = (s.beta * s.gatherings.attendance for s in self.settings)
        return sum(rates, np.zeros(len(self)))

    @property
    def infection_rate(self) -> FloatArray:
        """How fast a symptomatic case infects, with no immunity, limit or truncation."""
        rates = (s.beta * s.gatherings.unrestricted.infections for s in self.settings)
        return sum(rates, np.zeros(len(self))) * self.activity.moment(2)

    @property
    def R0(self) -> FloatArray:
        """With no diagnosis, immunity, limit or truncation (Section 3)."""
        return self.infection_rate * self.course.undiagnosed_time * self.course.mean_infectiousness

    @property
    def R0_diagnosis(self) -> FloatArray:
        """The same with diagnosis but no tracing. Isolation leaks here too."""
        return self.infection_rate * self.course.effective_time

    @property
    def untraced_R_e(self) -> FloatArray:
        """R_e with no tracing, limit or truncation, which `reduction` is measured against."""
        return (1 - self.immune) * self.R0_diagnosis
