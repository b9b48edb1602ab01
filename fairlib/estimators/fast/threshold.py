"""k-center under ranges, by threshold and matching; and filling up to k centers."""

import networkx as nx
import numpy as np

from fairlib.core.bisection import bisect
from fairlib.core.flows import flow_if_any
from fairlib.core.greedy import gonzalez
from fairlib.core.groups import members_of
from fairlib.core.types import Indices, Mask
from fairlib.estimators.task import Task


def match_at_threshold(task: Task) -> tuple[Indices, float]:
    """Return centers within the quota that serve all within 3t, and t ≤ the optimal radius.

    Gonzalez's first points that lie more than 2t apart leave everyone within 2t. If t is at
    least the optimum, each of them has an optimal center of its own within t, so they can be
    matched to groups that have a member that near.
    """
    order, members = gonzalez(task.space, task.k), members_of(task.codes)
    nearest = np.empty((len(order.centers), len(members)), dtype=np.intp)
    distances = np.empty(nearest.shape)
    for i, pivot in enumerate(order.centers):
        row = task.space.row(pivot)
        nearest[i] = [rows[row[rows].argmin()] for rows in members]
        distances[i] = row[nearest[i]]

    def attempt(threshold: float) -> Indices | None:
        apart = 1 + np.count_nonzero(order.radii / 2 > threshold)
        groups = match_to_kinds(task, distances[:apart] <= threshold) if apart <= task.k else None
        return None if groups is None else nearest[np.arange(apart), groups]

    found = bisect(np.append(distances, order.radii / 2), attempt)
    assert found, "at the largest threshold, one point is left and every group is near it"
    return fill_up(task, np.unique(found[1])), found[0]


def match_to_kinds(task: Task, near: Mask) -> list[int] | None:
    """Give each row of `near` a group, such that the spare centers can complete the quota."""
    assert task.quota
    network = nx.DiGraph()
    network.add_nodes_from((("pivot", i) for i in range(len(near))), demand=-1)
    network.add_node("spare", demand=len(near) - task.k)
    network.add_node("sink", demand=task.k)
    network.add_edges_from((("pivot", i), group) for i, group in np.argwhere(near).tolist())
    for group, (low, high) in enumerate(zip(task.quota.lower, task.quota.upper, strict=True)):
        network.add_edge("spare", group)
        network.add_edge(group, "sink", lower=low, capacity=high)
    if (flow := flow_if_any(network)) is None:
        return None
    pairs = np.argwhere(near).tolist()
    return [group for i, group in pairs if flow["pivot", i][group]]


def fill_up(task: Task, centers: Indices) -> Indices:
    """Add far points, or sites near those, up to k centers or as many as the quota allows.

    Groups below their lower bound come first, so the centers given must leave room for them.
    """
    chosen, quota = [int(center) for center in centers], task.quota
    gap = task.space.nearest(chosen)[1] if chosen else task.rng.random(task.n) + 1e300
    while len(chosen) < task.k:
        allowed = np.ones(task.m, dtype=bool)
        allowed[chosen] = False
        if quota:
            counts = np.bincount(task.kinds[chosen], minlength=len(quota.lower))
            short = counts < quota.lower
            allowed &= (short if short.any() else counts < quota.upper)[task.kinds]
        if not allowed.any():
            break
        merits = -task.space.between([gap.argmax()])[0] if task.apart else gap
        chosen.append(int(np.where(allowed, merits, -np.inf).argmax()))
        gap = np.minimum(gap, task.space.row(chosen[-1]))
    return np.array(chosen, dtype=np.intp)
