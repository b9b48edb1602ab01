"""The one door to CVXPY: every linear and integer program is solved here.

HiGHS runs the simplex method, so it returns a vertex. ECOS and Clarabel are interior-point
methods: an independent second opinion, which returns a blend of the optima where they tie.
Where ECOS is not installed, Clarabel, which comes with CVXPY, answers to its name.
Costs are rescaled before solving, so neither their unit nor a far outlier matters.
An integer program's optimum is confirmed: its true cost must meet the solver's lower bound.
"""

import warnings
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any, TypeAlias, get_args

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from fairlib.core import highs, tolerance
from fairlib.core.errors import InfeasibleError, SolverError, TooLargeError
from fairlib.core.types import Mask, Matrix, Solver, Vector

Constraints: TypeAlias = list[Any]
Terms: TypeAlias = Sequence[tuple[Any, cp.Expression]]
# Given a unit and the largest cost allowed in it: the true cost of a solution, and a lower bound.
_Attempt: TypeAlias = Callable[[float, float], tuple[float, float]]

MAX_VARIABLES = 1_000_000
_CURE = "Use a smaller p, or weights that differ less."
_COST_RANGE = 1e8  # HiGHS fails on wider ones, and 1e-8 of a variable is noise
_WORST_RANGE = 1e6  # there the costs stand in the matrix, where they magnify that noise
_CEILING = 1e3  # an integer program's largest cost, as the solver sees it
_MANY = 50_000  # variables; with more, the simplex method is quicker if each has a cap


class _Highs(HIGHS):
    """CVXPY's HiGHS, but run by `highs.run`. The value that it reports is its lower bound."""

    def name(self) -> str:
        return "FAIRLIB_HIGHS"

    def solve_via_data(  # type: ignore[override]
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> dict[str, Any]:
        matrix, bounds, binary = data["A"].tocsc(), data["b"], data["bool_vars_idx"]
        m, n = matrix.shape
        lower, upper = (
            np.full(n, default) if data.get(key) is None else data[key].copy()
            for key, default in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
        )
        lower[binary], upper[binary] = lower[binary].clip(min=0), upper[binary].clip(max=1)
        if n > _MANY:  # State the caps that rows imply, with room, so that no dual value moves.
            cells = matrix.tocoo()
            offset = cells.row[(cells.data < 0) | (lower[cells.col] < 0)]
            caps = (cells.data > 0) & ~np.isin(cells.row, offset)
            most = bounds[cells.row[caps]] / cells.data[caps]
            np.minimum.at(upper, cells.col[caps], most + (1 + abs(most)) / 1000)
        whole = np.isin(np.arange(n), binary + data["int_vars_idx"])
        rows = np.where(np.arange(m) < data["dims"].zero, bounds, -np.inf), bounds
        model = highs.write(data["c"], matrix, rows, (lower, upper), whole)
        return highs.run(model, _INTEGER if whole.any() else _SIMPLEX)

    def invert(self, results: Any, inverse_data: Any) -> Solution:
        status = self.STATUS_MAP.get(results["status"], cp.SOLVER_ERROR)
        if status == cp.SOLVER_ERROR:
            raise cp.SolverError(f"Its status is: {results['status']}.")
        if status != cp.OPTIMAL:
            return failure_solution(status)
        rules = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(-results["dual"], extract_dual_value, rules)
        bound = results["bound"] + inverse_data["offset"]
        return Solution(status, bound, {self.VAR_ID: results["primal"]}, duals, {})


_SIMPLEX = {
    "solver": "simplex",
    "primal_feasibility_tolerance": tolerance.SOLVER,
    "dual_feasibility_tolerance": tolerance.SOLVER,
}
_INTEGER = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": tolerance.SOLVER,
    "mip_feasibility_tolerance": tolerance.FRACTION,
}
_OPTIONS: dict[str, dict[str, Any]] = {
    "highs": {"solver": _Highs()},
    "ecos": {
        "solver": cp.ECOS,
        "max_iters": 300,
        **dict.fromkeys(("abstol", "reltol", "feastol"), tolerance.SOLVER),
    },
    "clarabel": {
        "solver": cp.CLARABEL,
        "max_iter": 300,
        **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance.SOLVER),
    },
}
if find_spec("ecos") is None:
    _OPTIONS["ecos"] = _OPTIONS["clarabel"]


