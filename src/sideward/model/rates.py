"""The model's rates, one entry for each point of a grid."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from sideward.arrays import FloatArray
from sideward.errors import InputError
from sideward.model.gatherings import Gatherings


@dataclass(frozen=True, eq=False)
class Rates:
    """Arrays of equal length: β, γ, δ and the sideward tracing probability p."""

    beta: FloatArray
    gamma: FloatArray
    delta: FloatArray
    p: FloatArray

    @property
    def kappa(self) -> FloatArray:
        """γ + δ: the rate at which a case ends without tracing."""
        return self.gamma + self.delta

    @property
    def diagnosis_fraction(self) -> FloatArray:
        """δ/(γ + δ)."""
        return self.delta / self.kappa

    def __getitem__(self, which: NDArray[Any] | slice) -> "Rates":
        return Rates(self.beta[which], self.gamma[which], self.delta[which], self.p[which])


def settle_rates(gatherings: Gatherings, given: Mapping[str, FloatArray]) -> Rates:
    """Work out β from `R0` and δ from `diagnosis_fraction`, where those are what is given."""
    gamma = given["gamma"]
    if "beta" in given:
        beta = given["beta"]
    elif infections := gatherings.unrestricted.infections:
        beta = given["R0"] * gamma / infections
    elif given["R0"].any():
        raise InputError('"R0" cannot be reached, as "infection" is 0 at every size. Give "beta".')
    else:
        beta = given["R0"]
    if "diagnosis_fraction" in given:
        delta = gamma * given["diagnosis_fraction"] / (1 - given["diagnosis_fraction"])
    else:
        delta = given.get("delta", 0 * gamma)
    return Rates(beta, gamma, delta, given["p"])


def basic_reproduction_number(gatherings: Gatherings, rates: Rates) -> FloatArray:
    """`R0`: with no diagnosis, no limit and no truncation (Section 3)."""
    return rates.beta * gatherings.unrestricted.infections / rates.gamma


def reproduction_number_with_diagnosis(gatherings: Gatherings, rates: Rates) -> FloatArray:
    """`R0_diagnosis`: the same with diagnosis but no tracing, the baseline of `reduction`."""
    return rates.beta * gatherings.unrestricted.infections / rates.kappa
