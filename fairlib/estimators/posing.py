"""Pose: turn what was asked for into a task's objective and constraints."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from fairlib.core.errors import InfeasibleError
from fairlib.core.groups import EVERYONE, encode_groups
from fairlib.core.tolerance import SOLVER, within
from fairlib.core.types import Indices, Vector
from fairlib.core.validation import check_indices, check_k
from fairlib.estimators.radii import choose_sample, radii_of
from fairlib.estimators.searching import check_size
from fairlib.estimators.sites import SiteSpace, check_places
from fairlib.estimators.task import Centers, Task, check_exponent
from fairlib.papers.essential.shares import allowed_shares
from fairlib.papers.ranges.problem import Quotas, quotas

_ENDLESS = 1e150  # stands for an infinite radius, since the loops take no infinity


def pose(
    task: Task,
    objective: str = "total",
    centers: Any = None,
    ranges: Any = None,
    alpha: float | None = None,
    radii: Any = "auto",
    shares: Any = None,
    tolerance: float | None = None,
    sizes: Any = None,
    already_open: Any = None,
    own_radii: Any = None,
) -> Task:
    """Add each constraint that is not None. The radii, which take time, come after all checks."""
    names, codes = task.site_groups or (task.names, task.codes)
    for name, limits, known in (("ranges", ranges, names), ("shares", shares, task.names)):
        if known == [EVERYONE] and isinstance(limits, Mapping):
            of_sites = task.apart and name == "ranges"
            who, how = ("sites", "site_groups") if of_sites else ("rows", "sensitive_features")
            for group in set(limits) - {EVERYONE}:
                raise ValueError(
                    f"{name} names the group {group!r}, but the {who} have no groups. "
                    f"Pass them by name: fit(X, {how}=groups)."
                )
    fixed = None if centers is None else _check_centers(task, centers)
    task, asked = task.replace(objective=objective, alpha=alpha, fixed=fixed), task.k
    if ranges is not None:
        if task.free:
            raise ValueError("Free centers belong to no group. Drop ranges, or free_centers.")
        quota = quotas(names, np.bincount(codes), ranges, task.k)
        task = task.replace(quota=quota, k=quota.n_centers)
    if task.several:
        task = task.limited(task.quota, _check_open(task, already_open, asked, task.quota))
    if sizes is not None:
        task = task.replace(sizes=_possible_sizes(task, sizes))
    if shares is not None or tolerance is not None:
        bounds = allowed_shares(task.names, task.group_weights, shares, tolerance or 0)
        task = task.replace(shares=bounds)
    check_size(task)
    if own_radii is not None:
        lengths = check_lengths(own_radii, task.n, "radii")
        task = task.replace(alpha=alpha or 1.0, radii=lengths, own_radii=True)
    elif alpha is not None:
        task = _with_fair_radii(task, radii, asked)
    elif not task.longest:
        return task
    reach = np.full(task.n, np.inf) if task.radii is None else (alpha or 1) * task.radii
    return task.replace(reach=np.minimum(reach, task.longest or _ENDLESS))


def pose_sites(task: Task, sites: Any, groups: Any) -> Task:
    """Say where centers may be, and in which groups those places are."""
    if sites is not None:
        if task.free:
            raise ValueError("Free centers need no sites. Drop sites, or free_centers.")
        task = task.replace(space=SiteSpace.from_sites(task.space, sites))
        check_exponent(task.space, task.p)
    if task.apart and task.k > task.m:
        raise ValueError(f"n_clusters={task.k} is more than the {task.m} sites. Ask for fewer.")
    check_k(task.k, task.m, "n_clusters")
    if groups is None and not task.apart:
        return task.replace(several=True, site_groups=(task.names, task.codes))
    if groups is None and np.ndim(sites) == 1:
        return task.replace(several=True, site_groups=(task.names, task.codes[np.asarray(sites)]))
    return task.replace(several=True, site_groups=encode_groups(groups, task.m, "site_groups"))


def pose_overlap(task: Task, groups: Any) -> Task:
    """Make each value of each column a group, labelled (column, value)."""
    table = np.asarray(groups, dtype=object)
    if table.ndim != 2:
        return task
    names: list[Any] = []
    overlap = []
    for column, cells in zip(getattr(groups, "columns", range(len(table.T))), table.T, strict=True):
        values, codes = encode_groups(cells, len(cells), "sensitive_features")
        overlap.append(len(names) + codes)
        names += [(column, value) for value in values]
    return task.replace(names=names, codes=overlap[0], overlap=np.array(overlap))


def _with_fair_radii(task: Task, radii: Any, k: int) -> Task:
    if task.space.metric == "costs":
        raise ValueError(
            "Fair radii need distances between rows, which a table of costs lacks. "
            "Give your own: fit(X, radii=...)."
        )
    if radii == "sampled" and task.method != "fast":
        raise ValueError(
            f"radii='sampled' is not supported with method={task.method!r}. "
            "Use radii='exact', or method='fast'."
        )
    sample = choose_sample(task.weights, radii, task.rng)
    task.say(f"measuring fair radii{'' if sample is None else ' on a sample'}")
    lengths = radii_of(task.among, k, task.weights, sample, task.verbose)
    return task.replace(radii=lengths, sampled=sample is not None)


def check_lengths(values: Any, n: int, name: str) -> Vector:
    """Return a length for each of n rows, given those or one for all."""
    try:
        lengths = np.broadcast_to(np.asarray(values, dtype=float), n).copy()
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be one number, or {n}: one per row.") from None
    for row in np.flatnonzero(~(lengths >= 0))[:1]:
        raise ValueError(f"{name} has {lengths[row]:g} in row {row}. Use 0 or more, or infinity.")
    return lengths


def _check_open(task: Task, sites: Any, k: int, ranges: Quotas | None) -> Indices | None:
    if sites is None or not np.size(sites):
        return None
    if np.asarray(sites).dtype == bool:
        raise ValueError("already_open takes positions, not a mask. Pass numpy.flatnonzero(mask).")
    opened = check_indices(sites, task.m, "already_open")
    if len(opened) > k:
        raise InfeasibleError(
            f"already_open and n_clusters={k} are at odds: {len(opened)} centers are open, and "
            f"they count. n_clusters={len(opened)} would work."
        )
    if ranges is None:
        return opened
    counts = task.counts(opened)
    for (group, count), most in zip(counts.items(), ranges.upper, strict=True):
        if count > most:
            raise InfeasibleError(
                f"already_open and ranges are at odds: {count} centers of {group!r} are open, and "
                f"at most {most} allowed. An upper bound of {count} would work."
            )
    if (needed := np.maximum(ranges.lower, list(counts.values())).sum()) > k:
        raise InfeasibleError(
            f"already_open, ranges and n_clusters={k} are at odds: {len(opened)} centers are open, "
            f"and the ranges need {needed - len(opened)} more. n_clusters={needed} would work."
        )
    return opened


def check_sizes(sizes: Any) -> tuple[float, float]:
    """Return the least and the most weight of a cluster, of which None leaves one end open."""
    ends = list(sizes) if isinstance(sizes, tuple | list | np.ndarray) else []
    if len(ends) == 2:
        ends = [0 if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]]
    numbers = all(isinstance(end, Real) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not numbers or not 0 <= ends[0] <= ends[1] or ends[0] == math.inf:
        raise ValueError(
            f"sizes must be a pair (least, most) with 0 ≤ least ≤ most, not {sizes!r}. "
            "For at least 20, write (20, None)."
        )
    return float(ends[0]), float(ends[1])


def _possible_sizes(task: Task, sizes: Any) -> tuple[float, float]:
    """Return the least and the most weight; with equal weights, those of whole rows."""
    ends, total, unit = check_sizes(sizes), float(task.weights.sum()), task.row_weight
    least, most, low, high = ends[0], min(ends[1], total), total / task.k, total / task.k
    if unit:
        least, high = (unit * math.ceil(end / unit * (1 - SOLVER)) for end in (least, high))
        most, low = (unit * math.floor(end / unit * (1 + SOLVER)) for end in (most, low))
    heaviest = float(task.weights.max())
    if within(least, low) and within(max(high, heaviest), most):
        return min(least, low), max(most, high)
    if not unit:  # deal out the rows, the heaviest first, each to the lightest cluster
        dealt = np.zeros(task.k)
        for weight in np.sort(task.weights)[::-1]:
            dealt[dealt.argmin()] += weight
        low, high = dealt.min(), dealt.max()
    why = f"n_clusters are at odds: a total weight of {total:.12g} cannot be split into {task.k}"
    why += " such clusters"
    if not within(heaviest, most):
        why = f"the weights are at odds: row {task.weights.argmax()} alone weighs {heaviest:.12g}"
    cure = f"sizes=({min(ends[0], low):.12g}, {max(most, high):.12g})"
    raise InfeasibleError(f"sizes={sizes!r} and {why}. {cure} would work.")


def _check_centers(task: Task, centers: Any) -> Centers:
    if np.ndim(centers) == 1:
        fixed: Centers = check_indices(centers, task.n, "centers")
    else:
        fixed = check_places(centers, task.space, "centers", "Give a list of row numbers.")
    if len(fixed) != task.k:
        raise ValueError(
            f"There are {len(fixed)} centers, but n_clusters={task.k}. Set n_clusters={len(fixed)}."
        )
    return fixed
