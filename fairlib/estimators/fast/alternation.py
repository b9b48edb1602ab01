"""Centers under shares or sizes: alternate between a fair assignment and better centers."""

from typing import Any

import numpy as np

from fairlib.core.groups import group_sums
from fairlib.core.local_search import plus_plus
from fairlib.core.space import BLOCK_ENTRIES, Space
from fairlib.core.tolerance import SOLVER, within
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.estimators.fast.assignment import (
    climb,
    dual_value,
    fair_fractions,
    first_multipliers,
    mean_cost,
)
from fairlib.estimators.fast.goal import Goal, typical_distance
from fairlib.estimators.fast.lloyd import centroids, coreset, kmeans_starts
from fairlib.estimators.fast.swaps import best_centers, improve, summary
from fairlib.estimators.fast.threshold import fill_up
from fairlib.estimators.prices import prices
from fairlib.estimators.task import Centers, Task

_STARTS = 5
_KICKS = {False: 4, True: 24}  # for sites, and for free centers
_FINALISTS = {False: 2, True: 4}
_MOST_CELLS = 100  # of a cluster and a group
_FEW_GROUPS = 10
_ROUNDS = 30
_CLIMBS = 4
_BOTTLENECK_ROUNDS = 4
_TEMPERATURE = 0.02
_CANDIDATES = 96


def fair_centers(task: Task, starts: list[Centers] | None = None) -> Centers:
    """Return cheap centers under any constraints. The first start keeps the quota and the reach.

    The starts are plain clusterings by default. Sizes can call for quite another layout, so the
    best centers are also kicked. Every move keeps the quota, and brings no row out of reach.
    """
    starts = starts or _plain_starts(task)
    if task.bottleneck:
        return min((_shrink_radius(task, start) for start in starts[:2]), key=lambda end: end[1])[0]
    fine = task.free and task.several
    finalists: list[Any] = [(start, None) for start in starts[:3]]
    if task.k * len(task.names) <= _MOST_CELLS:  # else a summary has too few rows for each
        finalists = _search_in_brief(task, starts)[: _FINALISTS[fine]]
    task.say(f"polishing on all {task.n:,} points")
    ends = [_alternate(task, start, charged, 2e-3) for start, charged in finalists]
    centers, multipliers, _ = best = min(ends, key=lambda end: _standing(task, end))
    if _standing(task, best)[0]:
        return _alternate(task, starts[0], None, 1e-3)[0]
    return _alternate(task, centers, multipliers, 2e-5)[0] if fine else centers


def _plain_starts(task: Task) -> list[Centers]:
    if task.free:
        return list(kmeans_starts(coreset(task), _STARTS))
    if task.bottleneck:
        return [best_centers(task)]
    starts = improve(task, fill_up(task, np.empty(0, dtype=np.intp)))
    for _ in range(_STARTS if task.n <= 1_000 else 0):
        starts.append(fill_up(task, plus_plus(task.space, task.weights, task.k, task.p, task.rng)))
    return starts


def _search_in_brief(task: Task, starts: list[Centers]) -> list[tuple[Centers, Matrix]]:
    """Search on rows that stand for those near them in their group. Returns the best end first."""
    start = task.space.to_centers(starts[0]).argmin(axis=0) if task.free else starts[0]
    goal = Goal(task.replace(objective="worst_group"), typical_distance(task, start))
    (rows, weights), among_rows = summary(goal, start), not (task.free or task.apart)
    stood_for = group_sums(rows, weights, task.n)
    rows = np.union1d(rows, starts) if among_rows else np.sort(rows)
    small = task.sample(rows, stood_for[rows])
    if task.free and not task.shares and not task.by_group:  # means stand for them better still
        places = centroids(task, task.quick.nearest(rows)[0], task.weights, small.points)
        small = small.replace(space=Space.from_points(places))
    firsts = [np.searchsorted(rows, start) if among_rows else start for start in starts]
    ends = [_alternate(small, start, None, 2e-3) for start in firsts]
    for kick in task.rounds(_KICKS[task.free] if task.several else 0, "kicks"):
        best = min(ends, key=lambda end: _standing(small, end))[0]
        ends.append(_alternate(small, _kicked(small, best, [task.k, 2][kick % 2]), None, 2e-3))
    ends.sort(key=lambda end: _standing(small, end))
    return [(rows[centers] if among_rows else centers, found) for centers, found, _ in ends]


