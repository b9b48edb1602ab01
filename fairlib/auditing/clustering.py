"""From a model, labels or centers to one form: who goes where, and how far that is."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from sklearn.pipeline import Pipeline

from fairlib.core import metrics, tolerance
from fairlib.core.groups import encode_groups, members_of
from fairlib.core.space import BLOCK_ENTRIES, Space, as_space
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import check_indices
from fairlib.estimators.sites import SiteSpace, check_places
from fairlib.estimators.task import Task, check_exponent

_MEDOID_DISTANCES = 25_000_000
_FEWEST_CANDIDATES = 100
_ROW_ATTRIBUTES = ("center_indices_", "medoid_indices_", "cluster_centers_indices_")
_COORDINATE_ATTRIBUTES = ("cluster_centers_", "means_")

Origin = Literal["given", "means", "medoids", "sampled medoids"]


@dataclass(frozen=True, eq=False)
class Clustering:
    """A clustering with its centers.

    Attributes:
        names: each cluster's label.
        labels: each point's cluster, as a position in `names`.
        origin: "given", or how the centers were derived from the labels.
        center_indices: the centers as rows, or None if they are not rows.
        centers: their coordinates, or None with a precomputed matrix.
        nearest_rows: for each center, the row that it is or is nearest to.
        distances: from each point to its own center.
        to_nearest: from each point to its nearest center.
        sites: the centers as positions among the sites, if those are apart from the rows.
    """

    names: list[Any]
    labels: Indices
    origin: Origin
    center_indices: Indices | None
    centers: Matrix | None
    nearest_rows: Indices
    distances: Vector
    to_nearest: Vector
    sites: Indices | None = None

    @property
    def positions(self) -> Indices | None:
        """The centers among the sites, which by default are the rows; None if they are free."""
        return self.center_indices if self.sites is None else self.sites

    @property
    def detours(self) -> int:
        """How many points have a center nearer than their own."""
        return int((~tolerance.within(self.distances, self.to_nearest)).sum())


@dataclass(frozen=True)
class Given:
    """The points as the clustering saw them, their labels, and the model if there is one."""

    X: Any
    labels: Any
    model: Any = None

    @classmethod
    def of(cls, X: Any, clustering: Any) -> "Given":
        """Tell labels from a model, and take the points through a Pipeline's earlier steps."""
        if isinstance(clustering, Pipeline):
            return cls.of(
                clustering[:-1].transform(X) if len(clustering) > 1 else X, clustering[-1]
            )
        if not callable(getattr(clustering, "fit", None)):
            return cls(X, clustering)
        if hasattr(clustering, "labels_"):
            return cls(X, clustering.labels_, clustering)
        if hasattr(clustering, "predict") and hasattr(clustering, "n_features_in_"):
            return cls(X, clustering.predict(X), clustering)
        raise ValueError(f"This {type(clustering).__name__} has no labels_. Call fit(X) first.")

    def setting(self, name: str, asked: Any, default: Any) -> Any:
        """Return what was asked for, or else a fairlib model's own value, or else the default.

        Other libraries use the same names for other things: DBSCAN's p is no cost exponent.
        """
        if asked is None and hasattr(self.model, "guarantee_"):
            asked = getattr(self.model, name, None)
        return default if asked is None else asked

    def metric(self) -> str:
        """Return the metric that the model used."""
        name = getattr(self.model, "metric", None) or "euclidean"
        if name == "minkowski" and getattr(self.model, "p", 2) in (2, None):
            return "euclidean"
        if name == "haversine" and not hasattr(self.model, "guarantee_"):
            raise ValueError(
                "scikit-learn's haversine takes radians, and fairlib's takes degrees. "
                "Pass np.degrees(X) and metric='haversine'."
            )
        return name

    def first(self, attributes: tuple[str, ...]) -> Any:
        """Return the first of these attributes that the model has, or None."""
        values = (getattr(self.model, name, None) for name in attributes)
        return next((value for value in values if value is not None), None)


def locate(X: Any, metric: str, sites: ArrayLike | None, p: float) -> Space:
    """Return the space that measures from the rows to the sites, which by default are the rows."""
    costs = metric == "costs"
    space = SiteSpace.from_costs(np.asarray(X, dtype=float), p) if costs else as_space(X, metric)
    check_exponent(space, p)
    return space if sites is None else SiteSpace.from_sites(space, sites)


