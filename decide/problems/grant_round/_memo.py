"""A round's memo after its first page: every application, the trade, what nobody applied for, and the resolution."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from decide.applications import dollars
from decide.contract import (
    Axis,
    BarChart,
    Chart,
    Column,
    LineChart,
    Marker,
    OwnMemo,
    Section,
    Series,
    Table,
    columns_of,
)
from decide.core import say
from decide.problems.grant_round._choice import Step
from decide.problems.grant_round._rules import Limit
from decide.problems.grant_round._tables import ABOUT_GRADES, LIFE_YEARS, Tables
from decide.problems.grant_round._wording import GRADE_WORDS, in_full
from decide.problems.tables import AVERTED
from decide.programs.activities import PURPOSES

_MOST_NAMED_IN_A_CELL = 3
_WHY_BELOW_THE_LINE: dict[Step, str] = {
    "promised": "as promised",
    "lives": "for lives",
    "set-aside": "from a set-aside",
    "ranking": "small enough to fit",
    "rest": "in part",
}
_NO_PURPOSE = "Not known"


def own_memo(tables: Tables, every_application: Table) -> OwnMemo:
    sections = (
        Section(
            "The applications", (_how_they_were_chosen(tables), *_the_rules(tables), every_application, *_cash(tables))
        ),
        *_the_trade(tables),
        *_nobody_applied(tables),
    )
    if tables.found.to_confirm or not tables.awards:
        return OwnMemo(sections)
    return OwnMemo(sections, _items(tables), dollars(tables.spent))


def _how_they_were_chosen(tables: Tables) -> str:
    found = tables.found
    steps = []
    if found.round.promised:
        steps.append("what was already promised or forced in")
    if found.choice.for_lives.chosen:
        steps.append("the applications that together gain the most years of life for their cost")
    if found.round.rules.set_asides:
        steps.append("the set-asides")
    order = (
        "the reviewers' scores" if tables.words.has_scores else "the strength of the evidence, smaller requests first"
    )
    ranking = f"down the ranking, to each application that fit in what was left. The ranking is by {order}."
    if not steps:
        return f"The money went {ranking}"
    return f"The money went first to {', then to '.join(steps)}. Then it went {ranking}"


def _the_rules(tables: Tables) -> Iterator[str]:
    words = tables.words
    rules = tables.found.round.rules
    said = [f"at least {words.money(cents)} is set aside for {words.group(x)}" for x, cents in rules.set_asides.items()]
    for group in rules.caps:
        said.append(f"at most {words.money(rules.most_for(Limit('cap', group)))} goes to {words.group(group)}")
    if rules.least_score is not None:
        said.append(f"a score of at least {rules.least_score:g} is required")
    if math.isfinite(rules.largest_award):
        said.append(f"no award is above {words.money(rules.largest_award)}")
    if limit := rules.per_recipient:
        most = rules.most_for(limit)
        each = say.plural(most, "award") if limit.kind == "recipient-awards" else words.money(most)
        said.append(f"no recipient gets more than {each}")
    if said:
        yield f"Under the committee's rules, {say.listing(said)}."


def verdicts(tables: Tables) -> Table:
    words = tables.words
    columns = {
        "rank": Column("rank", "Rank", "whole"),
        "application": Column("application", "Application, activity and evidence", "text"),
        "score": Column("score", "Score"),
        "requested": Column("requested", "Asked", "exact-money"),
        "award": Column("award", "Award", "exact-money"),
        "reason": Column("reason", "Why", "text"),
    }
    if not words.has_scores:
        del columns["score"]
    to_confirm = set(tables.found.to_confirm)
    rows = []
    for n in tables.ranking:
        each = words.applications[n]
        activity = words.activities_of(each, with_grades=True)
        if n in to_confirm:
            activity = f"TO CONFIRM. {activity}"
        cells = {
            "rank": words.rank_of[n],
            "application": f"{in_full(each)}\n{activity}",
            "score": each.score,
            "requested": dollars(each.requested),
            "award": dollars(tables.awarded.get(n, 0)),
            "reason": tables.reasons[n],
        }
        rows.append([cells[name] for name in columns])
    note = f"Amounts are for the whole term. {ABOUT_GRADES} The appendix names each outcome."
    table = Table.of("verdicts", "Every application, in rank order", columns.values(), rows, note)
    return table.with_divider(*_funding_line(tables))


def _funding_line(tables: Tables) -> tuple[int, str]:
    """It is drawn where the ranking first meets an application that the money cannot cover."""
    found = tables.found
    for place, n in enumerate(tables.ranking):
        if n in tables.awards and tables.awards[n].step != "rest":
            continue
        purse = found.choice.descents[-1].purse_at(found.round.keys[n])
        passed = {limit.kind for limit in purse.passed_by(found.round.claims[n])}
        if found.round.may_compete(n, tables.words.applications[n]) and passed & {"cash", "set-asides"}:
            return place, f"Funding line. {_below_the_line(tables, tables.ranking[place:])}"
    return len(tables.ranking), "Funding line. The money did not run out."


def _below_the_line(tables: Tables, below: Sequence[int]) -> str:
    steps = Counter(tables.awards[n].step for n in below if n in tables.awards)
    if not steps:
        return "The money runs out here."
    counts = say.listing(f"{steps[step]:,} {why}" for step, why in _WHY_BELOW_THE_LINE.items() if steps[step])
    return f"Here the ranking first runs short of money. Funded below it: {counts}."


def _cash(tables: Tables) -> Iterator[Table]:
    if len(tables.found.round.rules.received) > 1:
        yield tables.cash()


def still_to_confirm(tables: Tables) -> Table:
    words = tables.words
    rows = []
    for n in tables.found.to_confirm:
        each = words.applications[n]
        others = "; ".join(words.activities[name].label for name in each.activities.others)
        rows.append((in_full(each), words.activities_of(each), others))
    columns = columns_of("text", application="Application", activity="Our reading", others="Or perhaps")
    return Table.of("to_confirm", "Activities to confirm before a vote", columns, rows)


def purposes(tables: Tables) -> Table:
    """The table `by_purpose`, in words."""
    rows = []
    for (purpose, grade), tally in tables.tallies.items():
        evidence = GRADE_WORDS.get(grade, grade) if grade else "not graded"
        rows.append((PURPOSES.get(purpose or "", _NO_PURPOSE), evidence, *map(dollars, tally)))
    rows.append(("Total", "", dollars(tables.requested), dollars(tables.spent)))
    exact = tables.by_purpose()
    note = "These rest in part on suggested activities." if _has_suggestions(tables) else ""
    return Table.of("purposes", exact.title, exact.columns, rows, note)


def _has_suggestions(tables: Tables) -> bool:
    return any(each.activities.origin == "suggested" for each in tables.words.applications)


def purposes_chart(tables: Tables) -> BarChart:
    """Of the awards, or of the requests if there are none."""
    cents: dict[str, int] = defaultdict(int)
    for (purpose, _), tally in tables.tallies.items():
        cents[PURPOSES.get(purpose or "", _NO_PURPOSE)] += tally.awarded if tables.spent else tally.requested
    labels = sorted((label for label in cents if cents[label]), key=lambda label: -cents[label])
    what = "awarded" if tables.spent else "requested"
    title = f"Dollars {what}, by purpose" + (" (partly from suggested activities)" if _has_suggestions(tables) else "")
    alt = f"The largest sum {what} is {tables.words.money(cents[labels[0]])}, under {say.lower_first(labels[0])}."
    return BarChart(title, alt, Axis(f"Dollars {what}", "money"), labels, [dollars(cents[label]) for label in labels])


def _the_trade(tables: Tables) -> Iterator[Section]:
    found = tables.found
    if found.lives is None or found.is_quick:
        return
    title = (
        "The trade between scores and lives" if tables.words.has_scores else "The trade between the ranking and lives"
    )
    if len(found.trade_off) == 1:
        yield Section(title, ("Putting more of the money toward lives would gain no more than the ranking alone.",))
        return
    explanation = (
        "The board chooses how much of the money may go to the applications that save the most life, before the "
        f"ranking gets the rest. At 0%, the ranking alone decides. This memo allows {say.percent(found.choice.share)}."
    )
    first = next((plan.share for plan in found.trade_off if plan.amounts == found.plan.amounts), found.choice.share)
    if first < found.choice.share:
        explanation += f" A share of {first:.0%} already gives the same awards."
    yield Section(title, (explanation, *_trade_chart(tables), _trade_table(tables)))


def _trade_table(tables: Tables) -> Table:
    words = tables.words
    columns = {
        "lives_share": Column("lives_share", "Share for lives", "text"),
        "spend": Column("spend", "Awarded", "exact-money"),
        "deaths_averted": AVERTED._replace(style="about"),
        "life_years": LIFE_YEARS._replace(style="about"),
        "mean_score": Column("mean_score", "Mean score"),
        "enters": Column("enters", "Gains money", "text"),
        "leaves": Column("leaves", "Loses money", "text"),
    }
    if not words.has_scores:
        del columns["mean_score"]
    rows = []
    for plan, enters, leaves in tables.changes():
        is_chosen = plan.amounts == tables.found.plan.amounts
        cells = {
            "lives_share": f"{plan.share:.0%} (these awards)" if is_chosen else f"{plan.share:.0%}",
            "spend": dollars(sum(plan.amounts.values())),
            "deaths_averted": tables.averted(plan).mean(),
            "life_years": plan.life_years,
            "mean_score": tables.mean_score(plan),
            "enters": words.named(enters, _MOST_NAMED_IN_A_CELL),
            "leaves": words.named(leaves, _MOST_NAMED_IN_A_CELL),
        }
        rows.append([cells[name] for name in columns])
    note = "Each row is the smallest share that gives its awards, and is compared with the row above it."
    return Table.of("trade", "What each share would do", columns.values(), rows, note)


def _trade_chart(tables: Tables) -> Iterator[Chart]:
    plans = [plan for plan in tables.found.trade_off if tables.mean_score(plan) is not None]
    own_score = tables.mean_score(tables.found.plan)
    if len(plans) < 2 or own_score is None:
        return
    scores = [tables.mean_score(plan) or 0.0 for plan in plans]
    deaths = [float(tables.averted(plan).mean()) for plan in plans]
    markers = [Marker("These awards", own_score, float(tables.averted(tables.found.plan).mean()))]
    if plans[0].amounts != tables.found.plan.amounts:
        markers.append(Marker("Scores alone", scores[0], deaths[0]))
    yield LineChart(
        "Deaths averted against reviewers' scores",
        f"From the first plan to the last, deaths averted go from about {say.about(deaths[0])} to "
        f"{say.about(deaths[-1])}, and the mean score from {say.number(scores[0])} to {say.number(scores[-1])}.",
        Axis("Mean score of the awards"),
        Axis("Deaths averted", "count"),
        (Series("Plans", scores, deaths, "points"),),
        tuple(markers),
    )


def _nobody_applied(tables: Tables) -> Iterator[Section]:
    found = tables.found
    if found.lives is None or found.is_quick:
        return
    if found.choice.for_lives.chosen:
        bar = "would gain more life for each dollar than the weakest award that was made for lives"
    else:
        bar = f"would cost under {tables.words.problem.money(found.lives.price_limit)} for each year of life"
    parts: list[str | Table] = []
    if (gaps := tables.gaps()).rows:
        next_step = "They get no money here. Staff could seek proposals for them in the next round."
        parts += [f"Nobody applied for these programs, and each {bar}. {next_step}", gaps]
    else:
        parts.append(f"No modeled program that is missing from the list {bar}.")
    programs = found.lives.model.programs
    if more := [say.lower_first(programs[gap.program].label) for gap in found.gaps if gap.was_applied_for]:
        parts.append(f"Further spending on {say.listing(more)}, at the usual prices, would pass that test.")
    yield Section("What nobody applied for", tuple(parts))


def _items(tables: Tables) -> Table:
    resolution = tables.resolution()
    rows = []
    for row in resolution.records():
        is_named = row["name"] != row["recipient"] and not str(row["name"]).startswith(f"{row['recipient']}: ")
        purpose = row["name"] if is_named else row["programme"]
        if purpose in ("Not sure", "Other"):
            purpose = "As in its application"
        rows.append((row["recipient"], purpose, row["settlement_code"], row["period"], row["amount"]))
    if len(rows) > 1:
        rows.append(("Total", "", "", "", dollars(tables.spent)))
    columns = columns_of("text", recipient="Recipient", item="For", settlement_code="Settlement code", period="Period")
    note = resolution.note
    if any(tables.words.applications[n].activities.origin == "suggested" for n in tables.awards):
        note += " Some codes follow from suggested activities, so check them."
    return Table.of("resolution", resolution.title, (*columns, Column("total", "Amount", "exact-money")), rows, note)
