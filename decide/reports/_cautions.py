"""Which warnings go on a first page, and how they are worded there."""

import re
from itertools import accumulate

from decide.contract import Decision
from decide.core import Notice

# Warnings that are always on the first page: those that rule out advice, then every doubt about the data or the inputs.
ALWAYS = (
    "too-few-deaths", "borrowed-size", "off-baseline", "implausible", "not-advice", "unconfirmed",
    "suggestions-accepted", "weak-evidence", "total-differs", "hidden-rows", "other-sheets", "repeated-rows", "held",
    "breaks-rule", "better-share", "no-deaths", "no-scores", "tied", "taken-as-totals", "perhaps-totals",
    "marked-out", "no-recipient", "added-up",
    "other-place", "stale-calibration",
    "former-defaults", "out-of-date", "undercount", "reporting-lag", "provisional", "preliminary", "incomplete-period",
    "incomplete-year", "subgroup", "wrong-query", "occurrence", "place-differs", "from-rates", "rows-chosen",
    "odd-date", "absent-rows", "missing-counties", "not-a-county",
    "conflict", "no-footer", "sudden-break", "unsteady-deaths", "few-events",
    "unusual-count", "forced", "lapsed", "optimistic", "no-protection", "full-impact",
)  # fmt: skip
# Then as many of these as fit, gravest first.
GRAVE = (
    *ALWAYS, "assumed-term", "fell-short", "asks-nothing", "suggested", "ignored-column", "low-price",
    "borrowed-input", "assumed-budget", "little-benefit", "poor-fit",
    "binding-rule", "above-ceiling", "target-unreachable", "extrapolation", "more-deaths", "approximate",
    "foreign-costs", "exact-input", "unspent", "assumed-measure", "no-opioid-share",
)  # fmt: skip
OF_EVERY_PLACE = ("out-of-date", "undercount", "reporting-lag", "provisional", "preliminary", "subgroup", "occurrence")
ONLY_AN_ESTIMATE = "This is a model's estimate, and real programs often deliver less."
_FIRST_PAGE_LETTERS = 520


def gravest(decision: Decision, letters: int = _FIRST_PAGE_LETTERS) -> tuple[list[Notice], list[Notice]]:
    """The warnings for a first page, as many as fit, and all the rest."""
    grave = sorted((w for w in decision.findings.warnings if w.code in GRAVE), key=lambda w: GRAVE.index(w.code))
    lengths = accumulate(len(each.message) for each in grave)
    shown = [
        w for w, length in zip(grave, lengths, strict=True) if w.code in ALWAYS or w is grave[0] or length <= letters
    ]
    return shown, [w for w in (*grave, *decision.findings.warnings) if w not in shown and w.code != "left-out"]


def for_a_board(notice: Notice) -> str:
    """Without the name of the file that it is about, and with the names of measures as words."""
    message = re.sub(r"^[^:]+\.(csv|txt|tsv|xlsx?|ods): ", "", notice.message, flags=re.I)
    return re.sub(r"\b\w+_(deaths|overdoses)\b", lambda name: name[0].replace("_", " "), message)
