from fractions import Fraction

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog

from fairbook.checking.rational import RationalProgram
from fairlib.core import lp
from fairlib.core.errors import InfeasibleError, SolverError, TooLargeError
from fairlib.core.flows import is_flow, min_cost_flow


@pytest.mark.parametrize("seed", range(20))
def test_the_caps_of_a_large_program_move_neither_optimum_nor_duals(monkeypatch, seed):
    monkeypatch.setattr(lp, "_MANY", 0)
    rng = np.random.default_rng(seed)
    rows = np.vstack([rng.uniform(-1, 3, (8, 6)) * (rng.random((8, 6)) < 0.4), np.ones(6)])
    costs, most, lower = rng.normal(size=6), rng.random(9), -2.0 * (rng.random(6) < 0.2)
    x = cp.Variable(6, bounds=[lower, np.full(6, 50.0)])
    point, [duals] = lp.minimize_with_duals(costs, x, [rows @ x <= most])
    other = linprog(costs, rows, most, bounds=[(least, 50) for least in lower])
    assert point == pytest.approx(other.x, abs=1e-7)
    assert duals == pytest.approx(-other.ineqlin.marginals, abs=1e-7)


@pytest.mark.parametrize("interior", ["ecos", "clarabel"])
def test_highs_returns_a_vertex_and_the_others_a_blend(interior):
    y = cp.Variable(3, nonneg=True)
    lp.minimize([(np.ones(3), y)], [cp.sum(y) >= 1])
    assert sorted(lp.solution(y)) == [0, 0, 1]
    lp.minimize([(np.ones(3), y)], [cp.sum(y) >= 1], interior)
    assert lp.solution(y) == pytest.approx(np.full(3, 1 / 3))


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e11])
def test_the_solvers_agree_in_any_unit(unit):
    rng = np.random.default_rng(0)
    costs, weights, values = rng.random((12, 9)), rng.random((3, 12)), []
    for solver, scale in [("highs", 1), ("highs", unit), ("ecos", unit), ("clarabel", unit)]:
        x, y, rules = lp.location_variables(12, 9)
        rules.append(cp.sum(y) <= 3)
        total = lp.minimize([(costs * scale, x)], rules, solver)
        worst = lp.minimize_worst(weights, costs * scale, x, rules, solver)
        values.append([total / scale, worst / scale])
    assert np.allclose(values, values[0], rtol=1e-6, atol=0)


@pytest.mark.parametrize(
    ("solver", "huge"),
    [("highs", 1e12), ("highs", 1e30), ("highs", 1e140), ("ecos", 1e6), ("clarabel", 1e6)],
)
def test_huge_costs_do_not_drown_those_that_matter(solver, huge):
    rng = np.random.default_rng(0)
    costs = rng.random((9, 9))
    costs[(rng.random((9, 9)) < 0.6) & ~np.eye(9, dtype=bool)] *= huge
    best = costs[linear_sum_assignment(costs)].sum()
    x = cp.Variable((9, 9), nonneg=True)
    rules = [cp.sum(x, axis=0) == 1, cp.sum(x, axis=1) == 1]
    assert lp.minimize([(costs, x)], rules, solver) == pytest.approx(best)
    assert lp.minimize_worst(np.ones((2, 9)), costs, x, rules, solver) == pytest.approx(best)


@pytest.mark.parametrize("solver", ["highs", "ecos", "clarabel"])
def test_statuses_are_checked(solver):
    y = cp.Variable(2, nonneg=True)
    assert not lp.feasible([cp.sum(y) <= -1], solver)
    with pytest.raises(InfeasibleError):
        lp.minimize([(np.ones(2), y)], [cp.sum(y) <= -1], solver)
    with pytest.raises(SolverError, match="unbounded"):
        lp.minimize([(-np.ones(2), y)], [cp.sum(y) >= 1], solver)


def test_a_program_too_large_for_memory_is_refused():
    with pytest.raises(TooLargeError, match="method='fast'"):
        lp.location_variables(30_000, 30_000)


@pytest.mark.parametrize("unit", [1e-12, 1.0, 1e12])
def test_flows_with_real_costs_match_an_assignment_solver(unit):
    costs = np.random.default_rng(0).random((8, 8)) * unit
    network = nx.DiGraph()
    network.add_nodes_from(range(8), demand=-1)
    network.add_nodes_from(range(8, 16), demand=1)
    network.add_weighted_edges_from((i, 8 + j, cost) for (i, j), cost in np.ndenumerate(costs))
    flow = min_cost_flow(network)
    assert [max(flow[i], key=flow[i].get) - 8 for i in range(8)] == list(
        linear_sum_assignment(costs)[1]
    )


def test_flows_keep_lower_bounds():
    network = nx.DiGraph([("s", "a"), ("a", "t", {"lower": 2, "weight": 5.5}), ("s", "t")])
    nx.set_node_attributes(network, {"s": -3, "t": 3}, "demand")
    flow = min_cost_flow(network)
    assert (flow["a"]["t"], flow["s"]["t"]) == (2, 1)
    assert not is_flow(network, {"s": {"a": 0, "t": 3}, "a": {"t": 0}, "t": {}})
    network["s"]["a"]["capacity"] = 1
    with pytest.raises(InfeasibleError):
        min_cost_flow(network)


def triangle_cover():
    program = RationalProgram()
    for edge in ("ab", "bc", "ca"):
        program.require(dict.fromkeys(edge, 1), ">=", 1)
    return program


def test_an_exact_optimum_comes_with_both_solutions():
    program, costs = triangle_cover(), dict.fromkeys("abc", Fraction(1, 3))
    best = program.minimize(costs)
    assert best.value == Fraction(1, 2) == program.lower_bound(costs, best.dual)
    assert best.primal == dict.fromkeys("abc", Fraction(1, 2))
    assert program.lower_bound(costs, [2 * m for m in best.dual]) is None
    assert not program.allows({"a": 1})


def test_a_farkas_certificate_exists_just_when_nothing_is_feasible():
    program = triangle_cover()
    program.require(dict.fromkeys("abc", 1), "<=", Fraction(3, 2))
    assert program.farkas() is None
    program.require(dict.fromkeys("abc", 1), "<=", Fraction(149, 100))
    assert program.lower_bound({}, program.farkas()) == 1
