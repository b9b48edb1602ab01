"""Section 3.2: from a half-integral opening to centers, by a partition and a flow."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from fairlib.core.consolidation import core_clients, nearest_first
from fairlib.core.flows import Flow, flow_if_any
from fairlib.core.types import Indices, Mask, Vector
from fairlib.papers.ranges.problem import RangeInstance
from fairlib.papers.ranges.sparsify import Balls


@dataclass(frozen=True)
class Partition:
    """What Algorithm 1 found.

    Attributes:
        serving: survivors × sites; the one or two sites S_i that serve each survivor.
        costs: R_i, what a unit of its demand pays them.
        core: the survivors whose sets are kept, cheapest first.
        owner: for each survivor, the core survivor that removed it, or itself.
    """

    serving: Mask
    costs: Vector
    core: Indices
    owner: Indices

    @property
    def sets(self) -> list[Indices]:
        """The disjoint sets S_1, ..., S_L."""
        return [np.flatnonzero(row) for row in self.serving[self.core]]


@dataclass(frozen=True)
class Opening:
    """The network of Figure 2, an integral flow in it, and the sites that the flow passes.

    The nodes are "s", ("set", j), "rest", ("site", u), ("group", i), "t1" and "t2", and each
    has its `layer`, from 0 to 5.
    """

    network: nx.DiGraph
    flow: Flow
    centers: Indices


def partition_sites(balls: Balls, y: Vector, p: float) -> Partition:
    """Find disjoint sets of one or two sites, such that a center in each serves everyone well.

    Algorithm 1. Survivor i then pays at most 4·3^(p-1)·R_i for each unit of demand (Lemma 3.5).
    """
    x = nearest_first(balls.distances, y)
    costs = (x * balls.distances**p).sum(axis=1)
    core, owner = core_clients(x > 0, costs)
    return Partition(x > 0, costs, core, owner)


def flow_network(instance: RangeInstance, sets: list[Indices], printed: bool = False) -> nx.DiGraph:
    """Build the six layers, whose integral flows are the fair ways to hit every set.

    Sites of one group outside the sets are interchangeable here, so only the first k of them
    get a node. As `printed`, the flow has value k whatever the upper bounds allow, and
    nothing keeps a site from carrying two units.
    """
    total = instance.k if printed else instance.n_centers
    spare = [np.flatnonzero(instance.codes == i)[: instance.k] for i in range(len(instance.names))]
    network = nx.DiGraph()
    network.add_node("s", demand=-total)
    for j, members in enumerate(sets):
        network.add_edge("s", ("set", j), capacity=1)
        network.add_edges_from([(("set", j), ("site", u)) for u in members.tolist()], capacity=1)
    network.add_edge("s", "rest", capacity=total - len(sets))
    for u in np.unique(np.concatenate([*sets, *spare])).tolist():
        network.add_edge("rest", ("site", u), capacity=1)
        network.add_edge(("site", u), ("group", int(instance.codes[u])), capacity=1 + printed)
    for i, low in enumerate(instance.lower):
        network.add_edge(("group", i), "t1", lower=int(low), capacity=int(instance.upper[i]))
    network.add_edge("t1", "t2", capacity=instance.k)
    network.add_node("t2", demand=total)
    nx.set_node_attributes(network, nx.shortest_path_length(network, "s"), "layer")
    return network


def open_by_flow(
    instance: RangeInstance, sets: list[Indices], printed: bool = False
) -> Opening | None:
    """Open `n_centers` sites that meet every range and hit every set (Lemma 3.6).

    Any flow will do, so the arcs have no costs. Returns None if there is no flow, which for
    the sets of Algorithm 1 happens only as `printed`.
    """
    network = flow_network(instance, sets, printed)
    if (flow := flow_if_any(network)) is None:
        return None
    sites = [node for node, layer in network.nodes("layer") if layer == 2]
    centers = sorted(node[1] for node in sites if sum(flow[node].values()))
    return Opening(network, flow, np.array(centers, dtype=np.intp))
