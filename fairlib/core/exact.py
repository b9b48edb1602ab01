"""Exact optima, by enumeration and by integer program. No approximation algorithm uses them."""

import itertools
import math
from dataclasses import dataclass
from typing import Literal

import cvxpy as cp
import numpy as np

from fairlib.core import lp
from fairlib.core.bisection import bisect
from fairlib.core.errors import InfeasibleError, SolverError, TooLargeError
from fairlib.core.instance import clustering_cost
from fairlib.core.tolerance import CHECK, within
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.core.validation import check_costs_fit

MAX_SUBSETS = 5_000_000
_QUICK_ENUMERATION = 3_000_000
_INFEASIBLE = "No set of centers meets the constraints."
_UNCONFIRMED = "HiGHS's answer is not the optimum. Use a smaller p, or weights that differ less."


@dataclass(frozen=True)
class Problem:
    """Open at most k sites, so that serving each client from its nearest costs least.

    Attributes:
        distances: clients × sites; they need not be a metric.
        k: how many sites may open.
        p: the exponent; `math.inf` asks for the largest distance.
        weights: one per client, or one row per group to minimize the worst group.
        opening_costs: one per site, for finite p and a single group.
        reach: how far each client may be from its center.
        limits: (rows, lower, upper), demanding lower ≤ rows @ opened ≤ upper.
    """

    distances: Matrix
    k: int
    p: float = 1.0
    weights: Vector | None = None
    opening_costs: Vector | None = None
    reach: Vector | None = None
    limits: tuple[Matrix, Vector, Vector] | None = None

    def __post_init__(self) -> None:
        if self.prices.any() and (math.isinf(self.p) or len(self.demands) > 1):
            raise ValueError("Opening costs need a finite p and a single group. Leave them out.")

    @property
    def demands(self) -> Matrix:
        """The weights, as one row per group."""
        return np.atleast_2d(np.ones(len(self.distances)) if self.weights is None else self.weights)

    @property
    def prices(self) -> Vector:
        """The opening costs, zero if there are none."""
        n_sites = self.distances.shape[1]
        return np.zeros(n_sites) if self.opening_costs is None else self.opening_costs

    @property
    def allowed(self) -> Mask:
        """Which site is near enough to which client."""
        return within(self.distances, np.inf if self.reach is None else self.reach[:, None])

    def cost(self, centers: Indices) -> float:
        """Return what opening these sites costs."""
        served = self.distances[:, centers].min(axis=1)
        return clustering_cost(served, self.demands, self.p) + float(self.prices[centers].sum())


@dataclass(frozen=True)
class Optimum:
    """An optimal set of sites and its cost."""

    cost: float
    centers: Indices


def optimum(problem: Problem, by: Literal["auto", "enumeration", "program"] = "auto") -> Optimum:
    """Solve the problem exactly; by default with whichever method is quicker.

    Enumeration is exact up to rounding. A program's answer is confirmed to one part in a
    million: it meets the constraints and the solver's lower bound, and no exchange of one site
    improves it.

    Raises:
        InfeasibleError: if no set of sites meets the constraints.
        SolverError: if a program's answer cannot be confirmed.
    """
    if by not in ("auto", "enumeration", "program"):
        raise ValueError(f"by must be 'auto', 'enumeration' or 'program', not {by!r}.")
    check_costs_fit(problem.distances[np.isfinite(problem.distances)].max(initial=0), problem.p, 1)
    quick = _subsets(problem) * len(problem.distances) <= _QUICK_ENUMERATION
    if by == "enumeration" or (by == "auto" and quick):
        centers = _enumerate(problem)
    else:
        centers = _cover_program(problem) if math.isinf(problem.p) else _sum_program(problem)
        cost = _costs(problem, centers[None])[0]
        if (
            len(centers) > problem.k
            or not cost * (1 - CHECK) <= _descend(problem, centers) < np.inf
        ):
            raise SolverError(_UNCONFIRMED)
    served = problem.distances[problem.demands.any(axis=0)][:, centers].min(axis=1)
    check_costs_fit(served.max(initial=0), problem.p, 1)  # if that vanishes, all costs have tied
    return Optimum(problem.cost(centers), centers)


def _sizes(problem: Problem) -> range:
    """More centers never hurt, unless they have a price or count against a limit."""
    most = min(problem.k, problem.distances.shape[1])
    return range(1 if problem.limits or problem.prices.any() else most, most + 1)


def _subsets(problem: Problem) -> int:
    return sum(math.comb(problem.distances.shape[1], size) for size in _sizes(problem))


