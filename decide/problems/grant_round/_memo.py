"""A round's memo after its first page: every application, the trade, what nobody applied for, and the resolution."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from decide.applications import dollars
from decide.contract import Chart, Column, OwnMemo, Section, Table, columns_of
from decide.core import say
from decide.problems.grant_round._choice import Step
from decide.problems.grant_round._forcing import forcing_section
from decide.problems.grant_round._funding_line import funding_line
from decide.problems.grant_round._other_money import other_money_section
from decide.problems.grant_round._resolution import items_table
from decide.problems.grant_round._rules import Limit
from decide.problems.grant_round._tables import cash_table
from decide.problems.grant_round._trade import gaps_section, trade_section
from decide.problems.grant_round._wording import ABOUT_GRADES, Wording, table_of, with_recipient

_WHY_BELOW_THE_LINE: dict[Step, str] = {
    "promised": "as promised",
    "lives": "for lives",
    "set-aside": "from a set-aside",
    "ranking": "small enough to fit",
    "rest": "in part",
}


def own_memo(words: Wording, verdicts: Table, charts: Mapping[str, Chart]) -> OwnMemo:
    """Returns the memo's sections. It has a resolution unless it is a draft or makes no award."""
    sections = tuple(_sections(words, verdicts, charts))
    if words.solution.to_confirm or not words.figures.awards:
        return OwnMemo(sections)
    return OwnMemo(sections, items_table(words), dollars(words.figures.spent))


def _sections(words: Wording, verdicts: Table, charts: Mapping[str, Chart]) -> Iterator[Section]:
    """Yields the answers to a board's questions, in the order in which it asks them."""
    solution = words.solution
    yield _applications_section(words, verdicts, charts["awards"])
    if solution.unforced is not None:
        yield forcing_section(words, solution.unforced)
    if words.rules.years > 1:
        yield _years_section(words, charts["by_year"])
    if solution.lives is None or solution.is_quick:
        return

    yield other_money_section(words, charts["by_budget"])
    yield gaps_section(words)
    yield trade_section(words, charts.get("trade_off"))
    if "sensitivity" in charts:
        yield Section("How sure this is", (charts["sensitivity"],))


def _applications_section(words: Wording, verdicts: Table, chart: Chart) -> Section:
    paragraphs = [_how_they_were_chosen(words)]
    if rules := list(_rules_in_words(words)):
        paragraphs.append(f"Under the committee's rules, {say.listing(rules)}.")
    return Section("The applications", (*paragraphs, chart, verdicts))


def _years_section(words: Wording, chart: Chart) -> Section:
    """The chart is left out if there is no award to draw."""
    charts = [chart] if words.figures.awards else []
    return Section("Where the money goes each year", (*charts, cash_table(words)))


def _how_they_were_chosen(words: Wording) -> str:
    order = "the reviewers' scores" if words.has_scores else "the strength of the evidence, smaller requests first"
    about_the_ranking = f"The ranking is by {order}."
    if words.solution.is_own:
        return f"These awards are your own, and are scored as you gave them. {about_the_ranking}"

    earlier_steps = []
    if words.round.promised:
        earlier_steps.append("what was already promised or forced in")
    if words.solution.choice.for_lives.chosen:
        earlier_steps.append("the applications that together gain the most years of life for their cost")
    if words.rules.set_asides:
        earlier_steps.append("the set-asides")

    by_rank = f"down the ranking, to each application that fit in what was left. {about_the_ranking}"
    if not earlier_steps:
        return f"The money went {by_rank}"
    return f"The money went first to {', then to '.join(earlier_steps)}. Then it went {by_rank}"


def _rules_in_words(words: Wording) -> Iterator[str]:
    rules = words.rules
    for group, cents in rules.set_asides.items():
        yield f"at least {words.money(cents)} is set aside for {words.group(group)}"
    for group in rules.caps:
        cap = rules.most_for(Limit("cap", group))
        yield f"at most {words.money(cap)} goes to {words.group(group)}"
    if rules.least_score is not None:
        yield f"a score of at least {rules.least_score:g} is required"
    if math.isfinite(rules.largest_award):
        yield f"no award is above {words.money(rules.largest_award)}"
    if rules.per_recipient:
        most = rules.most_for(rules.per_recipient)
        yield f"no recipient gets more than {words.for_one_recipient(most)}"


def verdicts_table(words: Wording, reasons: Mapping[int, str]) -> Table:
    """Returns every application in rank order, with its award and the reason for it."""
    columns = [Column("rank", "Rank", "whole"), Column("application", "Application, activity and evidence", "text")]
    if words.has_scores:
        columns.append(Column("score", "Score"))
    columns += columns_of("exact-money", requested="Asked", award="Award")
    columns.append(Column("reason", "Why", "text"))

    to_confirm = set(words.solution.to_confirm)
    records = []
    for number in words.round.ranking:
        application = words.applications[number]
        activity = words.activities_of(application, with_grades=True)
        if number in to_confirm:
            activity = f"TO CONFIRM. {activity}"
        record = {
            "rank": words.rank_of[number],
            "application": f"{with_recipient(application)}\n{activity}",
            "score": application.score,
            "requested": dollars(application.requested),
            "award": dollars(words.figures.awarded.get(number, 0)),
            "reason": reasons[number],
        }
        records.append(record)

    note = f"Amounts are for the whole term. {ABOUT_GRADES} The appendix names each outcome."
    table = table_of("verdicts", "Every application, in rank order", columns, records, note)
    line = funding_line(words)
    if line is None:
        return table
    return table.with_divider(line, f"Funding line. {_below_the_line(words, words.round.ranking[line:])}")


def _below_the_line(words: Wording, below: Sequence[int]) -> str:
    if not below:
        return "The money did not run out."
    awards = words.figures.awards
    funded = [number for number in below if number in awards]
    if not funded:
        return "The money runs out here."

    forced = [number for number in funded if number in words.rules.forced]
    count_by_step = Counter(awards[number].step for number in funded if number not in forced)
    counts = [f"{len(forced):,} forced in"] if forced else []
    for step, why in _WHY_BELOW_THE_LINE.items():
        if step in count_by_step:
            counts.append(f"{count_by_step[step]:,} {why}")
    return f"Here the ranking first runs short of money. Funded below it: {say.listing(counts)}."


def to_confirm_table(words: Wording) -> Table:
    rows = []
    for number in words.solution.to_confirm:
        application = words.applications[number]
        others = [words.activities[name].label for name in application.activities.others]
        rows.append((with_recipient(application), words.activities_of(application), "; ".join(others)))
    columns = columns_of("text", application="Application", activity="Our reading", others="Or perhaps")
    return Table.of("to_confirm", "Activities to confirm before a vote", columns, rows)
