"""A grant round's settings. Its parameters are those of the cohort model."""

from collections.abc import Mapping

from decide.contract import NATIONAL_TREND
from decide.core import InputError, Setting, read, sources
from decide.models.cohort.parameters import PROGRAMS, read_payments
from decide.problems.common import CENTRAL, PLAN_YEAR
from decide.programs.activities import category_lists, read_activities

LEAST_SUM = 100
"""A smaller figure is not taken as dollars."""


def _share_or_sum(raw: object) -> float:
    """Reads a share of the money, which is at most 1, or a sum of dollars."""
    value = read.money(raw)
    if 1 < value <= LEAST_SUM:
        raise InputError(f'{read.shown(raw)} could be a percentage or dollars. Write "{value:g}%", or a larger sum.')
    return value


def _shares_or_sums(raw: object) -> Mapping[str, float]:
    """Reads a share or a sum for each name. TOML makes a nested table of area.North, which gets its full name back."""
    flat: dict[str, object] = {}
    for key, value in read.table(raw).items():
        if isinstance(value, Mapping):
            flat |= {f"{key}.{inner_key}": amount for inner_key, amount in value.items()}
        else:
            flat[key] = value
    return read.table_of(read.text, _share_or_sum)(flat)


def _count_or_sum(raw: object) -> float:
    """Reads a number of awards, which is below LEAST_SUM, or a sum of dollars."""
    value = read.sum_of_money(positive=True)(raw)
    if value < LEAST_SUM and not value.is_integer():
        raise InputError(f"{read.shown(raw)} is neither a number of awards nor a sum of dollars. Give one of those.")
    return value


SETTINGS = (
    Setting("applications", "The list of applications.", sources, example="applications.csv"),
    Setting("money", "Money in hand for this round.", read.money, example=500_000),
    Setting("payments", "Further money that comes in each year.", read_payments, example=[400_000, 300_000]),
    Setting(
        "lives_share",
        "The most of the money that may be awarded for the lives that it saves. With 0, the scores alone decide.",
        read.number(0, 1),
        1.0,
    ),
    Setting(
        "price_limit",
        "The most to pay for a year of life. The default is the usual line for high value in US health care.",
        read.sum_of_money(positive=True),
        50_000.0,
    ),
    Setting(
        "set_aside",
        "The least to award for a purpose, an activity or an area, as a share of the money or a sum.",
        _shares_or_sums,
        example={"prevention": 0.2},
    ),
    Setting(
        "caps",
        "The most to award for a purpose or an activity, as a share of the money or a sum.",
        _shares_or_sums,
        example={"administration": 0.1},
    ),
    Setting("least_score", "The lowest score that may be funded.", read.number(), example=60),
    Setting("largest_award", "The most that one application may get.", read.money, example=250_000),
    Setting(
        "most_per_recipient",
        "The most that one recipient may get in all: dollars, or a number of awards if it is under 100.",
        _count_or_sum,
        example=400_000,
    ),
    Setting("force_in", "Applications to fund, by name, whatever their rank.", read.phrases, ()),
    Setting("force_out", "Applications not to fund, by name, whatever their rank.", read.phrases, ()),
    Setting(
        "amounts",
        'Whether the list\'s requests are each a "total" for the whole term, or "yearly".',
        read.choice("total", "yearly"),
        example="total",
    ),
    Setting(
        "confirmed",
        "The activity of an application, by its name, in place of what the list gives or suggests.",
        read.table_of(read.text, read.words),
        example={"Peer coaches": "peer-support"},
    ),
    Setting("accept_suggestions", "Whether to take every suggested activity as confirmed.", read.flag, False),
    Setting(
        "categories",
        "The list of categories to which bare numbers or letters in the list belong.",
        read.choice(*category_lists()),
        example="north-carolina",
    ),
    Setting(
        "activities",
        "Activities of your own, or changes to ours.",
        read_activities,
        example={"awareness": {"grade": "untested"}},
    ),
    PROGRAMS,
    PLAN_YEAR,
    NATIONAL_TREND,
    CENTRAL,
)