def check_size(n_clients: int, n_sites: int) -> None:
    """Refuse a program that would not fit in memory, before anything of its size is built."""
    if n_clients * n_sites > MAX_VARIABLES:
        raise TooLargeError(
            f"A program for {n_clients:,} clients and {n_sites:,} sites has "
            f"{n_clients * n_sites:,} variables; the limit is {MAX_VARIABLES:,}, to fit in "
            "memory. Use a sample, or an estimator with method='fast'."
        )


def location_variables(
    n_clients: int, n_sites: int, allowed: Mask | None = None, integral: bool = False
) -> tuple[cp.Variable, cp.Variable, Constraints]:
    """Return x (clients × sites), y (sites) and what every location program demands of them.

    Each client is assigned in full, x[v, u] ≤ y[u] ≤ 1, and x is 0 outside `allowed`.
    `integral` makes y, not x, integral.
    """
    check_size(n_clients, n_sites)
    shape = (n_clients, n_sites)
    upper = np.ones(shape) if allowed is None else allowed.astype(float)
    x = cp.Variable(shape, bounds=[np.zeros(shape), upper])
    y = cp.Variable(n_sites, boolean=True) if integral else cp.Variable(n_sites, bounds=[0, 1])
    return x, y, [cp.sum(x, axis=1) == 1, x <= cp.reshape(y, (1, n_sites), order="C")]


def minimize(terms: Terms, constraints: Constraints, solver: Solver = "highs") -> float:
    """Minimize the sum of cost · variable over `terms`, each a pair of equal shapes.

    The variables must not be negative. Returns the optimum in the costs' own unit; read the
    variables with `solution`. In an integer program, a variable that has a cost must be 0 or
    at least 1 in some optimum, as an assignment is.

    Raises:
        InfeasibleError: if the constraints cannot be met.
        SolverError: if the solver ends in any other way without an optimum.
    """
    pairs = [(np.asarray(cost, dtype=float), variable) for cost, variable in terms]
    costs = np.concatenate([cost.ravel() for cost, _ in pairs])

    def solve_in(unit: float, span: float) -> tuple[float, float]:
        total = sum(cp.sum(cp.multiply(_in_unit(cost, unit, span), z)) for cost, z in pairs)
        bound = _solve(cp.Problem(cp.Minimize(total), constraints), solver)
        return float(sum((cost * solution(z)).sum() for cost, z in pairs)), unit * bound

    if _is_integer([*constraints, *(z for _, z in pairs)]) and costs.min() >= 0:
        return _confirmed(solve_in, costs)
    return _rescaled(solve_in, costs, _COST_RANGE)


def minimize_with_duals(
    costs: Vector, x: cp.Variable, constraints: Constraints
) -> tuple[Vector, list[Vector]]:
    """Minimize costs · x. Return a vertex, unsnapped, and each constraint's dual values."""
    duals: list[Vector] = []

    def solve_in(unit: float, span: float) -> tuple[float, float]:
        value = _solve(
            cp.Problem(cp.Minimize(_in_unit(costs, unit, span) @ x), constraints), "highs"
        )
        duals[:] = [unit * np.asarray(rule.dual_value) for rule in constraints]
        return unit * value, unit * value

    _rescaled(solve_in, costs, _COST_RANGE)
    return np.asarray(x.value), duals


def minimize_worst(
    weights: Matrix,
    costs: Matrix,
    x: cp.Variable,
    constraints: Constraints,
    solver: Solver = "highs",
) -> float:
    """Minimize the largest over groups j of Σ_v weights[j, v] · Σ_u costs[v, u] · x[v, u].

    x is an assignment, as in `minimize`. A pair that costs far more than a solution already
    found is closed: were its cost only capped, a group with room to spare would buy a sliver.
    """
    heaviest = weights.max(axis=0)
    charges = heaviest[:, None] * costs
    relative = weights / np.where(heaviest > 0, heaviest, 1)

    def solve_in(unit: float, span: float) -> tuple[float, float]:
        paid, worst = cp.Variable(len(costs)), cp.Variable()
        closed = ~tolerance.within(charges, unit * span)
        spent = cp.sum(cp.multiply(np.where(closed, 0, charges) / unit, x), axis=1)
        links = [paid == spent, relative @ paid <= worst]
        if closed.any():
            links.append(x[closed] == 0)
        try:
            bound = _solve(cp.Problem(cp.Minimize(worst), constraints + links), solver)
        except InfeasibleError as error:
            if closed.any():
                raise SolverError(f"{solver} rejects a solution that it found. {_CURE}") from error
            raise
        return float((weights @ (costs * solution(x)).sum(axis=1)).max()), unit * bound

    if _is_integer([*constraints, x]):
        return _confirmed(solve_in, charges)
    return _rescaled(solve_in, charges, _WORST_RANGE)


