"""What a planner can state about a scale-up problem. Defaults are for planning; the Toronto case has the paper's."""

from collections.abc import Callable

from decide.core import _readers as read
from decide.core._parameters import ParameterSpec as Spec
from decide.core._parameters import Setting
from decide.problems._common import NALOXONE, OPIOID_SHARE, RISK, SITE_COST, TREATMENT_COST

PROGRAMMES = ("naloxone", "treatment", "sites", "checking")
MOST_PEOPLE = 5_000_000

_PAPER = "Gallant and Lukeman 2024"
_FROM = f"From the results in {_PAPER}, whose parameter table was not available"
_RANGE = "the range is assumed"
_RATIO, _RATE = (0, 100), (0, 50)

# fmt: off
PLACE = (
    Spec("people", "People who use unregulated opioids", "count", 9_000, "published", f"{_PAPER}: Toronto 2019",
         valid=(1, MOST_PEOPLE), search=(1, MOST_PEOPLE), local=True),
    Spec("overdose_per_use", "Base chance of overdose on a day of use", "probability", 7.1e-4, "calibrated",
         "To Toronto's overdoses in 2019", prior=(2.5e-4, 2e-3), search=(1e-6, 0.02), local=True),
    Spec("fatal_per_overdose", "Base chance that an overdose kills", "probability", 0.0184, "derived",
         "Gives 0.02 deaths a person-year with the other defaults", prior=(0.006, 0.055),
         search=(1e-4, 0.6), local=True),
    Spec("deaths_per_person", "Opioid deaths per person at risk", "rate", 0.02,
         "assumed", "Cohorts show 0.009 to 0.013, and Toronto 0.033", per="year", span=(0.008, 0.035),
         valid=(1e-4, 0.2)),
    OPIOID_SHARE,
    NALOXONE["naloxone_coverage"],
    Spec("treatment_coverage", "Share of people in treatment today", "probability", 0.2, "assumed", "",
         span=(0.1, 0.35), search=(1e-3, 0.99)),
    Spec("site_coverage", "Share of people who use a consumption site today", "probability", 0, "assumed",
         "Most places have no site"),
    Spec("checking_coverage", "Share of uses checked today", "probability", 0, "assumed",
         "Most places check very few"),
    Spec("fentanyl_share", "Share of uses that hold fentanyl", "probability", 0.5, "published",
         f"{_PAPER}: Toronto 2019", search=(1e-3, 0.999)),
)

EFFECTS = (
    NALOXONE["naloxone_fatality_ratio"],
    Spec("treatment_fatality_ratio", "Share of deaths that still happen in treatment", "ratio", 0.31,
         "derived", f"{_FROM}; a review gives 0.19 and 0.26 (Addiction 2023); {_RANGE}", span=(0.17, 0.55),
         valid=_RATIO),
    Spec("treatment_initiation_ratio", "Share of leading others into use that goes on in treatment", "ratio", 0.52,
         "published", "PRIMER, Vancouver (seen second-hand)", span=(0.31, 0.87), valid=(0, 3)),
    Spec("checking_overdose_ratio", "Risk of overdose after a drug check, against none", "ratio", 0.67, "derived",
         f"{_FROM}; {_RANGE}", span=(0.5, 1), valid=_RATIO),
    Spec("site_overdose_ratio", "Risk of overdose at a site, against elsewhere", "ratio", 1, "assumed",
         f"{_PAPER} have about 1.47, which may only reflect who comes", valid=_RATIO),
    Spec("site_use_share", "Share of their uses that a site's clients bring to it", "probability", 0.475, "derived",
         _FROM, positive=True),
)

