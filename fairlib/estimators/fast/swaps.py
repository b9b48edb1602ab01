"""Local search for centers among the points, at any size.

A small weighted summary of the data is searched hard, with restarts. The best few results
are then polished on all points, against candidates near their centers. Where points have a
reach, those that the summary failed to speak for first join it, and it is searched again.
"""

import numpy as np

from fairlib.core.greedy import gonzalez
from fairlib.core.groups import ranks_within
from fairlib.core.radii import unfairness
from fairlib.core.tolerance import within
from fairlib.core.types import Indices, Vector
from fairlib.estimators.fast.goal import Goal, typical_distance
from fairlib.estimators.fast.lloyd import centroids
from fairlib.estimators.fast.threshold import fill_up, match_at_threshold
from fairlib.estimators.kernels.euclidean import nearest_center
from fairlib.estimators.kernels.space import CompiledSpace, WideSpace
from fairlib.estimators.task import Task

SUMMARY_SIZE = 1_000
_SUMMARY_CHAINS = 16, 2  # so many fresh starts, each kicked so many times
_WHOLE_CHAINS = 8, 40
_FINALISTS = 3
_WITNESS_ROUNDS = 3
_WITNESSES = 25
_CHANCES = 8
_TIGHTENINGS = 2
_DRIFTING_STEPS = 20
_POLISHING_ROUNDS = 12
_GAIN = 1e-5  # of the cost, for each center
_CANDIDATES = 160
_ENTRIES = 12_000_000
_MOST_SITES = 2_000


def best_centers(task: Task) -> Indices:
    """Return the cheapest rows found, for a task whose only constraint may be a quota."""
    if task.bottleneck and task.quota:
        start = match_at_threshold(task)[0]
    else:
        start = fill_up(task, np.empty(0, dtype=np.intp))
    return min([*improve(task, start), start], key=lambda rows: task.cost(task.served(rows)))


def improve(task: Task, start: Indices) -> list[Indices]:
    """Return a few locally optimal sets of as many centers as `start`, the best first."""
    found, reach = _improve(task, start), np.inf if task.reach is None else task.reach
    # A power of the distance hears a crowd above the one farthest row, so ask for a shorter reach.
    for _ in range(_TIGHTENINGS if task.bottleneck and task.n > SUMMARY_SIZE else 0):
        radius = task.served(found[0]).max()
        less = np.minimum(reach, np.full(task.n, 0.97 * radius))
        served = task.served(centers := _improve(task.replace(reach=less), found[0])[0])
        if served.max() >= radius or not within(served, reach).all():
            break
        found.insert(0, centers)
    return found


def _improve(task: Task, start: Indices) -> list[Indices]:
    goal = Goal(task, typical_distance(task, start))
    clients, weights = summary(goal, start)
    task.say(f"searching {len(clients):,} representative points")
    found = earlier = _search(goal, [start], clients, weights)
    if len(clients) == task.n and task.m <= max(task.n, _MOST_SITES):
        return found[:_FINALISTS]
    for _ in range(0 if task.reach is None else _WITNESS_ROUNDS):
        witnesses = np.setdiff1d(_out_of_reach(task, found), clients)
        if not len(witnesses):
            break
        task.say(f"adding {len(witnesses):,} points that were left out of reach")
        if not task.apart:
            near = np.setdiff1d(_candidates(goal, found[0], wide=False), clients)
            witnesses = np.union1d(witnesses, near)
        clients = np.append(clients, witnesses)
        order = np.argsort(goal.groups[clients], kind="stable")
        clients, weights = clients[order], np.pad(weights, (0, len(witnesses)))[order]  # at 0
        # A cheap end that just missed the reach may be mended, so it gets another chance.
        cheap = sorted(earlier, key=lambda centers: task.cost(task.served(centers)))[:_CHANCES]
        found = [*_search(goal, [found[0], *cheap], clients, weights), min(found, key=goal.score)]
        earlier = cheap + found[:-1]
    task.say(f"polishing on all {task.n:,} points")
    if isinstance(task.quick, CompiledSpace) and task.p <= 2:  # in wide data no row is near a mean
        found += [_drift(goal, centers) for centers in found]
    dear = task.k > 50 or isinstance(task.quick, WideSpace)
    found = sorted(found, key=goal.score)[: 1 if dear else _FINALISTS]
    rough = sorted((_polish(goal, centers, 1) for centers in found), key=lambda pair: pair[1])
    return [_polish(goal, rough[0][0])[0], *(centers for centers, _ in rough[1:])]


