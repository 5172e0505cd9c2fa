"""Policy iteration on explicit matrices, by pymdptoolbox, with its answer verified."""

import numpy as np
from numpy.typing import NDArray

from decide.core import Array, SolverError


def solve_explicit(transitions: Array, costs: Array, discount: float) -> tuple[NDArray[np.intp], Array]:
    """The best action in each state, the earliest of any that tie, and the cost of each action in each state.

    `transitions[a, s, t]` and `costs[a, s]` are for action a in state s.
    """
    from mdptoolbox.mdp import PolicyIteration

    # The toolbox refuses a row that is off by 3e-15. Multiples of 2^-48 add up with no rounding at all.
    exact = np.floor(transitions * 2.0**48) / 2.0**48
    actions, states = np.arange(len(costs))[:, None], np.arange(costs.shape[1])
    exact[actions, states, exact.argmax(axis=2)] += 1 - exact.sum(axis=2)
    # It also cycles between tied actions, so each later action is made a trifle dearer.
    scale = float(np.abs(costs).max()) or 1.0
    nudged = costs / scale + 1e-11 * actions / (1 - discount)
    solver = PolicyIteration(exact, -nudged.T, discount, max_iter=200)
    solver.run()
    policy = np.array(solver.policy)
    chosen = (policy, states)
    values = np.linalg.solve(np.eye(len(policy)) - discount * transitions[chosen], costs[chosen])
    action_costs = costs + discount * transitions @ values
    residual = np.abs(action_costs.min(axis=0) - values).max()
    if not residual <= 1e-7 * scale / (1 - discount):
        raise SolverError(f"pymdptoolbox stopped with a Bellman residual of {residual:g}")
    return policy, action_costs
