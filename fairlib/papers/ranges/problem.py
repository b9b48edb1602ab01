"""The fair range clustering problem (Section 2), and its exact optimum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from fairlib.core import exact, lp, tolerance
from fairlib.core.errors import InfeasibleError
from fairlib.core.groups import check_known, encode_groups
from fairlib.core.instance import Instance, one_per
from fairlib.core.types import Indices


@dataclass(frozen=True)
class Quotas:
    """How many centers each group may have, as whole numbers that can be met.

    Attributes:
        lower: the least for each group.
        upper: the most for each group; never more than k, nor than the group has sites.
        n_centers: how many open in all: k, or fewer if the upper bounds add up to fewer.
    """

    lower: Indices
    upper: Indices
    n_centers: int


def quotas(names: Sequence[Any], sizes: ArrayLike, ranges: Mapping | None, k: int) -> Quotas:
    """Turn {group: (low, high)} into bounds for the groups `names`, which have `sizes` sites.

    A group left out is unconstrained, and None leaves one end open. Fractional ends are
    rounded inward.

    Raises:
        InfeasibleError: if no choice of 1 to k centers meets the ranges, with the arithmetic.
    """
    asked = _whole_ranges(ranges)
    check_known(asked, list(names), "ranges")
    lower, upper = [], []
    for name, size in zip(names, np.asarray(sizes).tolist(), strict=True):
        low, high = asked.get(name, (0, None))
        if low > size:
            raise InfeasibleError(
                f"Group {name!r} needs at least {low} centers, but only {size} of its points can "
                f"be centers: {low} > {size}. Lower that bound."
            )
        lower.append(low)
        upper.append(min(size, k, k if high is None else high))
    if sum(lower) > k:
        terms = " + ".join(f"{low} ({n!r})" for n, low in zip(names, lower, strict=True) if low)
        raise InfeasibleError(
            f"The lower bounds ask for {terms} = {sum(lower)} centers, more than k = {k}. "
            "Lower them, or raise k."
        )
    if not any(upper):
        raise InfeasibleError(
            f"The upper bounds allow {' + '.join(map(str, upper))} = 0 centers, and at least 1 "
            "must open. Raise one of them."
        )
    return Quotas(np.array(lower, np.intp), np.array(upper, np.intp), min(k, sum(upper)))


def _whole_ranges(ranges: Mapping | None) -> dict[Any, tuple[int, int | None]]:
    if ranges is not None and not isinstance(ranges, Mapping):
        raise ValueError(
            f"ranges must map groups to (low, high), such as {{'Female': (4, 6)}}, not {ranges!r}."
        )
    return {name: _whole_range(name, ends) for name, ends in (ranges or {}).items()}


def _whole_range(name: Any, ends: Any) -> tuple[int, int | None]:
    is_pair = isinstance(ends, tuple | list | np.ndarray) and len(ends) == 2
    if not is_pair or not all(end is None or _is_count(end) for end in ends) or ends[0] == math.inf:
        raise ValueError(
            f"The range of {name!r} must be a pair (low, high) of numbers from 0, not {ends!r}. "
            "For exactly 3 centers write (3, 3); for at least 3, (3, None)."
        )
    low = math.ceil((ends[0] or 0) - tolerance.FRACTION)
    if ends[1] is None or ends[1] == math.inf:
        return low, None
    high = math.floor(ends[1] + tolerance.FRACTION)
    if high == 0 < ends[1]:
        raise ValueError(
            f"The range of {name!r} ends at {ends[1]}, which looks like a share. Ranges count "
            "centers: multiply by k, or write 0 for none."
        )
    if low > high:
        raise InfeasibleError(
            f"Group {name!r} needs at least {low} centers and at most {high}: {low} > {high}. "
            "Give (low, high) with a whole number between them."
        )
    return low, high


def _is_count(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and float(value) >= 0


@dataclass(frozen=True, eq=False, kw_only=True)
class RangeInstance(Instance):
    """Open k sites, between `low` and `high` of them from each group, at the least cost.

    Ranges that cannot be met raise `InfeasibleError` at once.

    Attributes:
        groups: one label per site; without labels, all sites form one group.
        ranges: {label: (low, high)}. A group left out is unconstrained.
    """

    groups: Any = one_per("site", "label")
    ranges: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.groups is not None:
            self._set(groups=np.fromiter(self.names, dtype=object)[self.codes])
        self._set(ranges=_whole_ranges(self.ranges))
        _ = self._quotas

    @cached_property
    def _encoded(self) -> tuple[list[Any], Indices]:
        return encode_groups(self.groups, len(self.sites))

    @cached_property
    def _quotas(self) -> Quotas:
        return quotas(self.names, np.bincount(self.codes), self.ranges, self.k)

    @property
    def names(self) -> list[Any]:
        """The distinct labels, sorted."""
        return self._encoded[0]

    @property
    def codes(self) -> Indices:
        """Each site's group, as a position in `names`."""
        return self._encoded[1]

    @property
    def lower(self) -> Indices:
        """The least number of centers for each group."""
        return self._quotas.lower

    @property
    def upper(self) -> Indices:
        """The most centers for each group, capped at k and at the group's size."""
        return self._quotas.upper

    @property
    def n_centers(self) -> int:
        """How many centers open: k, or as many as the upper bounds allow."""
        return self._quotas.n_centers

    @cached_property
    def membership(self) -> csr_array:
        """The sparse groups × sites table of zeros and ones."""
        n = len(self.sites)
        return csr_array((np.ones(n), (self.codes, np.arange(n))))

    def counts(self, centers: ArrayLike) -> Indices:
        """Return how many of the centers each group has."""
        return np.bincount(self.codes[np.asarray(centers, np.intp)], minlength=len(self.names))

    def take(self, points: ArrayLike) -> Self:
        """Return the instance on the given points alone, without the ranges of lost groups."""
        part = Instance.take(self.replace(ranges=None), points)
        kept = {name: ends for name, ends in self.ranges.items() if name in part.names}
        return part.replace(ranges=kept)


@lru_cache(maxsize=4)
def best_fair(instance: RangeInstance) -> exact.Optimum:
    """Return `n_centers` sites that meet the ranges at the least cost, by an exact solver."""
    lp.check_size(len(instance.clients), len(instance.sites))
    total = instance.n_centers
    rows = np.vstack([instance.membership.toarray(), np.ones(len(instance.sites))])
    limits = rows, np.append(instance.lower, float(total)), np.append(instance.upper, float(total))
    problem = exact.Problem(instance.distances, total, instance.p, instance.weights, limits=limits)
    return exact.optimum(problem)