def _out_of_reach(task: Task, found: list[Indices]) -> Indices:
    """Return the points that are farthest beyond their reach, for each set of centers."""
    assert task.reach is not None
    worst = []
    for centers in found:
        excess = unfairness(task.served(centers), task.reach)
        rows = np.flatnonzero(~within(excess, 1))
        worst.append(rows[np.argsort(-excess[rows])[:_WITNESSES]])
    return np.concatenate(worst)


def _drift(goal: Goal, centers: Indices) -> Indices:
    """Let all centers move freely at once, by Weiszfeld's steps, and settle on rows again."""
    task, places = goal.task, goal.task.points[centers]
    for step in range(_DRIFTING_STEPS):
        labels, squares = nearest_center(task.columns, places)
        lengths = np.sqrt(squares) / goal.unit + (0.01 if step else 0.3)
        moved = centroids(task, labels, goal.weights * lengths ** (task.p - 2), places)
        places = places + 1.7 * (moved - places)
    settled = centers.copy()
    for j, squares in enumerate(task.space.to_centers(places).T):
        squares[task.kinds != task.kinds[centers[j]]] = np.inf
        squares[np.delete(settled, j)] = np.inf
        settled[j] = squares.argmin()
    return settled


def _polish(goal: Goal, centers: Indices, rounds: int = _POLISHING_ROUNDS) -> tuple[Indices, float]:
    """Descend on all points, with new candidates each round, until two rounds bring little."""
    clients = np.argsort(goal.groups, kind="stable")
    weights, idle, score = goal.weights[clients], 0, goal.score(centers)
    batch = max(1, _ENTRIES // len(clients))
    for _ in goal.task.rounds(rounds, "polishing"):
        before, candidates = score, _candidates(goal, centers, wide=idle > 0)
        for sites in np.array_split(candidates, -(-len(candidates) // batch)):
            centers, score = goal.descent(np.union1d(sites, centers), clients, weights)(centers)
        idle = idle + 1 if score >= before * (1 - _GAIN * len(centers)) else 0
        if idle == 2:
            break
    return centers, score


def _candidates(goal: Goal, centers: Indices, wide: bool) -> Indices:
    """Return points around each center, the nearest most likely, and around the worst served."""
    task, rng = goal.task, goal.task.rng
    if task.apart and task.m <= 2 * _CANDIDATES:
        return rng.permutation(task.m)
    served, worst = task.served(centers), []
    if task.reach is not None and (served > task.reach).any():
        worst = list(np.argsort(task.reach - served)[:3])
    elif task.bottleneck:
        worst = [served.argmax()]
    anchors = [*centers, *(task.space.between(worst).argmin(axis=1) if task.apart else worst)]
    each = max(8, _CANDIDATES // len(centers))
    span = min(task.m - 1, task.m // len(centers) if wide else 4 * each)
    found, ranks = [rng.integers(task.m, size=each)], np.geomspace(1, span + 1, each)
    for anchor, distances in zip(anchors, task.around(anchors), strict=True):
        if task.quota and rng.random() < 0.5:
            distances[task.kinds != task.kinds[anchor]] = np.inf
        near = np.argpartition(distances, span)[: span + 1]
        picks = (ranks * rng.uniform(0.6, 1, each)).astype(int)
        found.append(near[np.argsort(distances[near])][picks])
    return rng.permutation(np.unique(np.concatenate(found)))


def summary(goal: Goal, start: Indices) -> tuple[Indices, Vector]:
    """Choose representatives, sorted by group, and give each the weight of the points near it."""
    task, size = goal.task, max(SUMMARY_SIZE, 3 * len(start))
    if task.n <= size:
        clients = np.argsort(goal.groups, kind="stable")
        return clients, goal.weights[clients]
    if task.bottleneck:
        drawn = gonzalez(task.among, size // 2).centers
        drawn = np.append(drawn, task.rng.integers(task.n, size=size // 2))
    else:
        paid = goal.weights * (task.served(start) / goal.unit) ** task.p
        chances = goal.weights / goal.weights.sum() + paid / (paid.sum() or 1) + 1e-3 / task.n
        drawn = task.rng.choice(task.n, size, replace=False, p=chances / chances.sum())
    for codes in [task.codes] * task.by_group + [task.kinds] * bool(task.quota and not task.apart):
        drawn = np.append(drawn, _some_of_each(task, codes, size))
    clients = np.unique(drawn) if task.apart else np.union1d(drawn, start)
    clients = clients[np.argsort(goal.groups[clients], kind="stable")]
    weights = np.zeros(len(clients))
    for group in np.unique(goal.groups):
        rows, here = np.flatnonzero(goal.groups == group), goal.groups[clients] == group
        owners = (task.among if task.apart else task.quick).nearest(clients[here], rows)[0]
        weights[here] = np.bincount(owners, goal.weights[rows], here.sum())
    return clients, weights


def _some_of_each(task: Task, codes: Indices, size: int) -> Indices:
    each = max(task.k, min(4 * task.k, size // (codes.max() + 1)))
    return np.flatnonzero(ranks_within(codes, task.rng.permutation(len(codes))) < each)


def _sites_for(task: Task, clients: Indices, start: Indices) -> Indices:
    """Return the sites to search: the clients, or all; of very many, the clients' nearest."""
    if not task.apart:
        return clients
    if task.m <= _MOST_SITES:
        return np.arange(task.m)
    nearest = task.space.nearest(np.arange(task.m), clients)[0]
    return np.unique([*start, *nearest, *_some_of_each(task, task.kinds, SUMMARY_SIZE)])


def _search(goal: Goal, starts: list[Indices], clients: Indices, weights: Vector) -> list[Indices]:
    """Run chains that kick a local optimum and descend again. Returns their ends, best first."""
    task, rng, start = goal.task, goal.task.rng, starts[0]
    sites = np.union1d(_sites_for(task, clients, start), starts)
    descend, kinds = goal.descent(sites, clients, weights), task.kinds[sites]

    def kick(centers: Indices, count: int) -> Indices:
        centers, closed = centers.copy(), np.ones(len(sites), dtype=bool)
        closed[sites.searchsorted(centers)] = False
        for j in rng.permutation(len(centers))[:count]:
            if len(choices := np.flatnonzero(closed & (kinds == task.kinds[centers[j]]))):
                chosen = choices[rng.integers(len(choices))]
                centers[j], closed[chosen] = sites[chosen], False
        return centers

    chains, kicks = _WHOLE_CHAINS if len(clients) == task.n else _SUMMARY_CHAINS
    if len(clients) < task.n:  # among many centers luck evens out, so new starts gain little
        chains = max(2, min(chains, 20 * chains // len(start)))
    elif len(start) > 20:  # and the same time is better spent on longer chains
        chains, kicks = chains // 2, 2 * kicks
    ends: dict[frozenset[int], tuple[Indices, float]] = {}
    for chain in task.rounds(chains, "starts"):
        centers, score = descend(starts[chain] if chain < len(starts) else kick(start, len(start)))
        for _ in range(min(kicks, task.n)):
            trial = descend(kick(centers, int(rng.integers(2, 4 + len(start) // 10))))
            if trial[1] <= score:
                centers, score = trial
        ends[frozenset(centers.tolist())] = centers, score
    return [centers for centers, _ in sorted(ends.values(), key=lambda end: end[1])]
