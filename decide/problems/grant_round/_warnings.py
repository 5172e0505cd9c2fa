"""What a committee should know before it votes on a round."""

from collections.abc import Iterator

from decide.applications import dollars, low_price, shortfalls
from decide.core import Notice, say
from decide.problems.grant_round._purse import Purse
from decide.problems.grant_round._reasons import is_a_dead_heat, tied_with
from decide.problems.grant_round._tables import Tables
from decide.problems.grant_round._wording import Wording

_MOST_NAMED = 6
_MOST_NAMED_AS_WEAK = 20
_LARGEST_QUIET_GAP = 0.02
_WEAK_GRADES = {
    "harmful": "that may do harm",
    "no-effect": "for which studies found no effect",
}


def warnings(tables: Tables) -> Iterator[Notice]:
    words = tables.words
    yield from words.found.listed.notices
    yield from _about_the_list(words)
    yield from _about_suggestions(words)
    yield from _weak_evidence(words)
    yield from _about_the_rules(words)
    yield from _about_lives(tables)
    yield from _dead_heats(words)
    yield from shortfalls(words.applications)
    yield from _low_prices(words)


def _about_the_list(words: Wording) -> Iterator[Notice]:
    applications = words.applications
    if termless := [n for n, each in enumerate(applications) if not each.has_term]:
        if len(termless) == len(applications):
            message = "The list gives no terms, so each request was taken as the whole sum, for one year."
        else:
            message = f"These give no term, so each was taken as for one year: {words.named(termless, _MOST_NAMED)}."
        yield Notice("assumed-term", message)
    if not words.has_scores:
        yield Notice(
            "no-scores",
            "The list has no scores, so it is ranked by the strength of the evidence, with smaller requests first. The "
            "order within a grade is the board's to choose.",
        )
    elif unscored := [n for n in words.found.round.competing if applications[n].score is None]:
        yield Notice("no-scores", f"These have no score, so they rank last: {words.named(unscored, _MOST_NAMED)}.")


def _about_suggestions(words: Wording) -> Iterator[Notice]:
    unconfirmed = [each for each in words.applications if each.activities.origin != "given"]
    count = say.plural(len(unconfirmed), "application")
    if to_confirm := words.found.to_confirm:
        yield Notice(
            "unconfirmed",
            f"This is a draft with no resolution. The activity of {say.plural(len(to_confirm), 'application')} is "
            f"unconfirmed and could change who is funded: {words.named(to_confirm, _MOST_NAMED)}. Each is marked in "
            "the table of applications.",
        )
    elif unconfirmed and words.problem.settings["accept_suggestions"]:
        yield Notice(
            "suggestions-accepted",
            f"For {count}, staff accepted the activity that the software suggested without checking each. About one "
            "suggestion in three is wrong.",
        )
    elif unconfirmed:
        message = f"The activity of {count} is only suggested, or not known. That cannot change who is funded here."
        yield Notice("suggested", message)


def _weak_evidence(words: Wording) -> Iterator[Notice]:
    sentences = []
    for grade, meaning in _WEAK_GRADES.items():
        names = []
        for n in words.in_rank_order(words.found.choice.awards):
            each = words.applications[n]
            if any(x.activity and words.activities[x.activity].grade == grade for x in each.activities.shares):
                mark = " (a suggested activity)" if each.activities.origin == "suggested" else ""
                names.append(f'"{each.label}"{mark}')
        if names:
            sentences.append(f"Money goes to activities {meaning}: {say.some(names, _MOST_NAMED_AS_WEAK)}.")
    if sentences:
        yield Notice("weak-evidence", " ".join(sentences))


def _about_the_rules(words: Wording) -> Iterator[Notice]:
    round_ = words.found.round
    for way, is_in in (("in", True), ("out", False)):
        if forced := [n for n, own in round_.rules.forced.items() if own == is_in]:
            yield Notice("forced", f"These were forced {way}, whatever their rank: {words.named(forced, _MOST_NAMED)}.")

    purse = Purse.full(round_.rules)
    breaking = []
    for n in round_.promised:
        passed = {limit.kind for limit in purse.passed_by(round_.claims[n])}
        if passed - {"cash", "set-asides"}:
            breaking.append(n)
        purse = purse.after(round_.claims[n])
    if breaking:
        names = words.named(breaking, _MOST_NAMED)
        yield Notice("breaks-rule", f"These are funded as promised, though they pass a cap or a limit: {names}.")

    if held := held_in_words(words):
        yield Notice("held", f"Too few applications fit the set-asides, so money is held for later: {held}.")


def held_in_words(words: Wording) -> str:
    held = words.found.choice.purse.held_for
    return say.listing(f"{words.money(cents)} for {words.group(group)}" for group, cents in held.items())


def _about_lives(tables: Tables) -> Iterator[Notice]:
    found = tables.found
    if found.lives is None:
        cause = "There are too few deaths here to estimate from" if tables.words.problem.has_too_few_deaths else None
        message = "so no lives were estimated, and none of the money was awarded for lives."
        yield Notice("no-deaths", f"{cause or 'No count of deaths was given'}, {message}")
    if better := found.better:
        yield Notice(
            "better-share",
            f"A smaller share for lives happens to do better. With {say.percent(better.share)} (lives_share = "
            f"{better.share:g}), the awards would gain about {say.number(better.life_years)} years of life, not "
            f"{say.number(found.plan.life_years)}.",
        )
    if found.optimality_gap and found.optimality_gap > _LARGEST_QUIET_GAP:
        gap = say.percent(found.optimality_gap, 1)
        yield Notice("approximate", f"Another set of awards for lives might gain up to {gap} more.")


def _dead_heats(words: Wording) -> Iterator[Notice]:
    pairs = []
    for n in words.found.winning:
        rival = tied_with(n, words)
        if rival is not None and is_a_dead_heat(n, rival, words):
            pairs.append(f'"{words.applications[rival].label}" over "{words.applications[n].label}"')
    if pairs:
        tie = "Some applications are tied in score, evidence and request, so the choice between them is the board's."
        yield Notice("tied", f"{tie} Only the order of their names put {say.some(pairs, 3)}.")


def _low_prices(words: Wording) -> Iterator[Notice]:
    if (lives := words.found.lives) is None:
        return
    promised = lives.valuation.purchases.promised
    for n in words.in_rank_order(lives.entry_of):
        units = promised[..., lives.entry_of[n]].sum(axis=1)
        if units.any() and words.found.round.rules.forced.get(n, True):
            each = words.applications[n]
            usual = lives.center.price[0, units.argmax()]
            yield from low_price(each.label, dollars(each.recurring) / units.sum(), usual, words.problem.currency)
