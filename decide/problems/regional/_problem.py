"""The regional problem."""

from collections.abc import Iterable

from decide.core._decision import Findings
from decide.core._errors import InfeasibleError
from decide.core._problem import Problem
from decide.core._run import Run
from decide.problems.regional._parameters import MODEL_CHANCES, PARAMETERS, SETTINGS
from decide.problems.scale_up._money import BOARD_NAMES, ruled_out, unused_by
from decide.problems.scale_up._problem import check_values


class Regional(Problem):
    """The division of one budget among regions and programmes."""

    kind = "regional"
    _summary = "How should a state divide its budget among counties and programmes?"
    _parameter_specs = PARAMETERS
    _setting_specs = SETTINGS
    _programmes = BOARD_NAMES
    _home = ""

    def _check(self) -> None:
        check_values({**self._values, **MODEL_CHANCES})
        if ruled_out(self.settings) >= {"naloxone", "treatment", "checking"}:
            message = "whole sites alone cannot add up to the budget. Leave in naloxone, treatment or checking."
            raise InfeasibleError(message, where="decision.exclude")

    def _unused(self) -> Iterable[str]:
        return unused_by(self.settings)

    def _solve(self, run: Run) -> Findings:
        from decide.problems.regional._findings import findings

        return findings(self, run)
