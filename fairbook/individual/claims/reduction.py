"""The eight numbered statements of Section 3, as checks on traces."""

import math
from collections.abc import Callable, Iterator
from functools import partial, wraps

import numpy as np

from fairbook.checking.checks import Check, at_most, equal, holds, less_than
from fairbook.checking.definitions import radii_by_definition
from fairbook.individual.claims.ledger import PAPER
from fairbook.individual.instances import reduction as instances
from fairlib.core.fair_optimum import best_fair
from fairlib.core.matroid_location import relax
from fairlib.core.tolerance import is_integral, within
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.papers.individual.algorithm import Run, proved_factor, solve
from fairlib.papers.individual.matching import MatchingRun, partition_center
from fairlib.papers.individual.median import MedianRun, matroid_median
from fairlib.papers.individual.problem import IndividualInstance
from fairlib.papers.individual.reduction import (
    WayBack,
    copy_distance,
    copy_space,
    to_matroid_location,
    to_partition_center,
    way_back,
)
from fairlib.papers.individual.regions import critical_regions

_RUN_AGAIN = 6  # points
_Checker = Callable[[Run], Iterator[Check]]


def _run(instance: IndividualInstance, seed: int, printed: bool = False) -> Run | None:
    # Two offsets keep the suite quick; the matroid median experiment tries them all.
    return solve(instance, max_offsets=2, printed=printed) if instance.alpha >= 1 else None


_experiment = partial(
    PAPER.experiment,
    trace=Run,
    run=_run,
    printed=partial(_run, printed=True),
    instance=IndividualInstance,
    tweak=instances.other_parameters,
)
SUM = _experiment("clustering", suite=instances.sum_suite, random=instances.random_instance)
CENTER = _experiment("k-center", suite=instances.center_suite, random=instances.random_center)


def _for(*, finite: bool, infinite: bool) -> Callable[[_Checker], _Checker]:
    """Keep a checker to the exponents that it speaks of, and to α ≥ 1, as the paper assumes."""

    def restrict(checker: _Checker) -> _Checker:
        @wraps(checker)
        def restricted(run: Run | None) -> Iterator[Check]:
            if run and run.instance.alpha >= 1:
                yield from checker(run) if (finite, infinite)[math.isinf(run.instance.p)] else ()

        return restricted

    return restrict


def _cost(distances: Matrix, instance: IndividualInstance, centers: Indices) -> float:
    """Return the cost of opening these columns, in the original distances or in d′."""
    served = distances[:, centers].min(axis=1)
    return float(served.max() if math.isinf(instance.p) else instance.weights @ served**instance.p)


def _balls(run: Run) -> Mask:
    instance, middles = run.instance, run.regions.centers
    reach = instance.alpha * radii_by_definition(instance, instance.k)[middles, None]
    distances = instance.distances[middles]
    return (distances <= reach) | np.isclose(distances, reach, rtol=1e-9, atol=0)


@PAPER.claim(
    "lemma-3.6",
    on=SUM,
    says="Algorithm 1 returns at most k disjoint balls, with the middle of one within 2α fair "
    "radii of every point.",
    exercised_when="there are several regions, and some point is the middle of none",
    steps=[critical_regions],
)
@_for(finite=True, infinite=True)
def lemma_3_6(run: Run) -> Iterator[Check]:
    instance, middles = run.instance, run.regions.centers
    reach = 2 * instance.alpha * radii_by_definition(instance, instance.k)
    work = 1 < len(middles) < len(reach)
    yield at_most("regions, against k", len(middles), instance.k, work)
    nearest = instance.distances[middles].min(axis=0)
    yield at_most("distance to the nearest middle, against 2α·r", nearest, reach, work)
    one, other = (middles[side] for side in np.triu_indices(len(middles), 1))
    needed, apart = np.maximum(reach[one], reach[other]), instance.distances[one, other]
    yield less_than("2α·r of either middle, against the distance between two", needed, apart, work)
    same = np.array_equal(run.regions.members, _balls(run))
    yield holds("each region is the ball of radius α·r around its middle", same, work)


@PAPER.claim(
    "lemma-3.7",
    on=SUM,
    says="Any set of centers with one in every critical region is 3α-fair.",
    exercised_when="some point lies in no region",
    steps=[critical_regions],
)
@_for(finite=True, infinite=True)
def lemma_3_7(run: Run) -> Iterator[Check]:
    instance, members = run.instance, run.regions.members
    # The worst set for a point takes the farthest member of each region.
    worst = np.min([instance.distances[:, region].max(axis=1) for region in members], axis=0)
    reach = 3 * instance.alpha * radii_by_definition(instance, instance.k)
    inside = members.any(axis=0)
    for where, points in (("in a region", inside), ("in no region", ~inside)):
        statement = f"{where}: distance to the worst such set, against 3α·r"
        yield at_most(statement, worst[points], reach[points], not inside.all())


