"""One input at a time: solve again at each end of its range."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from decide.core import _wording as say
from decide.core._problem import Problem
from decide.core._tables import Column, Table
from decide.core._types import Values


class Answer(NamedTuple):
    """The headline figure (None if it does not exist) and the advice in a few words."""

    figure: float | None
    advice: str


class Swing(NamedTuple):
    name: str
    label: str
    ends: tuple[float, float]
    answers: tuple[Answer, Answer]

    @property
    def width(self) -> float:
        low, high = (answer.figure for answer in self.answers)
        return 0.0 if low == high else float("inf") if low is None or high is None else abs(high - low)


def swings(problem: Problem, names: Iterable[str], answer: Callable[[Values], Answer]) -> list[Swing]:
    """The swing of each named parameter that has a range, widest first."""
    found = []
    for name in names:
        low, high = problem.parameters[name].low, problem.parameters[name].high
        if low is not None and high is not None and low < high:
            at_low, at_high = (answer({**problem._values, name: end}) for end in (low, high))
            found.append(Swing(name, problem._specs[name].label, (low, high), (at_low, at_high)))
    return sorted(found, key=lambda swing: -swing.width)


def swing_table(found: list[Swing], figure: Column) -> Table:
    columns = (
        Column("input", "Input", "text"),
        Column("low", "Low"),
        Column("high", "High"),
        Column("result_at_low", f"{figure.label}, at low", figure.style),
        Column("result_at_high", f"{figure.label}, at high", figure.style),
        Column("advice_at_low", "Advice at low", "text"),
        Column("advice_at_high", "Advice at high", "text"),
    )
    rows = ((s.label, *s.ends, *(a.figure for a in s.answers), *(a.advice for a in s.answers)) for s in found)
    note = "Each row moves one input to the ends of its range and finds the best plan again."
    return Table.of("sensitivity", "What the answer depends on", columns, rows, note)


def changes_of_advice(problem: Problem, found: list[Swing], advice: str, most: int = 2) -> list[str]:
    """A sentence for each of the leading inputs whose range holds a different advice."""
    sentences = []
    for swing in found:
        is_money = problem.parameters[swing.name].kind == "money"
        cases = [
            f"at {problem._money(end) if is_money else say.number(end)}, the advice is {answer.advice}"
            for end, answer in zip(swing.ends, swing.answers, strict=True)
            if answer.advice != advice
        ]
        if cases:
            sentences.append(f"{swing.label}: {'; '.join(cases)}.")
    return sentences[:most]