def feasible(constraints: Constraints, solver: Solver = "highs") -> bool:
    """Tell whether the constraints can be met. If so, `solution` reads a point that does."""
    try:
        _solve(cp.Problem(cp.Minimize(0), constraints), solver)
    except InfeasibleError:
        return False
    return True


def solution(variable: cp.Expression) -> Vector:
    """Return a solved variable's value, free of solver noise."""
    if variable.value is None:
        raise SolverError("The variable has no value. Solve a program that contains it first.")
    return tolerance.snap(variable.value)


def backend(problem: cp.Problem) -> str | None:
    """Leave small programs to CVXPY's choice, which is quicker there, but may give a warning."""
    return None if sum(z.size for z in problem.variables()) < 500 else cp.SCIPY_CANON_BACKEND


def _is_integer(parts: list[Any]) -> bool:
    variables = (variable for part in parts for variable in part.variables())
    return any(z.attributes["integer"] or z.attributes["boolean"] for z in variables)


def _confirmed(solve_in: _Attempt, costs: Vector) -> float:
    """Solve an integer program with no cost far above the optimum, and confirm the result.

    A solver lets a variable stray by 1e-7, which a large cost turns into a large gain. So each
    solution becomes a ceiling on the costs, until one is not tiny beside its ceiling and
    really costs what the solver's lower bound says.
    """
    ceiling = float(costs.max()) or 1.0
    while True:
        value, bound = solve_in(ceiling / _CEILING, _CEILING)
        if value == 0 or (value >= ceiling / 100 and abs(value - bound) <= tolerance.CHECK * value):
            return value
        if value >= ceiling / 4:
            raise SolverError(
                f"HiGHS's optimum is not confirmed: it costs {value:.9g}, against a lower bound "
                f"of {bound:.9g}. {_CURE}"
            )
        ceiling = 2 * value


def _rescaled(solve_in: _Attempt, costs: Vector, span: float) -> float:
    """Solve with a typical cost as the unit, and again if the optimum is tiny in that unit."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return solve_in(1.0, span)[0]
    finest = sizes.max() / span
    unit = max(float(np.median(sizes)), finest)
    try:
        value = solve_in(unit, span)[0]
    except SolverError:  # as where the optimum is huge in that unit
        unit = float(sizes.max())
        value = solve_in(unit, span)[0]
    if costs.min() >= 0:
        finest = 0.0  # no gain can offset a huge cost, so `_in_unit` may cap it
    while value != 0 and max(abs(value), finest) < unit / 100:
        unit = max(abs(value), finest)
        value = solve_in(unit, span)[0]
    return value


def _in_unit(costs: Vector, unit: float, span: float) -> Vector:
    """Divide by the unit, and cap what a solution of about one unit could never afford."""
    return np.minimum(costs, unit * span) / unit


def _solve(problem: cp.Problem, solver: Solver) -> float:
    """Solve the problem, and return the solver's lower bound on its optimum."""
    if solver not in get_args(Solver):
        raise ValueError(f"solver must be 'clarabel', 'highs' or 'ecos', not {solver!r}.")
    if problem.is_mixed_integer() and solver != "highs":
        raise ValueError(f"{solver} solves no integer programs here. Use solver='highs'.")
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # see the status below
            problem.solve(canon_backend=backend(problem), warm_start=False, **_OPTIONS[solver])
    except (cp.SolverError, ValueError) as error:  # CVXPY raises the second for a broken result
        raise SolverError(f"{solver} failed. Try the other solver. ({error})") from error
    if problem.status == cp.INFEASIBLE:
        raise InfeasibleError("The program's constraints cannot all be met.")
    if problem.status != cp.OPTIMAL:
        raise SolverError(f"{solver} ended with status {problem.status!r}, not with an optimum.")
    return float(problem.solution.opt_val)
