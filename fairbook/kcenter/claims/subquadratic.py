"""Algorithms 3-6: Lemmas 9 to 11 and Theorem 13, on single runs and as frequencies."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairbook.checking.checks import Check, at_most, confidence_interval, equal, holds, less_than
from fairbook.checking.definitions import radii_by_definition
from fairbook.kcenter.claims.ledger import (
    CANDIDATES,
    CROWD,
    EDGES,
    FAST,
    PAPER,
    RADII,
    STARVED,
    TRIALS,
    Crowd,
    Starved,
    Trials,
)
from fairbook.kcenter.claims.quadratic import (
    guarantee_checks,
    proof_checks,
    theorem_8,
)
from fairlib.core.fair_optimum import best_fair
from fairlib.core.greedy import gonzalez
from fairlib.papers.kcenter.problem import KCenterInstance
from fairlib.papers.kcenter.subquadratic import (
    ApproxRadii,
    Candidates,
    FastRun,
    approx_fair_radii,
    cost_candidates,
    fair_sampling,
    radii_from_sample,
    solve_fast,
)


@PAPER.claim(
    "lemma-9",
    on=CANDIDATES,
    says="One of O(k²/ε) candidates lies between the optimal fair cost and 1 + ε times that.",
    exercised_when="the fair optimum lies beyond the first ladder, 8 times Gonzalez's cost",
    steps=[cost_candidates, gonzalez],
)
def lemma_9(found: Candidates) -> Iterator[Check]:
    instance, epsilon, best = found.instance, found.epsilon, best_fair(found.instance)
    if best is None:
        return
    k, far = instance.k, best.cost > 8 * found.gonzalez.radius
    above = found.values[found.values >= best.cost].min(initial=np.inf)
    yield at_most(
        "least candidate ≥ OPT, against (1 + ε)·OPT", above, (1 + epsilon) * best.cost, far
    )
    rungs = 1 + np.log([16, 3]) / math.log1p(epsilon)
    size = rungs @ [1, k * (k - 1) / 2]
    yield at_most("candidates, against the rungs of all ladders", len(found.values), size, far)
    budget = k * len(instance.space) + k**2
    yield at_most("distances asked for, against kn + k²", found.evaluations, budget, far)


def _sampling_checks(found: ApproxRadii) -> Iterator[Check]:
    instance, rough = found.instance, found.sampled.radii
    low, high = (radii_by_definition(instance, k) for k in (3 * instance.k, instance.k))
    work = (low < high).any()
    yield at_most("r₃ₖ, against the sampled radius r′", low, rough, work)
    yield at_most("the sampled radius r′, against rₖ", rough, high, work)
    ordered = np.sort(instance.distances, axis=1)
    if np.ptp(instance.weights) == 0 and (np.diff(ordered, axis=1) > 0).all():
        yield less_than("without ties, r₃ₖ strictly below r′", low, rough)


def _sample_size(instance: KCenterInstance, delta: float) -> float:
    return 36 * instance.k * (math.log(2 * len(instance.space) / delta) + 1)


@PAPER.claim(
    "lemma-10",
    on=RADII,
    says="With probability 1 − δ, every sampled radius lies between r₃ₖ and rₖ, in "
    "O(nk log(n/δ)) time.",
    exercised_when="r₃ₖ and rₖ differ for some point",
    steps=[fair_sampling],
)
def lemma_10(found: ApproxRadii | None) -> Iterator[Check]:
    if found is not None:
        checks = list(_sampling_checks(found))
        yield from checks
        budget = len(found.instance.space) * _sample_size(found.instance, found.delta)
        statement = "distances asked for, against 36kn·(ln(2n/δ) + 1)"
        yield at_most(statement, found.sampled.evaluations, budget, checks[0].exercised)


def _estimate_checks(found: ApproxRadii) -> Iterator[Check]:
    instance = found.instance
    radii, work = radii_by_definition(instance, instance.k), len(found.anchors) < len(found.owner)
    yield at_most("exact radii computed, against 3k", len(found.anchors), 3 * instance.k, work)
    if found.radii is not None:
        yield at_most("rₖ, against the estimate r̃", radii, found.radii, work)
        yield at_most("the estimate r̃, against 5·rₖ", found.radii, 5 * radii, work)
        anchors = found.anchors
        yield equal("r̃ at the anchors, against rₖ", found.radii[anchors], radii[anchors], work)


@PAPER.claim(
    "lemma-11",
    on=RADII,
    says="With probability 1 − δ, every estimate lies between rₖ and 5·rₖ, in O(nk log(n/δ)) time.",
    exercised_when="some point takes its estimate from another",
    steps=[radii_from_sample, approx_fair_radii],
)
def lemma_11(found: ApproxRadii | None) -> Iterator[Check]:
    if found is not None:
        instance, n = found.instance, len(found.instance.space)
        yield from _estimate_checks(found)
        budget = n * (_sample_size(instance, found.delta) + 6 * instance.k)
        statement = "distances asked for, against Lemma 10's + 6kn"
        yield at_most(statement, found.evaluations, budget, len(found.anchors) < n)


@PAPER.also("lemma-11", on=STARVED)
def lemma_11_starved(starved: Starved) -> Iterator[Check]:
    found = starved.found
    too_many = len(found.owner) > 3 * found.instance.k
    yield holds("more than 3k disjoint balls give Fail", (found.radii is None) == too_many, False)


def _fast_checks(run: FastRun) -> Iterator[Check]:
    yield holds("the run does not end in Fail", run.search is not None, run.fallback is None)
    if run.search is not None:
        yield from proof_checks(run.instance, run.search)
    if run.opened is not None:
        yield from guarantee_checks(run.instance, run.centers, 2 + run.epsilon, "(2 + ε)", 10)


@PAPER.also("theorem-13", on=EDGES)
@PAPER.claim(
    "theorem-13",
    on=FAST,
    says="With probability 1 − δ, Algorithm 6 is 10α-fair and costs at most 2 + ε times the fair "
    "optimum, in O(kn log(n/δ) + k²/ε) time.",
    exercised_when="the run samples, and does not fall back on Algorithm 2",
    steps=[solve_fast, fair_sampling, cost_candidates],
)
def theorem_13(run: FastRun) -> Iterator[Check]:
    if run.fallback:
        both = *theorem_8(run.fallback), *_fast_checks(run)
        yield from (replace(check, exercised=False) for check in both)
        return
    yield from _fast_checks(run)
    if run.candidates is not None:
        n, k = len(run.instance.space), run.instance.k
        covers = math.log2(len(run.candidates.values)) + 2
        budget = n * (_sample_size(run.instance, run.delta) + 7 * k + (k + 1) * covers) + k**2
        statement = "distances asked for, against Lemmas 9 and 11's + (k + 1)·n·(log₂|L| + 2)"
        yield at_most(statement, run.evaluations, budget)


@PAPER.also("theorem-13", on=CROWD)
def theorem_13_at_size(found: Crowd) -> Iterator[Check]:
    run = found.run
    yield less_than("distances asked for, against n²", run.evaluations, len(found.home) ** 2)
    centers = found.home[run.centers]
    yield from guarantee_checks(found.places, centers, 2 + run.epsilon, "(2 + ε)", 10)


def _frequency(found: Trials, kept: list[bool]) -> Iterator[Check]:
    if kept:  # runs that fall back on Algorithm 2 draw no sample
        low, _ = confidence_interval(sum(kept), len(kept))
        statement = "1 − δ, against the lower confidence bound on the frequency of success"
        yield at_most(statement, 1 - found.runs[0].delta, low, found.runs[0].fallback is None)


@PAPER.also("lemma-10", on=TRIALS)
def lemma_10_frequency(found: Trials) -> Iterator[Check]:
    steps = [run.radii for run in found.runs if run.radii]
    yield from _frequency(found, [all(c.passed for c in _sampling_checks(s)) for s in steps])


@PAPER.also("lemma-11", on=TRIALS)
def lemma_11_frequency(found: Trials) -> Iterator[Check]:
    steps = [run.radii for run in found.runs if run.radii]
    yield from _frequency(found, [all(c.passed for c in _estimate_checks(s)) for s in steps])


@PAPER.also("theorem-13", on=TRIALS)
def theorem_13_frequency(found: Trials) -> Iterator[Check]:
    yield from _frequency(found, [all(c.passed for c in _fast_checks(run)) for run in found.runs])
    instance = found.runs[0].instance
    first, again = (solve_fast(instance, 0.5, 0.1, seed=0).radii for _ in range(2))
    if first and again:
        same = first.sampled.sample == again.sampled.sample
        yield holds("the seed alone decides the sample", same, False)
