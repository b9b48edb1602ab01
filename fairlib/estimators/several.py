"""The estimator that takes any of the constraints at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from numpy.typing import ArrayLike

from fairlib.core.validation import check_positive, check_tolerance
from fairlib.estimators.base import BaseFairClustering
from fairlib.estimators.posing import pose, pose_sites
from fairlib.estimators.task import Task


@dataclass(repr=False, eq=False, kw_only=True)
class FairClustering(BaseFairClustering):
    """Choose k centers under any combination of radii, ranges, shares, sizes and open centers.

    A constraint that is None is not asked for. The fast method keeps ranges and open centers
    exactly, sizes too if the weights are equal, and shares essentially, as
    `EssentiallyFairClustering` does. It aims for the radii. If it misses them without a proof
    that they cannot be met, it gives a `FairnessWarning`, and on a metric stays within 3α.

    Rows go to their nearest center, unless there are shares or sizes. The radii always speak of
    the nearest center. To limit the way to the assigned one, use `metric="costs"` with infinite
    entries. The other parameters and attributes are those of `BaseFairClustering`.

    Args:
        alpha: every row has a center within `alpha` times its radius: the fair radius, or the
            one given to `fit`, for which `alpha` is 1 by default.
        ranges: {group of sites: (least, most)} centers, the open ones included.
        shares: {group: (least, most)}, as fractions of a cluster's weight.
        tolerance: without `shares`, each group gets between 1 − tolerance and
            1 / (1 − tolerance) times its overall share.
        sizes: (least, most) weight in each of the k clusters. None leaves one end open.
        objective: "total", or "worst_group" for the highest mean cost of any group.
        metric: also "costs", if X is a table of rows × sites, such as travel times. It need
            not be symmetric or a metric. An infinite entry means "cannot be served from here".
        method: "fast", or "exact" for the optimum of a small instance, with strict shares.

    Attributes:
        center_indices_: the centers' positions among the sites, which by default are the rows.
        sizes_: each cluster's weight.
        radii_: with radii, each row's radius, before it is multiplied by `alpha`.
        radii_sampled_: whether fair radii were measured on a sample, as beyond 50,000 rows.
        fairness_: the largest distance to the nearest center / radius.
        assigned_fairness_: the same for the assigned center.
        counts_: with ranges, {group of sites: its number of centers}.
        shares_: with shares, {group: (least, most)} as they were applied.
        fractional_: with shares, the fair fractional assignment that was rounded.
        group_costs_: for the worst group, {group: its mean cost}.
        guarantee_: a sentence for each constraint, with the ratios reached, then one on the cost.
    """

    alpha: float | None = None
    ranges: Mapping[Any, Any] | None = None
    shares: Mapping[Any, Any] | None = None
    tolerance: float | None = None
    sizes: tuple[float | None, float | None] | None = None
    objective: Literal["total", "worst_group"] = "total"
    free_centers: bool = False
    _methods = ("fast", "exact")
    _tables = ("precomputed", "costs")

    def fit(
        self,
        X: Any,
        y: Any = None,
        sensitive_features: Any = None,
        sample_weight: ArrayLike | None = None,
        *,
        sites: Any = None,
        site_groups: Any = None,
        already_open: ArrayLike | None = None,
        radii: ArrayLike | None = None,
    ) -> Self:
        """Cluster the rows of X. The first four arguments are those of `BaseFairClustering.fit`.

        Args:
            sites: the candidate centers: coordinates like those of X, or a flat list of row
                numbers. By default they are the rows; with `metric="costs"`, the columns.
            site_groups: one label per site, for `ranges`. Rows have their own group by default.
            already_open: positions among the sites. They count toward `n_clusters`.
            radii: one's own radius for each row, or one for all, in place of the fair radii.

        Raises:
            InfeasibleError: if it is proved that the constraints conflict. The message names
                the ones at odds, and a limit that would work.
            SolverError: if the search found no way around infinite costs, and no proof either.
            TooLargeError: at once, if the data is beyond the exact method's size.
        """
        where = {"sites": sites, "site_groups": site_groups, "already_open": already_open}
        return self._solve(self.pose(X, sensitive_features, sample_weight, **where, radii=radii))

    def pose(
        self,
        X: Any,
        sensitive_features: Any = None,
        sample_weight: ArrayLike | None = None,
        *,
        sites: Any = None,
        site_groups: Any = None,
        already_open: ArrayLike | None = None,
        radii: ArrayLike | None = None,
    ) -> Task:
        """Return the problem that `fit` would solve, as `regions.radii_with_ranges` takes it."""
        asked = self._asked()
        task = pose_sites(self._check(X, sensitive_features, sample_weight), sites, site_groups)
        return pose(task, **asked, already_open=already_open, own_radii=radii)

    def _asked(self) -> dict[str, Any]:
        if self.objective not in ("total", "worst_group"):
            raise ValueError(f"objective must be 'total' or 'worst_group', not {self.objective!r}.")
        if self.shares is not None and self.tolerance is not None:
            raise ValueError("shares and tolerance both bound the shares. Give only one of them.")
        return {
            "alpha": None if self.alpha is None else check_positive(self.alpha, "alpha"),
            "tolerance": None if self.tolerance is None else check_tolerance(self.tolerance),
            **{name: getattr(self, name) for name in ("objective", "ranges", "shares", "sizes")},
        }
