"""The concave search's shortcuts, on a quadratic function whose best points are known."""

from itertools import product

import clarabel
import numpy as np
import pytest

from decide.core import Run
from decide.solvers import concave

SIZE = 8


def bowl(peak):
    """Return a function that is 10 at `peak`, and falls by the square of the distance from it."""

    def at(x):
        value = 10 - float((x - peak) @ (x - peak))
        return concave.Point(x, value, value, 2 * (peak - x), lambda: (-2 * np.eye(SIZE), np.full(SIZE, np.inf)))

    return at


def at_most(total, is_whole):
    bounds = {"lower": np.zeros(SIZE), "upper": np.ones(SIZE), "whole": np.full(SIZE, is_whole)}
    return concave.Region(np.ones((1, SIZE)), np.array([total], dtype=float), **bounds)


@pytest.mark.parametrize("seed", range(4))
def test_an_earlier_search_shortens_one_under_a_tighter_rule_that_it_broke(seed):
    function = bowl(np.random.default_rng(seed).uniform(0.5, 1.2, SIZE))
    sets = [np.array(x, dtype=float) for x in product((0, 1), repeat=SIZE) if sum(x) <= 6]
    best = max(sets, key=lambda x: function(x).value)

    def search(total, landmarks=()):
        return concave.maximize(function, at_most(total, True), np.zeros(SIZE), Run(), 1e-9, 200, landmarks=landmarks)

    earlier = search(7)
    assert earlier.point.x.sum() == 7
    found = search(6, landmarks=[point.x for point in earlier.tried])
    assert found.point.x.tolist() == best.tolist()
    assert found.bound == pytest.approx(function(best).value)
    assert len(found.tried) < len(search(6).tried)


def test_a_step_that_fails_without_refinement_is_taken_again_with_it(monkeypatch):
    solver = clarabel.DefaultSolver

    def failing_unless_it_refines(*arguments):
        settings = arguments[-1]
        settings.max_iter = 200 if settings.iterative_refinement_enable else 1
        return solver(*arguments)

    monkeypatch.setattr(clarabel, "DefaultSolver", failing_unless_it_refines)
    nearest = concave.nearest_within(at_most(2, False), np.ones(SIZE))
    assert nearest == pytest.approx(np.full(SIZE, 2 / SIZE), abs=1e-8)