def resolve(
    given: Given, task: Task, centers: ArrayLike | None, center_indices: ArrayLike | None
) -> Clustering:
    """Match the labels with their centers, deriving whichever of the two is missing."""
    if given.model is not None and len(given.labels) != task.n:
        raise ValueError(
            f"The model was fitted to {len(given.labels)} rows, but X has {task.n}. For new "
            "rows, pass model.predict(X) and centers=model.cluster_centers_."
        )
    sites, places = _stated_centers(given, task, centers, center_indices)
    stated = sites if sites is not None else places
    origin: Origin = "given"
    labels: Indices | None = None
    if given.labels is None:
        if stated is None:
            raise ValueError("There is nothing to audit. Give labels, a fitted model, or centers.")
        names: list[Any] = list(range(len(stated)))
    else:
        names, labels = encode_groups(given.labels, task.n, "The list of labels")
        if stated is not None:
            names, labels = _match(names, labels, len(stated))
        elif task.p == 2 and task.space.metric == "euclidean":
            origin, places = "means", _means(task, labels)
        else:
            origin, sites = _medoids(task, labels)
    if sites is not None and task.places is not None:
        places = task.places[sites]
    labels, own, nearest, closest = _measure(task.space, sites, places, labels, len(names))
    if sites is None:
        return Clustering(names, labels, origin, None, places, closest, own, nearest)
    for row in np.flatnonzero(task.unserved(own))[:1]:
        raise ValueError(
            f"Row {row} goes to site {sites[labels[row]]}, which cannot serve it (both counted "
            "from 0). Correct its cluster, or its cost."
        )
    if task.apart:
        return Clustering(names, labels, origin, None, places, closest, own, nearest, sites)
    return Clustering(names, labels, origin, sites, places, sites, own, nearest)


def _stated_centers(
    given: Given, task: Task, centers: ArrayLike | None, indices: ArrayLike | None
) -> tuple[Indices | None, Matrix | None]:
    if centers is not None and indices is not None:
        raise ValueError("Give centers or center_indices, not both.")
    if centers is None and indices is None:
        indices = given.first(_ROW_ATTRIBUTES)
        centers = None if task.places is None else given.first(_COORDINATE_ATTRIBUTES)
    if task.apart and indices is None:
        raise ValueError("Say which sites are centers: give center_indices, or a fitted model.")
    sites = None if indices is None else check_indices(indices, task.m, "center_indices")
    if centers is None:
        return sites, None
    places = check_places(centers, task.space, "centers", "Give center_indices instead.")
    assert task.places is not None
    if sites is not None and not np.allclose(places, task.places[sites], tolerance.CHECK, 0):
        what = "sites. Pass the sites" if task.apart else "rows of X. Pass the X"
        raise ValueError(
            f"The model's centers are not those {what} that it was fitted to, "
            "scaled and ordered in the same way."
        )
    return sites, places


def _match(names: list[Any], labels: Indices, k: int) -> tuple[list[Any], Indices]:
    """Order the clusters as their k centers are ordered."""
    if all(isinstance(name, Integral) and 0 <= int(name) < k for name in names):
        return list(range(k)), np.array(names, dtype=np.intp)[labels]
    if len(names) != k:
        raise ValueError(
            f"There are {len(names)} distinct labels but {k} centers. Number the clusters from 0 "
            f"to {k - 1}, or give one center for each label, in the labels' sorted order."
        )
    return names, labels


def _members(labels: Indices, weights: Vector) -> list[tuple[Indices, Vector]]:
    """List each cluster's points and weights. In a cluster with no weight, all count alike."""
    parts = members_of(labels)
    return [(part, weights[part] if weights[part].any() else np.ones(len(part))) for part in parts]


def _means(task: Task, labels: Indices) -> Matrix:
    means = []
    for part, mass in _members(labels, task.weights):
        points = task.points[part]
        # Averaging offsets puts the mean of equal points exactly on them: their radius may be 0.
        anchor = points[mass.argmax()]
        means.append(anchor + np.average(points - anchor, axis=0, weights=mass))
    return np.array(means)


def _medoids(task: Task, labels: Indices) -> tuple[Origin, Indices]:
    origin: Origin = "medoids"
    rows = []
    for part, mass in _members(labels, task.weights):
        candidates, affordable = part, max(_FEWEST_CANDIDATES, _MEDOID_DISTANCES // len(part))
        if len(part) > affordable:
            origin, candidates = "sampled medoids", task.rng.choice(part, affordable, replace=False)
        costs = [
            block.max(axis=1) if task.bottleneck else block**task.p @ mass
            for _, block in task.space.blocks(candidates, part)
        ]
        rows.append(candidates[np.concatenate(costs).argmin()])
    return origin, np.array(rows)


def _measure(
    space: Space, rows: Indices | None, places: Matrix | None, labels: Indices | None, k: int
) -> tuple[Indices, Vector, Vector, Indices]:
    """Return labels, distances to the own and the nearest center, and each center's nearest row."""
    n, step = len(space), max(1, BLOCK_ENTRIES // k)
    chosen, own, nearest = np.empty(n, np.intp), np.empty(n), np.empty(n)
    closest, gaps = np.zeros(k, np.intp), np.full(k, np.inf)
    for part in np.array_split(np.arange(n), -(-n // step)):
        if places is None or space.points is None:
            block = space.between(part, rows)
        else:
            block = metrics.pairwise(space.points[part], places, space.metric)
        chosen[part] = block.argmin(axis=1) if labels is None else labels[part]
        own[part], nearest[part] = block[np.arange(len(part)), chosen[part]], block.min(axis=1)
        closest = np.where(block.min(axis=0) < gaps, part[block.argmin(axis=0)], closest)
        gaps = np.minimum(gaps, block.min(axis=0))
    return chosen, own, nearest, closest
