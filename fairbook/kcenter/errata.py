"""Where the print of Ebbens et al. needs repair. Whole-number instances keep it exact."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from fairbook.checking.checks import Check, exactly
from fairbook.kcenter import instances
from fairbook.kcenter.claims import PAPER
from fairlib.core.fair_optimum import best_fair
from fairlib.core.radii import exact_radii
from fairlib.papers.kcenter.algorithm import fair_center, solve
from fairlib.papers.kcenter.problem import KCenterInstance
from fairlib.papers.kcenter.subquadratic import solve_fast

# Theorem 13 lets one run in a hundred go wrong, so a single seed would show nothing.
_SEEDS = range(20)


def _optimal_cost(instance: KCenterInstance) -> Fraction:
    best = best_fair(instance)
    assert best is not None
    return Fraction(best.cost)


def _no_ties(instance: KCenterInstance) -> Check:
    distances = instance.distances[np.triu_indices(len(instance.space), 1)]
    statement = "Section 6 applies: different distances, against pairs of points"
    return exactly(statement, len(np.unique(distances)), "=", len(distances))


@PAPER.erratum(
    "smallest-guess",
    claim="theorem-8",
    kind="pseudocode",
    grade="slip",
    title="Algorithms 2 and 6: bisection need not find the smallest Δ",
    fails="Both algorithms bisect for the *smallest* Δ at which FairCenter opens at most $k$ "
    "centers, but that condition is not monotone in Δ. On the points (0, 6), (11, 0), (0, 1), "
    "(4, 11), (9, 9), (11, 5), with Manhattan distance, $k = 2$ and $α = 1$, the guesses 5, 6 "
    "and 7 give 2, 3 and 2 centers. Our bisection, which tries the lower median, ends at 7; "
    "with another pivot it may end at 5.",
    repair="Ask only for a Δ that succeeds while the next smaller candidate fails. Every Δ from "
    "the optimum on succeeds (Lemma 6), so such a Δ is at most the optimum. The proof of "
    "Theorem 13 argues in just this way.",
    survives="Yes: Theorems 8 and 13 stand as they are.",
)
def smallest_guess() -> Iterator[Check]:
    instance = instances.not_monotone()
    run = solve(instance)
    five, six = (len(fair_center(instance.space, run.radii, 1, guess).centers) for guess in (5, 6))
    assert run.search.found is not None
    found = Fraction(run.search.found.guess)
    yield exactly("centers at Δ = 5, against k", five, "≤", instance.k)
    yield exactly("k, against the centers at Δ = 6", instance.k, "<", six)
    yield exactly("Δ = 5, against the Δ that bisection finds", 5, "<", found)
    yield exactly("the Δ found, against OPT", found, "≤", _optimal_cost(instance))


@PAPER.erratum(
    "ladder-interval",
    claim="lemma-9",
    kind="proof",
    grade="gap",
    title="Lemma 9: the second case turns an inequality around",
    fails="With $d$ the distance between two of Gonzalez's centers and OPT the fair optimum, "
    r"the proof shows $\mathrm{OPT}/2 \le d \le 3\,\mathrm{OPT}/2$ and concludes "
    r"$d/2 \le \mathrm{OPT} \le 3d/2$. Only $2d/3 \le \mathrm{OPT} \le 2d$ follows, and the "
    r"ladder on $d$ is built to reach $3d/2$. The numbers OPT = 9, $d = 5$ and a plain "
    "optimum of 1 meet every inequality before that step, and not its conclusion.",
    repair="Split the cases at eight times *Gonzalez's* cost $G$, which the first ladder reaches. "
    r"Beyond it $|d - \mathrm{OPT}| \le 2G < \mathrm{OPT}/4$, so OPT lies between $4d/5$ and "
    "$4d/3$, on the ladder.",
    survives="Yes: the lemma and Algorithm 3 stand as they are.",
)
def ladder_interval() -> Iterator[Check]:
    plain, best, d = Fraction(1), Fraction(9), Fraction(5)
    yield exactly("the case applies: 8·plain, against OPT", 8 * plain, "<", best)
    yield exactly("the premise holds: |d − OPT|, against 4·plain", abs(d - best), "≤", 4 * plain)
    yield exactly("the conclusion fails: 3d/2, against OPT", 3 * d / 2, "<", best)
    near, far = best - 2 * (best / 8), best + 2 * (best / 8)
    yield exactly("repaired, at the least d: OPT, against 3d/2", best, "≤", 3 * near / 2)
    yield exactly("repaired, at the largest d: d/2, against OPT", far / 2, "≤", best)


@PAPER.erratum(
    "exact-radii",
    claim="theorem-13",
    kind="pseudocode",
    grade="result",
    title="Algorithm 6, line 11 passes the exact radii",
    fails="The search settles on a Δ that suits the estimates $\\tilde r$, and line 11 then calls "
    "FairCenter with the exact radii $r_k$. Those take quadratic time to compute, and they put "
    "the points in another order. Take $k = α = 2$, $ε = 0.2$, Manhattan distance and the points "
    "(540, 381), (509, 724), (371, 279), (0, 0), (487, 381), (378, 39), (575, 500), (394, 120), "
    "(684, 121), (249, 516), (159, 141), (572, 479). No two distances are equal, and the printed "
    "line opens three centers under each of 20 seeds. Twelve points are the fewest for which the "
    "algorithm samples with two centers.",
    repair="Pass $\\tilde r$, as the proof of Theorem 13 does. The line is evidently a misprint.",
    survives="Yes: the proof already speaks of the repaired line.",
)
def exact_radii_in_line_11() -> Iterator[Check]:
    instance = instances.too_many_centers()
    printed, repaired = (
        [len(solve_fast(instance, 0.2, seed=seed, printed=p).centers) for seed in _SEEDS]
        for p in (True, False)
    )
    yield _no_ties(instance)
    yield exactly("as printed: k, against the centers", instance.k, "<", min(printed))
    yield exactly("repaired: the centers, against k", max(repaired), "≤", instance.k)


@PAPER.erratum(
    "order-of-factors",
    claim="theorem-13",
    kind="statement",
    grade="slip",
    title="Theorem 13 lists its two factors in the other order than Definition 5",
    fails="By Definition 5, a $(10, 2 + ε)$-approximation costs at most 10 times the optimum and "
    "is $(2 + ε)α$-fair. Algorithm 6 need not be that fair: on the points 0, 18, 31, 37, 40, 131, "
    "173, 183, 187, 232, 322, 759 of a line, with $k = 2$, $α = 1$ and $ε = 0.1$, line 11 "
    "leaves a point further than $2.1$ fair radii from its center under each of 20 seeds.",
    repair="Read the pair as (fairness, cost), as the abstract and the proof do.",
    survives="Yes, in that reading.",
)
def order_of_factors() -> Iterator[Check]:
    instance, epsilon = instances.overestimated(), Fraction(1, 10)
    runs = (solve_fast(instance, float(epsilon), seed=seed) for seed in _SEEDS)
    served = [instance.served(run.search.centers) for run in runs if run.search]
    radii = [Fraction(radius) for radius in exact_radii(instance.space, instance.k)]
    ratios = [max(Fraction(d) / r for d, r in zip(row, radii, strict=True)) for row in served]
    yield _no_ties(instance)
    statement = "as defined: 2 + ε, against the worst distance / radius"
    yield exactly(statement, 2 + epsilon, "<", min(ratios))
    yield exactly("as meant: the worst distance / radius, against 10", max(ratios), "≤", 10)
    cost, bound = Fraction(np.max(served)), (2 + epsilon) * _optimal_cost(instance)
    yield exactly("as meant: the cost, against (2 + ε)·OPT", cost, "≤", bound)
