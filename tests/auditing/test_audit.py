"""The audit against the definitions, written again in plain NumPy."""

import dataclasses
import itertools
import json
import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.metrics.pairwise import haversine_distances
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fairlib
from fairlib import audit, datasets
from fairlib.auditing import clustering
from fairlib.estimators import radii


def sample(seed, n=60, k=4):
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.arange(n) % k)
    X = rng.normal(size=(n, 2)) + 2 * rng.normal(size=(k, 2))[labels]
    return X, labels, rng.choice(list("abc"), n, p=[0.5, 0.3, 0.2]), rng


def radii_by_definition(D, k, w):
    return np.array([min(r for r in row if w[row <= r].sum() * k >= w.sum()) for row in D])


@pytest.mark.parametrize("p", [1, 2, 3, math.inf])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine", "precomputed"])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_figure_follows_its_definition(p, metric, weighted):
    X, labels, groups, rng = sample(1)
    w = rng.integers(0, 5, len(X)).astype(float) if weighted else np.ones(len(X))
    rows = rng.choice(len(X), 4, replace=False)
    D = cdist(X, X, "cityblock" if metric == "manhattan" else "euclidean")
    if metric == "haversine":
        D = 6371.0088 * haversine_distances(np.radians(X))
    found = audit(
        D if metric == "precomputed" else X,
        labels,
        center_indices=rows,
        sensitive_features=groups,
        sample_weight=w,
        p=p,
        metric=metric,
        alpha=1.3,
    )

    d, r = D[np.arange(len(X)), rows[labels]], radii_by_definition(D, 4, w)
    assert found.cost == pytest.approx(d.max() if p == math.inf else w @ d**p)
    assert found.individual.worst == pytest.approx((d / r).max())
    assert found.individual.worst_to_nearest == pytest.approx((D[rows].min(0) / r).max())
    assert found.individual.share_beyond == pytest.approx(w[d > 1.3 * r].sum() / w.sum())

    members = [groups == g for g in "abc"]
    overall = np.array([w[m].sum() / w.sum() for m in members])
    counts = np.array([(groups[rows] == g).sum() for g in "abc"])
    low, high = np.floor(4 * overall), np.ceil(4 * overall)
    assert found.ranges.counts.tolist() == counts.tolist()
    assert found.ranges.violation == max(0, *(low - counts), *(counts - high))

    costs = [d[m].max() if p == math.inf else np.average(d[m] ** p, weights=w[m]) for m in members]
    assert found.social.costs == pytest.approx(costs)
    assert found.social.ratio == pytest.approx(max(costs) / min(costs))
    assert found.social.worst_group == "abc"[np.argmax(costs)]

    misses = [0]
    for c, (m, share) in itertools.product(range(4), zip(members, overall, strict=True)):
        size, part = w[labels == c].sum(), w[m & (labels == c)].sum()
        misses += [0.8 * share * size - part, part - share / 0.8 * size]
    assert found.essential.violation == pytest.approx(max(misses))


def test_essential_fairness_is_decided_as_definition_1_has_it():
    """With exact shares a witness is a choice of cluster sizes, so a grid can look for one."""
    verdicts = set()
    for a, b in itertools.product(range(7), range(1, 12)):
        labels = [0] * a + [1] * (6 - a) + [0] * b + [1] * (12 - b)
        sizes = np.linspace(0, 18, 18 * 48 + 1)
        near = np.maximum.reduce([abs(sizes - a - b), abs(sizes / 3 - a), abs(2 * sizes / 3 - b)])
        found = audit(np.arange(18), labels, sensitive_features=[0] * 6 + [1] * 12, tolerance=0)
        assert found.essential.met == (near.min() < 1 - 1e-9), (a, b)
        verdicts.add((found.essential.met, found.essential.violation > 0))
    assert verdicts == {(True, False), (True, True), (False, True)}


