"""A mix of prescribing, treatment, relapse and rescue measures (Lenhart, Phillips and Strickland)."""

from decide.problems.strategy_mix._problem import StrategyMix

__all__ = ["StrategyMix"]
