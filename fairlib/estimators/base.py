"""The way of every fit: check, pose, search, assign, report. Also predicting and bounding."""

import sys
import warnings
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from fairlib.core import metrics
from fairlib.core.errors import FairnessWarning
from fairlib.core.groups import encode_groups
from fairlib.core.space import Space, dense
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import (
    check_columns,
    check_finite,
    check_k,
    check_p,
    check_positive,
    check_weights,
)
from fairlib.estimators.assigning import assign
from fairlib.estimators.bounds import lower_bound
from fairlib.estimators.kernels.compiler import NOTICE, POOLS
from fairlib.estimators.posing import pose, pose_overlap
from fairlib.estimators.reporting import report
from fairlib.estimators.searching import search
from fairlib.estimators.sites import SiteSpace, check_costs
from fairlib.estimators.task import Task, check_exponent

METHODS = ("fast", "paper", "exact")
VERSION = 3


@dataclass(repr=False, eq=False)
class BaseFairClustering(
    ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator, ABC
):
    """The parameters, attributes and methods that all five estimators have.

    Where scikit-learn's metadata routing is on, `fit` and `score` ask for `sensitive_features`.

    Args:
        n_clusters: k, the most centers that may open.
        p: 1 for k-median, 2 for k-means, `math.inf` for k-center, or any real number from 1.
        metric: "euclidean", "manhattan", "chebyshev", "canberra", "hamming"; "haversine" for
            (latitude, longitude) in degrees, with distances in kilometers; or "precomputed"
            if X is a matrix of distances.
        method: "fast" for any size; "paper" for the printed algorithm, with its theorem's
            guarantee; "exact" for the optimum of a small instance.
        free_centers: let centers be anywhere, as in KMeans, and not only at rows of X. It
            needs p=2, the Euclidean metric and the fast method.
        random_state: a seed, which fixes the result.
        verbose: report progress on standard error, with bars on a terminal or in a notebook.

    Attributes:
        labels_: each row's cluster, as a position among the centers.
        n_clusters_: how many clusters have rows. The fast method fills all k where the rows allow
            it; otherwise `fit` gives a `ConvergenceWarning`, as KMeans does.
        center_indices_: the rows that are centers; None if the centers are no rows.
        cluster_centers_: the centers' coordinates; None for a precomputed matrix.
        cost_: Σ weight · distance^p to the assigned center; for p = ∞ the largest distance.
        guarantee_: what is promised about this result, in words.
        groups_: the groups' labels, sorted.
    """

    n_clusters: int = 8
    _: KW_ONLY
    p: float = 2
    metric: str = "euclidean"
    method: str = "fast"
    random_state: Any = None
    verbose: bool = False
    labels_: Indices = field(init=False)
    center_indices_: Indices | None = field(init=False)
    cluster_centers_: Matrix | None = field(init=False)
    cost_: float = field(init=False)
    _methods: ClassVar[tuple[str, ...]] = METHODS
    _tables: ClassVar[tuple[str, ...]] = ("precomputed",)
    __metadata_request__fit: ClassVar = {"sensitive_features": True}
    __metadata_request__score: ClassVar = {"sensitive_features": True}

    def fit(
        self,
        X: Any,
        y: Any = None,
        sensitive_features: Any = None,
        sample_weight: ArrayLike | None = None,
    ) -> Self:
        """Cluster the rows of X.

        Args:
            X: an array, list, data frame or sparse matrix, which is made dense.
            y: ignored, as in all of scikit-learn's clusterers.
            sensitive_features: one label of any kind per row. Several columns give their
                intersections, labelled by tuples. By default all rows form one group.
            sample_weight: how many people each row stands for. A row of weight 0 adds nothing
                to a sum, but can be a center, and counts in the largest distance.

        Raises:
            InfeasibleError: if the constraints cannot be met.
            TooLargeError: at once, if the data is beyond the method's size.
        """
        return self._solve(pose(self._check(X, sensitive_features, sample_weight), **self._asked()))

    def _solve(self, task: Task) -> Self:
        # The matrix products here are tiny, and idle BLAS threads would only take the cores.
        with POOLS.limit(limits=1, user_api="blas"):
            found, distances = assign(task, search(task))
        fitted = report(task, found, distances, self.n_clusters)
        for name in getattr(self, "_reported", ()):  # an earlier fit may have had other constraints
            delattr(self, name)
        self.__dict__.update(fitted, _reported=list(fitted))
        self._posed, self._centers, self._bound = task.replace(), found.centers, found.bound
        task.say(f"done: the cost is {self.cost_:.6g}")
        return self

    def predict(self, X: Any) -> Indices:
        """Return each row's nearest center.

        Fairness is promised for the rows given to `fit`, and not for new ones. With
        `metric="precomputed"`, X holds the distances from each new row to all fitted rows. With
        `metric="costs"` it holds the costs at all sites, and a row that no center can serve gets
        -1. After a fit with shares or sizes, a `FairnessWarning` says that these are not kept:
        the fair labels of the fitted rows are `labels_`.
        """
        labels, distances = self._nearest(X)
        task = self._posed
        if task.sizes or (task.shares and len(task.names) > 1):
            again = (
                "sites=model.cluster_centers_" if task.several else "centers=model.cluster_centers_"
            )
            warnings.warn(
                "predict gives each row its nearest center, which carries no fairness promise. "
                f"Use labels_, or for new rows fit again with {again}.",
                FairnessWarning,
                stacklevel=2,
            )
        return np.where(np.isinf(distances), -1, labels)

    def transform(self, X: Any) -> Matrix:
        """Return each row's distance to each center, as KMeans does. X is as for `predict`."""
        return self._distances(X)

    def score(
        self,
        X: Any,
        y: Any = None,
        sensitive_features: Any = None,
        sample_weight: ArrayLike | None = None,
    ) -> float:
        """Return minus the cost of serving the rows of X from their nearest centers.

        The cost is measured as `cost_` is, so the worst group's needs `sensitive_features`;
        without them all rows form one group. No constraint is looked at.
        """
        distances = self._nearest(X)[1]
        rows = self._grouped(self._posed, len(distances), sensitive_features, sample_weight)
        return -np.inf if np.isinf(distances).any() else -rows.cost(distances)

    def lower_bound(self, time_limit: float = 10.0) -> float:
        """Return a number that no solution of the problem as posed can undercut.

        It has the unit of `cost_` and is never above it. The bound is the value of a feasible
        dual solution, so it is valid whenever the search for one stops: after about
        `time_limit` seconds, or sooner if it no longer rises. With free centers it is close in
        five dimensions or fewer, and may be much weaker in more.
        """
        check_is_fitted(self)
        seconds, bound = check_positive(time_limit, "time_limit"), self._bound
        if bound is None:
            with POOLS.limit(limits=1, user_api="blas"):
                bound = lower_bound(self._posed, self._centers, self.cost_, seconds)
        return float(min(max(bound, 0), self.cost_))

    @property
    def _n_features_out(self) -> int:
        return len(self._centers)

    def _distances(self, X: Any) -> Matrix:
        check_is_fitted(self)
        rows, metric = self._rows(X, reset=False), self._posed.space.metric
        if self.cluster_centers_ is not None:
            return metrics.pairwise(
                metrics.check_points(rows, metric), self.cluster_centers_, metric
            )
        columns = getattr(self._posed.space, "rows", None)
        table = check_costs(rows) if metric == "costs" else check_finite(rows, "X")
        return table[:, self._centers if columns is None else columns[self._centers]]

    def _nearest(self, X: Any) -> tuple[Indices, Vector]:
        check_is_fitted(self)
        if self.cluster_centers_ is None:
            table = self._distances(X)
            return table.argmin(axis=1), table.min(axis=1)
        metric = self._posed.space.metric
        rows = metrics.check_points(self._rows(X, reset=False), metric)
        return metrics.nearest(rows, self.cluster_centers_, metric)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "labels_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.positive_only = self.metric in self._tables
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_version": VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        version = state.pop("_version", 1)
        if version > VERSION:
            raise ValueError("A newer fairlib saved this estimator. Upgrade, or fit it again.")
        super().__setstate__(_from_version_1(state) if version == 1 else state)

    @abstractmethod
    def _asked(self) -> dict[str, Any]:
        """Return the objective and the constraints, as arguments of `pose`."""

    def _rows(self, X: Any, reset: bool) -> Matrix:
        matrix = self.metric == "precomputed"  # whose precision tells what is rounding noise
        kinds = [np.float64, np.float32, np.float16] if matrix else np.float64
        options = {"dtype": kinds, "order": "C", "ensure_all_finite": False}
        try:
            return validate_data(self, dense(X), reset=reset, copy=reset and not matrix, **options)
        except (TypeError, ValueError):
            check_columns(X, "X")
            raise

    def _check(self, X: Any, groups: Any, weights: ArrayLike | None) -> Task:
        if self.method not in self._methods:
            known = f"{', '.join(map(repr, self._methods[:-1]))} or {self._methods[-1]!r}"
            raise ValueError(f"method must be {known}, not {self.method!r}.")
        p, NOTICE.wanted = check_p(self.p), bool(self.verbose)
        space = self._space(X, p)
        n, free = len(space), bool(getattr(self, "free_centers", False))
        if free:
            needs = {"p": (p, 2), "metric": (space.metric, "euclidean")}
            for name, (value, needed) in {**needs, "method": (self.method, "fast")}.items():
                if value != needed:
                    raise ValueError(
                        f"free_centers=True is not supported with {name}={getattr(self, name)!r}. "
                        f"Use {name}={needed!r}, or free_centers=False."
                    )
        # Where there may be sites, it is they that must be as many as the centers.
        k = check_k(self.n_clusters, sys.maxsize if "costs" in self._tables else n, "n_clusters")
        check_exponent(space, p)
        how: dict[str, Any] = {"method": self.method, "verbose": bool(self.verbose), "free": free}
        rng = _generator(self.random_state)
        nobody = Task(space, k, p, np.empty(0), [], np.empty(0, dtype=np.intp), rng, **how)
        return self._grouped(nobody, n, groups, weights)

    def _space(self, X: Any, p: float) -> Space:
        rows = self._rows(X, reset=True)
        if self.metric == "costs" and "costs" in self._tables:
            return SiteSpace.from_costs(rows, p)
        if self.metric == "costs" or (self.metric == "precomputed" and len(rows) != len(rows.T)):
            raise ValueError(
                f"A distance matrix must be square, with metric='precomputed', and X has shape "
                f"{rows.shape}. For a table of rows × sites, use FairClustering(metric='costs')."
            )
        return Space.from_points(rows, self.metric)

    def _grouped(self, task: Task, n: int, groups: Any, weights: ArrayLike | None) -> Task:
        names, codes = encode_groups(groups, n, "sensitive_features")
        amounts = check_weights(weights, n, "sample_weight").copy()
        task = task.replace(weights=amounts, names=names, codes=codes, overlap=None)
        return pose_overlap(task, groups) if getattr(self, "overlapping", False) else task


def _from_version_1(state: dict[str, Any]) -> dict[str, Any]:
    """Version 1 kept the whole solution, and its task knew less of what had been asked for."""
    if "_solution" in state:
        found, task = state.pop("_solution"), state["_posed"]
        del state["_served"]
        state["_posed"] = task.replace(
            objective="worst_group" if "group_costs_" in state else "total",
            sampled=state.get("radii_sampled_", False),
        )
        state["_centers"], state["_bound"] = found.centers, found.bound
        state["n_clusters_"] = len(np.unique(state["labels_"]))
    return state


def _generator(state: Any) -> np.random.Generator:
    if isinstance(state, np.random.Generator):
        return np.random.default_rng(state.integers(2**31))
    return np.random.default_rng(check_random_state(state).randint(2**31))