@pytest.mark.parametrize("p", [1, math.inf])
def test_bare_labels_get_their_cheapest_members(p):
    X, labels, _, _ = sample(2)
    found = audit(X, np.array(["w", "x", "y", "z"])[labels], p=p)
    total = np.max if p == math.inf else np.sum
    parts = [total(cdist(X[labels == c], X[labels == c]), axis=1).min() for c in range(4)]
    assert found.cost == pytest.approx(total(parts))
    assert found.clustering.names == list("wxyz")
    assert "cheapest member" in str(found)


def test_k_means_and_its_bare_labels_cost_its_inertia():
    X, _, groups, rng = sample(3)
    w = rng.uniform(1, 3, len(X))
    model = KMeans(4, random_state=0, tol=0).fit(X, sample_weight=w)
    for given in (model, pd.Series(model.labels_ + 10)):
        found = audit(sparse.csr_array(X), given, sample_weight=w, sensitive_features=groups)
        assert found.cost == pytest.approx(model.inertia_)
        nearest = groups[cdist(model.cluster_centers_, X).argmin(axis=1)]
        assert found.ranges.counts.tolist() == [(nearest == g).sum() for g in "abc"]
        assert "nearest row" in str(found)
    by_centers = audit(X, centers=model.cluster_centers_, sample_weight=w)
    assert by_centers.cost == pytest.approx(model.inertia_)


def test_other_models_are_read_and_their_parameters_are_not_mistaken_for_ours():
    X = datasets.blobs(90, seed=1) * [1, 50]
    pipeline = make_pipeline(StandardScaler(), KMeans(3, random_state=0)).fit(X)
    assert audit(X, pipeline).cost == pytest.approx(pipeline[-1].inertia_)
    mixture = GaussianMixture(3, random_state=0).fit(X)
    assert audit(X, mixture).cost == pytest.approx(
        ((X - mixture.means_[mixture.predict(X)]) ** 2).sum()
    )
    noisy = audit(X, DBSCAN(eps=8, p=1).fit(X))
    assert noisy.p == 2
    assert "noise" in str(noisy)
    linked = AgglomerativeClustering(3, metric="manhattan", linkage="average").fit(X)
    assert audit(X, linked).metric == "manhattan"


@pytest.mark.parametrize("p", [1, 2, math.inf])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_fairlib_model_is_audited_on_its_own_terms(p, weighted):
    X, _, groups, rng = sample(5)
    data = {
        "sensitive_features": groups,
        "sample_weight": rng.integers(0, 9, 60) if weighted else None,
    }
    own = {"p": p, "metric": "manhattan", "random_state": 0}

    model = fairlib.IndividuallyFairClustering(4, alpha=1.7, **own).fit(X, **data)
    found = audit(X, model, **data)
    assert (found.cost, found.individual.worst) == pytest.approx((model.cost_, model.fairness_))
    assert (found.individual.alpha, found.individual.met) == (1.7, True)

    model = fairlib.FairRangeClustering(4, ranges={"c": (3, 3)}, **own).fit(X, **data)
    found = audit(X, model, **data)
    assert (found.ranges.counts[2], found.ranges.met) == (3, True)
    assert not audit(X, model, ranges={"c": (0, 1)}, **data).ranges.met

    model = fairlib.SociallyFairClustering(4, **own).fit(X, **data)
    assert audit(X, model, **data).social.worst == pytest.approx(model.cost_)

    model = fairlib.EssentiallyFairClustering(4, tolerance=0.02, **own).fit(X, **data)
    found = audit(X, model, **data)
    assert found.essential.met
    assert found.essential.lower == pytest.approx([model.shares_[g][0] for g in "abc"])
    with pytest.raises(ValueError, match="same sensitive_features"):
        audit(X, model)
    with pytest.raises(ValueError, match="not those rows"):
        audit(2 * X, model, **data)