PAPER.also("lemma-3.6", on=CENTER)(lemma_3_6)
PAPER.also("lemma-3.7", on=CENTER)(lemma_3_7)


def _metric_checks(run: Run) -> Iterator[Check]:
    d = run.reduction.target.space.between()
    points = run.reduction.copies.points
    points = np.append(points, np.arange(len(d) - len(points)))  # Algorithm 2's clients come last
    same, different = points[:, None] == points, ~np.eye(len(d), dtype=bool)
    work = len(run.instance.space) > 2
    yield holds("d′ is 0 from a copy to itself, and positive otherwise", (d > 0) == different, work)
    yield holds("d′ is symmetric", d == d.T, work)
    original = run.instance.distances[np.ix_(points, points)]
    yield equal("d′ where d is positive, against d", d[original > 0], original[original > 0], work)
    near, far = np.full(d.shape, np.inf), np.full(d.shape, np.inf)
    for via in range(len(d)):
        others = np.where(different[via], d[via], np.inf)
        detour, beside_an_end = others[:, None] + others, same[via, :, None] | same[via]
        np.minimum(near, detour, out=near, where=beside_an_end)
        np.minimum(far, detour, out=far, where=~beside_an_end)
    for case, pairs, shortest in (
        ("two copies of one point", same & different, np.minimum(near, far)),
        ("two points, by a copy of either", ~same, near),
        ("two points, by a third", ~same, far),
    ):
        yield at_most(f"{case}: d′, against the shortest detour", d[pairs], shortest[pairs], work)


@PAPER.claim(
    "lemma-3.8",
    on=SUM,
    says="The distances d′ of Algorithm 2 are a metric.",
    exercised_when="there are three points or more, so that every case of the proof occurs",
    steps=[copy_distance, copy_space],
)
@_for(finite=True, infinite=False)
def lemma_3_8(run: Run) -> Iterator[Check]:
    yield from _metric_checks(run)
    d, coarse = run.instance.distances, copy_distance(run.instance, epsilon=0.9, beta=1)
    yield at_most("η for an exact solver and ε = 0.9, against d", coarse, d[d > 0], len(d) > 2)


@PAPER.claim(
    "lemma-3.10",
    on=CENTER,
    says="The distances d′ of Algorithm 3 are a metric.",
    exercised_when="there are three points or more, so that every kind of triangle occurs",
    steps=[copy_distance, copy_space],
)
@_for(finite=False, infinite=True)
def lemma_3_10(run: Run) -> Iterator[Check]:
    yield from _metric_checks(run)


def copy_of(run: Run, centers: Indices) -> Indices:
    """Copy a set that meets every region: into it the center nearest its middle, else freely."""
    copies, opened = run.reduction.copies, np.sort(centers)
    nearest = run.instance.distances[np.ix_(run.regions.centers, opened)].argmin(axis=1)
    for part, place in enumerate(nearest, 1):
        (opened[place],) = np.flatnonzero((copies.parts == part) & (copies.points == opened[place]))
    return opened


def _fills_up(instance: IndividualInstance, back: WayBack) -> bool:
    centers = [*back.opened, *back.for_regions]

    def paid() -> Vector:
        served = instance.distances[:, centers].min(axis=1)
        return served if math.isinf(instance.p) else instance.weights * served**instance.p

    for center in back.spare:
        if not (paid()[center] > 0 and within(paid().max(), paid()[center])):
            return False
        centers.append(center)
    return len(centers) == instance.k or not paid().any()


def _reduction_checks(run: Run) -> Iterator[Check]:
    instance, reduction, best = run.instance, run.reduction, best_fair(run.instance)
    copied, work = reduction.target.distances, bool(best and best.cost > 0)
    yield at_most("centers, against k", len(run.centers), instance.k, work)
    yield holds("every region holds a center", _balls(run)[:, run.centers].any(axis=1), work)
    last_copy = np.array([len(reduction.copies.points) - 1])
    meager = way_back(instance, run.regions, reduction.copies, last_copy)
    filled = len(meager.centers) <= instance.k and _balls(run)[:, meager.centers].any(axis=1).all()
    yield holds("the way back from a single copy meets both as well", filled, work)
    greedy = [_fills_up(instance, back) for back in (run.back, meager)]
    yield holds("spare centers go to whoever pays most, while anyone pays", greedy, work)
    cost = _cost(instance.distances, instance, run.centers)
    solved = _cost(copied, instance, run.inner.centers)
    yield at_most("cost, against the solver's cost in d′", cost, solved, work)
    if best is None:
        return
    opened, capacities = copy_of(run, best.centers), reduction.copies.capacities
    used = np.bincount(reduction.copies.parts[opened], minlength=len(capacities))
    yield holds("the copies of the optimal centers keep the capacities", used <= capacities, work)
    mirrored, beta = _cost(copied, instance, opened), reduction.beta
    yield at_most("the solver's cost, against β times their cost", solved, beta * mirrored, work)
    if work:
        bound = (1 + reduction.epsilon / beta) * best.cost
        yield at_most("their cost in d′, against 1 + ε/β times the optimum", mirrored, bound)


