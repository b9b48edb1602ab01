"""The fair optimum, by integer program. It is a yardstick, and no step of the paper."""

from dataclasses import dataclass
from functools import lru_cache
from types import SimpleNamespace

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import exact
from fairlib.core.errors import SolverError
from fairlib.core.program import Program
from fairlib.core.tolerance import CHECK
from fairlib.core.types import Indices
from fairlib.core.validation import check_costs_fit
from fairlib.papers.essential.problem import EssentialInstance
from fairlib.papers.essential.programs import cheapest, color_masses, fairness_rules


@dataclass(frozen=True)
class FairOptimum(exact.Optimum):
    """A cheapest clustering within the shares; `labels` are positions in `centers`."""

    labels: Indices


def best_fair(instance: EssentialInstance, centers: ArrayLike | None = None) -> FairOptimum:
    """Return a cheapest clustering that keeps the shares exactly, by integer program.

    With `centers` it is the cheapest fair assignment to those. Both problems are NP-hard.
    """
    return _best_fair(instance, None if centers is None else tuple(instance.check_centers(centers)))


@lru_cache(maxsize=4)
def _best_fair(instance: EssentialInstance, centers: tuple[int, ...] | None) -> FairOptimum:
    """Only the clusters' make-up is integral at first; then the points follow it."""

    def whole(program: Program) -> SimpleNamespace:
        masses, m = color_masses(instance, program.x), program.y.size
        if instance.exact_ratios:
            rules = [masses == cp.Variable((m, 1), integer=True) @ instance.fairlet[None, :]]
        else:
            counts = cp.Variable(masses.shape, integer=True)
            rules = [masses == counts, *fairness_rules(instance, counts)]
        opened = program.y == cp.Variable(m, boolean=True)
        return program.having("(4) whole", opened).having("(10) fair", *rules).solve()

    def follow(program: Program) -> SimpleNamespace:
        return program.having("(10) fair", color_masses(instance, program.x) == counts).solve()

    fixed = None if centers is None else np.array(centers)
    found = cheapest(instance, fixed, whole)
    used = found.x.sum(axis=0) > 0.5
    opened, x = (np.flatnonzero(used), found.x[:, used]) if fixed is None else (fixed, found.x)
    counts = np.round(color_masses(instance, x))
    if (x % 1).any():  # a transportation problem, so the simplex method ends in whole numbers
        x = cheapest(instance, opened, follow).x
    labels = x.argmax(axis=1)
    check_costs_fit(instance.distances_to(opened)[np.arange(len(x)), labels].max(), instance.p, 1)
    cost = instance.cost(opened, labels)
    followed = color_masses(instance, np.eye(len(opened))[labels]) == counts
    if cost * (1 - CHECK) > found.cost or not np.all(followed):
        raise SolverError("HiGHS's optimum is not confirmed in whole points. Use a smaller p.")
    return FairOptimum(cost, opened, labels)