def test_an_empty_cluster_and_a_radius_of_zero_survive_json_and_the_picture():
    X = [0, 0, 0, 0, 5, 6]
    groups = [["$a^$", 1]] * 3 + [["<b>", 2]] * 3
    found = audit(X, [0, 0, 0, 0, 2, 2], centers=[1, 100, 5], sensitive_features=groups)
    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert record["individual"]["worst"] == "inf"
    assert record["essential"]["counts"] == [[3, 1], [0, 0], [0, 2]]
    assert record["groups"] == [["$a^$", 1], ["<b>", 2]]
    assert "&lt;b&gt; &amp; 2" in found._repr_html_()
    fig = found.plot()
    fig.canvas.draw()
    assert [ax.get_title().split()[0] for ax in fig.axes] == [
        "Individual", "Ranges", "Social", "Essential"
    ]  # fmt: skip
    plt.close(fig)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.cost = 0


def test_equal_points_are_at_distance_zero_from_their_mean():
    assert audit([0.1] * 3 + [0.7] * 3, [0] * 3 + [1] * 3).individual.worst == 0


def test_given_ranges_and_shares_replace_the_defaults():
    found = audit(
        np.arange(8),
        [0] * 4 + [1] * 4,
        center_indices=[0, 4],
        sensitive_features=list("fffmfmmm"),
        ranges={"m": (2, None)},
        shares={"f": (0.25, 0.75)},
    )
    assert (found.ranges.violation, found.ranges.proportional) == (2, False)
    assert (found.essential.violation, found.essential.met) == (0, True)


def test_large_inputs_are_sampled_and_say_so(monkeypatch):
    X, labels, _, _ = sample(4, n=1500)
    exact = audit(X, labels, p=1)
    monkeypatch.setattr(radii, "MAX_EXACT_ROWS", 1000)
    monkeypatch.setattr(clustering, "_MEDOID_DISTANCES", 1000)
    monkeypatch.setattr(clustering, "BLOCK_ENTRIES", 400)
    rough = audit(X, labels, p=1)
    assert rough.individual.sampled and not exact.individual.sampled
    assert "sampled fair radius" in str(rough) and "sample of its members" in str(rough)
    assert rough.individual.radii == pytest.approx(exact.individual.radii, rel=0.05)
    assert exact.cost <= rough.cost <= 1.05 * exact.cost
    assert audit(X, labels, radii=rough).individual.sampled


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clustering": None}, "nothing to audit"),
        ({"clustering": [0, 1]}, "Give 6 labels"),
        ({"clustering": [0, 1, None, 0, 1, 0]}, "missing value in row 2"),
        ({"clustering": KMeans(2)}, "Call fit"),
        ({"clustering": KMeans(2, n_init=1).fit([[0], [1], [2]])}, "fitted to 3 rows"),
        ({"centers": [[0]]}, "2 distinct labels but 1 centers"),
        ({"centers": [[0, 1], [1, 1]]}, "X has 1 columns"),
        ({"centers": [0, 1], "center_indices": [0, 1]}, "not both"),
        ({"tolerance": 1}, "tolerance must"),
        ({"alpha": 0}, "alpha must"),
        ({"ranges": {"al": (0, 1)}}, "Did you mean 'all'"),
        ({"radii": "fast"}, "radii must"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        audit(np.arange(6.0)[:, None], **{"clustering": [0, 0, 0, 1, 1, 1], **options})


def weighted_audit(weights, groups, labels, **limits):
    data = {"sensitive_features": list(groups), "sample_weight": weights}
    return audit(np.arange(len(labels)), labels, **data, **limits)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("weights", "groups", "labels"),
    [
        ([20] + [1] * 20, "a" * 11 + "b" * 10, [0] * 11 + [1] * 10),
        ([20] + [1] * 20 + [20], "a" * 11 + "b" * 11, [0] * 11 + [1] * 11),
        ([900, 100, 500, 500], "aabb", [0, 0, 1, 1]),
        ([1] * 10 + [1e-12] * 10, "a" * 10 + "b" * 10, [0] * 5 + [1] * 14 + [0]),
    ],
)
def test_a_heavy_row_excuses_no_segregation(weights, groups, labels, unit):
    found = weighted_audit(np.multiply(weights, unit), groups, labels, tolerance=0)
    assert found.essential.violation > 0 and not found.essential.met
    assert found.summary()[-1][-1] == "NOT MET"


