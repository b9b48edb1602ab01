"""The shares that each cluster must keep, and how near a clustering comes (Definition 1)."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core import tolerance
from fairlib.core.errors import InfeasibleError
from fairlib.core.groups import check_known, encode_groups
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.core.validation import check_tolerance

Shares: TypeAlias = Mapping[Any, Sequence[float]]


def share_bounds(
    names: list[Hashable], sizes: ArrayLike, shares: Shares | None
) -> tuple[Vector, Vector]:
    """Return each group's least and greatest share of a cluster.

    `sizes` are the groups' counts or weights. Without `shares` both bounds are the overall
    share; a group that `shares` leaves out may have any share.

    Raises:
        InfeasibleError: if a group's overall share is out of bounds. It is the average of the
            clusters' shares, so no clustering is fair then; otherwise a single cluster is.
    """
    overall = np.asarray(sizes, dtype=float) / np.sum(sizes)
    if shares is None:
        return overall, overall.copy()
    if not isinstance(shares, Mapping):
        raise ValueError(f"shares must map each group to (low, high), not be {shares!r}.")
    check_known(shares, names, "shares")
    lower, upper = np.array([_interval(name, shares.get(name, (0, 1))) for name in names]).T
    for name, low, share, high in zip(names, lower, overall, upper, strict=True):
        if not (tolerance.within(low, share) and tolerance.within(share, high)):
            raise InfeasibleError(
                f"{name!r} makes up {share:.6g} of all points, so it cannot make up between "
                f"{low:.6g} and {high:.6g} of every cluster. Widen its shares to include that."
            )
    return np.minimum(lower, overall), np.maximum(upper, overall)


def allowed_shares(
    names: list[Any], sizes: ArrayLike, shares: Shares | None, slack: Any
) -> tuple[Vector, Vector]:
    """Return the given shares, or else the overall shares widened by the tolerance `slack`."""
    slack = check_tolerance(slack)
    lower, upper = share_bounds(names, sizes, shares)
    keep = 1 - slack if shares is None else 1
    return lower * keep, np.minimum(upper / keep, 1)


def shares_around(groups: Sequence[Any], slack: float) -> dict[Any, tuple[float, float]]:
    """Allow each group from 1 - slack to 1 / (1 - slack) times its overall share."""
    if not 0 <= slack < 1:
        raise ValueError(f"slack is {slack!r}. Give a number from 0 to below 1, such as 0.2.")
    names, colors = encode_groups(groups, len(groups))
    bounds = np.transpose(allowed_shares(names, np.bincount(colors), None, slack)).tolist()
    return {name: (low, high) for name, (low, high) in zip(names, bounds, strict=True)}


def _interval(name: Hashable, pair: Any) -> tuple[float, float]:
    try:
        low, high = map(float, pair)
    except (TypeError, ValueError):
        low = high = np.nan
    if isinstance(pair, str) or not 0 <= low <= high <= 1:
        raise ValueError(
            f"shares[{name!r}] is {pair!r}. Give (low, high) with 0 ≤ low ≤ high ≤ 1, "
            "such as (0.3, 0.4)."
        )
    return low, high


def make_up(
    labels: Indices, colors: Indices, n_centers: int, n_colors: int, weights: Vector | None = None
) -> np.ndarray:
    """Count the points of each color in each cluster, or their weight, as centers × colors."""
    cells = np.ravel_multi_index((labels, colors), (n_centers, n_colors))
    return np.bincount(cells, weights, n_centers * n_colors).reshape(n_centers, n_colors)


def outside_shares(counts: Matrix, lower: Vector, upper: Vector) -> Mask:
    """Tell which of the centers × colors miss their shares, however light they are."""
    sizes = counts.sum(axis=1, keepdims=True)
    return ~(tolerance.within(lower * sizes, counts) & tolerance.within(counts, upper * sizes))


def shut_out(counts: Matrix, colors: Indices, weights: Vector, lower: Vector) -> Mask:
    """Tell where a cluster has nobody of a color, though an average row of it or more is due.

    Dividing one heavy row can mend any cluster on paper, so with unequal weights this does not
    pass as rounding. With equal weights Definition 1 decides, and nobody counts as shut out.
    """
    rows = np.bincount(colors[weights > 0], minlength=len(lower))
    due = np.outer(counts.sum(axis=1), lower) * rows
    unequal = np.ptp(weights[weights > 0]) > 0
    return unequal & (counts == 0) & (due > 0) & tolerance.within(counts.sum(axis=0), due)


def share_misses(counts: Matrix, lower: Vector, upper: Vector) -> Matrix:
    """Return by how much each of the centers × colors misses its shares; below 0 if it does not."""
    sizes = counts.sum(axis=1, keepdims=True)
    return np.maximum(lower * sizes - counts, counts - upper * sizes)


def share_violation(counts: ArrayLike, lower: Vector, upper: Vector) -> float:
    """Return the most points by which a color misses its shares, given centers × colors."""
    return float(tolerance.snap(share_misses(np.asarray(counts, dtype=float), lower, upper).max()))


@dataclass(frozen=True)
class Fairness:
    """A clustering beside the fractional solution that is to vouch for it.

    Attributes:
        counts: the clustering's points, centers × colors.
        masses: the witness's mass, centers × colors.
        assigns_all: whether the witness hands out each point exactly once.
        witness_fair: whether the witness keeps the shares, (10).
        colors_close: whether each count is its mass, rounded up or down, (11).
        sizes_close: the same for each cluster's size, (12).
        violation: the most points by which the clustering itself misses the shares.
    """

    counts: Indices
    masses: Matrix
    assigns_all: bool
    witness_fair: bool
    colors_close: bool
    sizes_close: bool
    violation: float

    @property
    def essential(self) -> bool:
        """Whether the witness shows the clustering to be essentially fair."""
        return self.assigns_all and self.witness_fair and self.colors_close and self.sizes_close


def essential_fairness(
    labels: Indices, witness: Matrix, colors: Indices, lower: Vector, upper: Vector
) -> Fairness:
    """Check Definition 1 by counting; nothing here is shared with the rounding.

    `witness` is points × centers, `labels` are its columns, and `colors` index the bounds.
    """
    if not len(labels) == len(witness) == len(colors):
        raise ValueError("Give one label, one row of the witness and one color per point.")
    counts = make_up(labels, colors, witness.shape[1], len(lower))
    masses = np.column_stack([witness[colors == h].sum(axis=0) for h in range(len(lower))])
    sizes = masses.sum(axis=1)
    return Fairness(
        counts,
        masses,
        bool(witness.min() >= 0 and np.abs(witness.sum(axis=1) - 1).max() <= tolerance.CHECK),
        share_violation(masses, lower, upper) <= tolerance.CHECK * max(1, sizes.max()),
        _is_rounding(counts, masses),
        _is_rounding(counts.sum(axis=1), sizes),
        share_violation(counts, lower, upper),
    )


def _is_rounding(whole: Indices, fractions: Vector) -> bool:
    return bool((np.abs(whole - tolerance.snap(fractions)) < 1).all())
