"""Facility location with ℓp cost under a matroid, and its exact optimum."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import exact, lp
from fairlib.core.errors import InfeasibleError
from fairlib.core.instance import Instance, one_per
from fairlib.core.matroids import Matroid, UniformMatroid
from fairlib.core.types import Indices, Vector
from fairlib.core.validation import check_amounts


@dataclass(frozen=True, eq=False, kw_only=True)
class MatroidInstance(Instance):
    """Open an independent set of at most k sites, for the least Σ f(u) + Σ w(v) · d(v, open)^p.

    Attributes:
        opening_costs: f, one per site; all 0 by default.
        matroid: which sets of sites may open; by default any. Its elements are the positions in
            `sites`. With k = len(sites), the matroid is the only limit.
    """

    opening_costs: Vector = one_per("site", "amount")
    matroid: Matroid | None = one_per("site", "matroid")

    def __post_init__(self) -> None:
        super().__post_init__()
        n = len(self.sites)
        if math.isinf(self.p):
            raise ValueError("Facility location sums its costs, so p must be finite. Lower p.")
        given = np.zeros(n) if self.opening_costs is None else self.opening_costs
        self._set(opening_costs=check_amounts(given, n, "opening_costs"))
        if self.opening_costs.ndim != 1:
            raise ValueError(f"opening_costs must be a flat list of {n} values, one per site.")
        if self.matroid is not None and not isinstance(self.matroid, Matroid):
            raise ValueError(
                f"matroid must be a Matroid, not {type(self.matroid).__name__}. "
                "Wrap a rank function in RankMatroid(n, rank)."
            )
        if self.limit.n != n:
            raise ValueError(f"The matroid has {self.limit.n} elements. Give it {n}, one per site.")
        if self.limit.rank(range(n)) == 0:
            raise InfeasibleError("The matroid lets no site open. Raise one of its capacities.")

    @cached_property
    def limit(self) -> Matroid:
        """The matroid cut off at k: all that limits the open sites."""
        if self.matroid is None:
            return UniformMatroid(len(self.sites), self.k)
        return self.matroid.truncated(self.k)

    def cost(self, centers: ArrayLike) -> float:
        """Return what these sites cost to open and to serve the clients from."""
        return super().cost(centers) + float(self.opening_costs[np.asarray(centers)].sum())


@lru_cache(maxsize=4)
def optimum(instance: MatroidInstance) -> exact.Optimum:
    """Return an optimal solution, by an exact solver.

    While the best set within the known constraints is dependent, its cycles are forbidden.
    """
    lp.check_size(len(instance.clients), len(instance.sites))
    matroid = instance.limit
    rows, ranks = matroid.known_rows()
    while True:
        problem = exact.Problem(
            instance.distances,
            matroid.rank(range(matroid.n)),
            instance.p,
            instance.weights,
            instance.opening_costs,
            limits=(rows, np.zeros(len(rows)), ranks),
        )
        best = exact.optimum(problem)
        if matroid.is_independent(best.centers):
            return best
        for cut in _spanned_by_cycles(matroid, best.centers):
            rows = np.vstack([rows, np.isin(np.arange(matroid.n), cut)])
            ranks = np.append(ranks, matroid.rank(cut))


def _spanned_by_cycles(matroid: Matroid, chosen: Indices) -> list[Indices]:
    """Return the closure of the cycle that each surplus element forms with the others."""
    base = matroid.greedy(chosen)
    return [
        matroid.closure([e for e in base if matroid.is_independent([*base[base != e], extra])])
        for extra in np.setdiff1d(chosen, base)
    ]
