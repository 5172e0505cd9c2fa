"""Facts that several kinds share."""

from typing import Any

from decide.core import _readers as read
from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._parameters import ParameterSpec, Setting
from decide.core._types import AnyValues

OPIOID_SHARE = ParameterSpec(
    "opioid_share",
    "Share of all-drug overdose deaths that involve opioids",
    "probability",
    0.75,
    "derived",
    "80,816 of 107,622 deaths, United States 2021 (CDC, as quoted by King et al. 2023)",
    span=(0.6, 0.9),
    positive=True,
)

_PROFOUND = "PROFOUND model inputs (Brown University)"

# fmt: off
NALOXONE = {spec.name: spec for spec in (
    ParameterSpec("naloxone_coverage", "Share of overdoses with naloxone at hand today", "probability", 0.19,
                  "assumed", "", span=(0.05, 0.4), search=(1e-3, 0.99)),
    ParameterSpec("naloxone_fatality_ratio", "Share of deaths that still happen when naloxone is at hand", "ratio",
                  0.146, "derived", f"{_PROFOUND}; the range reaches the 0.9 of Fairley et al. 2021",
                  span=(0.06, 0.9), valid=(0, 1)),
    ParameterSpec("naloxone_cost", "Cost of a naloxone kit, distributed", "money", 187, "derived",
                  f"{_PROFOUND}: 55.20 a kit and 101 to 162 to distribute; the low end has the 25 of Behrends et al.",
                  span=(80, 217), positive=True),
    ParameterSpec("naloxone_kit_months", "Months that a kit stays in use", "count", 15.5, "published", _PROFOUND,
                  valid=(0.1, 120)),
    ParameterSpec("naloxone_ceiling", "Share of overdoses that someone witnesses", "probability", 0.53, "derived",
                  f"{_PROFOUND}; the range is assumed", span=(0.4, 0.7)),
)}
TREATMENT_COST = ParameterSpec("treatment_cost", "Cost of a year of medication treatment", "money", 6_552,
                               "published", "Methadone (NIDA); the range is assumed", span=(5_000, 10_000),
                               positive=True, price_year=2016)
SITE_COST = ParameterSpec("site_cost", "Cost of running one site", "money", 1.8e6, "assumed",
                          "The figure in Irwin et al. 2017, a model of Baltimore", per="year", span=(1.2e6, 2.8e6),
                          positive=True)
# fmt: on


def kit_year_cost(p: AnyValues) -> Any:
    """What it costs a year to keep one more naloxone kit in circulation."""
    return p["naloxone_cost"] * 12 / p["naloxone_kit_months"]


RISK = Setting(
    "risk",
    'The plan to recommend: best on average ("neutral"), or best in the worst tenth of cases ("cautious").',
    read.choice("neutral", "cautious"),
    "neutral",
)

DELIVERY_LIMIT = (
    "Real programmes often deliver less than models predict. In one large randomised trial, HEALing "
    "Communities (67 communities, NEJM 2024), overdose deaths were 9% lower, a fall that could have been "
    "chance (rate ratio 0.91, 95% interval 0.76 to 1.09)."
)

VALUE_OF_A_DEATH = 10.1e6  # In 2017 US dollars: Florence et al. 2021, as used by Ansari et al. 2024.
_PLAUSIBLE_MORTALITY = (0.0005, 0.10)


def benefit_caution(spend: float, deaths_averted: float, currency: str) -> tuple[Notice, ...]:
    """Warn if a plan costs more for each death averted than the value that is usually put on a death."""
    if currency != "USD" or spend <= VALUE_OF_A_DEATH * deaths_averted:
        return ()
    message = (
        f"This plan averts very few deaths for its cost: over {say.large_money(VALUE_OF_A_DEATH, 'USD')} for each, "
        "which is more than the value usually put on one. Check the inputs, and consider other uses for the money."
    )
    return (Notice("little-benefit", message),)


def mortality_caution(yearly_mortality: float, remedy: str) -> tuple[Notice, ...]:
    """Warn if more than a tenth, or almost none, of the people at risk would die of overdose in a year."""
    if _PLAUSIBLE_MORTALITY[0] <= yearly_mortality <= _PLAUSIBLE_MORTALITY[1]:
        return ()
    message = (
        f"With these values {say.percent(yearly_mortality)} of the people at risk die of overdose in a "
        f"year. Real places see about 1% to 3%, so do not plan with these results. {remedy}"
    )
    return (Notice("implausible", message),)
