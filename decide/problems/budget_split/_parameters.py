"""What a planner can state about a budget-split problem."""

from decide.contract import NATIONAL_TREND, Setup
from decide.core import OPIOID_SHARE, InputError, ParameterSpec, Setting, read
from decide.problems.common import PLAN_YEAR
from decide.programs import catalog

_PAPER = "Ansari et al. 2024"
_IMPACT = f"Gives the first year of Table 2 in {_PAPER}; a real budget does far less"
_HALF = "the range is their 50% each way"
LARGEST_COHORT = 5_000


def _shares(raw: object) -> tuple[float, ...]:
    shares = read.list_of(read.number(0, 1))(raw)
    if not 1 <= len(shares) <= 101:
        raise InputError(f"there are {len(shares)} shares; give from 1 to 101.")
    return shares


PARAMETERS = (
    ParameterSpec(
        "population",
        "People aged 12 and over",
        "count",
        276.9e6,
        "published",
        f"{_PAPER}: United States 2020",
        valid=(1, 1e10),
        local=True,
    ),
    ParameterSpec(
        "susceptible_share",
        "Share never exposed to prescription opioids",
        "probability",
        0.784,
        "published",
        f"{_PAPER}: United States 2020",
        local=True,
    ),
    ParameterSpec(
        "access_share",
        "Share with access to prescription opioids",
        "probability",
        0.216,
        "published",
        f"{_PAPER}: United States 2020",
        search=(0.005, 0.95),
        local=True,
    ),
    ParameterSpec(
        "prevention_impact",
        "Share of new access that the whole budget could stop",
        "probability",
        1,
        "derived",
        _IMPACT,
        local=True,
    ),
    ParameterSpec(
        "mitigation_impact",
        "Share of deaths that the whole budget could stop",
        "probability",
        1,
        "derived",
        _IMPACT,
        local=True,
    ),
    ParameterSpec(
        "access_rate",
        "Rate of gaining access to pills",
        "rate",
        0.234,
        "derived",
        f"{_PAPER}: 0.134 prescribed and 0.1 diverted; {_HALF}",
        per="year",
        span=(0.117, 0.351),
        search=(0.001, 3),
    ),
    ParameterSpec(
        "diversion_share",
        "Share of access that is through diverted pills",
        "probability",
        0.42,
        "derived",
        f"{_PAPER}: 25.0 of 59.8 million; {_HALF}",
        span=(0.21, 0.63),
        search=(0.01, 0.99),
    ),
    ParameterSpec(
        "addiction_if_diverted",
        "Chance of opioid use disorder with diverted pills",
        "probability",
        0.068,
        "published",
        f"{_PAPER}; {_HALF}",
        span=(0.034, 0.102),
        search=(0.001, 0.9),
    ),
    ParameterSpec(
        "addiction_if_prescribed",
        "Chance of opioid use disorder with prescribed pills",
        "probability",
        0.03,
        "published",
        f"{_PAPER}; {_HALF}",
        span=(0.015, 0.045),
        search=(0.001, 0.9),
    ),
    ParameterSpec(
        "fatal_overdose_rate",
        "Rate of fatal overdose with opioid use disorder",
        "rate",
        0.02,
        "published",
        f"{_PAPER}; {_HALF}",
        per="year",
        span=(0.01, 0.03),
        search=(1e-4, 1),
        prior=(0.002, 0.2),  # Deaths from pills alone put it far below the paper's, and those from all opioids above.
    ),
    catalog.DISORDER_COST,
    catalog.DEATH_COST,
    ParameterSpec(
        "discount_factor",
        "Weight of next year against this year",
        "ratio",
        0.9,
        "derived",
        f"Gives the $10 billion per tenth of the cohort that {_PAPER} report",
        positive=True,
    ),
    OPIOID_SHARE,
)

SETTINGS = (
    Setting(
        "budget",
        "Money a year, to give the split in money. What it achieves is set by the two impacts.",
        read.sum_of_money(positive=True),
        example=1_000_000,
    ),
    PLAN_YEAR,
    NATIONAL_TREND,
    Setting(
        "estimate_inputs",
        "Whether the two impacts and the share with access are estimated for this place and budget, unless you give "
        "them. Calibrating turns it on. Without it they are the paper's.",
        read.flag,
        example=True,
    ),
    Setting(
        "prevention_shares",
        "The shares of the budget that prevention may get, each from 0 to 1.",
        _shares,
        (0.1, 0.5, 0.9),
    ),
    Setting(
        "death_cost",
        'Charge a death "once", or again "every-year" as the paper does.',
        read.choice("once", "every-year"),
        "once",
    ),
    Setting(
        "impact_shape",
        'How impact grows with money: "linear", or "sqrt" for diminishing returns.',
        read.choice("linear", "sqrt"),
        "linear",
    ),
    Setting(
        "cohort",
        f"The people in the modeled group, up to {LARGEST_COHORT:,}. Results are scaled to population, "
        "and hardly change past 200.",
        read.whole(1, LARGEST_COHORT),
        1_000,
    ),
    Setting("method", 'Whose policy to give: "exact", or the paper\'s "grid".', read.choice("exact", "grid"), "exact"),
    Setting("grid_cells", "Cells a side in the paper's grid.", read.whole(2, 40), 10),
    Setting(
        "smoothing_threshold",
        "The extra cost, as a share, accepted to smooth the grid's policy (assumed).",
        read.number(0, 1),
        0.01,
    ),
)


def is_estimated(problem: Setup, name: str) -> bool:
    """Return whether an estimate for this place has taken the place of the paper's value for the United States."""
    return name not in problem.given.parameters and not problem.specs[name].local
