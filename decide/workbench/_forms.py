"""The forms of any kind of problem, made from the parameters, settings and programs that it declares."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from decide.contract import CALIBRATION_SETTINGS, MEMO_SETTINGS, Problem
from decide.core import ONLY_IF_GIVEN, InputError, ParameterSpec, Setting, read
from decide.data import is_a_counts_file
from decide.law import settlements_apply
from decide.programs import EFFECTS, GROUPS
from decide.workbench import _applications
from decide.workbench._applications import Row
from decide.workbench._errors import explained
from decide.workbench._fields import WITH_FIELDS_OF_THEIR_OWN, forced, money_field, short_figure, written
from decide.workbench._files import files_of, labels_of, mark_of
from decide.workbench._plans import all_fields, version_of

_MONEY = ("budget", "payments", "years", "horizon_years", "balance", "plan_year")
_SHOWN_ELSEWHERE = (
    *_MONEY,
    *MEMO_SETTINGS,
    *WITH_FIELDS_OF_THEIR_OWN,
    "applications_only",
    "county_sheets",
    "period",
    "through",
)
_OPTIONS_OF_THE_FIT = {setting.name: setting for setting in CALIBRATION_SETTINGS}
_LABELS = {
    "budget": "New money a year",
    "payments": "Each year's payment",
    "years": "Years to plan for",
    "horizon_years": "Years to plan for",
    "balance": "Money in hand",
    "plan_year": "First year of the plan",
    "through": "Last year of data to use",
    "applications_only": "Spend only on these applications",
    "county_sheets": "Make a sheet for each county",
    "floors": "At least, a year",
    "caps": "At most, a year",
    "proposal": "Your proposal, a year",
    "settlement_codes": "Settlement code",
    "national_trend": "Bring old data up to date by the nation's change",
    "steady": "Keep the model level",
    "estimate_inputs": "Estimate the inputs for this place",
    "central": "Take every input as exact",
    "level": "Level spending",
    "period": "Name of the period",
    "money": "Money in hand",
    "lives_share": "Most to award for lives",
    "amounts": "Each request is for",
    "categories": "Numbers or letters are from",
    "least_score": "Lowest score to fund",
    "most_per_recipient": "Most for one recipient",
    "price_limit": "Most to pay for a year of life",
    "accept_suggestions": "Take every remaining suggestion as it is",
}
_HINTS = {
    "budget": "Such as 1,500,000 or 1.5M. If you have a total for all the years, type it, and then say so below.",
    "payments": "One year on each line. You can paste a column from Excel.",
    "years": "From 1 to 18.",
    "period": "For the resolution, such as FY 2027 to 2031.",
    "through": "Leave it empty to use them all.",
    "date": "Such as 3/15/2027. If it is empty, the memo has the day on which it is made.",
    "money": "Such as 500,000 or 500k.",
    "lives_share": "The share of the money that may go where it averts most deaths. The ranking decides the rest.",
    "amounts": "It matters only if a term is not one year.",
    "categories": "For a list that gives each application's category as a code.",
    "accept_suggestions": "The memo will say that they were not checked.",
    "balance": "What is left from earlier payments.",
    "applications_only": "Otherwise money can also go to any program at its usual price.",
}
_CHOICES = {
    "life_years": "Years of life",
    "deaths": "Deaths averted",
    "qalys": "Quality-adjusted years",
    "total": "The whole term",
    "yearly": "Each year",
    "north-carolina": "North Carolina's Option A",
    "schedule-a": "Schedule A",
    "schedule-b": "Schedule B",
}
_YES_NO_OR_OPEN = {"": "Work it out", "yes": "Yes", "no": "No"}
"""For a switch that has no default. A check box would turn "not stated" into "no"."""


class Field(NamedTuple):
    """A setting, as a form shows it."""

    name: str
    label: str
    hint: str
    control: Literal["text", "lines", "check", "choice"] = "text"
    usual: str = ""
    """What holds while the field is empty."""
    choices: Mapping[str, str] = {}


class Input(NamedTuple):
    """A parameter, as a form shows it."""

    name: str
    label: str
    unit: str
    usual: str
    """The default, if that is what holds while the field is empty."""
    about: str
    """The default's range and source, in sentences."""
    fitted: str
    """The fitted value, if there is one."""


class Inputs(NamedTuple):
    """`leading` are those that matter most, and any others that the planner has given."""

    leading: list[Input]
    others: list[Input]


