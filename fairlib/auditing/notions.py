"""The four notions, and a planner's limits. Arrays over groups follow the audit's `groups`."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from scipy import sparse

from fairlib.auditing.clustering import Clustering
from fairlib.core import lp, tolerance
from fairlib.core.errors import InfeasibleError
from fairlib.core.radii import unfairness
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import check_indices
from fairlib.estimators.posing import check_sizes
from fairlib.estimators.task import Task
from fairlib.papers.essential import shares
from fairlib.papers.ranges.problem import quotas

Groups: TypeAlias = tuple[list[Any], Indices]


@dataclass(frozen=True, eq=False)
class Individual:
    """Is everyone's center within α fair radii?

    Attributes:
        radii: each point's fair radius.
        sampled: whether the radii were measured on a sample.
        ratios: each point's distance / fair radius; 0 / 0 counts as 0.
        weights: each point's share of all weight.
        worst: the largest ratio.
        worst_point: the row that has it.
        worst_to_nearest: the largest ratio if everyone went to the nearest center.
        share_beyond: the share of people whose ratio exceeds α.
    """

    alpha: float
    radii: Vector
    sampled: bool
    ratios: Vector
    weights: Vector
    worst: float
    worst_point: int
    worst_to_nearest: float
    share_beyond: float
    met: bool


@dataclass(frozen=True, eq=False)
class Ranges:
    """Does each group have its number of centers? A center counts as its nearest row's.

    Attributes:
        counts: each group's centers.
        proportional: whether the bounds are each group's share of k, rounded down and up.
        violation: the most centers by which a group misses its range.
        site_groups: the sites' own groups, if they have any. The arrays then follow these.
    """

    counts: Indices
    lower: Indices
    upper: Indices
    proportional: bool
    violation: int
    met: bool
    site_groups: list[Any] | None = None


@dataclass(frozen=True, eq=False)
class Social:
    """What does each group pay?

    Attributes:
        costs: each group's mean of d^p (NaN if it has no weight), or its largest d for p = ∞.
        worst: the largest of them.
        ratio: the largest over the smallest.
    """

    costs: Vector
    worst: float
    worst_group: Any
    ratio: float


@dataclass(frozen=True, eq=False)
class Essential:
    """Does each cluster mirror the population?

    Attributes:
        counts: the points, or their weight, as clusters × groups.
        lower: each group's least share of a cluster.
        upper: its greatest.
        violation: the most points, or weight, by which a group misses its shares in a cluster.
        heaviest: the largest weight of a row.
        met: whether the clustering is essentially fair: some fractional assignment keeps the
            shares, and differs from it by less than one point in every count and every cluster's
            size. With unequal weights, sizes are free, and a count may be too high by less than
            the group's heaviest row in that cluster, or too low by less than its heaviest row
            elsewhere; but no cluster may lack a group of which an average row is due to it.
    """

    counts: Matrix
    lower: Vector
    upper: Vector
    violation: float
    heaviest: float
    met: bool

    @property
    def overall(self) -> Vector:
        """Each group's share of everyone."""
        return self.counts.sum(axis=0) / self.counts.sum()

    @property
    def shares(self) -> Matrix:
        """Each group's share of each cluster; NaN for an empty cluster."""
        with np.errstate(invalid="ignore"):
            return self.counts / self.counts.sum(axis=1, keepdims=True)

    @property
    def misses(self) -> Matrix:
        """The points by which each count is outside its shares; negative if it is inside."""
        return shares.share_misses(self.counts, self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Sizes:
    """Is each cluster's weight, in `weights`, between `lower` and `upper`?"""

    weights: Vector
    lower: float
    upper: float
    violation: float
    met: bool


@dataclass(frozen=True, eq=False)
class Opened:
    """Are all the `sites` that were open before still centers? Those that are not are `closed`."""

    sites: Indices
    closed: Indices
    met: bool


def sizes(weights: Vector, asked: Any) -> Sizes:
    """Compare each cluster's weight with (least, most), of which None leaves one end open."""
    lower, upper = check_sizes(asked)
    met = bool((tolerance.within(lower, weights) & tolerance.within(weights, upper)).all())
    miss = 0.0 if met else max(lower - weights.min(), weights.max() - upper)
    return Sizes(weights, lower, upper, float(miss), met)


def opened(task: Task, found: Clustering, asked: Any) -> Opened:
    """Look for each site that was open among the centers."""
    if found.positions is None:
        raise ValueError("already_open needs centers among the rows or sites. Give center_indices.")
    sites = check_indices(asked, task.m, "already_open")
    closed = np.setdiff1d(sites, found.positions)
    return Opened(sites, closed, not len(closed))


def individual(
    found: Clustering, radii: Vector, sampled: bool, weights: Vector, alpha: float
) -> Individual:
    """Compare each distance with its fair radius."""
    ratios, people = unfairness(found.distances, radii), weights / weights.sum()
    beyond = ~tolerance.within(ratios, alpha)
    return Individual(
        alpha,
        radii,
        sampled,
        ratios,
        people,
        worst=float(ratios.max()),
        worst_point=int(ratios.argmax()),
        worst_to_nearest=float(unfairness(found.to_nearest, radii).max()),
        share_beyond=min(1.0, float(people[beyond].sum())),
        met=not beyond.any(),
    )


def proportional_ranges(
    names: list[Any], codes: Indices, weights: Vector, k: int, sites: Groups | None = None
) -> dict[Any, tuple[int, int]]:
    """Give each group its share of k centers, rounded down and up, as far as it has sites.

    Groups of sites that are not groups of people have no share, and then none gets a range.
    """
    kinds, of_site = sites or (names, codes)
    if not set(kinds) <= set(names):
        return {}
    seats = tolerance.snap(k * np.bincount(codes, weights) / weights.sum())
    due = dict(zip(names, seats, strict=True))
    return {
        name: (min(math.floor(due[name]), int(count)), math.ceil(due[name]))
        for name, count in zip(kinds, np.bincount(of_site), strict=True)
    }


def ranges(task: Task, found: Clustering, asked: Any) -> Ranges:
    """Count each group's centers, by the groups of the sites if they have their own."""
    people, k, sites = (task.names, task.codes), task.k, task.site_groups
    wanted = proportional_ranges(*people, task.weights, k, sites) if asked is None else asked
    kinds, of_site = sites or people
    bounds = quotas(kinds, np.bincount(of_site), wanted, k)
    centers = found.positions if sites else found.nearest_rows
    counts = np.bincount(of_site[centers], minlength=len(kinds))
    miss = int(np.maximum(bounds.lower - counts, counts - bounds.upper).max(initial=0))
    shared = asked is None and bool(wanted)
    return Ranges(
        counts, bounds.lower, bounds.upper, shared, miss, not miss, kinds if sites else None
    )


def social(task: Task, distances: Vector) -> Social:
    """Average the cost within each group."""
    costs = np.where(
        (task.group_weights > 0) | task.bottleneck, task.group_costs(distances), np.nan
    )
    worst, best = float(np.nanmax(costs)), float(np.nanmin(costs))
    ratio = 1.0 if worst == best else worst / best if best else math.inf
    return Social(costs, worst, task.names[np.nanargmax(costs)], ratio)


def essential(task: Task, found: Clustering, lower: Vector, upper: Vector) -> Essential:
    """Count each cluster's make-up, and decide whether rounding alone explains its misses."""
    codes, weights = task.codes, task.weights
    counts = shares.make_up(found.labels, codes, len(found.names), len(lower), weights)
    unit, heaviest = float(weights.max()), np.zeros(counts.shape)
    if not shares.outside_shares(counts, lower, upper).any():
        return Essential(counts, lower, upper, 0.0, unit, True)
    if weights[weights > 0].min() == unit:
        miss = shares.share_violation(counts / unit, lower, upper) * unit
        return Essential(
            counts, lower, upper, miss, unit, essentially_fair(counts / unit, lower, upper)
        )
    np.maximum.at(heaviest, (found.labels, codes), weights)
    second, first = np.sort(heaviest, axis=0)[-2:]  # a single cluster would keep the shares
    elsewhere = np.where(heaviest == first, second, first)
    met = not shares.shut_out(counts, codes, weights, lower).any()
    met = met and _is_rounding(counts, lower, upper, heaviest, elsewhere, sizes_too=False)
    return Essential(
        counts, lower, upper, float(shares.share_misses(counts, lower, upper).max()), unit, met
    )


def essentially_fair(counts: Matrix, lower: Vector, upper: Vector) -> bool:
    """Decide Definition 1 of Bercea et al. for clusters × groups counts of whole points."""
    miss = shares.share_violation(counts, lower, upper)
    if not 0 < miss <= len(lower) + 1:  # moving every count by one point mends no more than that
        return miss <= 0
    present = np.minimum(counts, 1)
    return _is_rounding(counts, lower, upper, present, np.ones(counts.shape), sizes_too=True)


def _is_rounding(
    counts: Matrix, lower: Vector, upper: Vector, loss: Matrix, gain: Matrix, sizes_too: bool
) -> bool:
    """Tell whether the shares can be kept, each count moving by less than its loss or gain.

    The variables are the parts used of each loss and gain, and t, the largest of them.
    With `sizes_too`, no cluster's size may move by more than t either.
    """
    k, groups = counts.shape
    changes = sparse.hstack([sparse.diags(-loss.ravel()), sparse.diags(gain.ravel())])
    one_cluster = np.vstack([lower[:, None] - np.eye(groups), np.eye(groups) - upper[:, None]])
    misses = sparse.kron(sparse.eye(k), one_cluster)
    totals = sparse.kron(np.ones((1, k)), sparse.eye(groups))
    rules = sparse.csr_array(sparse.vstack([misses, totals, -totals]) @ changes)
    room = np.append(-misses @ counts.ravel(), np.zeros(2 * groups))
    # Each rule gets its own unit, because the groups' weights may be orders of magnitude apart.
    units = np.maximum(abs(rules).sum(axis=1), np.abs(room))
    units[units == 0] = 1
    used, t = cp.Variable(2 * counts.size, bounds=[0, 1]), cp.Variable(1, bounds=[0, 1])
    limits = [sparse.diags(1 / units) @ rules @ used <= room / units, used <= t]
    if sizes_too:
        moved = sparse.kron(sparse.eye(k), np.ones((1, groups))) @ changes @ used
        limits += [-t <= moved, moved <= t]
    try:
        return bool(tolerance.snap(lp.minimize([(np.ones(1), t)], limits)) < 1)
    except InfeasibleError:
        return False
