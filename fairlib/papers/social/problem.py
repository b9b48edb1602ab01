"""Socially fair clustering (Definition 1), and its exact optimum."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import exact, lp
from fairlib.core.groups import encode_groups
from fairlib.core.instance import Instance, clustering_cost
from fairlib.core.types import Mask, Matrix, Vector
from fairlib.core.validation import check_amounts, check_costs_fit, check_finite, check_weights

# With several groups the LP's gap makes branching slow, so enumeration pays for longer.
_ENUMERATION = 600_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class SocialInstance(Instance):
    """Open k of the points so that the group that pays most, Σ weight · distance^p, pays least.

    `weights` has one row per group and one column per point. Groups may overlap, and a point
    may belong to none. A single row may be given flat; by default all points form one group.
    """

    def __post_init__(self) -> None:
        given = self.weights
        self._set(weights=None)
        super().__post_init__()
        self._require_all_points()
        weights = check_amounts(
            self.weights if given is None else given, len(self.space), "weights"
        )
        if weights.ndim > 2:
            raise ValueError(f"weights has shape {weights.shape}. Give one row per group.")
        if not weights.any():
            raise ValueError("weights: all weights are zero. Give at least one point a weight.")
        self._set(weights=np.atleast_2d(weights))

    @property
    def n_groups(self) -> int:
        """The paper's ℓ."""
        return len(self.weights)

    @property
    def has_demand(self) -> Mask:
        """Which points have weight in some group."""
        return np.asarray(self.weights.any(axis=0))

    @cached_property
    def costs(self) -> Matrix:
        """The table of d(u, v)^p, which only a finite p has."""
        if math.isinf(self.p):
            raise ValueError(
                "The algorithms of Makarychev and Vakilian need a finite p, not p=inf. With p=inf "
                "the groups do not matter: use best_fair, or fairlib.core.greedy.gonzalez."
            )
        lp.check_size(len(self.space), len(self.space))
        check_costs_fit(self.distances, self.p, stretch=1, room=1)
        return self.distances**self.p

    def group_costs(self, centers: ArrayLike) -> Vector:
        """Return what each group pays for these centers."""
        served = self.served(centers)
        return np.array([clustering_cost(served, row, self.p) for row in self.weights])


def as_means(amounts: ArrayLike) -> Matrix:
    """Scale each row of a groups × points table to sum to 1, so that a group pays its mean.

    A group without any weight keeps its row of zeros, and pays nothing.
    """
    table = np.atleast_2d(check_finite(amounts, "amounts"))
    totals = check_amounts(table, table.shape[-1], "amounts").sum(axis=-1, keepdims=True)
    return table / np.where(totals > 0, totals, 1)


def group_weights(
    labels: Any, weights: ArrayLike | None = None, n: int | None = None
) -> tuple[list[Any], Matrix]:
    """Return the groups' names, sorted, and the weights under which each group pays its mean.

    `labels` and the optional `weights` have one entry per point. Give `n`, the number of points,
    to have their length checked, or if `labels` is None: then all points form one group.
    """
    if n is None:
        if labels is None:
            raise ValueError("Without labels, the number of points is unknown. Give n.")
        n = len(labels)
    names, codes = encode_groups(labels, n)
    amounts = np.zeros((len(names), n))
    amounts[codes, np.arange(n)] = check_weights(weights, n)
    return names, as_means(amounts)


@lru_cache(maxsize=4)
def best_fair(instance: SocialInstance) -> exact.Optimum:
    """Return optimal centers and their fair cost z*, by an exact solver. p may be infinite."""
    n, k = len(instance.space), instance.k
    lp.check_size(n, n)
    problem = exact.Problem(instance.distances, k, instance.p, instance.weights)
    choices = math.comb(n, k)
    few = choices <= exact.MAX_SUBSETS and choices * n * (k + instance.n_groups) <= _ENUMERATION
    return exact.optimum(problem, "enumeration" if few and instance.n_groups > 1 else "auto")
