"""The four estimators. Each is a preset: it says what to ask of the one posed problem."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from fairlib.core.validation import check_positive, check_tolerance
from fairlib.estimators.base import BaseFairClustering


@dataclass(repr=False, eq=False)
class IndividuallyFairClustering(BaseFairClustering):
    """Choose k centers such that every row has one within α times its fair radius.

    A row's fair radius is the least that holds a k-th of all weight. The fast method meets α
    where it finds a way. Otherwise it warns, and returns the fairest centers that it found,
    which are never beyond 2 radii. The paper's method is that of Vakilian and Yalçıner, or for
    p = ∞ that of Ebbens et al. The other parameters and attributes are those of
    `BaseFairClustering`.

    Args:
        alpha: how many fair radii a center may be away.
        radii: "exact" radii take time in proportion to n². "sampled" ones hold a k-th of
            30,000 rows drawn by weight. "auto" samples beyond 50,000 rows.

    Attributes:
        radii_: each row's fair radius.
        radii_sampled_: whether those were measured on a sample.
        fairness_: the largest distance / fair radius of any row.
    """

    alpha: float = 1.0
    _: KW_ONLY
    free_centers: bool = False
    radii: Literal["auto", "exact", "sampled"] = "auto"

    def _asked(self) -> dict[str, Any]:
        return {"alpha": check_positive(self.alpha, "alpha"), "radii": self.radii}


@dataclass(repr=False, eq=False)
class FairRangeClustering(BaseFairClustering):
    """Choose k rows as centers, with the number from each group inside its range.

    Every method meets every range exactly, and opens k distinct centers, or as many as the
    upper bounds allow. Without ranges, this is plain clustering with centers among the rows.
    The other parameters and attributes are those of `BaseFairClustering`.

    Args:
        ranges: {group: (least, most)}. A group left out is unconstrained, and None leaves one
            end open.

    Attributes:
        counts_: {group: its number of centers}.
    """

    ranges: Mapping[Any, Any] | None = None

    def _asked(self) -> dict[str, Any]:
        return {"ranges": {} if self.ranges is None else self.ranges}


@dataclass(repr=False, eq=False)
class SociallyFairClustering(BaseFairClustering):
    """Choose k centers such that the group with the highest mean cost pays as little as it can.

    Here `cost_` is that group's weighted mean of distance^p. For p = ∞ it is the largest
    distance, so the groups make no difference. The parameters and the other attributes are
    those of `BaseFairClustering`.

    Args:
        overlapping: with several columns of `sensitive_features`, make each value of each column
            a group, labelled (column, value), in place of their intersections.

    Attributes:
        group_costs_: {group: its mean cost}.
    """

    _: KW_ONLY
    free_centers: bool = False
    overlapping: bool = False

    def _asked(self) -> dict[str, Any]:
        return {"objective": "worst_group"}


@dataclass(repr=False, eq=False)
class EssentiallyFairClustering(BaseFairClustering):
    """Cluster the rows such that each group has about its overall share of every cluster.

    Rows need not go to their nearest center. The result is *essentially* fair (Definition 1
    of Bercea et al.): it rounds a fractional assignment that keeps every share, so it may
    miss the shares themselves by less than two rows. The exact method keeps them strictly,
    and that stricter problem is the one which `lower_bound` bounds. If unequal weights leave a
    cluster without a group that is due to it, `fit` gives a `FairnessWarning`. The other
    parameters and attributes are those of `BaseFairClustering`.

    Args:
        shares: {group: (least, most)}, as fractions of a cluster's weight. A group left out
            is unconstrained.
        tolerance: without `shares`, each group gets between 1 − tolerance and
            1 / (1 − tolerance) times its overall share. 0 asks for the exact ratios.
        centers: keep these centers, and only assign the rows: coordinates, such as the
            `cluster_centers_` of a KMeans, or a flat list of row numbers.

    Attributes:
        shares_: {group: (least, most)}, as they were applied.
        fractional_: the fair fractional assignment that was rounded, as a sparse matrix of
            rows × clusters.
    """

    shares: Mapping[Any, Any] | None = None
    tolerance: float = 0.2
    _: KW_ONLY
    centers: ArrayLike | None = None
    free_centers: bool = False

    def _asked(self) -> dict[str, Any]:
        tolerance = check_tolerance(self.tolerance)
        return {"shares": self.shares, "tolerance": tolerance, "centers": self.centers}
