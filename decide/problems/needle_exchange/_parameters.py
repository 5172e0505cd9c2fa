"""What a planner can state about a needle-exchange problem."""

from decide.core import _readers as read
from decide.core._parameters import ParameterSpec, Setting
from decide.problems._common import OPIOID_SHARE, RISK

_PAPER = "Coronado et al., appendix"
_CITY = f"{_PAPER}: Baltimore 1998"
_RATE = (0, 10)


def _rate(name: str, label: str, value: float, search: tuple[float, float]) -> ParameterSpec:
    return ParameterSpec(
        name, label, "rate", value, "published", _CITY, "month", valid=_RATE, search=search, local=True
    )


def _start(group: str, label: str, value: float) -> ParameterSpec:
    return ParameterSpec(f"start_{group}", label, "count", value, "published", _CITY, search=(0.1, 1e8), local=True)


# fmt: off
MODEL = (
    _start("at_risk", "People who use drugs but do not inject", 58_458),
    _start("sharing", "People who share needles", 9_574),
    _start("in_exchange", "Clients of the exchange", 1_030),
    _start("in_treatment", "People in treatment after injecting", 325),
    ParameterSpec("recruitment", "People newly at risk of injecting", "count", 40.36, "published", _CITY,
                  per="month", positive=True, search=(0.01, 1e6), local=True),
    ParameterSpec("population_scale", "Multiplier on the four groups and on recruitment", "ratio", 1, "derived",
                  "1 leaves the counts as given", positive=True, search=(1e-4, 1e3)),
    _rate("uptake_rate", "Rate of joining the exchange", 0.0187, (1e-4, 2)),
    _rate("dropout_rate", "Rate of dropping out of the exchange", 0.0497, (1e-4, 2)),
    _rate("referral_rate", "Rate of entering treatment from the exchange", 0.00221, (1e-5, 0.5)),
    _rate("treatment_rate", "Rate of entering treatment without the exchange", 0.00071, (1e-5, 0.5)),
    ParameterSpec("initiation_rate", "Rate of starting to inject, on contact", "rate", 0.042, "published",
                  f"{_PAPER}: 0.5 a year; the range, 0.1 to 0.7 a year, is assumed", per="month",
                  span=(0.1 / 12, 0.7 / 12), valid=_RATE, search=(1e-4, 0.5)),
    ParameterSpec("relapse_rate", "Rate of relapse from treatment, on contact", "rate", 0.05875, "published",
                  f"{_PAPER}: 0.66 to 0.75 a year", per="month", span=(0.055, 0.0625), valid=_RATE,
                  search=(1e-4, 1)),
    _rate("drug_death_rate", "Rate of drug death among people who inject or did", 0.00255, (1e-5, 0.05)),
    ParameterSpec("natural_death_rate", "Rate of death from other causes", "rate", 0.00068, "published",
                  f"{_PAPER}: Maryland 1998", per="month", valid=_RATE, positive=True, search=(1e-4, 0.01)),
    OPIOID_SHARE,
)

COSTS = (
    ParameterSpec("client_cost", "Cost of serving one more client", "money", 1_200, "assumed",
                  "Within the 700 to 2,000 of Teshale et al. 2019", per="year", span=(700, 2_000), price_year=2016),
    ParameterSpec("enrolment_cost", "Cost of the first extra enrolment", "money", 300, "assumed", "",
                  span=(100, 1_000), positive=True),
    ParameterSpec("retention_cost", "Cost of the first dropout prevented", "money", 500, "assumed", "",
                  span=(150, 1_500), positive=True),
    ParameterSpec("referral_cost", "Cost of the first extra entry to treatment", "money", 1_400, "assumed", "",
                  span=(600, 5_000), positive=True),
    ParameterSpec("uptake_ceiling", "Highest uptake that outreach can reach", "rate", 0.25, "assumed", "",
                  per="month", span=(0.08, 0.5), valid=_RATE),
    ParameterSpec("dropout_floor", "Lowest dropout that retention can reach", "rate", 0.015, "assumed", "",
                  per="month", span=(0.005, 0.035), valid=_RATE),
    ParameterSpec("referral_ceiling", "Highest rate of referral to treatment", "rate", 0.02, "assumed", "",
                  per="month", span=(0.005, 0.04), valid=_RATE),
)

_YEAR = read.number(1900, 2200)
SETTINGS = (
    Setting("target", 'What to reach: "elimination" (no lasting needle sharing) or "r0" (R0 below 1).',
            read.choice("elimination", "r0"), "elimination"),
    Setting("budget", "New money a year. Without it, the cheapest way to the target is found.", read.money,
            example=1_000_000),
    RISK,
    Setting("horizon_years", "The years to look ahead.", read.number(0.1, 100), 10.0),
    Setting("start_year", "The year whose start the start_ counts describe. Calibration sets it if you do not.",
            _YEAR, example=2020),
    Setting("plan_year", "The year in which the plan begins, if later. Calibration sets it to the data's end.",
            _YEAR, example=2025),
)
# fmt: on
