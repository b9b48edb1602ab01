"""Algorithms 1 and 2: Lemmas 6 and 7 and Theorem 8, and Claim 12 on their exact radii."""

import math
from collections.abc import Iterator

import numpy as np

from fairbook.checking.checks import Check, at_most, holds
from fairbook.checking.definitions import radii_by_definition
from fairbook.kcenter.claims.ledger import (
    PAPER,
    QUADRATIC,
)
from fairlib.core.fair_optimum import best_fair
from fairlib.core.radii import exact_radii
from fairlib.core.types import Indices
from fairlib.papers.kcenter.algorithm import Run, Search, fair_center, fill_up, search_cost, solve
from fairlib.papers.kcenter.problem import KCenterInstance


@PAPER.claim(
    "lemma-6",
    on=QUADRATIC,
    says="FairCenter opens at most k centers once Δ reaches the optimal fair cost, even with "
    "overestimated radii.",
    exercised_when="a fair solution exists and FairCenter opens more than one center",
    steps=[fair_center],
)
def lemma_6(run: Run) -> Iterator[Check]:
    instance, best = run.instance, best_fair(run.instance)
    if best is None:
        return
    inflated = run.radii * np.random.default_rng(0).uniform(1, 5, len(run.radii))
    guesses = np.unique(instance.distances[instance.distances >= best.cost])
    covers = [
        fair_center(instance.space, radii, instance.alpha, guess)
        for guess in guesses[np.unique(np.geomspace(1, len(guesses), 8).astype(int) - 1)]
        for radii in (run.radii, inflated)
    ]
    sizes = [len(cover.centers) for cover in covers]
    yield at_most("centers opened for Δ ≥ OPT, against k", sizes, instance.k, max(sizes) > 1)
    shared = [(instance.distances[c.centers] <= c.budgets[:, None]).sum(axis=0) for c in covers]
    yield holds("the balls around the centers are disjoint", np.max(shared) == 1, max(sizes) > 1)


@PAPER.claim(
    "lemma-7",
    on=QUADRATIC,
    says="With the true radii and Δ at the optimal fair cost, FairCenter is 2α-fair and costs at "
    "most 2Δ.",
    exercised_when="a fair solution exists and some point lies off the centers",
    steps=[fair_center],
)
def lemma_7(run: Run) -> Iterator[Check]:
    instance, best = run.instance, best_fair(run.instance)
    if best is not None:
        centers = fair_center(instance.space, run.radii, instance.alpha, best.cost).centers
        yield from guarantee_checks(instance, centers, 2, "2", 2)


def guarantee_checks(
    instance: KCenterInstance, centers: Indices, cost: float, name: str, fairness: float
) -> Iterator[Check]:
    served, best = instance.distances[:, centers].min(axis=1), best_fair(instance)
    reach = fairness * instance.alpha * radii_by_definition(instance, instance.k)
    yield at_most("centers, against k", len(centers), instance.k, served.any())
    yield at_most(f"distance to a center, against {fairness}α·r", served, reach, served.any())
    if best is not None:
        yield at_most(f"cost, against {name}·OPT", served.max(), cost * best.cost, served.any())


def proof_checks(instance: KCenterInstance, search: Search) -> Iterator[Check]:
    if search.proof is not None:
        centers = search.proof.centers
        needed = instance.alpha * radii_by_definition(instance, instance.k)[centers]
        balls = instance.distances[centers] <= needed[:, None]
        disjoint = len(centers) > instance.k and balls.sum(axis=0).max() == 1
        largest = max(search.attempts, key=lambda cover: cover.guess)
        disjoint &= search.proof.radii is largest.budgets
        yield holds("the proof is k + 1 disjoint balls of radius α·r", disjoint)
        yield holds("the exact solver finds no fair solution", best_fair(instance) is None)


@PAPER.claim(
    "theorem-8",
    on=QUADRATIC,
    says="Algorithm 2 is 2α-fair and costs at most twice the fair optimum, in O(n² + kn log n) "
    "time.",
    exercised_when="some point lies off the centers, or the run proves infeasibility",
    steps=[solve, search_cost, fill_up],
)
def theorem_8(run: Run) -> Iterator[Check]:
    instance, n, k = run.instance, len(run.instance.space), run.instance.k
    yield from proof_checks(instance, run.search)
    if run.search.found:
        yield from guarantee_checks(instance, run.centers, 2, "2", 2)
        budget = 2 * n**2 + (k + 1) * n * (2 * math.log2(n) + 2)
        statement = "distances asked for, against 2n² + (k + 1)·n·(2·log₂ n + 2)"
        yield at_most(statement, run.evaluations, budget, len(run.centers) < n)


@PAPER.claim(
    "claim-12",
    on=QUADRATIC,
    says="The fair radii of two points differ by at most the distance between them.",
    exercised_when="the fair radii are not all equal",
    steps=[exact_radii],
)
def claim_12(run: Run) -> Iterator[Check]:
    radii, apart = run.radii, ~np.eye(len(run.radii), dtype=bool)
    left, right = np.broadcast_arrays(radii[:, None], run.instance.distances + radii)
    yield at_most("r(p), against d(p, q) + r(q)", left[apart], right[apart], np.ptp(radii) > 0)