def _standing(task: Task, end: tuple[Centers, Matrix, float]) -> tuple[bool, float]:
    return task.reach is not None and not within(task.served(end[0]), task.reach).all(), end[2]


def _kicked(task: Task, centers: Centers, count: int) -> Centers:
    """Move some centers to rows drawn by weight, or to the nearest site that the quota allows."""
    centers, chances = centers.copy(), task.weights / task.weights.sum()
    kept = len(task.opened) if task.free and task.opened is not None else 0
    for j in task.rng.permutation(np.arange(kept, task.k))[:count]:
        row = task.rng.choice(task.n, p=chances)
        if task.free:
            centers[j] = task.points[row]
        elif len(sites := np.flatnonzero(task.may_replace(centers, [j]))):
            centers[j] = sites[task.space.between([row], sites).argmin()]
    return centers


def _alternate(
    task: Task, centers: Centers, multipliers: Matrix | None, gain: float
) -> tuple[Centers, Matrix, float]:
    """Stop when a round saves less than the fraction `gain`. The dual's value is the cost."""
    ends: list[tuple[Centers, Matrix, float]] = []
    temperature, stress = 0.0, np.ones(len(task.names))
    jumpy = task.several or len(task.names) > _FEW_GROUPS
    for _ in task.rounds(_ROUNDS, "moving the centers"):
        costs = task.space.to_centers(centers) ** task.p
        if task.by_group:
            costs *= stress[task.codes, None]
        if multipliers is None:
            multipliers = first_multipliers(task, costs)
        temperature = temperature or _TEMPERATURE * mean_cost(task, costs, multipliers)
        for _ in range(_CLIMBS):  # prices can jump, so warm up again until both sides agree
            multipliers = climb(task, costs, multipliers, temperature, 25)
            value = dual_value(task, costs, multipliers)
            masses = _soft_masses(task, costs, multipliers, temperature)
            if not jumpy or abs((paid := np.vdot(masses, costs)) - value) <= 0.01 * paid:
                break
            multipliers = climb(task, costs, multipliers, 10 * temperature, 20)
        value = max(value, 0.99 * np.vdot(masses, costs)) if jumpy else value
        ends.append((centers, multipliers, value))
        idle = np.flatnonzero(masses.sum(axis=0) < 1e-3 * task.weights[task.weights > 0].min())
        idle = idle[:0] if task.several else idle  # there the least size fills every cluster
        if task.by_group:
            worst, stress = _stress_the_worst(task, (masses * costs).sum(axis=1), stress)
            ends[-1] = centers, multipliers, worst
            masses *= stress[task.codes, None]
        if len(ends) > 1 and ends[-1][2] >= ends[-2][2] * (1 - gain) and not len(idle):
            break
        centers = _move(task, centers, masses)
        if len(idle):
            centers, multipliers = _share_the_load(task, centers, idle[0], masses * costs), None
        del costs, masses  # else the next round holds two of each
    # A dual that is not yet climbed underrates the cost, so the early rounds do not compete.
    return min(ends[-2:], key=lambda end: end[2])


def _stress_the_worst(task: Task, paid: Vector, stress: Vector) -> tuple[float, Vector]:
    """Return the worst group's mean cost, and new factors on the costs that favor that group."""
    totals = task.group_weights
    means = np.bincount(task.codes, paid, len(totals)) / stress / np.where(totals > 0, totals, 1)
    stress = stress * np.exp(2 * np.maximum(means / (means.max() or 1) - 1, -0.3))
    return float(means.max()), np.maximum(stress / np.average(stress, weights=totals), 1e-3)


def _soft_masses(task: Task, costs: Matrix, multipliers: Matrix, temperature: float) -> Matrix:
    """Spread each point's weight by a soft minimum of its priced costs, in a single table."""
    table = prices(multipliers, task)[task.codes]
    table += costs
    table -= table.min(axis=1, keepdims=True)
    table /= -temperature
    np.exp(np.maximum(table, -200, out=table), out=table)  # underflows are slow
    table *= (task.weights / table.sum(axis=1))[:, None]
    return table


