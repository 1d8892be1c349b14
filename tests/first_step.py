"""First-step analysis of a sibling group's size: the slow route that the closed forms must match.

Nothing here comes from sideward. `weights` maps sizes to P(C = c), and `pi` is a function of c.
"""

import numpy as np
from scipy.linalg import expm, solve_triangular
from scipy.optimize import brentq
from scipy.stats import binom


class Chain:
    def __init__(self, weights, pi, beta, gamma, delta, p):
        self.size = i = np.arange(max(weights))
        self.kappa = gamma + delta
        self.births = beta * sum(c * w * binom.pmf(i, c - 1, pi(c)) for c, w in weights.items())
        self.rates = np.zeros((len(i), len(i)))
        for k in i[1:]:
            self.rates[k, :k] = k * delta * binom.pmf(k - 1 - i[:k], k - 1, p)
            self.rates[k, k - 1] += k * gamma
        self.generator = (self.rates - np.diag(i * self.kappa))[1:, 1:]

    def _resolve(self, r, vector):
        return solve_triangular(r * np.eye(len(vector)) - self.generator, vector, lower=True)

    def laplace(self, r):
        return self.births[1:] @ self._resolve(r, self.size[1:])

    @property
    def R_e(self):
        return self.laplace(0)

    @property
    def generation_time(self):
        return self.births[1:] @ self._resolve(0, self._resolve(0, self.size[1:])) / self.R_e

    def density(self, t):
        return self.births[1:] @ expm(self.generator * t) @ self.size[1:] / self.R_e

    @property
    def growth_rate(self):
        low = -self.kappa * (1 - 1e-13)
        if self.laplace(low) < 1:
            return -self.kappa
        return brentq(lambda r: self.laplace(r) - 1, low, self.births @ self.size, xtol=1e-14)

    def outbreak_probability(self, ancestors):
        """Section 5.3, with u = f_X(z_M), which is also one ancestor's chance of dying out."""

        def excess(u):
            generating = np.ones(len(self.size))
            for k in self.size[1:]:
                generating[k] = u * self.rates[k] @ generating / (k * self.kappa)
            return (self.kappa / (self.kappa + self.births @ (1 - generating)) - u) / (1 - u)

        if self.R_e <= 1:
            return 0
        return 1 - brentq(excess, 0, 1 - 1e-7, xtol=1e-14) ** ancestors
