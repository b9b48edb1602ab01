"""The exact optimum under any combination of constraints, for small instances."""

from contextlib import suppress

import cvxpy as cp
import numpy as np

from fairlib.core import exact, lp
from fairlib.core.bisection import bisect
from fairlib.core.errors import InfeasibleError, SolverError
from fairlib.core.radii import unfairness
from fairlib.core.tolerance import within
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.core.validation import check_costs_fit
from fairlib.estimators.combining import site_starts
from fairlib.estimators.conflicts import at_odds, listed, rounded_up
from fairlib.estimators.task import Task
from fairlib.papers.essential.shares import make_up

_CONSTRAINTS = ["ranges", "already_open", "radii", "shares", "sizes"]


def best_combined(task: Task) -> tuple[Indices, Indices | None]:
    """Return optimal centers, and labels unless every row goes to its nearest.

    Shares and sizes are kept strictly, with whole rows. No cluster is empty, if that can be.
    """
    if task.reach is not None:  # the search explains most conflicts, and with a tighter limit
        with suppress(SolverError):
            site_starts(task.replace(shares=None, sizes=None))
    try:
        if not task.steered:
            return _nearest(task), None
        with suppress(InfeasibleError):
            return _assigned(task, filled=True)
        return _assigned(task, filled=False)
    except InfeasibleError:
        raise _conflict(task) from None


def _nearest(task: Task) -> Indices:
    weights = None if task.bottleneck else _demands(task)
    distances, limits = task.space.between(), _limits(task)
    problem = exact.Problem(distances, task.k, task.p, weights, reach=task.reach, limits=limits)
    return exact.optimum(problem).centers


def _demands(task: Task) -> Matrix:
    if task.by_group:
        return np.eye(len(task.names))[task.codes].T * task.weights_within_group
    return task.weights[None]


def _limits(task: Task) -> tuple[Matrix, Vector, Vector]:
    assert task.quota
    rows = np.vstack([np.eye(len(task.quota.lower))[task.kinds].T, np.ones(task.m)])
    return rows, np.append(task.quota.lower, task.k), np.append(task.quota.upper, task.k)


def _program(task: Task, allowed: Mask, filled: bool) -> tuple[cp.Variable, cp.Variable, list]:
    """Write the constraints, where x sends rows to sites and y opens sites."""
    x, y = cp.Variable(allowed.shape, boolean=True), cp.Variable(task.m, boolean=True)
    (kinds, lower, upper), unit = _limits(task), task.weights.mean()
    weights = task.weights / unit
    rules = [cp.sum(x, axis=1) == 1, x <= cp.multiply(allowed, y[None, :])]
    rules += [lower <= kinds @ y, kinds @ y <= upper]
    if task.reach is not None:
        rules.append(1.0 * within(task.space.between(), task.reach[:, None]) @ y >= 1)
    if task.sizes:
        least, most = np.divide(task.sizes, unit)
        rules += [least * y <= weights @ x, weights @ x <= most * y]
    for code, (low, high) in enumerate(np.transpose(task.shares) if task.shares else []):
        member = task.codes == code
        rules += [(weights * (member - low)) @ x >= 0, (weights * (member - high)) @ x <= 0]
    return x, y, [*rules, 1.0 * (weights > 0) @ x >= y] if filled else rules


def _assigned(task: Task, filled: bool, any_cost: bool = False) -> tuple[Indices, Indices]:
    distances = task.space.between()
    possible = ~task.unserved(distances)

    def read(x: cp.Variable, y: cp.Variable) -> tuple[Indices, Indices]:
        centers = np.flatnonzero(lp.solution(y) > 0.5)
        labels = lp.solution(x)[:, centers].argmax(axis=1)
        return centers, np.where(task.weights > 0, labels, distances[:, centers].argmin(axis=1))

    def attempt(radius: float) -> tuple[Indices, Indices] | None:
        x, y, rules = _program(task, possible & (distances <= radius), filled)
        return read(x, y) if lp.feasible(rules) else None

    if task.bottleneck or any_cost:
        radii = distances[possible & (distances >= distances.min(axis=1).max())]
        if (found := bisect([np.inf] if any_cost else radii, attempt)) is None:
            raise InfeasibleError("No radius is large enough.")
        return found[1]
    check_costs_fit(distances[possible].max(), task.p, stretch=1)
    (x, y, rules), costs = _program(task, possible, filled), np.where(possible, distances, 0)
    if task.by_group:
        lp.minimize_worst(_demands(task), costs**task.p, x, rules)
    else:
        lp.minimize([(task.weights[:, None] * costs**task.p, x)], rules)
    return read(x, y)


def _conflict(task: Task) -> InfeasibleError:
    """Name constraints that conflict, none of which can be left out; and loosen one enough."""

    def some(looser: Task) -> tuple[Indices, Indices] | None:
        with suppress(InfeasibleError):
            return _assigned(looser, filled=False, any_cost=True)
        return None

    names = at_odds(task, _CONSTRAINTS, lambda looser: some(looser) is None)[1]
    odds = [*names, *["the infinite costs"] * bool(task.longest), f"n_clusters={task.k}"]
    cure = "Loosen more than one of them, or add sites"
    for name in reversed(names):
        if found := some(task.without(name)):
            cure = f"{_limit_of(task, name, *found)} would work"
            break
    return InfeasibleError(f"No clustering of whole rows satisfies {listed(odds)} at once. {cure}.")


def _limit_of(task: Task, name: str, centers: Indices, labels: Indices) -> str:
    """Return the value of one argument that this solution satisfies."""
    masses = make_up(labels, task.codes, task.k, len(task.names), task.weights)
    sizes = masses.sum(axis=1)
    if name == "sizes":
        return f"sizes=({sizes.min():.12g}, {sizes.max():.12g})"
    if name == "shares":
        parts = (masses[sizes > 0] / sizes[sizes > 0, None]).T * 1000
        ends = np.transpose([np.floor(parts.min(axis=1)), np.ceil(parts.max(axis=1))]) / 1000
        return f"shares={dict(zip(task.names, map(tuple, ends.tolist()), strict=True))}"
    if name == "radii":
        assert task.radii is not None
        return f"alpha={rounded_up(unfairness(task.served(centers), task.radii).max()):g}"
    if name == "ranges":
        return f"ranges={ {group: (n, n) for group, n in task.counts(centers).items()} }"
    return f"already_open={np.intersect1d(centers, np.asarray(task.opened)).tolist() or None}"
