"""Every program that a kind can fund, with its costs, effects, limits and sources.

The programs of the papers' models come first, each with the parameters that its model reads. Those of the cohort model
follow, all in the same terms: to add one, add an entry to `COHORT_PROGRAMS`. A figure that two programs share is stated
once, above them.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from decide.core import ParameterSpec
from decide.programs import kits
from decide.programs._program import Called, Program
from decide.programs.figures import DELIVERED, Figure, with_figures

GALLANT = "Gallant and Lukeman 2024"
FROM_GALLANT = f"From the results in {GALLANT}, whose parameter table was not available"
_PROFOUND = "PROFOUND model inputs (Brown University)"
_FLORENCE = "Florence et al. 2021, as used by Ansari et al. 2024"
_ASSUMED_RANGE = "the range is assumed"

# Each kind of parameter. A figure is assumed, and has no source, unless its entry says otherwise.
_assumed = partial(ParameterSpec, origin="assumed", source="")
_money = partial(_assumed, kind="money")
_price = partial(_money, positive=True)
_count = partial(_assumed, kind="count")
_share = partial(_assumed, kind="probability")
_ratio = partial(_assumed, kind="ratio", valid=(0, 100))
_monthly_rate = partial(_assumed, kind="rate", per="month", valid=(0, 10))
_yearly_rate = partial(_assumed, kind="rate", per="year", valid=(0, 5))

# ---- What harm costs

DISORDER_COST = _money(
    "cost_per_disorder",
    "Cost of one person's opioid use disorder",
    default=183_185,
    per="year",
    origin="published",
    source=_FLORENCE,
    price_year=2017,
)
DEATH_COST = _money(
    "cost_per_death",
    "Cost of one overdose death",
    default=10.1e6,
    span=(8.8e6, 11.4e6),
    origin="published",
    source=f"{_FLORENCE}; the range is their 48 to 62 years of disorder",
    price_year=2017,
)

# ---- Figures that programs or models share

DEATHS_PER_PERSON = _yearly_rate(
    "deaths_per_person",
    "Opioid deaths per person at risk",
    default=0.011,
    span=(0.006, 0.017),
    origin="derived",
    source="Studies find 60 to 170 people for each yearly death",
    valid=(1e-4, 0.2),
)
KIT_COST = _price(
    "naloxone_cost",
    "Cost of a distributed naloxone kit",
    default=60,
    span=(30, 180),
    source="A kit costs 24 to 45 (news reports of 2025, seen second-hand); distribution adds from 25 (Behrends et al.) "
    "to 162 (PROFOUND)",
    former=((187, (80, 217)), (100, (50, 210))),
)
_FEWEST_KITS = 0.5
_MOST_KITS = 2.75
KITS_TODAY = _count(
    "kits_per_person",
    "Naloxone kits for each person at risk today",
    default=1.2,
    span=(_FEWEST_KITS, _MOST_KITS),
    per="year",
    origin="derived",
    source="110 kits from all sources for each yearly death; Ohio, Kentucky and Rhode Island handed out 75 to 199 in "
    "2023 and 2024 (seen second-hand)",
    valid=(0, 100),
    former=((0.5, (0.15, 1.5)),),
    counted_in="kits",
)
KIT_REACH = _share(
    "kit_reach",
    "Share of kits that get near a person at risk",
    default=0.55,
    span=(0.3, 0.9),
    source="Chosen so that more kits do about what HEALing Communities and published models found",
    positive=True,
    former=((1, None),),
)
KIT_MONTHS = _count(
    "naloxone_kit_months",
    "Months that a kit stays in use",
    default=15.5,
    span=(6, 24),
    origin="published",
    source=f"{_PROFOUND}; {_ASSUMED_RANGE}",
    valid=(0.1, 120),
    counted_in="months",
)
NALOXONE_FATALITY = _ratio(
    "naloxone_fatality_ratio",
    "Share of deaths that still happen when naloxone is at hand",
    default=0.146,
    span=(0.06, 0.9),
    origin="derived",
    source=f"{_PROFOUND}; the range reaches the 0.9 of Fairley et al. 2021",
    valid=(0, 1),
)
_KIT_CEILING = _count(
    "kit_ceiling",
    "Most extra kits that can be placed for each person at risk",
    default=0.5,
    span=(0.3, 1),
    per="year",
    source="The intense effort of HEALing Communities added about 0.37",
    valid=(0, 1_000),
    former=((1_000, None),),  # There was no limit.
)
_KIT_DELIVERY = _share(
    "naloxone_delivery",
    "Share of the money for naloxone that is delivered",
    default=DELIVERED.value,
    span=DELIVERED.span,
    positive=True,
    former=((1, None),),
)
WITNESSED = _share(
    "naloxone_ceiling",
    "Share of overdoses that someone witnesses",
    default=0.53,
    span=(0.4, 0.7),
    origin="derived",
    source=f"{_PROFOUND}; {_ASSUMED_RANGE}",
)


def _at_hand(kits_a_person: float) -> float:
    """Return the share of overdoses with naloxone at hand, given so many kits a year and the other defaults."""
    defaults = {spec.name: spec.default for spec in (KIT_REACH, KIT_MONTHS)}
    return round(WITNESSED.default * float(kits.gap_closed(defaults, kits_a_person)), 3)


NALOXONE_TODAY = _share(
    "naloxone_coverage",
    "Share of overdoses with naloxone at hand today",
    default=_at_hand(KITS_TODAY.default),
    span=(_at_hand(_FEWEST_KITS), _at_hand(_MOST_KITS)),
    origin="derived",
    source=f"From {KITS_TODAY.source}",
    search=(1e-3, 0.99),
    former=((0.19, (0.05, 0.4)), (0.35, (0.1, 0.48))),
)
PROTECTION = _ratio(
    "treatment_fatality_ratio",
    "Share of deaths that still happen in treatment",
    default=0.31,
    span=(0.17, 0.55),
    origin="derived",
    source=f"{FROM_GALLANT}; a review gives 0.19 and 0.26 (Addiction 2023); {_ASSUMED_RANGE}",
)
_SITE_COST = _price(
    "site_cost",
    "Cost of running one site",
    default=1.8e6,
    span=(1.2e6, 2.8e6),
    per="year",
    source="The figure in Irwin et al. 2017, a model of Baltimore",
)
_TREATMENT_CEILING = _share(
    "treatment_ceiling", "Highest share of people who could be in treatment", default=0.7, span=(0.5, 0.85)
)

# ---- Keeping people alive

NALOXONE = Program(
    "naloxone",
    "Naloxone",
    code="A",
    wider_code="H",
    costs=(KIT_COST, KIT_MONTHS, KIT_REACH, _KIT_DELIVERY),
    effects=(NALOXONE_FATALITY,),
    limits=(WITNESSED, _KIT_CEILING),
)
RESCUE = NALOXONE._replace(name="rescue", label="Overdose rescue with naloxone")
CHECKING = Program(
    "checking",
    "Drug checking",
    code="",
    wider_code="H",
    is_unstudied=True,
    costs=(
        _price(
            "checking_cost",
            "Cost of checking one use",
            default=2,
            span=(1, 5),
            source="A test strip costs about 1, before distribution",
        ),
    ),
    effects=(
        _ratio(
            "checking_overdose_ratio",
            "Risk of overdose after a drug check, against none",
            default=0.79,
            span=(0.67, 0.98),
            origin="derived",
            source=f"From Karamouzian et al. 2018; {_ASSUMED_RANGE}",
            former=((0.67, (0.5, 1)),),
        ),
    ),
    limits=(_share("checking_ceiling", "Highest share of uses that could be checked", default=0.5, span=(0.2, 0.7)),),
)
SITES = Program(
    "sites",
    "Consumption sites",
    code="",
    wider_code="H",
    costs=(
        _SITE_COST,
        _count(
            "site_uses_per_day",
            "Uses that one site serves a day",
            default=514,
            origin="published",
            source="Insite, Vancouver (seen second-hand)",
            positive=True,
        ),
    ),
    effects=(
        _ratio(
            "site_overdose_ratio",
            "Risk of overdose at a site, against elsewhere",
            default=1,
            source=f"{GALLANT} have about 1.47, which may only reflect who comes",
        ),
        _share(
            "site_use_share",
            "Share of their uses that a site's clients bring to it",
            default=0.475,
            origin="derived",
            source=FROM_GALLANT,
            positive=True,
        ),
    ),
    limits=(_share("site_ceiling", "Share of people within reach of a site", default=0.5, span=(0.2, 0.85)),),
)
SITES_BY_SEAT = Program(
    "sites",
    "Overdose prevention sites",
    code="",
    wider_code="H",
    costs=(
        _count(
            "seats_per_site", "Seats at a site", default=12, source="The size of Vancouver's Insite", valid=(1, 10_000)
        ),
        _share(
            "seat_occupancy",
            "Share of seat-hours in use, day and night",
            default=0.85,
            span=(0.5, 0.95),
            source="Insite's 514 uses a day fill 0.89 of its 12 seats",
            positive=True,
        ),
        _SITE_COST,
    ),
)
MITIGATION = Program("mitigation", "Mitigation", code="A", wider_code="H")

# ---- Treatment and recovery

TREATMENT = Program(
    "treatment",
    "Treatment",
    code="B",
    wider_code="A",
    costs=(
        _price(
            "treatment_cost",
            "Cost of a year of medication treatment",
            default=6_552,
            span=(5_000, 10_000),
            origin="published",
            source=f"Methadone (NIDA); {_ASSUMED_RANGE}",
            price_year=2016,
        ),
    ),
    effects=(
        PROTECTION,
        _ratio(
            "treatment_initiation_ratio",
            "Share of leading others into use that goes on in treatment",
            default=0.52,
            span=(0.31, 0.87),
            origin="published",
            source="PRIMER, Vancouver (seen second-hand)",
            valid=(0, 3),
        ),
    ),
    limits=(_TREATMENT_CEILING,),
)
TREATMENT_TO_RECOVERY = TREATMENT._replace(
    effects=(
        _yearly_rate("treatment_success", "Rate of stable recovery in treatment", default=0.1, span=(0.05, 0.2)),
        replace(PROTECTION, valid=(0, 1), former=((1, None),)),
    ),
    limits=(replace(_TREATMENT_CEILING, span=(0.35, 0.85)),),
)
SITE_REFERRAL = Program(
    "referral",
    "Referral to treatment",
    code="E",
    wider_code="C",
    costs=(_price("referral_cost", "Cost of the first extra entry to treatment", default=1_400, span=(600, 5_000)),),
    limits=(
        _share(
            "referral_ceiling",
            "Highest chance that a visit leads to treatment",
            default=2e-3,
            span=(1e-3, 4e-3),
            per="visit",
            source="Irwin et al. 2017 expect 121 entries a site-year, under 0.001 a visit",
        ),
    ),
)
RELAPSE_PREVENTION = Program(
    "relapse",
    "Relapse prevention",
    code="E",
    wider_code="B",
    costs=(
        _price(
            "relapse_prevention_cost",
            "Cost of supporting one person in recovery",
            default=3_000,
            span=(1_500, 6_000),
            per="year",
        ),
    ),
    effects=(
        _share("relapse_prevention_effect", "Share of relapses that support prevents", default=0.5, span=(0.25, 0.75)),
    ),
    limits=(
        _share(
            "relapse_prevention_ceiling",
            "Highest share in recovery who could be supported",
            default=0.6,
            span=(0.3, 0.85),
        ),
    ),
)

# ---- Needle exchange

EXCHANGE_SERVICE = Program(
    "service",
    "Serving more clients",
    code="H",
    wider_code="H",
    costs=(
        _money(
            "client_cost",
            "Cost of serving one more client",
            default=1_200,
            span=(700, 2_000),
            per="year",
            source="Within the 700 to 2,000 of Teshale et al. 2019",
            price_year=2016,
        ),
    ),
)
EXCHANGE_OUTREACH = Program(
    "outreach",
    "Outreach for the exchange",
    code="H",
    wider_code="H",
    costs=(_price("enrolment_cost", "Cost of the first extra enrollment", default=300, span=(100, 1_000)),),
    limits=(_monthly_rate("uptake_ceiling", "Highest uptake that outreach can reach", default=0.25, span=(0.08, 0.5)),),
)
EXCHANGE_RETENTION = Program(
    "retention",
    "Keeping clients in the exchange",
    code="H",
    wider_code="H",
    costs=(_price("retention_cost", "Cost of the first dropout prevented", default=500, span=(150, 1_500)),),
    limits=(
        _monthly_rate("dropout_floor", "Lowest dropout that retention can reach", default=0.015, span=(0.005, 0.035)),
    ),
)
EXCHANGE_REFERRAL = SITE_REFERRAL._replace(
    limits=(
        _monthly_rate("referral_ceiling", "Highest rate of referral to treatment", default=0.02, span=(0.005, 0.04)),
    )
)

# ---- Prevention

PRESCRIBING = Program(
    "prescribing",
    "Safer prescribing",
    code="G",
    wider_code="F",
    costs=(
        _price(
            "prescribing_cost",
            "Cost for each resident of the first 5% cut in prescribing",
            default=0.25,
            span=(0.125, 0.5),
            per="year",
        ),
    ),
    limits=(_share("prescribing_ceiling", "Largest cut in prescribing", default=0.3, span=(0.15, 0.6)),),
)
PREVENTION = Program("prevention", "Prevention", code="G", wider_code="F")

# ---- The cohort model: the portfolio, the grant round, and a state's plan over several years


def _cohort_program(
    name: str,
    label: str,
    *,
    code: str,
    wider_code: str,
    group: str,
    evidence: str,
    cost: Figure | ParameterSpec,
    coverage: float,
    ceiling: float | Figure,
    months: float | None,
    effects: Mapping[str, Figure],
    called: Called | None = None,
    goods: str = "",
    main_benefit: str = "",
    is_unstudied: bool = False,
) -> Program:
    """Return one entry. The arguments that are not listed here are fields of `Program`.

    Args:
        cost: What one unit costs, or a parameter that it shares with another program.
        coverage: The share of its group that it covers today, which is assumed.
        ceiling: The highest that its coverage could be, which is assumed.
        months: How long it takes to take hold, which is assumed. With None, it is as long as a kit stays in use.
        effects: Each effect's size for a person who is covered, by its name in `effects.EFFECTS`.
    """
    program = Program(
        name,
        label,
        code=code,
        wider_code=wider_code,
        group=group,
        evidence=evidence,
        called=called,
        goods=goods,
        main_benefit=main_benefit,
        is_unstudied=is_unstudied,
    )
    figures = {"coverage": Figure(coverage), "ceiling": ceiling if isinstance(ceiling, Figure) else Figure(ceiling)}
    if months is not None:
        figures["months"] = Figure(months)
    if isinstance(cost, Figure):
        figures["cost"] = cost
    else:
        program = program._replace(costs=(cost,))
    return with_figures(program, {**figures, **effects})


_ONCE_NOT_COUNTED = ((0, None),)
"""The former value of an effect that was added later."""

_MEDICATION_WORDS = r"m(oud|at)\b|medication|methadone|buprenorphine|suboxone"
_NALOXONE_WORDS = r"nal[ao]x[ao]n|narcan|oend\b"
_JAIL_WORDS = r"jail|prison|correction|incarcerat|re ?entry|(at|on|upon) release"

COHORT_PROGRAMS = (
    _cohort_program(
        "naloxone",
        "Naloxone",
        code="A",
        wider_code="H",
        group="people",
        goods="kits",
        evidence="Observational studies and models; the one trial was of a bundle, and could not rule out no effect",
        cost=KIT_COST,
        coverage=0,
        ceiling=Figure(_KIT_CEILING.default, _KIT_CEILING.span),
        months=None,
        effects={"kits": Figure(1, source="A unit is one kit")},
        called=Called((f"{_NALOXONE_WORDS}|vending machine",), precedence=70),
    ),
    _cohort_program(
        "release-naloxone",
        "Naloxone at release from jail",
        code="A",
        wider_code="H",
        group="release",
        evidence="Observational; reduced here, since many people already have a kit",
        cost=Figure(200, (80, 400)),
        coverage=0.25,
        ceiling=0.9,
        months=3,
        effects={"death_ratio": Figure(0.8, (0.6, 0.97), "Bird et al. 2016, weakened")},
        called=Called((_NALOXONE_WORDS, _JAIL_WORDS), precedence=20),
    ),
    _cohort_program(
        "jail-medication",
        "Medication in jail",
        code="F",
        wider_code="D",
        group="release",
        evidence="Observational; the effect on deaths is assumed to last one month",
        cost=Figure(
            1_000,
            (500, 2_900),
            "For one stay. Horn et al. 2018 measured 689; the range reaches Ryan et al. 2023, whose length of stay is "
            "not known",
            former=((2_900, (1_500, 5_000)),),
        ),
        coverage=0.2,
        ceiling=0.7,
        months=9,
        effects={
            "death_ratio": Figure(0.35, (0.2, 0.64), "Between Lim et al. 2023 and Friedmann et al. 2025"),
            "starts": Figure(
                0.35,
                (0.1, 0.6),
                "Friedmann et al. 2025, raised toward the trials that Moore et al. 2019 pooled (seen second-hand)",
                former=((0.25, (0.08, 0.43)),),
            ),
        },
        called=Called((f"{_MEDICATION_WORDS}|treatment", _JAIL_WORDS), precedence=10),
    ),
    _cohort_program(
        "hospital-medication",
        "Medication in the emergency department",
        code="E",
        wider_code="C",
        group="overdose",
        evidence="Trials, with mixed results",
        cost=Figure(600, (300, 1_500)),
        coverage=0.1,
        ceiling=0.7,
        months=6,
        effects={"starts": Figure(0.15, (0.03, 0.41), "D'Onofrio et al. and later trials")},
        called=Called((f"{_MEDICATION_WORDS}|navigator|bridge", r"hospital|emergency|e[dr]\b"), precedence=30),
    ),
    _cohort_program(
        "outreach",
        "Outreach after an overdose",
        code="E",
        wider_code="C",
        group="overdose",
        evidence="Weak",
        cost=Figure(1_700, (700, 3_500)),
        coverage=0.05,
        ceiling=0.5,
        months=6,
        effects={"starts": Figure(0.1, (0.01, 0.3)), "kits": Figure(1)},
        called=Called((r"post overdose|(quick|overdose) response|response team|qrt\b",), precedence=40),
    ),
    _cohort_program(
        "low-barrier-medication",
        "Low-barrier medication",
        code="B",
        wider_code="A",
        group="using",
        evidence="Medication's effect is well shown; the reach is assumed",
        cost=Figure(1_500, (500, 4_000)),
        coverage=0,
        ceiling=0.3,
        months=6,
        effects={"starts": Figure(0.4, (0.15, 0.8), former=((0.6, (0.3, 0.9)),))},
        called=Called((_MEDICATION_WORDS,), precedence=90),
    ),
    _cohort_program(
        "retention",
        "Keeping people in treatment",
        code="B",
        wider_code="A",
        group="treated",
        evidence="Trials of contingency management",
        cost=Figure(1_580, (800, 3_000), "Washington State Institute for Public Policy, for a year"),
        coverage=0.05,
        ceiling=0.6,
        months=6,
        effects={"leave_ratio": Figure(0.7, (0.5, 0.95), "The same")},
        called=Called((r"contingency management|(treatment|patient|client) retention|^retention",), precedence=80),
    ),
    _cohort_program(
        "syringe-services",
        "Syringe services",
        code="H",
        wider_code="H",
        group="using",
        evidence="The fall in HIV is well shown; the size of each effect here is assumed",
        cost=Figure(1_000, (700, 2_000), "Within the range of Teshale et al. 2019"),
        coverage=0.1,
        ceiling=Figure(0.3, former=((0.4, None),)),
        months=9,
        effects={
            "starts": Figure(0.15, (0.02, 0.8)),
            "kits": Figure(1.5, (0.5, 3), former=((1, (0.3, 2.5)),)),
            "other_life_years": Figure(0.012, (0.002, 0.04), former=_ONCE_NOT_COUNTED),
            "other_qalys": Figure(0.025, (0.005, 0.08), former=_ONCE_NOT_COUNTED),
            "hiv_averted": Figure(0.002, (0.0004, 0.007), former=_ONCE_NOT_COUNTED),
            "hepatitis_c_averted": Figure(0.014, (0.003, 0.045), former=_ONCE_NOT_COUNTED),
        },
        called=Called((r"syringe|needle|ssps?\b",), precedence=50),
        main_benefit="fewer infections",
    ),
    _cohort_program(
        "drug-checking",
        "Drug checking",
        code="",
        wider_code="H",
        group="using",
        evidence="No study of deaths",
        is_unstudied=True,
        cost=Figure(1_350, (300, 3_000)),
        coverage=0,
        ceiling=0.5,
        months=3,
        effects={"death_ratio": Figure(0.85, (0.67, 1.02))},
        called=Called((r"checking|test strip",), precedence=60),
    ),
    _cohort_program(
        "recovery-housing",
        "Recovery housing",
        code="E",
        wider_code="B",
        group="remission",
        evidence="One small trial, and no study of deaths",
        cost=Figure(9_000, (4_000, 18_000)),
        coverage=0.02,
        ceiling=0.2,
        months=12,
        effects={"relapse_ratio": Figure(0.6, (0.35, 1), "Jason et al., one trial")},
        called=Called((r"(recovery|sober) (hous|home|residence|living)|oxford house",), precedence=100),
        main_benefit="a stable home",
    ),
)

SITE_CLIENTS = 580
COHORT_SITES = _cohort_program(
    "sites",
    "Consumption sites",
    code="",
    wider_code="H",
    group="using",
    evidence="Observational, and models",
    cost=_SITE_COST,
    coverage=0,
    ceiling=0.5,
    months=6,
    effects={"death_ratio": Figure(0.525, source=f"Clients bring 47.5% of uses ({GALLANT})")},
    called=Called((r"(consumption|injection|overdose prevention) (site|center|room)",), precedence=110),
)
"""Sites are bought only whole, at `site_cost` for SITE_CLIENTS people."""