@PAPER.claim(
    "theorem-3.9",
    on=SUM,
    says="A β-approximation for facility location under a matroid gives 3α-fair centers that cost "
    "at most β + ε times the fair optimum.",
    exercised_when="a fair solution exists, and its cost is positive",
    steps=[to_matroid_location, way_back],
)
@_for(finite=True, infinite=False)
def theorem_3_9(run: Run) -> Iterator[Check]:
    yield from _reduction_checks(run)


@PAPER.claim(
    "theorem-3.11",
    on=CENTER,
    says="A β-approximation for k-center under a partition matroid gives 3α-fair centers whose "
    "largest distance is at most β + ε times the fair optimum.",
    exercised_when="a fair solution exists, and its cost is positive",
    steps=[to_partition_center, way_back],
)
@_for(finite=False, infinite=True)
def theorem_3_11(run: Run) -> Iterator[Check]:
    yield from _reduction_checks(run)


def _guarantees(run: Run, factor: str) -> Iterator[Check]:
    instance, epsilon, best = run.instance, run.reduction.epsilon, best_fair(run.instance)
    served, p = instance.distances[:, run.centers].min(axis=1), instance.p
    reach = 3 * instance.alpha * radii_by_definition(instance, instance.k)
    work = served.any()
    yield at_most("centers, against k", len(run.centers), instance.k, work)
    yield at_most("distance to a center, against 3α·r", served, reach, work)
    if run.fair_exists is not None:
        right = run.fair_exists == (best is not None)
        yield holds("the run says rightly whether a fair solution exists", right, work)
    promised = run.reduction.beta + epsilon
    worded = f"{promised:.5g} times" in run.guarantee or run.fair_exists is False
    reported = run.factor == proved_factor(p, epsilon) == promised and worded
    yield holds("the run reports the factor β + ε", reported, work)
    if best is not None:
        cost, bound = _cost(instance.distances, instance, run.centers), proved_factor(p, epsilon)
        yield at_most(f"cost, against {factor}·OPT", cost, bound * best.cost, work)
        if 1 < p < math.inf:
            statement = "cost, against the stated 16ᵖ + ε times the optimum"
            yield at_most(statement, cost, (16**p + epsilon) * best.cost, work)


def _from_the_interior(run: Run) -> Iterator[Check]:
    """The guarantee asks for no vertex of the first LP, and for no second offset."""
    again = solve(run.instance, run.reduction.epsilon, solver="ecos", max_offsets=1)
    inner, best = again.inner, best_fair(run.instance)
    assert not isinstance(inner, MatchingRun)
    asked = np.allclose(inner.relaxation.y, relax(inner.instance, "ecos").y)
    once = not isinstance(inner, MedianRun) or len(inner.roundings) == 1
    yield holds("it can start from an interior optimum, and round once", asked and once)
    if best is not None:
        yield at_most("cost from there, against (β + ε)·OPT", again.cost, run.factor * best.cost)


@PAPER.claim(
    "theorem-3.4",
    on=SUM,
    says="The algorithm finds 3α-fair centers whose Σ dᵖ is at most 16ᵖ + ε times the fair "
    "optimum, and 7.081 + ε times for p = 1.",
    exercised_when="some point lies off the centers; for iterative rounding, the LP is fractional",
    steps=[solve, matroid_median],
)
@_for(finite=True, infinite=False)
def theorem_3_4(run: Run) -> Iterator[Check]:
    yield from _guarantees(run, "(7.081 + ε)" if run.instance.p == 1 else "(β(p) + ε)")
    assert not isinstance(run.inner, MatchingRun)
    if len(run.instance.space) <= _RUN_AGAIN and not is_integral(run.inner.relaxation.y):
        yield from _from_the_interior(run)


@PAPER.claim(
    "theorem-3.12",
    on=CENTER,
    says="The algorithm finds 3α-fair centers whose largest distance is at most 3 + ε times the "
    "fair optimum.",
    exercised_when="some point lies off the centers; for the matching, a center has to move",
    steps=[solve, partition_center],
)
@_for(finite=False, infinite=True)
def theorem_3_12(run: Run) -> Iterator[Check]:
    yield from _guarantees(run, "(3 + ε)")
