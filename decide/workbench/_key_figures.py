"""The few figures that a meeting always has in view, each with its change against the pinned plan."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias, TypedDict

from decide.contract import Decision
from decide.core import say
from decide.workbench import _round

_Wording: TypeAlias = Callable[[float], str]

_LEAST_CHANGE = 0.005
"""A smaller difference from the pinned plan is called no change."""
_NOISE_IN_DEATHS = 0.005
"""So is a difference in deaths averted that is under this share of the pinned plan's. Money and scores are exact."""


class KeyFigure(TypedDict):
    """`name` is the result's. `note` stands beside the `figure`, and `change` under it."""

    name: str
    label: str
    figure: str
    note: str
    change: str


def known(result: str, decision: Decision) -> float | None:
    """A result, or None if it is not known. Money that the model cannot weigh does not avert no deaths."""
    results = decision.results
    value = results.get(result)
    if result == "deaths_averted" and value == 0 and results["spent"]:
        return None
    return value


def change_in(result: str, decision: Decision, pinned: Decision | None) -> float | None:
    """A result less the pinned plan's. It is 0 if that is too small to mention, and None if either lacks it."""
    now = known(result, decision)
    before = known(result, pinned) if pinned else None
    if now is None or before is None:
        return None
    if result == "mean_score":
        return round(_as_shown(now) - _as_shown(before), 6)
    noise = _NOISE_IN_DEATHS * abs(before) if result == "deaths_averted" else 0
    return now - before if abs(now - before) >= max(_LEAST_CHANGE, noise) else 0.0


def _as_shown(score: float) -> float:
    """A score as it is written, so that its change is the difference of the two figures that the room has seen."""
    return float(say.number(score).replace(",", ""))


def deaths_range(decision: Decision) -> str:
    """The likely range of the deaths averted, such as "12 to 40". It is empty if there is none."""
    low = decision.results.get("deaths_averted_low")
    high = decision.results.get("deaths_averted_high")
    if low is None or high is None or say.about(low) == say.about(high):
        return ""
    return f"{say.about(low)} to {say.about(high)}"


def points(difference: float) -> str:
    """A difference between two average scores."""
    return say.number(difference)


def key_figures(decision: Decision, pinned: Decision | None) -> list[KeyFigure]:
    """The money spent and left, the deaths averted, and for a round the average score. None of them if no advice."""
    if not decision.findings.is_advice:
        return []
    problem = decision.problem

    def figure(name: str, label: str, worded: _Wording, difference: _Wording, more: str, less: str) -> KeyFigure:
        value = known(name, decision)
        change = change_in(name, decision, pinned)
        if change is None:
            against = ""
        elif change == 0:
            is_same = pinned is not None and math.isclose(value or 0, known(name, pinned) or 0, abs_tol=1e-6)
            against = "Same as pinned" if is_same else "About the same"
        elif change > 0:
            against = f"▲ {difference(change)} {more}"
        else:
            against = f"▼ {difference(-change)} {less}"
        shown = "Not known" if value is None else worded(value)
        return KeyFigure(name=name, label=label, figure=shown, note="", change=against)

    money = partial(say.exact_money, currency=problem.currency)
    span = say.span_of_years(problem.years_counted())
    deaths = figure("deaths_averted", f"Deaths averted in {span}", say.about, say.about, "more", "fewer")
    if likely := deaths_range(decision):
        deaths["note"] = f"likely {likely}"
    deaths["change"] += _before_rounding(decision, pinned)

    figures = [
        figure("spent", "Spent in all", money, money, "more", "less"),
        figure("unspent", "Left over", money, money, "more", "less"),
        deaths,
    ]
    if problem.kind == _round.KIND:
        figures.append(figure("mean_score", "Average score", say.number, points, "higher", "lower"))
    return figures


def _before_rounding(decision: Decision, pinned: Decision | None) -> str:
    """Words such as " (3.7 to 3.4)", if the deaths averted as they are shown do not differ by the change shown."""
    change = change_in("deaths_averted", decision, pinned)
    now = known("deaths_averted", decision)
    if not change or now is None:
        return ""
    before = now - change

    def as_read(deaths: float) -> float:
        return float(say.about(deaths).replace(",", ""))

    if math.isclose(as_read(now) - as_read(before), as_read(change), abs_tol=1e-9):
        return ""
    decimals = 2 if abs(change) < 1 else 1
    return f" ({before:,.{decimals}f} to {now:,.{decimals}f})"


def small_print(decision: Decision) -> str:
    """How far the figure for deaths can be taken, in one line."""
    results = decision.results
    if not decision.findings.is_advice or results.get("deaths_averted") is None:
        return ""
    if known("deaths_averted", decision) is None:
        return "The model cannot estimate what any of these awards does, which says nothing of their worth."
    share = results.get("modeled_share")
    if share and share < 1:
        dollars = f"{say.percent(share, 2)} of the money"
        return f"Deaths averted are a model's estimate for {dollars}. It cannot estimate what the rest does."
    return "Deaths averted are a model's estimate, and real programs often deliver less."
