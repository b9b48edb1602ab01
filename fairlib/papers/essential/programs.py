"""The fair program (2)-(10): over all sites, or for fixed centers."""

from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import lp
from fairlib.core.bisection import T, bisect
from fairlib.core.errors import InfeasibleError, SolverError
from fairlib.core.program import Program
from fairlib.core.types import Indices, Matrix, Solver, Vector
from fairlib.core.validation import check_costs_fit
from fairlib.papers.essential.problem import EssentialInstance


@dataclass(frozen=True)
class Relaxation:
    """A fair fractional solution: x is clients × sites, and `cost` is the paper's c^LP."""

    x: Matrix
    y: Vector
    cost: float


def color_masses(instance: EssentialInstance, x: Any) -> Any:
    """Return how much of each color x sends to each site, as sites × colors."""
    # With the constant on the left, CVXPY would need memory in proportion to n².
    return x.T @ np.eye(len(instance.names))[instance.colors]


def fairness_rules(instance: EssentialInstance, masses: cp.Expression) -> lp.Constraints:
    """Return (10): at every site, each color's mass lies between its shares of the total."""
    (lower, upper), total = instance.bounds, cp.sum(masses, axis=1, keepdims=True)
    return [total @ lower[None, :] <= masses, masses <= total @ upper[None, :]]


def fair_program(
    instance: EssentialInstance, threshold: float = np.inf, centers: Indices | None = None
) -> Program:
    """Write the fair LP. For a longest trip it has no objective, and a `threshold` instead.

    With `centers`, those are the only sites, and all are open.
    """
    d = instance.distances if centers is None else instance.distances_to(centers)
    f = instance.prices if centers is None else instance.prices[centers]
    x, y = cp.Variable(d.shape, nonneg=True), cp.Variable(len(f), nonneg=True)
    cost = 0 if instance.bottleneck else cp.sum(cp.multiply(d**instance.p, x)) + f @ y
    return Program(
        cp.Minimize(cost),
        {
            "(2) assigned": [cp.sum(x, axis=1) == 1],
            "(3) open": [x <= y[None, :], y <= 1] if centers is None else [y == 1],
            "(5) budget": [cp.sum(y) <= instance.k],
            "(6) near": [x[d > threshold] == 0],
            "(10) fair": fairness_rules(instance, color_masses(instance, x)),
        },
        x=x,
        y=y,
    )


def fair_lp(
    instance: EssentialInstance, centers: ArrayLike | None = None, solver: Solver = "highs"
) -> Relaxation:
    """Find a fair fractional solution that costs no more than the fair optimum.

    For k-center and k-supplier the cost is the least threshold at which (2)-(6) and (10) can
    be met. With `centers` this is the fair assignment LP: just those are open, and x and y
    have one column for each.
    """
    fixed = None if centers is None else instance.check_centers(centers)
    return cheapest(instance, fixed, lambda program: program.solve(solver))


def thresholds(distances: Matrix) -> Vector:
    """Return the distances within which every client has a site."""
    return distances[distances >= distances.min(axis=1).max()]


def least_threshold(distances: Matrix, attempt: Callable[[float], T | None]) -> tuple[float, T]:
    """Bisect the `thresholds`, for one where `attempt` succeeds."""
    found = bisect(np.unique(thresholds(distances)), attempt)
    if found is None:
        raise SolverError("The solver rejects even one cluster of all points, which is fair.")
    return found


def cheapest(
    instance: EssentialInstance,
    centers: Indices | None,
    solve: Callable[[Program], SimpleNamespace],
) -> Relaxation:
    """Minimize the instance's objective: at once for a sum, by bisection for a longest trip."""
    lp.check_size(len(instance.clients), len(instance.sites if centers is None else centers))
    distances = instance.distances if centers is None else instance.distances_to(centers)

    def attempt(threshold: float) -> SimpleNamespace | None:
        try:
            return solve(fair_program(instance, threshold, centers))
        except InfeasibleError:
            return None

    if instance.bottleneck:
        threshold, found = least_threshold(distances, attempt)
        return Relaxation(found.x, found.y, threshold)
    check_costs_fit(distances.max(), instance.p, stretch=1)
    found = solve(fair_program(instance, centers=centers))
    return Relaxation(found.x, found.y, found.value)
