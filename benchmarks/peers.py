"""The same problems given to other libraries. Every cost is recomputed from the centers."""

import random
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.metrics import pairwise_distances

from benchmarks.data import K, Table, adult, tables
from benchmarks.fits import jobs
from benchmarks.measure import Row, fit, over_seeds, process_gb, timed
from fairlib import FairRangeClustering, SociallyFairClustering
from fairlib.core.types import Indices, Matrix

_MOST_ROWS = 33_000  # FasterPAM's matrix then takes 4.4 GB


def fasterpam(distances: Matrix, k: int, seed: int = 0) -> Indices:
    import kmedoids

    return kmedoids.fasterpam(distances.T, k, random_state=seed).medoids.astype(np.intp)


def _fasterpam_on_points(X: Matrix) -> Indices:
    return fasterpam(pairwise_distances(X.astype(np.float32)), K)


def _fair_k_center(table: Table) -> Indices:
    from holisticai.bias.mitigation import FairKCenterClustering

    model = FairKCenterClustering([K // 2, K // 2], nr_initially_given=0, seed=0)
    model.fit(table.X, table.groups == "Female", table.groups == "Male")
    return model.centers


def _fair_k_median(table: Table) -> Indices:
    from holisticai.bias.mitigation import FairKMedianClustering

    random.seed(0)
    model = FairKMedianClustering(K, seed=0)
    model.fit(table.X, table.groups == "Female", table.groups == "Male")
    return model.algorithm.centers


def other_libraries() -> Iterator[Row]:
    for table in (table.first(_MOST_ROWS) for table in tables()):
        model = jobs(table)["ranges, not binding"]
        models, ours = over_seeds(model, table)
        centers, theirs = timed(_fasterpam_on_points, table.X)
        cost = cdist(table.X, table.X[centers]).min(axis=1).sum()
        memory = process_gb(fit, model, table) / process_gb(_fasterpam_on_points, table.X)
        row = _row("FasterPAM", "k-median", table, models[0].cost_ / cost, ours / theirs)
        yield row | {"memory": f"{memory:.2f}"}

    table, halves = adult().first(1_000), dict.fromkeys(["Female", "Male"], (K // 2, K // 2))
    for problem, peer, model in (
        ("k-center, 5 + 5", _fair_k_center, FairRangeClustering(K, halves, p=np.inf)),
        ("social k-median", _fair_k_median, SociallyFairClustering(K, p=1)),
    ):
        models, ours = over_seeds(model.set_params(metric="manhattan"), table)
        peer(table.first(100))
        centers, theirs = timed(peer, table)
        served = cdist(table.X, table.X[centers], "cityblock").min(axis=1)
        means = [served[table.groups == group].mean() for group in halves]
        cost = served.max() if peer is _fair_k_center else max(means)
        yield _row("holisticai", problem, table, models[0].cost_ / cost, ours / theirs)


def _row(peer: str, problem: str, table: Table, cost: float, time: float) -> Row:
    data = f"{table.name}, {len(table.X):,}"
    figures = {"cost": f"{cost:.4f}", "time": f"{time:.3g}"}
    return {"peer": peer, "problem": problem, "rows": data, **figures}
