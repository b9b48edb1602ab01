"""Integral flows in networkx, with real costs and lower bounds."""

from collections.abc import Hashable
from contextlib import suppress
from typing import TypeAlias

import networkx as nx

from fairlib.core.errors import InfeasibleError, SolverError

Flow: TypeAlias = dict[Hashable, dict[Hashable, int]]


def min_cost_flow(network: nx.DiGraph) -> Flow:
    """Return a cheapest integral flow, as flow[tail][head].

    Nodes may have a `demand` (negative for a supply); arcs a `capacity`, a `lower` bound and
    a real `weight`. Without weights this is a transshipment. The network simplex is safe only
    on integers, so the weights are scaled to Python integers, without any rounding.

    Raises:
        InfeasibleError: if no flow meets the demands and bounds.
    """
    ratios = {
        (u, v): float(weight).as_integer_ratio()
        for u, v, weight in network.edges(data="weight", default=0)
    }
    scale = max((denominator for _, denominator in ratios.values()), default=1)
    shifted = nx.DiGraph()
    shifted.add_nodes_from((v, {"demand": int(d)}) for v, d in network.nodes("demand", default=0))
    for (u, v), (numerator, denominator) in ratios.items():
        lower = int(network[u][v].get("lower", 0))
        shifted.add_edge(u, v, weight=numerator * (scale // denominator))
        if "capacity" in network[u][v]:
            shifted[u][v]["capacity"] = int(network[u][v]["capacity"]) - lower
        shifted.nodes[u]["demand"] += lower
        shifted.nodes[v]["demand"] -= lower
    try:
        flow = nx.min_cost_flow(shifted)
    except nx.NetworkXUnfeasible as error:
        raise InfeasibleError(f"No flow meets the demands and bounds: {error}.") from None
    for u, v, lower in network.edges(data="lower", default=0):
        flow[u][v] += int(lower)
    if not is_flow(network, flow):
        raise SolverError("The flow found is not valid. Demands and bounds must be whole numbers.")
    return flow


def flow_if_any(network: nx.DiGraph) -> Flow | None:
    """Return `min_cost_flow`, or None if no flow meets the demands and bounds."""
    with suppress(InfeasibleError):
        return min_cost_flow(network)
    return None


def is_flow(network: nx.DiGraph, flow: Flow) -> bool:
    """Tell whether the flow keeps every bound and meets every demand."""
    return all(
        arc.get("lower", 0) <= flow[u][v] <= arc.get("capacity", float("inf"))
        for u, v, arc in network.edges(data=True)
    ) and all(
        sum(flow[u][v] for u in network.pred[v]) - sum(flow[v].values()) == demand
        for v, demand in network.nodes("demand", default=0)
    )
