"""What a planner can state about the cohort model. The programs' own figures are in `programs.catalog`."""

import re
from dataclasses import replace
from functools import partial

from decide.core import ONLY_IF_GIVEN, OPIOID_SHARE, InputError, ParameterSpec, Setting, read
from decide.models.cohort.outcomes import LATER_YEARS as LATER_YEARS
from decide.models.cohort.programs import read_programs
from decide.programs import COHORT_PROGRAMS, COHORT_SITES, catalog
from decide.programs.figures import DELIVERED

MOST_YEARS = 18
MOST_KITS_A_PERSON = 5.5  # Assumed: twice the top of the usual range.
COUNTS = {
    "people": "deaths_per_person",
    "people_in_treatment": "treatment_coverage",
    "kits_per_year": "kits_per_person",
    "jail_releases": "jail_rate",
    "nonfatal_overdoses": "overdoses_per_death",
}
"""What planners can count, each with the parameter that it stands in for."""

_SOURCE = "The FDA's SOURCE model"
_THREE_MODELS = "SOURCE, RESPOND and PROFOUND"
_FASTEST = 6
_LARGEST_RISK = 20

# Each kind of parameter. A figure is derived from its source unless its entry says otherwise.
_derived = partial(ParameterSpec, origin="derived")
_rate = partial(_derived, kind="rate", per="year", valid=(0, _FASTEST))
_share = partial(_derived, kind="probability")
_risk = partial(_derived, kind="ratio", valid=(0, _LARGEST_RISK), in_odds=True, counted_in="times the usual")
_assumed = partial(ParameterSpec, origin="assumed", source="")
_quality = partial(_share, source="RESPOND, rounded")


def _local_count(name: str, label: str, *, example: float, per: str = "", least: float = 0) -> ParameterSpec:
    source = f"{ONLY_IF_GIVEN}, in place of {COUNTS[name]}"
    return _assumed(
        name, label, kind="count", default=example, source=source, per=per, valid=(least, 1e9), search=(1, 1e8)
    )


PLACE = (
    _assumed(
        "deaths",
        "Opioid deaths with no new spending",
        kind="count",
        default=100,
        per="year",
        source="An example; calibration sets it",
        valid=(1e-3, 1e6),
        search=(1e-3, 1e6),
        local=True,
    ),
    _local_count("people", "People at risk, in or out of treatment", example=9_091, least=1),
    _local_count("people_in_treatment", "People on methadone or buprenorphine today", example=2_000),
    _local_count("kits_per_year", "Naloxone kits handed out today", example=4_545, per="year"),
    _local_count("jail_releases", "Releases from jail of people at risk", example=1_720, per="year"),
    _local_count("nonfatal_overdoses", "Nonfatal overdoses that are attended", example=372, per="year"),
    catalog.DEATHS_PER_PERSON,
    _share(
        "treatment_coverage",
        "Share of people in treatment today",
        default=0.22,
        span=(0.13, 0.35),
        source="Dowell et al. 2024; Krawczyk et al. 2022",
    ),
    catalog.KITS_TODAY,
    _rate(
        "jail_rate",
        "Rate of entering jail",
        default=0.2,
        span=(0.12, 0.4),
        source="Bureau of Justice Statistics; Boutwell et al. 2007",
    ),
    _assumed(
        "overdoses_per_death",
        "Attended overdoses for each death",
        kind="count",
        counted_in="overdoses",
        default=4,
        span=(2, 8),
        valid=(0, 100),
    ),
    OPIOID_SHARE,
)