BEHAVIOUR = (
    Spec("daily_share", "Share of people who use daily", "probability", 0.568, "published", "Scheim et al. 2021"),
    Spec("occasional_use_probability", "The others' chance of using", "probability", 0.119, "derived", _FROM,
         per="day"),
    Spec("fentanyl_overdose_ratio", "Risk of overdose with fentanyl, against without", "ratio", 4.5, "derived", _FROM,
         valid=_RATIO),
    Spec("fentanyl_fatality_ratio", "Risk that an overdose kills with fentanyl, against without", "ratio", 2.56,
         "derived", _FROM, valid=_RATIO),
    Spec("earlier_overdose_share", "Share who have overdosed before", "probability", 0.16, "derived", _FROM),
    Spec("earlier_overdose_fatality_ratio", "Risk that a later overdose kills, against a first", "ratio", 1.95,
         "published", "Caudarella et al. 2016", valid=_RATIO),
    Spec("prison_entry_rate", "Rate of entering prison", "rate", 0.52, "derived", _FROM, per="year", valid=_RATE),
    Spec("prison_stay_days", "Average days in prison", "count", 30, "assumed", "A short stay, as in a jail",
         valid=(1, 10_000)),
    Spec("release_fatality_ratio", "Risk that an overdose kills in the two weeks after release", "ratio", 8.7,
         "derived", _FROM, valid=_RATIO),
    Spec("late_release_fatality_ratio", "The same in the third week", "ratio", 1.7, "published",
         "Merrall et al. 2010", valid=_RATIO),
    Spec("stopping_rate", "Rate of stopping for good", "rate", 0.076, "published", "ALIVE cohort (Genberg et al.)",
         per="year", valid=_RATE, search=(1e-3, 2)),
    Spec("other_death_rate", "Rate of death from other causes", "rate", 0.02, "assumed", "A round figure", per="year",
         valid=_RATE),
    Spec("initiation_rate", "Rate at which a person leads another into use", "rate", 0.17, "calibrated",
         "To Toronto's 9,124 people at the end of 2019", per="year", valid=(0, 1.5), search=(1e-3, 1.5)),
    Spec("mean_age", "Average age", "count", 42, "published", _PAPER, valid=(14, 100)),
    Spec("mean_age_at_first_use", "Average age at first use", "count", 22, "assumed",
         "It has no effect while the next ratios are 1", valid=(14, 100)),
    Spec("recent_start_years", "Years of use that count as a recent start", "count", 5, "assumed",
         "It has no effect while the next ratios are 1", valid=(1, 80)),
    Spec("recent_start_overdose_ratio", "Risk of overdose after a recent start, against later", "ratio", 1, "assumed",
         "The paper's value was not available", valid=_RATIO),
    Spec("recent_start_initiation_ratio", "Rate of starting others after a recent start, against later", "ratio", 1,
         "assumed", "The paper's value was not available", valid=(0, 10)),
)

COSTS = (
    NALOXONE["naloxone_cost"],
    NALOXONE["naloxone_kit_months"],
    NALOXONE["naloxone_ceiling"],
    TREATMENT_COST,
    Spec("treatment_ceiling", "Highest share of people who could be in treatment", "probability", 0.7, "assumed", "",
         span=(0.5, 0.85)),
    Spec("checking_cost", "Cost of checking one use", "money", 2, "assumed",
         "A test strip costs about 1, before distribution", span=(1, 5), positive=True),
    Spec("checking_ceiling", "Highest share of uses that could be checked", "probability", 0.5, "assumed", "",
         span=(0.2, 0.7)),
    Spec("uses_per_day", "Uses on a day of use", "count", 3, "assumed", "", span=(2, 4), valid=(1, 50)),
    SITE_COST,
    Spec("site_uses_per_day", "Uses that one site serves a day", "count", 514, "published",
         "Insite, Vancouver (seen second-hand)", positive=True),
    Spec("site_ceiling", "Share of people within reach of a site", "probability", 0.5, "assumed", "",
         span=(0.2, 0.85)),
)

_programme = read.choice(*PROGRAMMES)
_by_programme: Callable[[object], object] = read.table_of(_programme, read.money)

RULES = (
    Setting("allow_sites", "Whether to fund consumption sites, which are not lawful everywhere.", read.flag, False),
    Setting("exclude", f"Programmes that get nothing, from: {', '.join(PROGRAMMES)}.", read.list_of(_programme), ()),
)

SETTINGS = (
    Setting("budget", "New money a year.", read.money, 300_000.0),
    *RULES,
    RISK,
    Setting("floors", "The least to spend on a programme.", _by_programme, example={"treatment": 100_000}),
    Setting("caps", "The most to spend on a programme.", _by_programme, example={"naloxone": 200_000}),
    Setting("proposal", "A split of your own, to compare.", _by_programme,
            example={"naloxone": 100_000, "treatment": 200_000}),
    Setting("target_deaths_averted", "Deaths to avert a year; the least budget that does so is found.",
            read.number(0), example=10),
    Setting("runs", "Simulation runs for each point on a curve.", read.whole(2, 10_000), 25),
    Setting("simulated_people", "People in each run, if not people held between 2,000 and 10,000. Results are scaled.",
            read.whole(1, MOST_PEOPLE), example=9_000),
)
# fmt: on