def _move(task: Task, centers: Centers, masses: Matrix) -> Centers:
    """Move each center to its cluster's mean, or to the best of some rows near it."""
    centers, totals = centers.copy(), masses.sum(axis=0)
    reach = np.full(task.n, np.inf) if task.reach is None else task.reach
    covers = within(task.space.to_centers(centers).T, reach)
    count, means = covers.sum(axis=0), masses.T @ task.points if task.free else centers
    kept = len(task.opened) if task.free and task.opened is not None else 0
    for j in (kept + np.flatnonzero(totals[kept:] > 1e-60 * totals.sum())).tolist():
        count -= covers[j]  # the other centers within each row's reach
        alone = np.flatnonzero((count == 0) & np.isfinite(reach))
        if task.free:
            centers[j] = _toward(centers[j], means[j] / totals[j], task.points[alone], reach[alone])
        else:
            centers[j] = _best_site(task, centers, j, masses[:, j].copy(), alone)
        count += covers[j] if task.reach is None else within(task.served(centers[[j]]), reach)
    return centers


def _best_site(task: Task, centers: Indices, j: int, masses: Vector, alone: Indices) -> int:
    """Return the cheapest site for cluster j, of those that best reach the rows it has `alone`."""
    members = np.flatnonzero(masses > 1e-4 * masses.max())
    rows = np.append(centers[j], np.setdiff1d(_near(task, centers, j, members), centers))
    if task.reach is not None and len(alone):
        beyond = task.from_sites(rows, alone) - task.reach[alone] * (1 + SOLVER / 2)
        beyond = np.maximum(beyond, 0).sum(axis=1)
        rows = rows[beyond == beyond.min()]
    parts = np.array_split(rows, -(-len(rows) * len(members) // BLOCK_ENTRIES))
    costs = [
        block.max(axis=1) if task.bottleneck else block**task.p @ masses[members]
        for block in (task.from_sites(part, members) for part in parts)
    ]
    return rows[np.concatenate(costs).argmin()]


def _near(task: Task, centers: Indices, j: int, members: Indices) -> Indices:
    """Return sites that may replace center j: the nearest, and some in its cluster; if few, all."""
    sites = np.flatnonzero(task.may_replace(centers, [j]))
    if len(sites) <= 2 * _CANDIDATES:
        return sites
    closest = sites[
        np.argpartition(next(task.around(centers[[j]]))[sites], _CANDIDATES)[:_CANDIDATES]
    ]
    drawn = task.rng.choice(members, _CANDIDATES // 2)
    drawn = sites[task.space.nearest(sites, drawn)[0]] if task.apart else drawn
    return np.append(closest, drawn[np.isin(drawn, sites)])


def _toward(center: Vector, goal: Vector, points: Matrix, reach: Vector) -> Vector:
    """Move a free center near the goal, while the points that rely on it stay within reach."""
    for _ in range(_ROUNDS if len(points) else 0):  # into the ball that is missed by most
        lengths = np.linalg.norm(goal - points, axis=1)
        if lengths[i := (lengths - reach).argmax()] <= reach[i]:
            break
        goal = points[i] + (goal - points[i]) * reach[i] / lengths[i] * (1 - 1e-4)
    tried = (center + (goal - center) / 2**halvings for halvings in range(8))
    reach = np.maximum(reach, np.linalg.norm(center - points, axis=1))
    return next((c for c in tried if (np.linalg.norm(c - points, axis=1) <= reach).all()), center)


def _share_the_load(task: Task, centers: Centers, idle: int, paid: Matrix) -> Centers:
    """Move a center that serves nobody next to that of the dearest cluster."""
    dearest = paid.sum(axis=0).argmax()
    if not paid.any() or dearest == idle:
        return centers
    if task.free:
        toward = task.rng.choice(task.n, p=paid[:, dearest] / paid[:, dearest].sum())
        centers[idle] = 0.9 * centers[dearest] + 0.1 * task.points[toward]
    elif task.n > task.k:
        distances = task.space.row(centers[dearest])
        distances[centers] = np.inf
        centers[idle] = distances.argmin()
    return centers


def _shrink_radius(task: Task, centers: Indices) -> tuple[Indices, float]:
    """From plain k-center, move each center to the middle of its fair cluster while that helps."""
    best, least = centers, np.inf
    for _ in range(_BOTTLENECK_ROUNDS):
        distances = task.space.to_centers(centers)
        x, radius = fair_fractions(task, distances)
        task.say(f"a fair assignment has radius {radius:.6g}")
        if radius >= least:
            break
        best, least = centers, radius
        if radius <= distances.min(axis=1).max():
            break
        centers = _move(task, centers, (x > 0).astype(float))
    return best, least