CHAIN = (
    _rate(
        "leave_rate",
        "Rate of leaving treatment",
        default=1.4,
        span=(0.8, 2),
        source="Fairley et al. 2021; the RESPOND model",
        valid=(0.05, _FASTEST),
    ),
    _share(
        "remit_share",
        "Share of those leaving treatment who are in remission",
        default=0.18,
        span=(0.1, 0.25),
        source=_SOURCE,
    ),
    _rate("remit_rate", "Rate of remission without treatment", default=0.05, span=(0.025, 0.1), source=_THREE_MODELS),
    _rate("relapse_rate", "Rate of relapse from remission", default=0.3, span=(0.15, 0.6), source=_THREE_MODELS),
    _share(
        "release_start_share",
        "Share who leave jail on medication today",
        default=0.18,
        span=(0.08, 0.3),
        source="Friedmann et al. 2025",
    ),
    _risk(
        "survived_ratio",
        "Risk of overdose death in the year after an overdose",
        default=1.95,
        span=(1.17, 3.27),
        source="Caudarella et al. 2016",
    ),
    _risk(
        "left_ratio",
        "Risk of overdose death in the month after dropping out",
        default=1.98,
        span=(1.24, 3.15),
        source="A published model's inputs (PMC8255389)",
    ),
    _risk(
        "released_ratio",
        "Risk of overdose death in the month after jail",
        default=4,
        span=(2.4, 5.5),
        source="Merrall et al. 2010",
    ),
    _risk(
        "treated_ratio",
        "Risk of overdose death in treatment",
        default=0.3,
        span=(0.18, 0.6),
        source=f"{_SOURCE}, and others",
    ),
    _assumed(
        "other_death_rate",
        "Rate of death from other causes",
        kind="rate",
        default=0.02,
        span=(0.012, 0.03),
        per="year",
        valid=(0.001, _FASTEST),
    ),
    _risk(
        "other_death_ratio",
        "Risk of other deaths in treatment or remission",
        default=0.5,
        span=(0.35, 0.7),
        source=_SOURCE,
        valid=(0.05, _LARGEST_RISK),
    ),
    _share(
        "witnessed_share",
        "Share of overdoses that someone witnesses",
        default=catalog.WITNESSED.default,
        span=(0.3, 0.7),
        source="PROFOUND; CDC's SUDORS",
    ),
    replace(catalog.NALOXONE_FATALITY, in_odds=True),
    replace(catalog.KIT_MONTHS, name="kit_months"),
    catalog.KIT_REACH,
    *catalog.TREATMENT.costs,
    _assumed(
        "funder_share",
        "Share of treatment's cost that you pay, not Medicaid or insurers",
        kind="probability",
        default=0.2,
        span=(0.05, 0.55),
    ),
    _assumed(
        "delivery",
        "Share of what is paid for that is delivered",
        kind="probability",
        default=DELIVERED.value,
        span=DELIVERED.span,
    ),
    _quality("utility_using", "Quality of life out of treatment", default=0.6),
    _quality("utility_treated", "Quality of life in treatment", default=0.72),
    _quality("utility_remission", "Quality of life in remission", default=0.85),
    _assumed(
        "discount", "Yearly discount on health", kind="ratio", default=0.03, source="The convention", valid=(0, 0.5)
    ),
)


def _programs_figures() -> list[ParameterSpec]:
    figures: list[ParameterSpec] = []
    for program in (*COHORT_PROGRAMS, COHORT_SITES):
        figures += program.figures
    return figures


PARAMETERS = (*PLACE, *CHAIN, *_programs_figures())

PROGRAMS = Setting(
    "programs", "Programs of your own, or changes to ours.", read_programs, example={"naloxone": {"cost": 60}}
)

_SPACE_BEFORE_A_SUFFIX = re.compile(r"(?<=\d) (?=[a-zA-Z])")
_SEMICOLONS_OR_SPACES = re.compile(r",?[;\s]+")
_GROUP_OF_THOUSANDS = re.compile(r"[0-9]\d\d")


def read_payments(raw: object) -> tuple[float, ...]:
    """Read the money for each year, from a list or from text."""
    if isinstance(raw, str):
        raw = _split_into_years(raw)

    amounts = []
    for year, written in enumerate(read.list_of(lambda part: part)(raw), 1):
        try:
            amounts.append(read.money(written))
        except InputError as error:
            raise InputError(f"in year {year}, {error}") from None

    if not 1 <= len(amounts) <= MOST_YEARS:
        raise InputError(f"there are {len(amounts)} years; give from 1 to {MOST_YEARS}.")
    return tuple(amounts)


def _split_into_years(written: str) -> list[str]:
    """Commas part the years unless semicolons or spaces do, so that 1,500,000; 900,000 can be written."""
    text = _SPACE_BEFORE_A_SUFFIX.sub("", written.strip("[] "))
    parts = _SEMICOLONS_OR_SPACES.split(text) if _SEMICOLONS_OR_SPACES.search(text) else text.split(",")
    if "," in text and any(_GROUP_OF_THOUSANDS.fullmatch(part) for part in parts):
        raise InputError("commas could part either the years or the thousands. Write 1.5M,900k or 1500000,900000.")
    return [part for part in parts if part]