def _enumerate(problem: Problem) -> Indices:
    if _subsets(problem) > MAX_SUBSETS:
        raise TooLargeError(f"There are over {MAX_SUBSETS:,} sets of centers. Use by='program'.")
    n_clients, n_sites = problem.distances.shape
    best_cost, best = np.inf, None
    for size in reversed(_sizes(problem)):
        subsets = itertools.combinations(range(n_sites), size)
        while batch := list(itertools.islice(subsets, 1 + 1_000_000 // (n_clients * size))):
            costs = _costs(problem, np.array(batch))
            if costs.min() < best_cost:
                best_cost, best = costs.min(), batch[costs.argmin()]
    if best is None:
        raise InfeasibleError(_INFEASIBLE)
    return np.array(best, dtype=np.intp)


def _costs(problem: Problem, subsets: Indices, served: Matrix | None = None) -> Vector:
    """Return the cost of each row of sites, infinite where it breaks a constraint."""
    if served is None:
        served = problem.distances[:, subsets].min(axis=2)
    if math.isinf(problem.p):
        costs = served[problem.demands.any(axis=0)].max(axis=0, initial=0)
    else:
        costs = (problem.demands @ served**problem.p).max(axis=0)
        costs[np.isnan(costs)] = np.inf  # a client out of all reach, with weight 0 in some group
    costs = costs + problem.prices[subsets].sum(axis=1)
    if problem.reach is not None:
        costs[~within(served, problem.reach[:, None]).all(axis=0)] = np.inf
    if problem.limits:
        rows, lower, upper = problem.limits
        counts = rows[:, subsets].sum(axis=2).T
        costs[((counts < lower) | (counts > upper)).any(axis=1)] = np.inf
    return costs


def _descend(problem: Problem, centers: Indices) -> float:
    """Add or exchange one site at a time while that helps. Returns the cost reached, or ∞."""
    sites = np.arange(problem.distances.shape[1])
    best = _costs(problem, centers[None])[0] if len(centers) else np.inf
    while True:
        before, start = best, centers
        others = np.setdiff1d(sites, start)
        for leaving in reversed(range(min(len(start) + 1, problem.k) if len(others) else 0)):
            kept = start[np.arange(len(start)) != leaving]
            subsets = np.column_stack([np.tile(kept, (len(others), 1)), others])
            nearest = problem.distances[:, kept].min(axis=1, initial=np.inf, keepdims=True)
            costs = _costs(problem, subsets, np.minimum(nearest, problem.distances[:, others]))
            if costs.min() < best:
                best, centers = costs.min(), subsets[costs.argmin()]
            if len(centers) > len(start):
                break
        if best == before:
            return float(best)


def _opening_rules(problem: Problem, y: cp.Variable) -> lp.Constraints:
    rules = [cp.sum(y) <= problem.k, cp.sum(y) >= 1]
    if problem.limits and len(problem.limits[0]):
        rows, lower, upper = problem.limits
        counts = rows.astype(float) @ y
        rules += [counts >= lower, counts <= upper]
    return rules


def _sum_program(problem: Problem) -> Indices:
    """No optimum has a pair that alone costs more than a known solution, so those are closed."""
    lp.check_size(*problem.distances.shape)
    costs = problem.distances**problem.p
    known = _descend(problem, np.arange(0))
    allowed = problem.allowed & within(problem.demands.max(axis=0)[:, None] * costs, known)
    x, y, rules = lp.location_variables(len(costs), len(costs.T), allowed, integral=True)
    rules += _opening_rules(problem, y)
    costs = np.where(allowed, costs, 0)
    try:
        if len(problem.demands) > 1:
            lp.minimize_worst(problem.demands, costs, x, rules)
        else:
            lp.minimize([(problem.demands.T * costs, x), (problem.prices, y)], rules)
    except InfeasibleError:
        if known < np.inf:
            raise SolverError(_UNCONFIRMED) from None
        raise InfeasibleError(_INFEASIBLE) from None
    centers = np.flatnonzero(lp.solution(y) > 0.5)
    if problem.cost(centers) * (1 - CHECK) > known:
        raise SolverError(_UNCONFIRMED)
    return centers


def _cover_program(problem: Problem) -> Indices:
    lp.check_size(*problem.distances.shape)
    weightless = problem.demands.sum(axis=0)[:, None] == 0
    allowed = problem.allowed

    def cover(radius: float) -> Indices | None:
        y = cp.Variable(problem.distances.shape[1], boolean=True)
        near = allowed & (weightless | (problem.distances <= radius))
        rules = [near.astype(float) @ y >= 1, *_opening_rules(problem, y)]
        return np.flatnonzero(lp.solution(y) > 0.5) if lp.feasible(rules) else None

    found = bisect(problem.distances, cover)
    if found is None:
        raise InfeasibleError(_INFEASIBLE)
    return found[1]
