"""What a planner can state about a regional problem. The model's parameters are those of the individual model."""

from decide.core import Setting, read, sources
from decide.models.individual import parameters as individual
from decide.problems.common import PLAN_YEAR

MOST_REGIONS = 5_000
_SET_BY_EACH_REGION = ("people", "overdose_per_use", "fatal_per_overdose")
PARAMETERS = tuple(
    spec for spec in individual.PARAMETERS if spec.name not in (*_SET_BY_EACH_REGION, *individual.COUNTS)
)
MODEL_CHANCES = {spec.name: spec.default for spec in individual.PLACE if spec.name in _SET_BY_EACH_REGION}

# fmt: off
SETTINGS = (
    Setting("data", "Deaths by region, in any data file that can be read. The problem's place narrows it to a state.",
            sources, example="deaths-by-county.txt"),
    Setting("regions", "A table of each region's people at risk, coverage, cost index and vulnerability.", sources,
            example="regions.csv"),
    Setting("through", "The last year of data to use.", read.year, example=2023),
    Setting("budget", "New money a year, in whole units.", read.number(1, read.LARGEST_SUM), example=30_000_000),
    Setting("objective", 'What to make largest: expected "deaths" averted, the same weighted by vulnerability '
            '("equity"), or their mean in the worst tenth of cases ("cautious").',
            read.choice("deaths", "equity", "cautious"), "deaths"),
    Setting("minimum_grant", "A region gets nothing, or at least this.", read.money, 0.0),
    Setting("floor_per_region", "The least that every region gets.", read.money, 0.0),
    Setting("floor_per_resident", "The least that every region gets for each resident.", read.money, 0.0),
    Setting("cap_per_region", "The most that any region gets.", read.money, example=5_000_000),
    Setting("cap_per_resident", "The most that any region gets for each resident.", read.money, example=20),
    Setting("vulnerable_share", "The least share of the budget for the most vulnerable quarter of the regions.",
            read.number(0, 1), 0.0),
    *individual.RULES,
    PLAN_YEAR,
)
# fmt: on
