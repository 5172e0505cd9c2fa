"""What the solvers do at their limits."""

import threading
from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import OptimizeResult
from support import CASES, codes, write

import decide
from decide.core import Run
from decide.solvers import highs, many_budgets


def market_split(rows=4, columns=40):
    """Cornuejols and Dawande's problem. An answer is found at once, and proving it best takes hours."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, columns))
    targets = weights.sum(axis=1) // 2
    chosen = cp.Variable(columns, integer=True, bounds=[0, 1])
    miss = cp.Variable(rows)
    excess = weights @ chosen - targets
    problem = cp.Problem(cp.Minimize(cp.sum(miss)), [miss >= excess, miss >= -excess])
    return problem, chosen, excess


def test_highs_agrees_with_cvxpys_own_call():
    problem, *_ = market_split(2, 8)
    assert highs.solve(problem, Run()) == (pytest.approx(0, abs=1e-4), False)
    assert problem.value == pytest.approx(market_split(2, 8)[0].solve(solver="HIGHS"))


def test_yes_or_no_choices_stay_so_and_a_wrong_option_is_refused():
    chosen = cp.Variable(3, boolean=True)
    values = np.array([6, 5, 4])
    weights = np.array([5, 4, 4])
    problem = cp.Problem(cp.Maximize(values @ chosen), [weights @ chosen <= 8])
    highs.solve(problem, Run())
    assert chosen.value == pytest.approx([0, 1, 1])
    with pytest.raises(decide.SolverError, match="mip_rel_gapp"):
        highs.solve(problem, Run(), mip_rel_gapp=0.1)


def test_an_answer_at_the_limit_is_kept_with_its_gap():
    problem, chosen, excess = market_split()
    ending = highs.solve(problem, Run(), mip_max_nodes=5)
    assert (ending.at_limit, ending.gap > 0) == (True, True)
    assert chosen.value == pytest.approx(chosen.value.round(), abs=1e-5)
    assert problem.value >= np.abs(excess.value).sum() - 1e-4
    with pytest.raises(highs.LimitError):
        highs.solve(market_split()[0], Run(), time_limit=0.0)


def test_highs_can_be_stopped_part_way():
    cancel = threading.Event()
    threading.Timer(0.3, cancel.set).start()
    problem, chosen, _ = market_split(6, 50)
    with pytest.raises(decide.CancelledError):
        highs.solve(problem, Run(cancel=cancel), mip_max_nodes=10**9, time_limit=np.inf)
    assert chosen.value is None


@pytest.mark.usefixtures("few_draws")
def test_a_state_keeps_its_plan_when_later_rounds_reach_the_limit(monkeypatch, tmp_path):
    solve = highs.solve
    monkeypatch.setattr(highs, "solve", lambda *given, **options: solve(*given, **options)._replace(at_limit=True))
    data = write(tmp_path / "d.csv", "county,year,opioid deaths\nAsh,2020,150\nBay,2020,40")
    decision = decide.Regional(decision={"data": data, "budget": 1e6, "minimum_grant": 5e5}).solve()
    assert decision.tables["allocation"].spend.sum() == 1e6
    assert "reached its limit" in dict(decision.warnings)["approximate"]


@pytest.mark.usefixtures("few_draws")
def test_a_failed_climb_is_reported_and_its_answer_is_not_used(monkeypatch):
    failure = OptimizeResult(x=np.full(4, np.nan), success=False)
    monkeypatch.setattr("decide.problems.strategy_mix._planner.minimize", lambda *_, **__: failure)
    decision = decide.solve(CASES["strategy-mix-tennessee"])
    assert "approximate" in codes(decision)
    assert decision.tables["allocation"].spend.sum() <= 30e6
    assert decision.results["deaths_averted"] >= decision.results["deaths_averted_even"]


UNITS = 3
BUDGET = 12


class PiecewiseReturns:
    """Returns that are the lowest of four random planes, so that tangents describe them exactly."""

    def __init__(self, random):
        drawn = random.uniform(0, 1, (4, 3, UNITS))
        self.intercepts = 4 * drawn[:, 0]
        self.slopes = drawn[:, 1]
        self.steps = 3 * drawn[:, 2]
        self.intercepts[0] = 0

    def tangent(self, divisible, lumps):
        heights = self.intercepts + self.slopes * divisible + self.steps * lumps
        lowest = (heights.argmin(axis=0), range(UNITS))
        return many_budgets.Tangent(heights[lowest], self.intercepts[lowest], self.slopes[lowest], self.steps[lowest])

    def every_plane(self):
        planes = zip(self.intercepts, self.slopes, self.steps, strict=True)
        return [many_budgets.Tangent(np.ones(UNITS), *plane) for plane in planes]


def random_rules(random):
    def for_each_unit(*choices):
        return random.choice(choices, UNITS).astype(float)

    return many_budgets.Rules(
        budget=BUDGET,
        floors=for_each_unit(0, 0, 2),
        caps=for_each_unit(5, 12),
        lump=for_each_unit(2, 3),
        most_lumps=for_each_unit(0, 1, 2),
        least_grant=random.choice([0, 3]),
        favored=np.array([True, False, False]),
        favored_least=random.choice([0, 4]),
    )


def every_whole_division(rules):
    """Yield the divisible money and the lumps of each division that keeps the rules."""
    lump_choices = [range(int(most) + 1) for most in rules.most_lumps]
    for first, second in product(range(BUDGET + 1), repeat=2):
        totals = np.array([first, second, BUDGET - first - second])
        if not rules.hold_for(totals):
            continue
        for lumps in map(np.array, product(*lump_choices)):
            divisible = totals - lumps * rules.lump
            if (divisible >= 0).all():
                yield divisible, lumps


@given(st.integers(0, 10**6))
def test_many_budgets_against_every_whole_division(seed):
    random = np.random.default_rng(seed)
    returns = PiecewiseReturns(random)
    rules = random_rules(random)
    brute = max(returns.tangent(*division).value.sum() for division in every_whole_division(rules))

    planes = many_budgets.Planes(returns.tangent, returns.every_plane())
    found = many_budgets.divide(planes, rules, 1e-6, Run())
    assert found.value <= brute + 1e-9 <= found.bound + 1e-6
    assert found.bound - brute <= 2, "rounding to whole units moves less than one unit of money for each unit"
    assert rules.hold_for(found.divisible + found.lumps * rules.lump)


def knapsack(gains, costs, money):
    size = len(gains)
    bounds = {"lower": np.zeros(size), "upper": np.ones(size), "whole": np.ones(size, dtype=bool)}
    return highs.Linear(-np.array(gains, dtype=float), np.array(costs, dtype=float), np.array(money), **bounds)


@pytest.mark.parametrize("most_nodes", [2, 150])
@pytest.mark.parametrize("seed", range(8))
def test_a_small_problem_has_the_best_of_all_sets_whether_or_not_plain_branching_ends(monkeypatch, seed, most_nodes):
    monkeypatch.setattr(highs, "_MOST_PLAIN_NODES", most_nodes)
    random = np.random.default_rng(seed)
    gains = random.uniform(-0.2, 1, 10)
    costs = random.uniform(-0.2, 1, (3, 10))
    sets = np.array(list(product((0, 1), repeat=10)))
    affordable = sets[(sets @ costs.T <= 2).all(axis=1)]

    x, ending = highs.solve_small(knapsack(gains, costs, [2.0] * 3), Run(), mip_rel_gap=0.0)
    assert x.round().tolist() == affordable[(affordable @ gains).argmax()].tolist()
    assert ending.gap == pytest.approx(0, abs=1e-6)


def test_a_small_problem_leaves_spare_money_rather_than_take_what_gains_nothing():
    x, _ = highs.solve_small(knapsack([0, 5, 0, 4, 0], [[1, 6, 1, 6, 1]], [10.0]), Run())
    assert x.round().tolist() == [0, 1, 0, 0, 0]


def test_a_small_problem_that_only_fractions_could_meet_is_infeasible():
    with pytest.raises(decide.InfeasibleError):
        highs.solve_small(knapsack([1, 1], [[2, 2], [-2, -2]], [1.5, -0.5]), Run())