def test_the_allowance_is_that_of_the_cluster_and_group():
    """Cluster 0 can shed under one row of a, and take under one row of b. Nothing else helps."""
    for heavy, met in ((1, False), (2, False), (7, True)):
        weights = [1] * 8 + [1] + [30] + [heavy] + [1] * (37 - heavy)
        groups, labels = "a" * 8 + "b" + "a" + "b" * (38 - heavy), [0] * 9 + [1] * (39 - heavy)
        found = weighted_audit(weights, groups, labels, tolerance=0)
        assert found.essential.met == met
    assert found.summary()[-1][-1] == "within rounding"
    assert "makes up" in found.notes[-1] and "against 50.0% to 50.0%" in found.notes[-1]


def test_a_planners_limits_on_a_table_of_costs():
    costs = np.array([[1, 4, np.inf], [2, 9, 3], [7, 1, 5], [np.inf, 2, 6]])
    asked = {"metric": "costs", "p": 1, "center_indices": [2, 0], "site_groups": list("aab")}
    limits = {"already_open": [0, 1], "sizes": (2, None), "within": [1, 1, 7, 7]}
    found = audit(costs, [1, 1, 1, 0], **asked, **limits, ranges={"a": (2, 2)})
    assert found.cost == 16 and found.measured == ["ranges", "within", "sizes", "open"]
    assert (found.ranges.violation, found.sizes.violation, found.within.worst) == (1, 1, 2)
    assert found.open.closed.tolist() == [1] and str(found).count("NOT MET") == 4
    with pytest.raises(ValueError, match="Row 0 goes to site 2, which cannot serve it"):
        audit(costs, [0, 1, 1, 0], **asked)


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_a_model_brings_its_sites_and_limits(metric):
    X = np.array([[0.0], [1], [5], [6], [20], [21]])
    X = X if metric == "euclidean" else abs(X - X.T)
    model = fairlib.FairClustering(2, ranges={"a": (2, 2)}, sizes=(3, 3), p=1, metric=metric)
    model.fit(X, sites=[5, 3, 0], site_groups=list("aba"), already_open=[2], radii=7)
    found = audit(X, model)
    assert found.cost == pytest.approx(6 + 16) and found.ranges.counts.tolist() == [2, 0]
    assert found.open.met and found.sizes.met and found.within.worst == pytest.approx(15 / 7)
    assert "ONLY TO THE NEAREST" in str(found)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[1, 2], [3, -4]], {"metric": "costs"}, "row 1 at site 1 is -4"),
        ([[1, 2], [np.inf, np.inf]], {"metric": "costs"}, "No site can serve row 1"),
        ([[1, 2], [3, 4]], {"metric": "costs", "sites": [0]}, "Leave sites out"),
        ([[1, 2], [3, 4]], {"metric": "costs", "p": 5000}, "floating point"),
        ([[0, 2], [2, 0]], {"metric": "precomputed", "sites": [[0, 1]]}, "no coordinates"),
        ([[1, 2], [3, 4]], {"sites": [[0], [1]]}, "X has 2 columns"),
    ],
)
def test_an_audit_refuses_the_sites_and_costs_that_a_fit_refuses(X, options, message):
    with pytest.raises(ValueError, match=message):
        audit(X, center_indices=[0], **options)
    settings = {name: value for name, value in options.items() if name != "sites"}
    with pytest.raises(ValueError, match=message):
        fairlib.FairClustering(1, **settings).fit(X, sites=options.get("sites"))


def test_a_model_is_not_measured_at_other_sites_than_its_own():
    X, sites = [[0.0], [1], [9]], np.array([[0.0], [8], [20]])
    model = fairlib.FairClustering(2).fit(X, sites=sites)
    assert audit(X, model, sites=sites).cost == 2
    with pytest.raises(ValueError, match="not those sites"):
        audit(X, model, sites=sites[::-1])
