"""Prevention against mitigation, by the state of the epidemic (Ansari et al. 2024)."""

from decide.problems.budget_split._problem import BudgetSplit

__all__ = ["BudgetSplit"]
