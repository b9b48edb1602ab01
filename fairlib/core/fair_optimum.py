"""The α-fair problem, which two papers share, and exact answers about it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import exact, lp
from fairlib.core.errors import InfeasibleError
from fairlib.core.instance import Instance
from fairlib.core.radii import exact_radii
from fairlib.core.tolerance import within
from fairlib.core.types import Vector
from fairlib.core.validation import check_positive


@dataclass(frozen=True, eq=False, kw_only=True)
class AlphaInstance(Instance):
    """Every point, whatever its weight, needs a center within `alpha` fair radii."""

    alpha: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_all_points()
        self._set(alpha=check_positive(self.alpha, "alpha"))

    def cost(self, centers: ArrayLike) -> float:
        """Return Σ weight · distance^p for these centers, or for p = ∞ the largest distance."""
        return float(self.served(centers).max()) if math.isinf(self.p) else super().cost(centers)


@lru_cache(maxsize=4)
def best_fair(instance: AlphaInstance) -> exact.Optimum | None:
    """Return an optimal α-fair solution, by an exact solver, or None if there is none."""
    return fair_optimum(instance, instance.alpha)


def fair_optimum(instance: Instance, alpha: float) -> exact.Optimum | None:
    """Return the cheapest centers with one within α fair radii of every point, or None.

    Weights shape the radii and multiply the cost. For p = ∞ the cost is the largest distance
    of any point, whatever its weight.
    """
    reach = _reach(instance, alpha)
    weights = None if math.isinf(instance.p) else instance.weights
    problem = exact.Problem(instance.distances, instance.k, instance.p, weights, reach=reach)
    try:
        return exact.optimum(problem)
    except InfeasibleError:
        return None


def fair_solution_exists(instance: Instance, alpha: float) -> bool:
    """Tell whether any k centers are α-fair. This is a set cover problem, and NP-hard."""
    reach = _reach(instance, alpha)
    too_far = np.where(within(instance.distances, reach[:, None]), 0.0, 1.0)
    return exact.optimum(exact.Problem(too_far, instance.k, math.inf)).cost == 0


def _reach(instance: Instance, alpha: float) -> Vector:
    lp.check_size(len(instance.space), len(instance.space))
    return alpha * exact_radii(instance.space, instance.k, instance.weights)
