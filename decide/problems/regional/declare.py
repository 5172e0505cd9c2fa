"""The regional problem."""

from collections.abc import Iterable, Sequence

from decide.contract import Problem
from decide.core import InfeasibleError
from decide.models.individual.parameters import check_values
from decide.models.individual.services import SERVICES, divisible, unused_by
from decide.problems.regional._parameters import MODEL_CHANCES, PARAMETERS, SETTINGS
from decide.programs import Program


class Regional(Problem):
    kind = "regional"
    summary = "How should a state divide its budget among counties and programs?"
    parameter_specs = PARAMETERS
    setting_specs = SETTINGS

    def programs(self) -> Sequence[Program]:
        return [each.program for each in SERVICES.values()]

    def check(self) -> None:
        check_values({**self.values, **MODEL_CHANCES})
        if not divisible(self.settings):
            message = "whole sites alone cannot add up to the budget. Leave in naloxone, treatment or checking."
            raise InfeasibleError(message, where="decision.exclude")

    def unused(self) -> Iterable[str]:
        return unused_by(self.settings)
