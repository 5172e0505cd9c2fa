"""What a planner can state about a regional problem.

Its parameters are those of the individual model, or with `years` those of the cohort model.
"""

import re
from collections.abc import Mapping

from decide.contract import NATIONAL_TREND
from decide.core import InputError, Setting, read, snake_case, sources
from decide.models.cohort import parameters as cohort
from decide.models.individual import parameters as individual
from decide.models.individual.services import COVERAGES, PROGRAMS
from decide.problems.common import CENTRAL, PLAN_YEAR

MOST_REGIONS = 5_000

_SET_BY_EACH_REGION = ("people", "overdose_per_use", "fatal_per_overdose")
PARAMETERS = tuple(
    spec for spec in individual.PARAMETERS if spec.name not in (*_SET_BY_EACH_REGION, *individual.COUNTS)
)
PARAMETERS_OVER_YEARS = tuple(spec for spec in cohort.PARAMETERS if spec.name not in ("deaths", *cohort.COUNTS))
MODEL_CHANCES = {spec.name: spec.default for spec in individual.PLACE if spec.name in _SET_BY_EACH_REGION}
"""The individual model's usual values for what each region's own deaths stand in for."""

LOCAL_INPUTS = ("people", *individual.COUNTS, *COVERAGES, "cost_index")
LOCAL_INPUTS_OVER_YEARS = (*cohort.COUNTS, "treatment_coverage", "cost_index")
FORMULA_PARTS = ("deaths", "population", "equal")
"""What a formula can weigh, besides the columns of the regions table."""

_NAME_AND_WEIGHT = re.compile(r"(?P<name>.*?)(?:[ =:]+(?P<weight>[\d.]+) ?%?)?")


def _program(raw: object) -> str:
    """Read a program's name. Which names are right depends on `years`, so the problem checks them later."""
    name = read.text(raw)
    return name.lower() if name.lower() in PROGRAMS else name


def _formula(raw: object) -> Mapping[str, float]:
    """Read a table of weights, or in text either one name or "deaths 50%, population 30%, equal 20%"."""
    if isinstance(raw, str):
        raw = _weights_in(raw)
    weights = read.table_of(snake_case, read.number(0, 1e6))(raw)

    total = sum(weights.values())
    if abs(total - 1) > 0.011 and abs(total - 100) > 1.1:
        raise InputError(f"the weights add up to {total:g}. Make them add up to 1, or to 100.")
    return weights


def _weights_in(text: str) -> dict[str, object]:
    weights: dict[str, object] = {}
    for part in re.split("[,;+]", text):
        found = _NAME_AND_WEIGHT.fullmatch(part.strip())
        if found:
            weights[found["name"]] = found["weight"] or 1
    return weights


SETTINGS = (
    Setting(
        "data",
        "Deaths by region, in any data file that can be read. The problem's place narrows it to a state.",
        sources,
        example="deaths-by-county.txt",
    ),
    Setting(
        "regions",
        "A table of what is known of each region, such as its people at risk, patients and kits.",
        sources,
        example="regions.csv",
    ),
    Setting("through", "The last year of data to use.", read.year, example=2023),
    Setting("budget", "New money a year, in whole units.", read.sum_of_money(1), example=30_000_000),
    Setting(
        "years",
        "The years to plan for, on the portfolio's model and with its programs and parameters. Without "
        "this, one year is planned on the scale-up model.",
        read.whole(1, cohort.MOST_YEARS),
        example=5,
    ),
    Setting(
        "payments",
        "New money in each year, in place of a budget. The grants are the same in every year.",
        cohort.read_payments,
        example=[50e6, 20e6, 20e6],
    ),
    Setting(
        "objective",
        'What to make largest: expected "deaths" averted, the same weighted by vulnerability '
        '("equity"), or their mean in the worst tenth of cases ("cautious").',
        read.choice("deaths", "equity", "cautious"),
        "deaths",
    ),
    Setting(
        "formula",
        "Your own formula, to compare: the part of the budget that is divided by deaths, by population, "
        "in equal shares, or by any column of the regions table.",
        _formula,
        example={"deaths": 0.5, "population": 0.3, "equal": 0.2},
    ),
    Setting("minimum_grant", "A region gets nothing, or at least this.", read.money, 0.0),
    Setting("floor_per_region", "The least that every region gets.", read.money, 0.0),
    Setting("floor_per_resident", "The least that every region gets for each resident.", read.money, 0.0),
    Setting("cap_per_region", "The most that any region gets.", read.money, example=5_000_000),
    Setting("cap_per_resident", "The most that any region gets for each resident.", read.money, example=20),
    Setting(
        "vulnerable_share",
        "The least share of the budget for the most vulnerable quarter of the regions.",
        read.number(0, 1),
        0.0,
    ),
    individual.ALLOW_SITES,
    Setting("exclude", "Programs that get nothing.", read.list_of(_program), ()),
    cohort.PROGRAMS,
    PLAN_YEAR,
    NATIONAL_TREND,
    CENTRAL,
    Setting("county_sheets", "Whether a report comes with a one-page sheet for each region.", read.flag, False),
)
