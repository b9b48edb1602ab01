"""k-center under a partition matroid within a factor 3, after Jones, Nguyen and Nguyen (2020).

Theorem 3.12 cites this algorithm. It is rebuilt here from its idea, not from its listing, and
does not aim at their running time of O(nk).
"""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from fairlib.core.bisection import bisect
from fairlib.core.flows import flow_if_any
from fairlib.core.greedy import FarthestFirst, gonzalez
from fairlib.core.tolerance import within
from fairlib.core.types import Indices, Mask, Matrix
from fairlib.papers.individual.problem import PartitionCenterInstance

FACTOR = 3.0


@dataclass(frozen=True)
class Shift:
    """A prefix of Gonzalez's order, moved onto points that the capacities allow.

    Attributes:
        heads: the prefix.
        separation: the least distance between two heads; infinite for a single one.
        targets: the point to which each head moves.
        radius: the longest of these moves.
    """

    heads: Indices
    separation: float
    targets: Indices
    radius: float


@dataclass(frozen=True)
class MatchingRun:
    """The trace of the algorithm. `centers` lists the shifted heads, then those that fill up."""

    instance: PartitionCenterInstance
    order: FarthestFirst
    shift: Shift
    centers: Indices


def match(allowed: Mask, gaps: Matrix, capacities: Indices) -> Indices | None:
    """Give each head an allowed part, within the capacities, or return None if that cannot be.

    `allowed` and `gaps` are heads × parts. Among the matchings, the least total gap is taken.
    """
    network, edges = nx.DiGraph(), np.argwhere(allowed).tolist()
    network.add_nodes_from(range(len(allowed)), demand=-1)
    network.add_node("sink", demand=len(allowed))
    for head, part in edges:
        network.add_edge(head, ("part", part), weight=gaps[head, part])
        network.add_edge(("part", part), "sink", capacity=capacities[part])
    if (flow := flow_if_any(network)) is None:
        return None
    return np.array([part for head, part in edges if flow[head]["part", part]])


def fair_shift(instance: PartitionCenterInstance, order: FarthestFirst) -> Shift:
    """Move the longest prefix that can move at all, by the least radius, which is at most OPT.

    A head may move less than half the prefix's separation, so no two heads meet. A prefix whose
    separation exceeds 2·OPT can always move: onto the optimal centers.
    """
    separations, capacities = np.append(np.inf, order.radii[:-1]), instance.capacities
    members, rows = instance.members, instance.space.between(order.centers)
    gaps = np.array([np.where(members, row, np.inf).min(axis=1) for row in rows])  # heads × parts

    def movable(dropped: float) -> int | None:
        length = len(gaps) - int(dropped)
        near = ~within(separations[length - 1], 2 * gaps[:length])
        return None if match(near, gaps, capacities) is None else length

    longest = bisect(range(len(gaps)), movable)
    assert longest is not None  # a single head can move to any part that has room
    length = longest[1]
    moves = gaps[:length]
    least = bisect(moves[np.isfinite(moves)], lambda r: match(moves <= r, moves, capacities))
    assert least is not None
    radius, parts = least
    targets = np.where(members[parts], rows[:length], np.inf).argmin(axis=1)
    return Shift(order.centers[:length], float(separations[length - 1]), targets, radius)


def fill_capacity(instance: PartitionCenterInstance, centers: Indices) -> Indices:
    """Add the farthest point whose part has room, until no part has or there are k centers."""
    while len(centers) < instance.k:
        room = instance.members[:, centers].sum(axis=1) < instance.capacities
        free = np.setdiff1d(np.flatnonzero(room[instance.parts]), centers)
        if not len(free):
            break
        centers = np.append(centers, free[instance.served(centers)[free].argmax()])
    return centers


def partition_center(instance: PartitionCenterInstance) -> MatchingRun:
    """Find centers within the capacities whose largest distance is at most 3 times the least.

    The prefix that moves covers every point within 2·OPT, and it moves by at most OPT.
    """
    order = gonzalez(instance.space, instance.k)
    shift = fair_shift(instance, order)
    return MatchingRun(instance, order, shift, fill_capacity(instance, shift.targets))
