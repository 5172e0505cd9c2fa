"""The exact budget-split solver against pymdptoolbox and QuantEcon, and its growth with the cohort.

Needs the `benchmarks` extra. Every timing runs from parameters to policy, after a warm-up that compiles.
The peers get matrices built by vectorised code, with the negligible terms dropped as ours are.
"""

import sys
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlog1py, xlogy
from timing import best_of, machine, peak_megabytes, python

import decide
from decide.api import inside
from decide.core import Run
from decide.problems.budget_split._exact import optimal
from decide.problems.budget_split._model import Model

PROBLEM = decide.BudgetSplit()
US = Model.of(inside(PROBLEM).values, PROBLEM.settings)


def ours(size, shares=US.shares):
    return optimal(replace(US, cohort=size, shares=shares), Run()).solution


def matrices(size):
    """A sparse matrix and a cost vector for each action, with states in our order."""
    gains, dies, cost, _, _ = replace(US, cohort=size).arrays()
    dead = np.repeat(np.arange(size + 1), np.arange(size + 1, 0, -1))
    row_start = np.append(0, np.cumsum(np.arange(size + 1, 0, -1)))
    susceptible = np.arange(len(dead)) - row_start[dead]
    access = size - dead - susceptible
    log_factorial = gammaln(np.arange(size + 1) + 1)

    def terms(trials, chance):
        k, n = np.arange(size + 1), trials[:, None]
        rest = np.maximum(n - k, 0)
        logs = log_factorial[n] - log_factorial[k] - log_factorial[rest] + xlogy(k, chance) + xlog1py(rest, -chance)
        found = np.where(k <= n, np.exp(logs), 0)
        return found[:, : np.flatnonzero(found.max(axis=0) > 1e-14).max() + 1]

    built = []
    for action in range(len(dies)):
        joint = (
            terms(susceptible, gains[action, access, None])[:, None, :]
            * terms(np.arange(size + 1), dies[action])[access, :, None]
        )
        state, died, new = np.nonzero(joint > 1e-14)
        weights = joint[state, died, new]
        weights /= np.bincount(state, weights)[state]
        targets = row_start[dead[state] + died] + susceptible[state] - new
        pointers = np.append(0, np.cumsum(np.bincount(state)))
        built.append(sparse.csr_matrix((weights, targets, pointers), shape=(len(dead),) * 2))
    return built, np.outer(cost, access)


def toolbox(size):
    """Stock pymdptoolbox. Dense input is its faster form: its check of sparse input is slower than its solver."""
    from mdptoolbox.mdp import PolicyIteration

    built, costs = matrices(size)
    dense = np.zeros((len(built), *built[0].shape))
    for source, matrix in zip(built, dense, strict=True):
        source.toarray(out=matrix)
        # It refuses a row that is off by 3e-15.
        matrix[np.diag_indices_from(matrix)] += np.maximum(1 - matrix.sum(axis=1), 0)
    solver = PolicyIteration(dense, -costs.T, 0.9, max_iter=50)
    solver.run()
    return -np.array(solver.V)


def quantecon(size, method):
    from quantecon.markov import DiscreteDP

    built, costs = matrices(size)
    actions, states = (each.T.ravel() for each in np.indices(costs.shape))
    stacked = sparse.vstack(built, format="csr")[actions * costs.shape[1] + states]
    return -DiscreteDP(-costs.T.ravel(), stacked, 0.9, states, actions).solve(method, epsilon=1e-2, max_iter=2000).v


if len(sys.argv) > 1:  # One solution in a process of its own, for its peak memory.
    ours(10)
    print(best_of(lambda: ours(int(sys.argv[1])))[0], peak_megabytes())
    sys.exit()

machine()
ours(10)
seconds, solution = best_of(lambda: ours(100), 10)
print(f"Cohort of 100: ours {seconds:.4f} s")
print(f"  Building the peers' sparse matrices, which their times include: {best_of(lambda: matrices(100))[0]:.2f} s")
peers = {
    "pymdptoolbox, policy iteration": (toolbox, 1),
    "QuantEcon sparse, policy iteration": (lambda size: quantecon(size, "policy_iteration"), 3),
    "QuantEcon sparse, modified policy iteration": (lambda size: quantecon(size, "modified_policy_iteration"), 3),
}
for name, (peer, repeats) in peers.items():
    peer(5)
    taken, values = best_of(lambda peer=peer: peer(100), repeats)
    np.testing.assert_allclose(values, solution.values, rtol=1e-7, atol=0.1)
    print(f"  {name:45} {taken:7.3f} s  {taken / seconds:6.0f} x ours")

print("\nCohort    States  Seconds  Peak MB")
for size in (500, 1000, 2000):
    taken, megabytes = map(float, python(__file__, size).split())
    print(f"{size:6} {(size + 1) * (size + 2) // 2:9,} {taken:8.2f} {megabytes:8.0f}")
print(f"\nCohort of 1,000 with 21 shares: {best_of(lambda: ours(1000, tuple(np.linspace(1, 0, 21))), 1)[0]:.1f} s")
