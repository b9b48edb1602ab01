"""Report: the fitted attributes, what is promised of them, and warnings of what fell short."""

import warnings
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from sklearn.exceptions import ConvergenceWarning

from fairlib.core.errors import FairnessWarning
from fairlib.core.greedy import gonzalez
from fairlib.core.radii import unfairness
from fairlib.core.tolerance import within
from fairlib.core.types import Indices, Vector
from fairlib.estimators.assigning import missed_sizes
from fairlib.estimators.task import Centers, Solution, Task
from fairlib.papers.essential.shares import make_up, shut_out

_CALLER = 5  # the frames from a warning up to whoever called fit


def report(task: Task, found: Solution, distances: Vector, asked: int) -> dict[str, Any]:
    """Return the fitted attributes. Each constraint adds its own, and a sentence of guarantee."""
    centers, labels, points = found.centers, found.labels, task.places
    assert labels is not None
    are_rows, by_theorem = centers.ndim == 1, task.method == "paper"
    fitted: dict[str, Any] = {
        "labels_": labels,
        "n_clusters_": _count_clusters(task, centers, labels, asked),
        "center_indices_": centers if are_rows else None,
        "cluster_centers_": None if points is None else points[centers] if are_rows else centers,
        "cost_": task.cost(distances),
        "groups_": task.names,
    }

    def by_group(values: Any) -> dict[Any, Any]:
        return dict(zip(task.names, values, strict=True))

    said = []
    if task.radii is not None:
        nearest = task.space.nearest(centers)[1] if task.steered else distances
        reached, assigned = (float(unfairness(d, task.radii).max()) for d in (nearest, distances))
        fitted |= {"radii_": task.radii, "radii_sampled_": task.sampled, "fairness_": reached}
        said += [] if by_theorem else [_of_radii(task, reached)]
        if task.several:
            fitted["assigned_fairness_"] = assigned
            own = f", and to the assigned center {assigned:.6g}" * (not within(assigned, reached))
            said += [f"The largest ratio to the nearest center is {reached:.6g}{own}."]
    if task.ranges if task.several else task.quota:
        fitted["counts_"] = task.counts(centers)
        said += ["Every group's number of centers is in its range."]
        said += [f"The upper bounds allow only {task.k} centers."] * (task.k < asked)
    if task.opened is not None:
        said += ["Every center that was already open is kept."]
    if task.several:
        fitted["sizes_"] = np.bincount(labels, task.weights, task.k)
    if task.sizes:
        said += [_of_sizes(task, labels, task.sizes)]
    if task.shares:
        fitted["shares_"] = by_group(map(tuple, np.transpose(task.shares).tolist()))
        fitted["fractional_"] = csr_array(found.fractions)
        said += [_of_shares(task, labels, task.shares[0])]
    if task.objective == "worst_group":
        fitted["group_costs_"] = by_group(task.group_costs(distances).tolist())
        said += [] if by_theorem else ["No group's mean cost is above cost_."]
    void = "The distances break the triangle inequality: no guarantee applies."
    holds = task.space.is_metric or not by_theorem
    return fitted | {"guarantee_": " ".join([*said, found.promise]) if holds else void}


def _of_radii(task: Task, reached: float) -> str:
    assert task.alpha
    radii = "sampled fair radii" if task.sampled else "fair radii"
    radii = "times its radius" if task.own_radii else radii
    if within(reached, task.alpha):
        return f"Every row has a center within {task.alpha:g} {radii}."
    missed = (
        f"No {task.alpha:g}-fair centers were found, and there may be none. With the fairest "
        f"found, every row has a center within {reached:.6g} {radii}."
    )
    warnings.warn(f"{missed} Raise alpha to accept that.", FairnessWarning, _CALLER)
    return missed


def _of_sizes(task: Task, labels: Indices, sizes: tuple[float, float]) -> str:
    span = "between {:.12g} and {:.12g}".format(*sizes)
    if not (by := missed_sizes(task, labels)):
        return f"Every cluster weighs {span}."
    missed = (
        f"No way was found to give every cluster a weight {span} with whole rows, and there may "
        f"be none. The worst misses by {by:.6g}."
    )
    warnings.warn(f"{missed} Widen sizes, or split the heavy rows.", FairnessWarning, _CALLER)
    return missed


def _of_shares(task: Task, labels: Indices, lower: Vector) -> str:
    if task.method == "exact":
        return "Every cluster keeps every share."
    fair = "away from that of fractional_, which keeps every share."
    if task.weights.min() == task.weights.max():
        return f"Each cluster's size, in all and of each group, is less than one row {fair}"
    said = f"Each cluster's weight of each group is less than one row of that group {fair}"
    counts = make_up(labels, task.codes, task.k, len(task.names), task.weights)
    for cluster, code in np.argwhere(shut_out(counts, task.codes, task.weights, lower))[:1]:
        missed = (
            f"Rows are too heavy to mix: cluster {cluster} has nobody of {task.names[code]!r}, "
            f"against a share of at least {100 * lower[code]:.3g}%."
        )
        warnings.warn(f"{missed} Split the heavy rows into copies.", FairnessWarning, _CALLER)
        said += f" {missed}"
    return said


def _count_clusters(task: Task, centers: Centers, labels: Indices, asked: int) -> int:
    """Count the clusters that have rows. Warn, as KMeans does, if fewer are distinct than asked."""
    count = int(np.count_nonzero(np.bincount(labels)))
    if count == asked and task.apart:
        return count
    if centers.ndim == 1 and not task.apart:  # equal points have equal coordinates, or distances
        points = task.space.points
        centers = task.space.between(centers, centers) if points is None else points[centers]
    if count == asked == len(np.unique(centers, axis=0)):
        return count
    if (
        task.space.metric != "costs"
        and (distinct := len(gonzalez(task.among, asked).centers)) < asked
    ):
        why = f"The rows lie at only {distinct} distinct places. Ask for at most that many."
    elif count == asked:
        return count
    elif task.k < asked:
        why = "The upper bounds of the ranges allow no more."
    elif task.fixed is not None:
        why = "The fair assignment sends nobody to the other centers. Move or drop those."
    elif task.several and not task.steered:
        why = "The other centers are nobody's nearest. To fill them all the same, set sizes."
    elif task.method != "fast":
        why = f"Unlike method='fast', method={task.method!r} may leave clusters unused."
    else:
        why = "Too few rows have enough weight to fill the others."
    message = f"The result has {count} of the {asked} clusters asked for. {why}"
    warnings.warn(message, ConvergenceWarning, _CALLER)
    return count
