"""What a page says beside its fields, from the plan as it is saved.

A remark says that an entry is not used and why, what an empty count comes to, or what the money adds up to.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from decide.contract import Problem
from decide.core import say
from decide.data import state_named
from decide.workbench._fields import fields_of, short_figure, written
from decide.workbench._files import EVERY_FILE, files_of

# A yearly sum above these is queried, and never refused. All three are assumed.
_MOST_FOR_EACH_DEATH = 100_000
_MOST_FOR_A_COUNTY = 10_000_000
_MOST_FOR_A_STATE = 250_000_000

_ROUNDING = 0.005
"""A fitted value within this share of the typed one is the same figure, as 211.4 deaths are 211."""
_BUDGET = "decision.budget"
_PAYMENTS = "decision.payments"
_FIXED = "calibration.fix"


class Offer(NamedTuple):
    """A button. It makes `edits`, which have each field's old and new text, or it stops using the files `without`."""

    label: str
    edits: Mapping[str, tuple[str, str]] = {}
    without: str = ""


class Remark(NamedTuple):
    """What is said beside one field."""

    field: str
    words: str
    offers: tuple[Offer, ...] = ()
    doubt: str = ""
    """If the planner must see this, the name of what it is about. The plan's page then repeats it under that name."""
    agreement: str = ""
    """The label of a button that says that the entry is meant as it stands."""
    usual: str = ""
    """What holds while the field is empty."""


def remarks_on(problem: Problem) -> list[Remark]:
    """At most one remark for each field."""
    remarker = _Remarker(problem)
    return [*remarker.on_parameters(), *remarker.on_empty_counts(), *remarker.on_settings(), *remarker.on_the_money()]