class Forms:
    """What the templates ask about a problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.texts = all_fields(problem)
        self.version = version_of(problem, self.texts)
        self.money_field = money_field(problem)
        self.groups = GROUPS
        self.effects = EFFECTS
        self.measures = labels_of(problem)
        self._settings = {setting.name: setting for setting in problem.all_settings()}

    def has(self, setting: str) -> bool:
        return setting in self._settings

    def text(self, field: str) -> str:
        return self.texts.get(field, "")

    def files(self, setting: str) -> dict[str, str]:
        """The name of each file in a setting, by its mark."""
        return {mark_of(source): source.path.name for source in files_of(self.problem, setting)}

    @cached_property
    def only_counts(self) -> set[str]:
        """The marks of the data files that stand in for one that was not kept."""
        return {mark_of(source) for source in files_of(self.problem, "data") if is_a_counts_file(source.path)}

    def settings(self, *names: str) -> list[Field]:
        """The fields of these settings, without any that this kind of problem lacks."""
        return [_field(self._settings[name], "decision") for name in names if self.has(name)]

    @property
    def through(self) -> Field:
        """The last year of data to use, which is an option of the fit if the problem has one."""
        if self.problem.fitting:
            return _field(_OPTIONS_OF_THE_FIT["through"], "calibration")
        return _field(self._settings["through"], "decision")

    @property
    def other_settings(self) -> list[Field]:
        names = [name for name in self._settings if name not in _SHOWN_ELSEWHERE]
        return self.settings(*names)

    @property
    def rules(self) -> dict[str, str]:
        """The label of each rule that can be given by program."""
        rules = {rule: _LABELS[rule] for rule in self.problem.rules_by_program if self.has(rule)}
        if not self.asks_for_codes:
            rules.pop("settlement_codes", None)
        elif "settlement_codes" in rules and not self.is_in_the_settlements:
            rules["settlement_codes"] = "Your code"
        return rules

    @property
    def is_in_the_settlements(self) -> bool:
        """Whether the codes of the United States settlements may bear on the place."""
        return settlements_apply(self.problem)

    @property
    def asks_for_codes(self) -> bool:
        """A place abroad has fields for codes only if it has some already, so that those can be changed."""
        has_codes = self.problem.settings["settlement_codes"] or any(row.code for row in self.applications)
        return self.is_in_the_settlements or bool(has_codes)

    @cached_property
    def inputs(self) -> Inputs:
        leading, others = self.problem.by_importance(self.problem.specs.values())
        inputs = Inputs(leading=[self._input(spec) for spec in leading], others=[])
        for spec in others:
            is_given = self.text(f"parameters.{spec.name}.value")
            group = inputs.leading if is_given else inputs.others
            group.append(self._input(spec))
        return inputs

    def _input(self, spec: ParameterSpec) -> Input:
        problem = self.problem
        is_fitted = problem.record is not None and spec.name in problem.record.before
        uses_its_default = not is_fitted and not spec.source.startswith(ONLY_IF_GIVEN)
        unit = f"{problem.currency} {spec.unit}" if spec.kind == "money" else spec.unit
        return Input(
            name=spec.name,
            label=spec.label,
            unit=unit.strip(),
            usual=short_figure(spec, spec.default) if uses_its_default else "",
            about=self._about(spec),
            fitted=short_figure(spec, problem.parameters[spec.name].value) if is_fitted else "",
        )

    def _about(self, spec: ParameterSpec) -> str:
        """Describe a default. A count has none of its own, and what it comes to is among the page's remarks."""
        problem = self.problem
        if rate := problem.specs.get(problem.stand_ins.get(spec.name, "")):
            return f'Give a whole number if you know it. Otherwise it is estimated from "{rate.label}", below.'
        if spec.source.startswith(ONLY_IF_GIVEN):
            return "It is estimated until you give it."

        default = f"Default {short_figure(spec, spec.default)}"
        if spec.span:
            low, high = spec.span
            default += f", from {short_figure(spec, low)} to {short_figure(spec, high)}"
        origin = spec.origin.capitalize()
        if spec.source:
            origin += f": {spec.source.rstrip('.')}"
        if spec.local and problem.home:
            return f"{default}. {origin}. It describes {problem.home}."
        return f"{default}. {origin}."

    @cached_property
    def applications(self) -> list[Row]:
        return _applications.readable_rows_of(self.problem)

    @property
    def applications_are_editable(self) -> bool:
        return _applications.are_editable(self.problem)

    @cached_property
    def applications_error(self) -> str:
        try:
            _applications.rows_of(self.problem)
        except InputError as error:
            return explained(error)["full"]
        return ""

    @property
    def to_decide(self) -> list[Row]:
        """The applications, and any that is forced but no longer in their table, so that it can be released."""
        listed = {row.name for row in self.applications}
        gone = [Row(name) for name in forced(self.problem) if name not in listed]
        return [*self.applications, *gone]

    @property
    def program_choices(self) -> dict[str, str]:
        """Each program's label, by what the table of applications calls it. The planner's own go by their names."""
        own = self.problem.settings.get("programs") or ()
        choices = {}
        for program in self.problem.programs():
            called = program.name if program.name in own else program.label
            choices[called] = program.label
        return choices


def _field(setting: Setting, table: str) -> Field:
    name = setting.name
    shows_its_default = setting.default and name != "period"
    field = Field(
        name=f"{table}.{name}",
        label=_LABELS.get(name, name.replace("_", " ").capitalize()),
        hint=_HINTS.get(name, setting.help),
        usual=written(setting.default, name) if shows_its_default else "",
    )
    if setting.reader is read.flag and setting.default is None:
        return field._replace(control="choice", choices=_YES_NO_OR_OPEN)
    if setting.reader is read.flag:
        return field._replace(control="check")
    if isinstance(setting.reader, read.Choice):
        return field._replace(control="choice", choices=_choices(setting.reader.options, field.usual))
    if name == "payments":
        return field._replace(control="lines")
    return field


def _choices(options: Iterable[str], default: str) -> dict[str, str]:
    """The label of each option, after an empty one that leaves the setting at its default."""
    labels = {}
    for option in options:
        labels[option] = _CHOICES.get(option, option.replace("-", " ").capitalize())
    unchosen = f"The default: {labels[default].lower()}" if default in labels else "Not stated"
    return {"": unchosen} | labels
