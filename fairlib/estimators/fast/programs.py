"""Two small programs that the searches solve too often for CVXPY: assigning, and covering."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fairlib.core import highs, tolerance
from fairlib.core.errors import InfeasibleError, SolverError
from fairlib.core.groups import group_sums
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.estimators.prices import no_multipliers
from fairlib.estimators.task import Task

_LINEAR = {f"{side}_feasibility_tolerance": tolerance.SOLVER for side in ("primal", "dual")}
_INTEGER = {"mip_max_nodes": 200, "mip_rel_gap": 1e-3, "mip_feasibility_tolerance": 1e-8}
# Where weights far apart defeat the dual simplex method: the primal, then the interior one.
_OTHER_WAYS: list[dict[str, Any]] = [{"simplex_strategy": 4}, {"solver": "ipm", "presolve": "on"}]
_WIDEST = 1e8  # the greatest cost, in units of a typical one
_DUST = tolerance.FRACTION
_UNEVEN = 100


@dataclass(frozen=True)
class Assigned:
    """An assignment `x`, its `value`, and the dual: `multipliers`, and a `mix` of the groups."""

    x: Matrix
    value: float
    multipliers: Matrix
    mix: Vector


def assignment_program(
    task: Task,
    totals: Matrix,
    weights: Vector,
    codes: Indices,
    offered: Mask | None = None,
    whole: bool = False,
) -> Assigned:
    """Assign bundles of rows within the shares and sizes, at the least sum or worst group's sum.

    `totals` is what each bundle costs at each center, and `codes` its group. With `whole` no
    bundle is divided; that search is cut short, and has no dual.

    Raises:
        InfeasibleError: if the `offered` pairs allow no assignment.
        SolverError: if none was found.
    """
    pairs = np.nonzero(np.ones(totals.shape) if offered is None else offered)
    (table, lower, upper), units = _constraints(task, totals.shape[1], pairs, weights, codes)
    (n, k), groups, count = totals.shape, len(task.names), len(pairs[0])
    unit = max(np.median(totals[pairs]), totals[pairs].max() / _WIDEST) or 1.0
    while True:  # a typical cost is the unit, unless the optimum turns out to be tiny beside it
        costs, entries = np.zeros(count + groups * k + k + 1), table
        costs[:count] = np.minimum(totals[pairs], unit * _WIDEST) / unit
        if task.by_group:  # the last variable is the worst bill, and the last rows are the bills
            bill = len(upper) - groups + np.arange(groups)
            bills = (bill[codes[pairs[0]]], np.arange(count), costs[:count])
            entries = [*table, bills, (bill, len(costs) - 1, -1)]
            costs = np.append(0 * costs[1:], 1)
        at, of, values = np.hstack([np.reshape(np.broadcast_arrays(*e), (3, -1)) for e in entries])
        matrix = sparse.csc_array(
            (values, (at.astype(int), of.astype(int))), (len(upper), len(costs))
        )
        try:
            found = _run(costs, matrix, lower, upper, count * whole)
        except (InfeasibleError, SolverError):
            if whole or not task.shares or weights.max() < _UNEVEN * weights[weights > 0].min():
                raise
            # Exact shares leave no room for the rounding errors that such weights bring.
            upper[n : n + 2 * groups * k] += _DUST * task.n
            found = _run(costs, matrix, lower, upper, 0)
        x = np.zeros((n, k))
        x[pairs] = found["primal"][:count]
        x = x.round() if whole else np.where(x < 1e-12, 0, x)
        paid = np.bincount(codes, (x * totals).sum(axis=1), groups)
        if not 0 < (value := paid.max() if task.by_group else paid.sum()) < unit / 100:
            break
        unit = value
    duals = np.maximum(-found["dual"], 0)
    multipliers = duals[n : n + units.size * k].reshape(2, -1, k) * unit / units[..., None]
    mix = duals[-groups:] / max(duals[-groups:].sum(), 1) if task.by_group else np.ones(groups)
    return Assigned(x, value, multipliers, mix)


def _constraints(
    task: Task, k: int, pairs: Any, weights: Vector, codes: Indices
) -> tuple[tuple[list[Any], Vector, Vector], Matrix]:
    """Return the entries as (row, column, value), the rows' bounds, and each rule's unit.

    The columns are the pairs, each group's mass in each cluster, and each cluster's size. The
    rows serve each bundle, hold the rules in the multipliers' order, and add up masses and sizes.
    Masses count as parts of their own group, so that a light group is held like a heavy one.
    """
    (rows, centers), n, groups = pairs, len(weights), len(task.names)
    totals, rules = task.group_weights, no_multipliers(task, k)
    rule, cell = n + np.arange(rules.size).reshape(rules.shape), np.arange(groups * k + k)
    sums, mass = n + rules.size + cell.reshape(-1, k), len(rows) + cell.reshape(-1, k)
    overall, x = _parts(totals, np.zeros(groups, dtype=np.intp), _DUST), np.arange(len(rows))
    parts = _parts(weights, codes, _DUST / task.n) * task.n
    entries: list[Any] = [(rows, x, 1), (sums[codes[rows], centers], x, parts[rows])]
    entries += [(sums, mass, -1), (sums[-1], mass[:-1], overall[:, None])]
    upper = np.append(np.ones(n), np.zeros(rules.size + cell.size + groups))
    units = np.full(rules.shape[:2], totals.sum())
    if task.shares:
        least, most = np.multiply(task.shares, totals.sum())
        units[:, :groups] = np.where(totals > 0, [totals, most], np.inf)
        (below, above), (low, high) = rule[:, :groups], [least, totals] / units[:, :groups]
        entries += [(below, mass[-1], low[:, None]), (below, mass[:-1], -1)]
        entries += [(above, mass[:-1], high[:, None]), (above, mass[-1], -1)]
    if task.sizes:
        entries += [(rule[0, -1], mass[-1], -1), (rule[1, -1], mass[-1], 1)]
        upper[rule[:, -1]] = (task.n * task.relative_sizes * [-1, 1])[:, None]
    lower = upper.copy()
    lower[rule] = lower[-groups:] = -np.inf
    return (entries, lower, upper), units / task.n


def _parts(weights: Vector, codes: Indices, least: float) -> Vector:
    """Scale to 1 within each code, without the parts too small for the solver.

    It would drop them itself, and then find that not even one cluster has the overall shares.
    """
    seen = weights * (weights >= least * group_sums(codes, weights)[codes])
    return seen / np.where(seen > 0, group_sums(codes, seen)[codes], 1)


def cover_program(task: Task, near: Mask) -> Indices:
    """Return k sites within the quota, such that each row of `near` has one.

    Raises:
        InfeasibleError: if there are none.
        SolverError: if the search was cut short.
    """
    assert task.quota
    quota, once = task.quota, np.ones(len(near))
    kinds = np.equal.outer(np.arange(len(quota.lower)), task.kinds)
    table = sparse.csc_array(np.vstack([near, kinds, np.ones(task.m, dtype=bool)]), dtype=float)
    lower, upper = np.r_[once, quota.lower, task.k], np.r_[once * np.inf, quota.upper, task.k]
    found = _run(np.zeros(task.m), table, lower, upper, task.m)
    return np.flatnonzero(found["primal"] > 0.5)


def _run(costs: Vector, matrix: Any, lower: Vector, upper: Vector, binary: int) -> dict[str, Any]:
    """Minimize over variables from 0, of which the first `binary` are 0 or 1."""
    whole = np.arange(len(costs)) < binary
    columns = np.zeros(len(costs)), np.where(whole, 1, np.inf)
    model = highs.write(costs, matrix, (lower, upper), columns, whole)
    linear = _LINEAR | {"presolve": "on" if len(costs) > 3_000 else "off"}
    found = highs.run(model, _INTEGER if binary else linear)
    for other in () if binary else _OTHER_WAYS:
        if found["status"] in ("kUnknown", "kSolveError"):
            found = highs.run(model, linear | other)
    if found["status"] == "kInfeasible":
        raise InfeasibleError("The program's constraints cannot all be met.")
    if found["status"] == "kOptimal":
        return found
    if found["status"] == "kSolutionLimit" and tolerance.is_integral(found["primal"][whole]):
        sums = matrix @ found["primal"]
        if (np.maximum(lower - sums, sums - upper) <= tolerance.CHECK).all():
            return found
    raise SolverError(f"HiGHS ended with the status {found['status']}, and without a solution.")
