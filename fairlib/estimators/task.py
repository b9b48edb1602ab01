"""The one problem that all estimators pose, and what a search makes of it."""

import dataclasses
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from fairlib.core import progress
from fairlib.core.groups import EVERYONE, group_sums
from fairlib.core.space import Space
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.core.validation import check_costs_fit
from fairlib.estimators.kernels.space import WIDE, CompiledSpace, WideSpace
from fairlib.estimators.sites import SiteSpace
from fairlib.papers.ranges.problem import Quotas

Centers: TypeAlias = np.ndarray
"""Row numbers, as a flat array; or coordinates, with one row per center."""


def check_exponent(space: Space, p: float) -> None:
    """Refuse a p that leaves too little room for the searches, which square their costs."""
    if longest := space.between([0]).max():  # at least half of the diameter
        check_costs_fit(longest, p, stretch=2, room=1e158)


@dataclass(frozen=True)
class Task:
    """Weighted points in groups, an objective, and constraints on centers and assignment.

    A point without weight pays nothing, but may be a center. For p = ∞ every point counts.
    A constraint that is None was not asked for. Centers are chosen among *sites*, which are the
    points themselves unless the space is a `SiteSpace`.

    Attributes:
        names: the groups' labels.
        codes: each point's group, as a position in `names`.
        objective: whether the sum of weight · distance^p counts, or the worst group's mean.
        free: whether centers may be anywhere, not just at points.
        fixed: all the centers, if they are given.
        overlap: for groups that overlap, one row of codes for each way to group the points.
        site_groups: the labels of the sites' groups, and each site's position among them.
        ranges: how many centers each group of sites may have.
        opened: the sites that must be centers.
        quota: both at once, for the searches: how many centers each of the `kinds` may have.
        reach: how far each point may be from a center: `alpha` times its radius.
        radii: the fair radii, which may be `sampled`; or the user's `own_radii`.
        shares: each group's least and greatest share of a cluster.
        sizes: the least and greatest weight of a cluster.
        several: whether constraints may be combined. Such a task always has a quota.
    """

    space: Space
    k: int
    p: float
    weights: Vector
    names: list[Any]
    codes: Indices
    rng: np.random.Generator
    objective: Literal["total", "worst_group"] = "total"
    overlap: Indices | None = None
    # Constraints on the centers
    free: bool = False
    fixed: Centers | None = None
    site_groups: tuple[list[Any], Indices] | None = None
    ranges: Quotas | None = None
    opened: Indices | None = None
    quota: Quotas | None = None
    reach: Vector | None = None
    alpha: float | None = None
    radii: Vector | None = None
    sampled: bool = False
    own_radii: bool = False
    # Constraints on the assignment
    shares: tuple[Vector, Vector] | None = None
    sizes: tuple[float, float] | None = None
    # How to work
    several: bool = False
    method: str = "fast"
    verbose: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.space)

    @cached_property
    def m(self) -> int:
        """The number of sites."""
        return self.space.between([0]).shape[1] if self.apart else self.n

    @property
    def apart(self) -> bool:
        """Whether the sites are other than the points."""
        return isinstance(self.space, SiteSpace)

    @property
    def among(self) -> Space:
        """The space in which to measure from point to point."""
        return getattr(self.space, "among", self.space)

    @property
    def places(self) -> Matrix | None:
        """The sites' coordinates, if they have any."""
        return getattr(self.space, "places", self.space.points)

    @property
    def longest(self) -> float | None:
        """If some sites cannot serve some points, the greatest distance of those that can."""
        return getattr(self.space, "longest", None)

    @property
    def steered(self) -> bool:
        """Whether the assignment is constrained, so that points may not go to the nearest."""
        return bool(self.shares or self.sizes)

    @cached_property
    def kinds(self) -> Indices:
        """Each site's position in the quota: its group, or one more for the open sites."""
        if not self.several:
            return self.codes if self.quota else np.zeros(self.n, dtype=np.intp)
        ranged = self.site_groups if self.ranges else None
        kinds = ranged[1].copy() if ranged else np.zeros(self.m, dtype=np.intp)
        if self.opened is not None:
            kinds[self.opened] = len(ranged[0]) if ranged else 1
        return kinds

    @cached_property
    def relative_sizes(self) -> Vector:
        """The sizes, as fractions of all weight."""
        assert self.sizes
        return np.minimum(np.divide(self.sizes, self.weights.sum()), 1)

    @property
    def row_weight(self) -> float | None:
        """The weight of every point that has any, if they are all alike."""
        heaviest = float(self.weights.max())
        return heaviest if np.isin(self.weights, (0, heaviest)).all() else None

    @property
    def bottleneck(self) -> bool:
        """Whether the cost is the largest distance."""
        return math.isinf(self.p)

    @property
    def by_group(self) -> bool:
        """Whether the cost is the worst group's mean."""
        return self.objective == "worst_group" and not self.bottleneck

    @property
    def points(self) -> Matrix:
        """The coordinates, for the solvers that need them."""
        assert self.space.points is not None
        return self.space.points

    @cached_property
    def columns(self) -> Matrix:
        """The coordinates, transposed for the compiled loops."""
        return np.ascontiguousarray(self.points.T)

    @cached_property
    def quick(self) -> Space:
        """The same space, for the searches: by compiled loops where there are any."""
        if self.space.metric != "euclidean" or self.apart:
            return self.space
        wide = self.points.shape[1] >= WIDE
        return WideSpace(self.space) if wide else CompiledSpace(self.space, self.columns)

    @property
    def group_weights(self) -> Vector:
        """The total weight of each group."""
        return group_sums(self.codes, self.weights, len(self.names))

    @cached_property
    def weights_within_group(self) -> Vector:
        """Each point's share of its group's weight."""
        totals = self.group_weights
        return self.weights / np.where(totals > 0, totals, 1)[self.codes]

    def replace(self, **changes: Any) -> Self:
        """Return a copy with other values."""
        return dataclasses.replace(self, **changes)

    def take(self, rows: Indices, weights: Vector) -> Self:
        """Return the task on these rows alone, with new weights."""
        reach, radii = (None if each is None else each[rows] for each in (self.reach, self.radii))
        space, codes = self.space.take(rows), self.codes[rows]
        part = self.replace(space=space, weights=weights, codes=codes, reach=reach, radii=radii)
        if self.apart or not self.site_groups:
            return part
        opened = None if self.opened is None else np.flatnonzero(np.isin(rows, self.opened))
        names, groups = self.site_groups
        return part.replace(site_groups=(names, groups[rows]), opened=opened)

    def sample(self, rows: Indices, weights: Vector) -> Self:
        """Return the task on these rows, with the weights scaled to keep each group's total."""
        part = self.take(rows, weights)
        return part.replace(weights=part.weights_within_group * self.group_weights[part.codes])

    def limited(self, ranges: Quotas | None, opened: Indices | None) -> Self:
        """Return the task with these ranges and open sites, and the quota that says both."""
        codes = self.site_groups[1] if ranges and self.site_groups else np.zeros(self.m, np.intp)
        lower, upper = (ranges.lower, ranges.upper) if ranges else np.array([[0], [self.k]])
        if opened is not None:
            taken = np.bincount(codes[opened], minlength=len(lower))
            lower = np.append(np.maximum(lower - taken, 0), len(opened))
            upper = np.append(upper - taken, len(opened))
        return self.replace(ranges=ranges, opened=opened, quota=Quotas(lower, upper, self.k))

    def without(self, name: str) -> Self:
        """Return the task without the constraint of this name; itself, if it has none such."""
        if name == "ranges":
            return self.limited(None, self.opened) if self.ranges else self
        if name == "already_open":
            return self if self.opened is None else self.limited(self.ranges, None)
        if getattr(self, name) is None:
            return self
        if name == "radii":
            reach = np.full(self.n, self.longest) if self.longest else None
            return self.replace(radii=None, alpha=None, reach=reach)
        return self.replace(**{name: None})

    def filled(self) -> Self:
        """Return the task with a least size that leaves no cluster empty, if the weights allow."""
        least, most = self.sizes or (0, np.inf)
        one = min(self.weights[self.weights > 0].min(), self.weights.sum() / self.k)
        task = self.replace(sizes=(max(least, one), most))
        return task if self.shares or self.by_group else task.ungrouped()

    def ungrouped(self) -> Self:
        """Return the task with all points in one group. The sites keep theirs."""
        return self.replace(names=[EVERYONE], codes=np.zeros(self.n, dtype=np.intp))

    def disjoint(self) -> Self:
        """Return the task with a copy of each point for each of its groups, if those overlap."""
        if self.overlap is None:
            return self
        rows = np.arange(self.overlap.size) % self.n
        return self.take(rows, self.weights[rows]).replace(codes=self.overlap.ravel(), overlap=None)

    def may_replace(self, centers: Indices, places: Any = slice(None)) -> Mask:
        """Tell which site can take which center's place within the quota, as places × sites."""
        allowed = np.ones((len(centers[places]), self.m), dtype=bool)
        if quota := self.quota:
            old, new = self.kinds[centers[places], None], self.kinds
            counts = np.bincount(self.kinds[centers], minlength=len(quota.lower))
            allowed = (old == new) | ((counts > quota.lower)[old] & (counts < quota.upper)[new])
        allowed[:, centers] = False
        return allowed

    def counts(self, centers: Indices) -> dict[Any, int]:
        """Return how many of the centers each group of sites has."""
        names, codes = self.site_groups or (self.names, self.codes)
        counts = np.bincount(codes[centers], minlength=len(names))
        return dict(zip(names, counts.tolist(), strict=True))

    def around(self, sites: Any) -> Iterator[Vector]:
        """Yield how far all sites are from each of these, or else from the point nearest to it."""
        rows = [self.space.row(site).argmin() for site in sites] if self.apart else sites
        return (row for _, block in self.quick.blocks(rows) for row in block)

    def from_sites(self, sites: Indices, rows: Indices) -> Matrix:
        """Return the distances as sites × points."""
        if self.apart:
            return np.ascontiguousarray(self.space.between(rows, sites).T)
        return self.quick.between(sites, rows)

    def unserved(self, distances: np.ndarray) -> Mask:
        """Tell which of the distances stand for infinite costs."""
        return distances > (self.longest or np.inf)

    def served(self, centers: Centers) -> Vector:
        """Return each point's distance to its nearest center."""
        return self.quick.nearest(centers)[1]

    def cost(self, distances: Vector) -> float:
        """Return the objective, given each point's distance to its center."""
        if self.bottleneck or self.by_group:
            return float(self.group_costs(distances).max())
        return float(self.weights @ distances**self.p)

    def group_costs(self, distances: Vector) -> Vector:
        """Return each group's mean of d^p, or its largest distance for p = ∞."""
        if self.overlap is not None:
            ways = (self.replace(codes=codes, overlap=None) for codes in self.overlap)
            return np.max([way.group_costs(distances) for way in ways], axis=0)
        if self.bottleneck:
            worst = np.zeros(len(self.names))
            np.maximum.at(worst, self.codes, distances)
            return worst
        charges = self.weights_within_group * distances**self.p
        return group_sums(self.codes, charges, len(self.names))

    def say(self, message: str) -> None:
        """Report progress on standard error, if that was asked for."""
        if self.verbose:
            progress.say(f"[{time.monotonic() - self.started:6.1f} s] {message}")

    def rounds(self, count: int, label: str) -> Iterable[int]:
        """Count the rounds of a search, with a bar if progress was asked for."""
        return progress.counted(range(count), label, self.verbose)


@dataclass(frozen=True)
class Solution:
    """Centers, and once the points are assigned, their `labels`.

    Attributes:
        promise: what is known of the cost; for the paper's method, all that its theorem says.
        fractions: under shares, the fair fractional assignment that the labels round.
        bound: a lower bound that came with the solution and cannot be improved.
    """

    centers: Centers
    promise: str
    labels: Indices | None = None
    fractions: Matrix | None = None
    bound: float | None = None
