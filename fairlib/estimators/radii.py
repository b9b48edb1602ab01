"""Fair radii at real sizes: exact by counting, or measured on a sample."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import joblib
import numpy as np
from numpy.typing import ArrayLike
from sklearn.neighbors import KDTree

from fairlib.core import progress
from fairlib.core.radii import exact_radii, fair_share, nth_distance
from fairlib.core.space import Space, as_space
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import check_k, check_weights
from fairlib.estimators.kernels.compiler import POOLS
from fairlib.estimators.kernels.quantiles import (
    LEAF,
    euclidean_radii,
    rechecked_radii,
    weighted_quantile,
)
from fairlib.estimators.kernels.space import WIDE

MAX_EXACT_ROWS = 50_000
SAMPLE_SIZE = 30_000
_WORTH_COMPILING = 2_000
_ROWS_PER_JOB = 512


def fair_radii(
    X: Any, n_clusters: int, *, metric: str = "euclidean", sample_weight: ArrayLike | None = None
) -> Vector:
    """Return each point's fair radius: the least that holds n/k points, itself included.

    The result is exact. It takes time in proportion to n², and memory in proportion to n.

    Args:
        X: one row per point, or a distance matrix with `metric="precomputed"`.
        n_clusters: k.
        metric: a named metric, as for the estimators.
        sample_weight: with weights, a ball must hold 1/k of the total weight.
    """
    space = as_space(X, metric)
    k = check_k(n_clusters, len(space), "n_clusters")
    return radii_of(space, k, check_weights(sample_weight, len(space), "sample_weight"))


def choose_sample(
    weights: Vector, how: Literal["auto", "exact", "sampled"], rng: np.random.Generator
) -> Indices | None:
    """Draw the points among which radii are to be measured, or None for all of them."""
    if how not in ("auto", "exact", "sampled"):
        raise ValueError(f"radii must be 'auto', 'exact' or 'sampled', not {how!r}.")
    if how == "exact" or (how == "auto" and len(weights) <= MAX_EXACT_ROWS):
        return None
    return rng.choice(len(weights), SAMPLE_SIZE, p=weights / weights.sum())


def radii_of(
    space: Space, k: int, weights: Vector, sample: Indices | None = None, verbose: bool = False
) -> Vector:
    """Return the radii that hold 1/k of all weight, or else 1/k of the sample."""
    if sample is None and len(space) < _WORTH_COMPILING:
        return exact_radii(space, k, weights)
    size = len(space) if sample is None else len(sample)
    equal = sample is not None or weights.min() == weights.max()
    counted = np.ones(size) if equal else weights
    needed = fair_share(counted, k)
    points = space.points if space.metric == "euclidean" else None
    order = np.arange(len(space))
    if points is not None and points.shape[1] >= WIDE:
        some_radii = _by_products(points, sample, counted[: 0 if equal else size], needed)
    elif points is not None:
        leaves = cut_into_leaves(points if sample is None else points[sample], counted)
        # Neighbors have like radii, so in this order each radius is a good guess at the next.
        order = np.asarray(KDTree(points, leaf_size=4).get_arrays()[1])
        some_radii = partial(_by_leaves, points, (*leaves, needed, equal))
    elif equal:
        some_radii = partial(nth_distance, space, -(-size // k), among=sample)
    else:
        some_radii = partial(_by_rows, space, weights, needed)
    parts = np.array_split(order, -(-len(order) // _ROWS_PER_JOB))
    with POOLS.limit(limits=1, user_api="blas"):
        jobs = map(joblib.delayed(some_radii), progress.counted(parts, "radii", verbose))
        found = joblib.Parallel(-1, require="sharedmem")(jobs)
    radii = np.empty(len(space))
    radii[order] = np.concatenate(found)
    return radii


def _by_leaves(points: Matrix, rule: tuple[Any, ...], rows: Indices) -> Vector:
    return euclidean_radii(points[rows], *rule)


def _by_rows(space: Space, weights: Vector, needed: float, rows: Indices) -> Vector:
    found = [0.0]
    for _, block in space.blocks(rows):
        rule = weights, weights.sum(), needed, found[-1]
        found += [weighted_quantile(row, *rule) for row in block]
    return np.array(found[1:])


def _by_products(
    points: Matrix, sample: Indices | None, weights: Vector, needed: float
) -> Callable[[Indices], Vector]:
    """In many dimensions boxes rule out nothing, and one matrix product reads all pairs faster."""
    centered, among = points - points.mean(axis=0), slice(None) if sample is None else sample
    scale = 2.0 ** np.frexp(np.abs(centered).max())[1]  # a power of two rounds nothing
    centered, points = centered / scale, points / scale
    norms, single = np.einsum("ij,ij->i", centered, centered), centered.astype(np.float32)
    others, theirs = points[among], single[among].T
    rule = weights, weights.sum() or float(len(others)), needed

    def some_radii(rows: Indices) -> Vector:
        squares = single[rows] @ theirs, norms[rows], norms[among]
        return scale * rechecked_radii(*squares, points[rows], others, *rule)

    return some_radii


def neighbors_together(points: Matrix, size: int) -> Indices:
    """Order the points into runs of `size` neighbors, by halving along the widest axis."""

    def halve(rows: Indices) -> list[Indices]:
        if len(rows) <= size:
            return [rows]
        part, middle = points[rows], -(-len(rows) // (2 * size)) * size
        order = np.argpartition(part[:, part.var(axis=0).argmax()], middle)
        return halve(rows[order[:middle]]) + halve(rows[order[middle:]])

    return np.concatenate(halve(np.arange(len(points))))


def cut_into_leaves(points: Matrix, weights: Vector) -> tuple[Matrix, Matrix, Matrix]:
    """Cut the points into leaves of `LEAF` neighbors.

    Returns the leaves, boxes and weights that `euclidean_radii` takes. The last leaf is padded
    with points that are far away and weigh nothing.
    """
    order, (n, axes) = neighbors_together(points, LEAF), points.shape
    ordered, starts, padding = points[order], np.arange(0, n, LEAF), -n % LEAF
    boxes = np.stack([end.reduceat(ordered, starts).T for end in (np.minimum, np.maximum)])
    far = ordered.max(axis=0) + 4 * np.ptp(ordered, axis=0).sum() + 1
    leaves = np.vstack([ordered, np.tile(far, (padding, 1))]).reshape(-1, LEAF, axes)
    counted = np.append(weights[order], np.zeros(padding)).reshape(-1, LEAF)
    return np.ascontiguousarray(leaves.transpose(0, 2, 1)), np.ascontiguousarray(boxes), counted
