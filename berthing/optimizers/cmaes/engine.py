"""One run of `cma` on the box [−1, 1]ⁿ, a whole population at a time."""

import warnings
from collections.abc import Callable

import numpy as np

from berthing.units import Array

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import cma
    from cma.transformations import BoxConstraintsLinQuadTransformation

# The covariance moves so slowly in a hundred dimensions that this many generations can share one eigenbasis.
_EIGEN_GAP = 10
_QUANTILES = {"min": 0.0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1.0}


def quiet_options(population: int, rng: np.random.Generator) -> dict[str, object]:
    """Options under which `cma` touches no file and no global generator."""
    return {
        "popsize": population,
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": np.nan,
        "verbose": -9,
        "verb_log": 0,
        "verb_disp": 0,
        "signals_filename": "",
    }


class Engine:
    """`cma` samples and adapts. Its own box transformation is applied here to all candidates in one call."""

    def __init__(self, mean: Array, sigma: float, population: int, rng: np.random.Generator) -> None:
        options = quiet_options(population, rng) | {
            "updatecovwait": _EIGEN_GAP,
            "tolfun": 1e-4,
            "tolfunhist": 1e-4,
        }
        genotype = BoxConstraintsLinQuadTransformation([[-1.0, 1.0]]).inverse(mean)
        self._strategy = cma.CMAEvolutionStrategy(genotype, sigma, options)
        self._into_box = BoxConstraintsLinQuadTransformation([[-1.0, 1.0]])
        self.best, self.best_value, self.latest_value = mean, np.inf, np.inf

    def generation(self, objective: Callable[[Array], Array]) -> None:
        strategy = self._strategy
        # `ask` also starts the timer that `tell` expects; after that its loop over candidates is only a cost.
        genotypes = np.asarray(strategy.ask_geno() if strategy.countiter else strategy.ask())
        candidates = self._into_box(genotypes.ravel()).reshape(genotypes.shape)
        values = np.minimum(objective(candidates), 1e300)
        strategy.tell(genotypes, values.tolist(), check_points=False)
        self.latest_value = float(values.min())
        if self.latest_value < self.best_value:
            self.best, self.best_value = candidates[values.argmin()].copy(), self.latest_value

    @property
    def converged(self) -> bool:
        return bool(self._strategy.stop())

    @property
    def spread(self) -> dict[str, float]:
        """σ, and quantiles of the roots of the covariance's eigenvalues (axes) and diagonal (deviations)."""
        strategy = self._strategy
        columns = {"sigma": float(strategy.sigma)}
        for name, values in (("axis", strategy.D), ("deviation", strategy.stds / strategy.sigma)):
            quantiles = np.quantile(values, list(_QUANTILES.values())).tolist()
            columns |= {f"{name}_{key}": value for key, value in zip(_QUANTILES, quantiles, strict=True)}
        return columns
