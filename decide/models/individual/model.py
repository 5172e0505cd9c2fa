"""The individual-based model of Gallant and Lukeman (2024): each person, each day, for a year.

A person outside prison uses with a chance set by their frequency. Each use may hold fentanyl, be at a site
and be checked. It ends in an overdose with chance overdose_per_use times the ratios that apply. The person
may then be in treatment and have naloxone at hand. The overdose kills with chance fatal_per_overdose times
the ratios that apply (fentanyl, treatment, naloxone, an earlier overdose, recent release), capped at 1, and
never at a site. Then the person may stop or die of another cause; if not, they may enter or leave prison, and
start someone else, who joins the next day outside prison and with no overdose history.

Frequency and the share of uses at a site belong to the person. Treatment, like the rest, is drawn afresh each
day, as in the paper. Prison starts in its steady state. Length of use at the start, and age at first use past
14, each follow a gamma distribution of shape 2.

Scale-up simulates this, and `expected` gives its exact means. Both take the records made here.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from decide.core import AnyValues, Batch, size_of

DAYS = 365
YOUNGEST = 14.0
EARLY_RELEASE_DAYS, RELEASE_DAYS = 14, 21

# People who come to a site bring most, some or few of their uses there. Assumed, to average 0.474.
SITE_CLASS_SHARES = (0.3, 0.3, 0.4)
_SITE_CLASS_USE = np.array([0.88, 0.5, 0.15])
_SITE_MEAN_USE = float(_SITE_CLASS_USE @ SITE_CLASS_SHARES)


_AS_GIVEN = (
    "naloxone_coverage", "treatment_coverage", "site_coverage", "checking_coverage", "fentanyl_share",
    "overdose_per_use", "fatal_per_overdose", "daily_share", "occasional_use_probability", "fentanyl_overdose_ratio",
    "fentanyl_fatality_ratio", "treatment_fatality_ratio", "treatment_initiation_ratio", "naloxone_fatality_ratio",
    "site_overdose_ratio", "checking_overdose_ratio", "earlier_overdose_share", "earlier_overdose_fatality_ratio",
    "release_fatality_ratio", "late_release_fatality_ratio", "mean_age_at_first_use", "recent_start_years",
    "recent_start_overdose_ratio", "recent_start_initiation_ratio",
)  # fmt: skip
_DERIVED = ("mean_years_of_use", "exit", "initiation", "imprisonment", "release")
_RECORD = np.dtype([*((name, float) for name in _AS_GIVEN + _DERIVED), ("site_use", float, 4)])
Records = NDArray[Any]


def records(p: Batch) -> Records:
    """Parameter sets as the compiled code reads them, with yearly rates turned into chances a day."""
    found = np.zeros(size_of(p), dtype=_RECORD)
    for name in _AS_GIVEN:
        found[name] = p[name]
    found["mean_years_of_use"] = np.maximum(p["mean_age"] - p["mean_age_at_first_use"], 1e-9)
    found["exit"] = -np.expm1(-(p["stopping_rate"] + p["other_death_rate"]) / DAYS)
    found["initiation"] = p["initiation_rate"] / DAYS
    found["imprisonment"] = -np.expm1(-p["prison_entry_rate"] / DAYS)
    found["release"] = 1 / p["prison_stay_days"]
    share = p["site_use_share"][:, None]
    lowered = _SITE_CLASS_USE * share / _SITE_MEAN_USE
    raised = 1 - (1 - _SITE_CLASS_USE) * (1 - share) / (1 - _SITE_MEAN_USE)
    found["site_use"][:, :3] = np.where(share <= _SITE_MEAN_USE, lowered, raised)
    return found


def uses_a_day(p: AnyValues) -> Any:
    """Uses by everyone outside prison, on an average day."""
    free = 1 / (1 + p["prison_entry_rate"] / DAYS * p["prison_stay_days"])
    using = p["daily_share"] + (1 - p["daily_share"]) * p["occasional_use_probability"]
    return p["people"] * free * using * p["uses_per_day"]
