"""Measure any clustering under all four notions of fairness."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fairlib.auditing import notions
from fairlib.auditing.clustering import Clustering, Given, locate, resolve
from fairlib.auditing.result import Audit
from fairlib.core.groups import encode_groups
from fairlib.core.types import Seed, Vector
from fairlib.core.validation import check_k, check_p, check_positive, check_weights
from fairlib.estimators.bounds import lower_bound
from fairlib.estimators.posing import check_lengths
from fairlib.estimators.radii import choose_sample, radii_of
from fairlib.estimators.task import Task
from fairlib.papers.essential.shares import allowed_shares

__all__ = ["Audit", "audit"]


def audit(
    X: Any,
    clustering: Any = None,
    *,
    sensitive_features: Any = None,
    centers: ArrayLike | None = None,
    center_indices: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    p: float | None = None,
    metric: str | None = None,
    alpha: float | None = None,
    ranges: Any = None,
    shares: Any = None,
    tolerance: float | None = None,
    n_clusters: int | None = None,
    radii: str | Audit | None = None,
    sites: ArrayLike | None = None,
    site_groups: Any = None,
    already_open: ArrayLike | None = None,
    sizes: Any = None,
    within: ArrayLike | None = None,
    bound: float | None = None,
    random_state: Seed = 0,
) -> Audit:
    """Measure a clustering, made by any method, under all four notions of fairness.

    Every distance is from a point to the center of its own cluster. An option left at None takes
    its value from a fitted fairlib model, and otherwise the default named below.

    Args:
        X: one row per point, a distance matrix with `metric="precomputed"`, or a table of rows ×
            sites with `metric="costs"`. The last gives no fair radii, so they count as infinite.
        clustering: one label per row, of any type, or a model or Pipeline fitted to `X`. With
            None, each point goes to the nearest of the given centers.
        sensitive_features: each point's group. Several columns give their intersections.
        centers: the centers' coordinates. Labels that are whole numbers from 0 index them; other
            labels take them in sorted order. Without centers, each cluster gets its mean (p = 2,
            Euclidean) or else its cheapest member.
        center_indices: the centers as rows of `X`, or as sites, instead of `centers`.
        sample_weight: how many people each row stands for. A row of weight 0 adds nothing to a
            sum, but counts in a largest distance or ratio.
        p: the exponent of the cost; 2.
        metric: a named metric, "precomputed" or "costs"; "euclidean".
        alpha: how many fair radii a center may be away; 1.
        ranges: {group: (low, high)} centers; each group's share of k, rounded down and up.
        shares: {group: (low, high)} fractions of each cluster; see `tolerance`.
        tolerance: without `shares`, a group may make up between 1 - tolerance and
            1 / (1 - tolerance) times its overall share; 0.2.
        n_clusters: the k of fair radii and proportional ranges; the number of centers.
        radii: "auto" (exact up to 50,000 rows), "exact" or "sampled"; or an earlier audit of the
            same points, weights and k, whose radii are used again.
        sites: candidate centers: their coordinates, or a flat list of rows.
        site_groups: their groups, which the ranges then count.
        already_open: sites, or else rows, that must be among the centers.
        sizes: the (least, most) weight of a cluster.
        within: how far each row's center may be: one distance, or one for each row.
        bound: seconds in which to bound the cost of any clustering with as many centers, fair or
            not. They may be anywhere for k-means, and are rows if these centers are.
        random_state: seeds the samples that large inputs need.
    """
    given = Given.of(X, clustering)
    posed = getattr(given.model, "_posed", None)
    if sites is None and posed and posed.apart:
        sites = posed.space.places if posed.space.rows is None else posed.space.rows
    p = check_p(given.setting("p", p, 2))
    space = locate(given.X, metric or given.metric(), sites, p)
    n, rng = len(space), np.random.default_rng(random_state)
    alpha = check_positive(given.setting("alpha", alpha, 1.0), "alpha")
    weights = check_weights(sample_weight, n, "sample_weight")
    if sensitive_features is None and len(given.setting("groups_", None, [])) > 1:
        raise ValueError("The model was fitted with groups. Pass the same sensitive_features.")
    names, codes = encode_groups(sensitive_features, n, "sensitive_features")
    if tolerance is None:
        shares = given.setting("shares", shares, None)
    tolerance = given.setting("tolerance", tolerance, 0.2)
    bounds = allowed_shares(names, np.bincount(codes, weights), shares, tolerance)

    task = Task(space, 1, p, weights, names, codes, rng)  # k may depend on the centers
    found = resolve(given, task, centers, center_indices)
    k = check_k(given.setting("n_clusters", n_clusters, len(found.names)), n, "n_clusters")
    if site_groups is not None and found.positions is None:
        raise ValueError("site_groups needs centers among the sites or rows. Give center_indices.")
    kinds = None if site_groups is None else encode_groups(site_groups, task.m, "site_groups")
    if posed:  # what else its fit was given
        own = posed.ranges and posed.site_groups
        if own and not kinds and (task.apart or own[0] != names or (own[1] != codes).any()):
            kinds = own
        if already_open is None and found.positions is not None:
            already_open = posed.opened
        if within is None and posed.own_radii:
            within = posed.alpha * posed.radii
    task = task.replace(k=k, site_groups=kinds)
    by_group = notions.ranges(task, found, given.setting("ranges", ranges, None))

    if space.metric == "costs":
        lengths, sampled = np.full(n, np.inf), False
    elif (
        radii is None and metric is n_clusters is None and given.setting("radii_sampled_", None, 0)
    ):
        lengths, sampled = given.model.radii_, True  # the sample is part of the model's problem
    else:
        lengths, sampled = _radii(task, radii or "auto")
    mix, further = notions.essential(task, found, *bounds), dict[str, Any]()
    if bound is not None:
        further["lower_bound"] = _bound(task, found, check_positive(bound, "bound"))
    if (sizes := given.setting("sizes", sizes, None)) is not None:
        further["sizes"] = notions.sizes(mix.counts.sum(axis=1), sizes)
    if already_open is not None and np.size(already_open):
        further["open"] = notions.opened(task, found, already_open)
    if within is not None:
        reach = check_lengths(within, n, "within")
        further["within"] = notions.individual(found, reach, False, weights, 1)
    return Audit(
        n=n,
        k=k,
        p=p,
        metric=space.metric,
        weighted=bool((weights != 1).any()),
        cost=task.cost(found.distances),
        groups=names,
        clustering=found,
        individual=notions.individual(found, lengths, sampled, weights, alpha),
        ranges=by_group,
        social=notions.social(task, found.distances),
        essential=mix,
        **further,
    )


def _bound(task: Task, found: Clustering, seconds: float) -> float:
    free = found.center_indices is None
    if found.sites is not None or (free and (task.p, task.space.metric) != (2, "euclidean")):
        raise ValueError(
            "bound needs centers that are rows, or k-means with Euclidean distances. "
            "Give center_indices, or call lower_bound on a fitted FairClustering."
        )
    centers: Any = found.centers if free else found.center_indices
    cost = task.cost(found.distances)
    return min(lower_bound(task.replace(k=len(centers), free=free), centers, cost, seconds), cost)


def _radii(task: Task, how: Any) -> tuple[Vector, bool]:
    space, k = task.among, task.k
    if not isinstance(how, Audit):
        sample = choose_sample(task.weights, how, task.rng)
        return radii_of(space, k, task.weights, sample), sample is not None
    if (how.n, how.k, how.metric) != (len(space), k, space.metric):
        raise ValueError(
            f"radii comes from an audit of {how.n} points with k = {how.k} ({how.metric}), but "
            f"this one has {len(space)} with k = {k} ({space.metric}). Leave radii out."
        )
    return how.individual.radii, how.individual.sampled
