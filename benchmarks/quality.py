"""How near to optimal: against published optima, and against our own lower bounds."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.datasets import make_blobs

from benchmarks import orlib
from benchmarks.data import K, Table, adult, tables
from benchmarks.fits import jobs
from benchmarks.measure import Row, fit, timed, verdict
from benchmarks.peers import fasterpam
from fairlib import (
    EssentiallyFairClustering,
    FairRangeClustering,
    IndividuallyFairClustering,
    SociallyFairClustering,
)

SECONDS = 30


def p_median() -> Iterator[Row]:
    if not orlib.ORLIB.exists():
        print(f"Skipping: {orlib.ABSENT}.", file=sys.stderr)
        return
    costs, bounds = [], []
    for name, best in orlib.published("pmedopt.txt").items():
        space, k = orlib.p_median(name)
        distances = space.between()
        for seed in range(5):
            model = FairRangeClustering(k, p=1, metric="precomputed", random_state=seed)
            theirs = distances[:, fasterpam(distances, k, seed)].min(axis=1).sum()
            costs.append(np.array([model.fit(distances).cost_, theirs]) / best)
        bounds.append(model.lower_bound() / best)
    (ours, peer), bound = np.transpose(costs), np.array(bounds)
    for who, found, worst, target in (
        ("fairlib's cost", ours, ours.max(), verdict("mean ≤ 100.2%", ours.mean() <= 1.002)),
        ("FasterPAM's cost, one start", peer, peer.max(), ""),
        ("fairlib's bound", bound, bound.min(), verdict("each ≥ 98%", bound.min() >= 0.98)),
    ):
        yield {
            "share of the optimum": who,
            "mean": f"{found.mean():.3%}",
            "worst": f"{worst:.2%}",
            "optimal": f"{np.isclose(found, 1, rtol=1e-6).sum()} of {len(found)}",
            "target": target,
        }


def _notions(table: Table) -> dict[str, Any]:
    return {
        "individual": IndividuallyFairClustering(K, 1.3, p=1),
        "ranges": FairRangeClustering(K, {table.smallest_group: (5, K)}, p=1),
        "social": SociallyFairClustering(K, p=1),
        "essential": EssentiallyFairClustering(K, p=1),
    }


def gaps() -> Iterator[Row]:
    for table in [*(table.first(4_000) for table in tables()), adult()]:
        models = {name: fit(model, table) for name, model in _notions(table).items()}
        found = {name: m.cost_ / m.lower_bound(SECONDS) - 1 for name, m in models.items()}
        row = {"rows": f"{table.name}, {len(table.X):,}"}
        row |= {name: f"{gap:.2%}" for name, gap in found.items()}
        if (table.name, len(table.X)) == ("Adult", 4_000):
            worst = max(gap for name, gap in found.items() if name != "essential")
            row["target"] = verdict("3%", worst <= 0.03)
        yield row


def hard_gaps() -> Iterator[Row]:
    table = adult()
    for name, model, rows, aim in (
        ("k-center", FairRangeClustering(K, p=np.inf), table, 0.05),
        ("k-median", FairRangeClustering(K, p=1), table.times(10), 0.03),
    ):
        model = fit(model, rows)
        gap = model.cost_ / model.lower_bound(2 * SECONDS) - 1
        figures = {"gap": f"{gap:.2%}", "target": verdict(f"{aim:.0%}", gap <= aim)}
        yield {"job": name, "rows": f"{len(rows.X):,}", **figures}


def free_gaps() -> Iterator[Row]:
    table = adult()
    fair, plain = jobs(table), SociallyFairClustering(K, free_centers=True)
    aims = {"individual": 0.03, "social": 0.03, "essential": 0.1}
    cases = [("Adult, plain", clone(plain).set_params(random_state=0).fit(table.X), 0.02)]
    cases += [(f"Adult, {name}", fit(fair[name], table), aim) for name, aim in aims.items()]
    for columns in (2, 5, 10, 50):
        X = make_blobs(2_000, columns, centers=2 * K, cluster_std=3, random_state=0)[0]
        cases.append((f"{columns} columns", clone(plain).set_params(random_state=0).fit(X), 0))
    for name, model, aim in cases:
        bound, seconds = timed(model.lower_bound, 2 * SECONDS)
        gap = model.cost_ / bound - 1
        target = verdict(f"{aim:.0%}", gap <= aim) if aim else ""
        used = f"{seconds / (2 * SECONDS):.0%}"
        yield {"job": name, "gap": f"{gap:.2%}", "time used": used, "target": target}
