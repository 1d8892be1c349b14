"""The work that several exact outputs have in common, for one block of points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sideward.arrays import FloatArray
from sideward.exact.infectivity import InfectivityProfile
from sideward.exact.kernel import Kernels, Mixture
from sideward.model.definition import Model


@dataclass(frozen=True, eq=False)
class Solution:
    """Points whose courses have the same optional parts. What is costly is computed once."""

    model: Model
    kernels: Kernels

    @cached_property
    def mixture(self) -> Mixture:
        return Mixture.of(self.model, self.kernels)

    @cached_property
    def rate(self) -> FloatArray:
        """The rate of infection that `mixture` is relative to, with immunity. None is faster."""
        betas = np.array([each.beta for each in self.model.settings])
        rate: FloatArray = self.kernels.reference.dot(betas) * self.model.activity.moment(2)
        return rate * (1 - self.model.immune)

    @cached_property
    def profile(self) -> InfectivityProfile:
        return InfectivityProfile(self.model, self.kernels.mesh, self.rate)

    @property
    def reference_R_e(self) -> FloatArray:
        """R_e at that rate with no tracing. It is `untraced_R_e`, unless a limit does harm."""
        return self.rate * self.model.course.effective_time

    @cached_property
    def remaining(self) -> FloatArray:
        """The share of `reference_R_e` that is left after tracing and limits."""
        return self.profile.remaining(self.mixture)

    @cached_property
    def R_e(self) -> FloatArray:
        return self.reference_R_e * self.remaining

    @cached_property
    def log_decay(self) -> FloatArray:
        """log(1 + r/ρ), where ρ is the rate at which cases end in the long run."""
        return self.profile.log_decay(self.mixture, self.R_e)

    @cached_property
    def transmissible(self) -> NDArray[np.bool_]:
        """Whether some case could infect somebody, with or without the limits, if β is not 0."""
        can_infect = self.mixture.weights.any(axis=0) & (self.model.course.mean_infectiousness > 0)
        return np.logical_and(can_infect, self.model.immune < 1)

    @cached_property
    def infections(self) -> FloatArray:
        """Each setting's part of the rate of infection, after limits. It is NaN if all are 0."""
        parts = self.mixture.weights * self.kernels.held[:, None]
        return np.where(parts.any(axis=0) & self.transmissible, parts, np.nan)

    @cached_property
    def type_shares(self) -> FloatArray:
        return self.profile.type_shares(self.mixture)
