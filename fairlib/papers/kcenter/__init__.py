"""Individually fair k-center, after Ebbens, Funk, Höckendorff, Sohler and Weil (2025)."""

from fairlib.core.fair_optimum import best_fair as best_fair
from fairlib.papers.kcenter.algorithm import Cover as Cover
from fairlib.papers.kcenter.algorithm import DisjointBalls as DisjointBalls
from fairlib.papers.kcenter.algorithm import Run as Run
from fairlib.papers.kcenter.algorithm import Search as Search
from fairlib.papers.kcenter.algorithm import fair_center as fair_center
from fairlib.papers.kcenter.algorithm import fill_up as fill_up
from fairlib.papers.kcenter.algorithm import search_cost as search_cost
from fairlib.papers.kcenter.algorithm import solve as solve
from fairlib.papers.kcenter.problem import KCenterInstance as KCenterInstance
from fairlib.papers.kcenter.subquadratic import ApproxRadii as ApproxRadii
from fairlib.papers.kcenter.subquadratic import Candidates as Candidates
from fairlib.papers.kcenter.subquadratic import FastRun as FastRun
from fairlib.papers.kcenter.subquadratic import SampledRadii as SampledRadii
from fairlib.papers.kcenter.subquadratic import approx_fair_radii as approx_fair_radii
from fairlib.papers.kcenter.subquadratic import cost_candidates as cost_candidates
from fairlib.papers.kcenter.subquadratic import fair_sampling as fair_sampling
from fairlib.papers.kcenter.subquadratic import solve_fast as solve_fast
