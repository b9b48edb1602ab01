"""What the kernel accepts, and what it must reject."""

import sys
import time
from dataclasses import replace
from fractions import Fraction

import pytest

from fairbook.proving import (
    REAL,
    And,
    CounterModelError,
    Fact,
    Implies,
    Max,
    ProofError,
    Sort,
    Sum,
    add_up,
    apply_at,
    confirm,
    d,
    dp,
    have,
    lesser_power,
    powers,
    single,
    solvers,
    symbol,
    termwise,
)
from fairbook.proving.greedy import loop_keeps_invariant
from fairbook.proving.kernel import derive

POINT = Sort("point", located=True)
u, v, w = POINT.variables("u v w")
a, b = REAL.variables("a b")
f, g = symbol("f(#1)", "a function", u), symbol("g(#1)", "another", u)
TRIANGLE = have(d(u, w) <= d(u, v) + d(v, w))
FALSE = d(u, v) < 0


def test_both_solvers_confirm_the_shared_lemmas_and_the_greedy_loop():
    facts = [powers.convex, powers.grows, powers.three_hops(u, v, w, u), *loop_keeps_invariant()]
    assert confirm(*facts) > 10
    assert set(solvers.replay(solvers.queries(*facts))) == {"unsat"}


@pytest.mark.parametrize(
    "forged",
    [
        Fact(FALSE, "solver"),
        Fact(FALSE, "axiom", data=("ends",)),
        Fact(FALSE, "instance", (TRIANGLE,), ({},)),
        Fact(FALSE, "assume"),
        Fact(FALSE, "assume", kind="lemma", says="trust me"),
        Fact(FALSE, "obvious"),
        Fact(d(u, v), "solver"),
        replace(TRIANGLE(w=v), formula=FALSE),
    ],
)
def test_a_forged_fact_is_rejected_however_deep_it_lies(forged):
    with pytest.raises(ProofError):
        confirm(have(FALSE, have(FALSE, forged)))


def test_a_fact_cannot_rest_on_itself():
    circular = have(FALSE)
    object.__setattr__(circular, "premises", (circular,))
    with pytest.raises(ProofError, match="rests on itself"):
        confirm(circular)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: add_up(u, have(Implies(f(u) >= 1, f(u) >= 0))),  # the condition varies
        lambda: add_up(u, have(f(u) != f(u) + 1)),
        lambda: single(u, symbol("o(#1)", "an owner", u, sort=POINT)(u), f(u)),
        lambda: derive("part", [have(Implies(FALSE, FALSE))], 1),
    ],
)
def test_a_misused_rule_is_rejected(misuse):
    with pytest.raises(ProofError):
        misuse()


@pytest.mark.parametrize(
    "false",
    [
        dp(u, w) <= dp(u, v) + dp(v, w),
        Implies(d(u, v) == 0, u == v),
        Sum(u, f(u) * g(u)) == Sum(u, f(u)) * Sum(u, g(u)),
        Sum(u, d(u, v)) == Sum(u, d(u, w)),
        Sum(u, d(u, v)) == Sum(u, d(u, u)),
        Sum(u, f(u)) >= f(v),
        Sum(u, 1) == 1,
        Implies(f(u) <= g(u), Sum(u, f(u)) <= Sum(u, g(u))),
        a / a == 1,
    ],
)
def test_a_false_lemma_gets_a_counter_model(false):
    with pytest.raises(CounterModelError):
        confirm(have(false))


def test_an_instance_does_not_capture_a_bound_variable():
    farthest = Max(u, d(u, v))
    (bound,) = apply_at(farthest, w)
    assert confirm(have(d(w, u) <= Max(v, d(v, u)), bound(v=u)))
    with pytest.raises(CounterModelError):
        confirm(have(d(w, u) <= Max(u, d(u, u)), bound(v=u)))


def test_a_sum_follows_its_terms():
    assert confirm(termwise(u, d(u, w) <= d(u, v) + d(v, w)))


def test_a_lowered_constant_is_rejected():
    def goal(factor):
        bound = factor * lesser_power(2) * (dp(u, v) + dp(v, w))
        return have(dp(u, w) <= bound, powers.two_hops(u, v, w))

    assert confirm(goal(1))
    with pytest.raises(CounterModelError):  # three points on a line meet the bound
        confirm(goal(Fraction(99, 100)))


def test_a_step_that_the_solver_cannot_decide_is_an_error(monkeypatch):
    monkeypatch.setattr(solvers, "_Z3_EFFORT", 1)
    with pytest.raises(ProofError, match="undecided"):
        confirm(have(Implies(And(a >= 7, b >= 7), a * b >= 49)))


def test_cvc5_objects_to_a_false_step():
    assert solvers.replay(solvers.queries(have(FALSE))) == ["sat"]


def test_a_step_on_which_cvc5_hangs_is_undecided_and_the_rest_go_on(monkeypatch):
    monkeypatch.setattr(solvers, "_CVC5_SECONDS", 3)
    monkeypatch.setattr(solvers, "_cvc5", lambda text: time.sleep(3600 * (text == "hang")) or text)
    assert solvers.replay(["unsat", "hang", "sat"]) == ["unsat", "unknown", "sat"]


def test_without_z3_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(solvers.MissingSolverError, match=r"\.\[proofs\]"):
        confirm(TRIANGLE)
