"""Socially fair k-means with free centers, after Ghadiri, Samadi and Vempala (2021)."""

import numpy as np

from fairlib.core.groups import group_sums
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.estimators.fast.lloyd import coreset, kmeans_starts, revive
from fairlib.estimators.kernels.euclidean import cluster_sums, nearest_center
from fairlib.estimators.task import Task

_STARTS = 24
_FINALISTS = 8
_STEPS = 100


def fair_lloyd(task: Task) -> Matrix:
    """Alternate between nearest-center labels and the centers best for the worst group."""
    small = coreset(task)
    task.say(f"searching {small.n:,} representative points")
    even = small.replace(weights=small.weights_within_group)
    ends = [_descend(small, start, 1e-4) for start in kmeans_starts(even, _STARTS)]
    ends.sort(key=lambda end: end[1])
    task.say(f"polishing on all {task.n:,} points")
    rough = [_descend(task, centers, 5e-4) for centers, _ in ends[:_FINALISTS]]
    return _descend(task, min(rough, key=lambda end: end[1])[0], 1e-6)[0]


def _descend(task: Task, centers: Matrix, gain: float) -> tuple[Matrix, float]:
    """Stop when a round saves less than the fraction `gain` of the worst group's cost."""
    weights, groups = task.weights_within_group, len(task.names)
    best, least, mix = centers, np.inf, np.full(groups, 1 / groups)
    for _ in task.rounds(_STEPS, "moving the centers"):
        labels, squares = nearest_center(task.columns, centers)
        costs = group_sums(task.codes, weights * squares, groups)
        enough = costs.max() >= least * (1 - gain)
        if costs.max() < least:
            best, least = centers, float(costs.max())
        if enough or least == 0:
            break
        moves, mix = balance(task, centers, labels, costs, mix, gain / 4)
        centers = revive(task, centers + moves, labels, squares)
    return best, least


def balance(
    task: Task, centers: Matrix, labels: Indices, costs: Vector, mix: Vector, gap: float
) -> tuple[Matrix, Vector]:
    """Return the moves of the centers that leave the worst group best off, labels fixed.

    For a `mix` of the groups, the best centers are weighted means. The mix is the dual
    variable: it shifts toward the groups that pay most, until the duality `gap` is closed.
    `costs` is what each group pays now.
    """
    weights, k, groups = task.weights_within_group, len(centers), len(costs)
    masses, totals = cluster_sums(task.points, task.codes * k + labels, weights, groups * k)
    masses = masses.reshape(groups, k)
    pulls = totals.reshape(groups, k, -1) - masses[:, :, None] * centers  # Σ w · (point − center)

    def respond(mix: Vector) -> tuple[Matrix, Vector]:
        moves = np.tensordot(mix, pulls, 1) / np.maximum(mix @ masses, 1e-300)[:, None]
        return moves, costs + masses @ (moves**2).sum(axis=1) - 2 * (pulls * moves).sum(axis=(1, 2))

    (moves, after), rate = respond(mix), 8.0
    for _ in range(_STEPS):
        if after.max() - mix @ after <= gap * costs.max():
            break
        trial = np.maximum(mix * np.exp(rate * (after - after.max()) / costs.max()), 1e-6)
        trial /= trial.sum()
        trial_moves, trial_after = respond(trial)
        if trial @ trial_after > mix @ after:
            mix, moves, after, rate = trial, trial_moves, trial_after, rate * 1.5
        else:
            rate /= 3
    return moves, mix