class _Remarker:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.texts = fields_of(problem)
        self.unused = set(problem.unused())
        self.has_data = bool(files_of(problem, "data"))
        self.awaits_a_fit = self.has_data and problem.fitting is not None and problem.record is None

    def _offer(self, label: str, texts: Mapping[str, str]) -> Offer:
        edits = {field: (self.texts.get(field, ""), text) for field, text in texts.items()}
        return Offer(label, edits)

    def _is_given(self, name: str) -> bool:
        return f"parameters.{name}.value" in self.texts

    def on_parameters(self) -> Iterator[Remark]:
        for name in self.problem.specs:
            remark = self._on_a_parameter(name)
            if remark:
                yield remark

    def _on_a_parameter(self, name: str) -> Remark | None:
        problem = self.problem
        field = f"parameters.{name}.value"
        fixed = problem.calibration["fix"]
        if name in fixed:
            others = [other for other in fixed if other != name]
            offer = self._offer("Fit it to the data", {_FIXED: written(others)})
            return Remark(field, "This is held as it stands, and is not fitted to your data.", (offer,))
        if not self._is_given(name):
            return None

        if self._is_replaced_by_the_fit(name):
            remark = self._replaced(field, name)
        elif name in self.unused and not self.awaits_a_fit:
            remark = self._unused(field, name)
        else:
            return None
        stated = problem.own_parameter(name)
        was_typed = stated is not None and stated.origin == "local"
        return remark._replace(doubt=problem.specs[name].label) if was_typed else remark

    def _is_replaced_by_the_fit(self, name: str) -> bool:
        stated = self.problem.stated_parameter(name)
        if stated is None:
            return False
        return not math.isclose(stated.value, self.problem.parameters[name].value, rel_tol=_ROUNDING)

    def _replaced(self, field: str, name: str) -> Remark:
        problem = self.problem
        assert problem.record
        fitted = short_figure(problem.specs[name], problem.parameters[name].value)
        words = f"The plan does not use {self.texts[field]}. It uses {fitted}, which follows from your data file."
        can_be_held = name != "deaths" and name in problem.record.fitted and len(problem.record.fitted) > 1
        if can_be_held and not (problem.calibration["fit"] or problem.calibration["free"]):
            held = [*problem.calibration["fix"], name]
            mine = self._offer("Use my figure", {_FIXED: written(held)})
        else:
            mine = Offer("Use my figure, and stop using the data", without=f"data/{EVERY_FILE}")
        return Remark(field, words, (mine, self._to_empty(name, "Use the data, and empty this")))

    def _to_empty(self, name: str, label: str) -> Offer:
        parts = [field for field in self.texts if field.startswith(f"parameters.{name}.")]
        return self._offer(label, dict.fromkeys(parts, ""))

    def _unused(self, field: str, name: str) -> Remark:
        problem = self.problem
        for count, rate in problem.stand_ins.items():
            if rate == name and count in problem.given.parameters and count not in self.unused:
                label = problem.specs[count].label
                words = f'The plan does not use this, because it follows from "{label}".'
                return Remark(field, words, (self._to_empty(count, "Use this, and empty that count"),))

        for program in problem.programs():
            switch = f"allowed.{program.name}"
            is_its_figure = any(spec.name == name for spec in program.figures)
            if is_its_figure and self.texts.get(switch) == "no":
                words = f'The plan does not use this, because "{program.label}" is switched off.'
                return Remark(field, words, (self._offer("Let it be funded", {switch: "yes"}),))
        return Remark(field, f"The plan does not use this{self._why_unused(name)}.")

    def _why_unused(self, name: str) -> str:
        """The end of the sentence that says that a parameter is not used."""
        problem = self.problem
        opening = f"{name} is ignored"
        for notice in problem.set_aside():
            if notice.message.startswith(opening):
                return notice.message.removeprefix(opening).removesuffix(".")
        if self.unused >= problem.specs.keys():
            return ", because it has too few deaths or none, and so estimates no lives. Give the place's deaths"
        if name == "opioid_share":
            return ". It only converts a data file's deaths from all drugs into opioid deaths"
        if name == "deaths_per_person":
            return ". It only estimates the number of people from a data file's deaths, when you give no such number"
        if "budget" in problem.settings and problem.settings["budget"] is None and "payments" not in problem.settings:
            return ". Give a budget if you want costs to count"
        return ", because it plays no part with these data and settings"

    def on_empty_counts(self) -> Iterator[Remark]:
        if self.awaits_a_fit:
            return
        for name, count in self.problem.usual_counts().items():
            if name not in self.problem.given.parameters:
                about = say.about(count)
                words = f"Until you give it, the plan takes about {about}."
                yield Remark(f"parameters.{name}.value", words, usual=about)

    def on_settings(self) -> Iterator[Remark]:
        problem = self.problem
        through = "calibration.through" if problem.fitting else "decision.through"
        if through in self.texts and not self.has_data:
            yield Remark(through, "The plan does not use this until you give a data file.")
        if "cost_ratio" in problem.given.decision and problem.settings["budget"] is not None:
            words = "The plan does not use this, because it has a budget. Empty the budget to use it."
            yield Remark("decision.cost_ratio", words, doubt="Cost ratio")
        if "decision.lives_share" in self.texts and self.unused >= problem.specs.keys() and not self.awaits_a_fit:
            yield Remark("decision.lives_share", f"The plan does not use this{self._why_unused('lives_share')}.")

        typed_year = self.texts.get("decision.plan_year")
        year_in_use = written(problem.settings.get("plan_year"), "plan_year")
        if typed_year and typed_year != year_in_use:
            words = (
                f"The plan begins in {problem.first_year}, not {typed_year}, because it cannot begin before its data "
                'end. To begin earlier, give an earlier "Last year of data to use".'
            )
            yield Remark("decision.plan_year", words, doubt="First year of the plan")

    def on_the_money(self) -> Iterator[Remark]:
        settings = self.problem.settings
        if settings.get("payments"):
            yield self._on_payments(settings["payments"])
        elif _BUDGET in self.texts and settings["budget"]:
            yield self._on_a_budget(settings["budget"])

    def _money(self, amount: float) -> str:
        return say.money(amount, self.problem.currency)

    def _on_payments(self, payments: list[float]) -> Remark:
        total = sum(payments)
        words = f"That is {self._money(total)} in all, in {say.plural(len(payments), 'payment')}."
        if "budget" not in self.problem.settings:
            return Remark(_PAYMENTS, words)
        doubt = self._why_too_much(total / self.problem.years_counted())
        if not doubt:
            return Remark(_PAYMENTS, words)
        words = f"{words} {doubt} Is each line one year's payment?"
        return Remark(_PAYMENTS, words, doubt="The money", agreement="Yes, each is for one year")

    def _on_a_budget(self, budget: float) -> Remark:
        years = self.problem.years_counted()
        doubt = self._why_too_much(budget)
        if years > 1:
            span = say.plural(years, "year")
            words = f"{self._money(budget)} each year is {self._money(budget * years)} over {span}."
            question = "Is the sum for each year, or for all the years?"
            yearly = math.floor(budget / years)
            label = f"It is for all {span}: make it {self._money(yearly)} a year"
            offers: tuple[Offer, ...] = (self._offer(label, {_BUDGET: written(yearly)}),)
        else:
            words = f"{self._money(budget)} is taken as one year's money."
            question = "If it is for several years, give one year's part."
            offers = ()
        if not doubt:
            return Remark(_BUDGET, words, offers)
        words = f"{words} {doubt} {question}"
        return Remark(_BUDGET, words, offers, doubt="The money", agreement="It is for each year")

    def _why_too_much(self, yearly: float) -> str:
        """A sentence if this is more than such a place is likely to get in a year, and otherwise nothing."""
        problem = self.problem
        deaths = self._yearly_deaths()
        if deaths:
            if yearly <= _MOST_FOR_EACH_DEATH * deaths:
                return ""
            return f"That is a great deal for a place with about {say.about(deaths)} deaths a year."
        if problem.is_at_home and not self.has_data:
            return ""  # A paper's own case, whose place may be a whole nation.
        is_a_state = state_named(problem.place) is not None
        most = _MOST_FOR_A_STATE if is_a_state else _MOST_FOR_A_COUNTY
        if yearly <= most:
            return ""
        return f"That is a great deal for {'a state' if is_a_state else 'a county or a city'}."

    def _yearly_deaths(self) -> float | None:
        problem = self.problem
        if "deaths" in problem.given.parameters:
            return problem.values["deaths"]
        if problem.record and problem.record.level:
            return problem.record.level.deaths
        return None
