"""A lower bound for k-means with centers anywhere: the best of three.

Along the data's principal axes, the cost is a sum over blocks of coordinates, and each block may
choose its own k centers. `offers` bounds a block of a few axes. The *spectral* bound serves for the
rest: k centers span k − 1 axes, and so leave at least the variance of all but the widest k − 1.
The third is half of the bound for centers at points, since moving a center from its cluster's
mean to a random member doubles the cost.
"""

import time

import joblib
import numpy as np

from fairlib.core.groups import group_sums
from fairlib.core.space import Space
from fairlib.core.types import Matrix, Vector
from fairlib.estimators.bounds.lagrangian import lagrangian_bound
from fairlib.estimators.bounds.offers import offer_bound
from fairlib.estimators.fast.fair_lloyd import balance
from fairlib.estimators.fast.lloyd import lloyd
from fairlib.estimators.task import Task


def anywhere_bound(task: Task, centers: Matrix, cost: float, seconds: float) -> float:
    """Bound the task's optimum in about `seconds`. `centers` and their `cost` guide the search."""
    deadline, d = time.monotonic() + seconds, centers.shape[1]
    plain = task.replace(weights=_mixed(task, centers), objective="total")
    rows = task.space.to_centers(centers).argmin(axis=0)
    guess = max(cost, task.cost(task.served(rows)))
    # Boxes take about this many core seconds for a point in five dimensions, and twice for six.
    affordable = seconds * joblib.cpu_count() / (4e-4 * task.n)
    width = max(1, min(d, 10, int(5 + np.log2(affordable))))
    boxes_first = width == d and lloyd(plain, centers)[1] > 0.6 * guess
    bound = _by_blocks(plain, centers, cost, width, deadline if boxes_first else 0)
    if bound < guess / 2:
        left = max(deadline - time.monotonic(), seconds / 2)
        bound = max(bound, lagrangian_bound(task, rows, guess, left) / 2)
    return bound if boxes_first else max(bound, _by_blocks(plain, centers, cost, width, deadline))


def _mixed(task: Task, centers: Matrix) -> Vector:
    """Return weights under which no solution costs more than it does in the task.

    The worst group pays at least any mix of the groups. The best mix has these centers as means.
    """
    if not task.by_group:
        return task.weights
    weights, groups = task.weights_within_group, len(task.names)
    labels, distances = task.quick.nearest(centers)
    costs = group_sums(task.codes, weights * distances**2, groups)
    mix = balance(task, centers, labels, costs, np.full(groups, 1 / groups), 1e-5)[1]
    return weights * mix[task.codes]


def _by_blocks(task: Task, centers: Matrix, cost: float, width: int, deadline: float) -> float:
    """Bound the widest axes by offers, `width` at a time, while that gains and time remains."""
    task = task.take(np.flatnonzero(task.weights), task.weights[task.weights > 0])
    points, total = task.points, task.weights.sum()
    for _ in range(2):  # the second round removes the first one's rounding
        mean = task.weights @ points / total
        points, centers = points - mean, centers - mean
    _, spread, axes = np.linalg.svd(np.sqrt(task.weights)[:, None] * points, full_matrices=False)
    spectral = (spread[task.k - 1 :] ** 2).tolist()
    bound = sum(spectral)
    for start in range(0, len(axes), width):
        if time.monotonic() > deadline:
            break
        turn, lost = axes[start : start + width].T, sum(spectral[start : start + width])
        block = task.replace(space=Space.from_points(points @ turn, "euclidean"))
        means, unit = lloyd(block, centers @ turn)
        if unit <= lost:
            break
        length, others, gained = np.sqrt(unit / total), bound - lost, False
        scaled = block.points / length, task.weights / total, means / length
        for part in offer_bound(*scaled, deadline):
            if part * unit > lost:
                bound, gained = max(bound, others + part * unit), True
                task.say(f"lower bound: {bound / cost:.2%} of the cost")
        if not gained:
            break
    # Rounding has moved the points a little, and the cost's root by no more than those moves' own.
    return max(np.sqrt(bound) - 1e-13 * points.shape[1] * np.linalg.norm(spread), 0.0) ** 2
