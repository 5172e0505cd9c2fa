"""What else the money could do: the trade between scores and lives, and the programs that nobody applied for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decide.applications import dollars
from decide.contract import Axis, Chart, Column, LineChart, Marker, Section, Series, Table, columns_of
from decide.core import say
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._wording import LIFE_YEARS, Wording, deaths_in_words, table_of
from decide.problems.tables import AVERTED, PROGRAM

_TITLE = "The trade between scores and lives"
_NO_TRADE = "Putting more of the money toward lives would gain no more than the ranking alone."
_SCORES_ALONE = "Scores alone"
_MOST_NAMED_IN_A_CELL = 3
_MEAN_SCORE = Column("mean_score", "Mean score")
_SPEND = Column("spend", "Awarded", "exact-money")
_ROUNDED_GAINS = (AVERTED._replace(style="about"), LIFE_YEARS._replace(style="about"))


class _Change(NamedTuple):
    """A plan in the trade, with the applications that get more and less than in the plan before it."""

    plan: Plan
    enters: list[int]
    leaves: list[int]


def _changes(words: Wording) -> Iterator[_Change]:
    before = None
    for plan in words.solution.trade_off:
        change = _Change(plan, enters=[], leaves=[])
        before = before or plan
        for number in words.round.ranking:
            difference = plan.amounts.get(number, 0) - before.amounts.get(number, 0)
            if difference > 0:
                change.enters.append(number)
            if difference < 0:
                change.leaves.append(number)
        yield change
        before = plan


def _figures_of(plan: Plan, words: Wording) -> dict[str, object]:
    return {
        AVERTED.name: words.figures.mean_averted(plan) if plan.outcomes else None,
        LIFE_YEARS.name: plan.life_years if plan.outcomes else None,
        _MEAN_SCORE.name: words.figures.mean_score(plan),
        _SPEND.name: dollars(plan.cents),
    }


def trade_off_table(words: Wording) -> Table:
    """Returns the exact table of the trade, which names every award that changes."""

    def labels(numbers: list[int]) -> str:
        return "; ".join(words.applications[number].label for number in numbers)

    columns = (
        Column("lives_share", "Share for lives", "share"),
        AVERTED,
        LIFE_YEARS,
        _MEAN_SCORE,
        *columns_of("text", enters="Enters", leaves="Leaves"),
        _SPEND,
    )
    records = []
    for change in _changes(words):
        record = _figures_of(change.plan, words)
        record["lives_share"] = change.plan.share
        record["enters"] = labels(change.enters)
        record["leaves"] = labels(change.leaves)
        records.append(record)
    return table_of("trade_off", _TITLE, columns, records, detail=True)


def trade_section(words: Wording, chart: Chart | None) -> Section:
    """Returns the memo's section, which has the chart only if there is a trade to see."""
    title = _TITLE if words.has_scores else "The trade between the ranking and lives"
    if len(words.solution.trade_off) == 1:
        return Section(title, (_NO_TRADE,))
    charts = [chart] if chart else []
    return Section(title, (_about_the_share(words), *charts, _shown_trade(words)))


def _about_the_share(words: Wording) -> str:
    solution = words.solution
    explanation = (
        "The board chooses how much of the money may go to the applications that save the most life, before the "
        "ranking gets the rest. At 0%, the ranking alone decides."
    )
    if solution.is_own:
        return f"{explanation} Each share below shows what solving the round would give."

    explanation += f" This memo allows {say.percent(solution.plan.share)}."
    for plan in solution.trade_off:
        if plan.amounts == solution.plan.amounts and plan.share < solution.plan.share:
            return f"{explanation} A share of {plan.share:.0%} already gives the same awards."
    return explanation


def _shown_trade(words: Wording) -> Table:
    columns = [Column("lives_share", "Share for lives", "text"), _SPEND, *_ROUNDED_GAINS]
    if words.has_scores:
        columns.append(_MEAN_SCORE)
    columns += columns_of("text", enters="Gains money", leaves="Loses money")

    records = []
    for change in _changes(words):
        share = f"{change.plan.share:.0%}"
        if change.plan.amounts == words.solution.plan.amounts:
            share += " (these awards)"
        record = _figures_of(change.plan, words)
        record["lives_share"] = share
        record["enters"] = words.named(change.enters, _MOST_NAMED_IN_A_CELL)
        record["leaves"] = words.named(change.leaves, _MOST_NAMED_IN_A_CELL)
        records.append(record)
    note = "Each row is the smallest share that gives its awards, and is compared with the row above it."
    return table_of("trade", "What each share would do", columns, records, note)


def trade_chart(words: Wording) -> LineChart | None:
    """Returns deaths averted against scores, or None if no plan in the trade makes an award that has a score."""
    solution = words.solution
    plans = list(solution.trade_off)
    if all(plan.amounts != solution.plan.amounts for plan in plans):
        plans.append(solution.plan)

    points = []
    for plan in plans:
        score = words.figures.mean_score(plan)
        if score is not None:
            points.append(Marker(_label_of(plan, words), score, words.figures.mean_averted(plan)))
    if not points:
        return None

    scores = [point.x for point in points]
    deaths = [point.y for point in points]
    today = [point for point in points if point.label == words.these_awards]
    by_scores = [point for point in points if point.label == _SCORES_ALONE]
    return LineChart(
        "Deaths averted against reviewers' scores",
        _trade_in_words(points, words),
        Axis("Mean score of the awards"),
        Axis(words.deaths_averted_label(), "count"),
        (Series("Plans", scores, deaths, "points"),),
        (*today, *by_scores),
        name="trade_off",
        remark=_about_the_dots(points, words),
    )


def _about_the_dots(points: Sequence[Marker], words: Wording) -> str:
    if len(points) == 1:
        if len(words.solution.trade_off) == 1:
            return "There is no trade between scores and lives: putting lives first gains no more than scores alone."
        return "Only one set of awards has scores, so there is no trade between scores and lives to show."

    dots = "Each dot set against scores is the same money, with more or less of it going to lives first."
    averted = words.figures.mean_averted(words.solution.by_ranking)
    if not averted:
        return f"{dots} Scores alone would fund nothing that the model can estimate."
    return f"{dots} Scores alone would avert {deaths_in_words(averted)}."


def _label_of(plan: Plan, words: Wording) -> str:
    """Returns what to write at a plan's point, which is nothing for most."""
    if plan.amounts == words.solution.plan.amounts:
        return words.these_awards
    return _SCORES_ALONE if plan.amounts == words.solution.by_ranking.amounts else ""


def _trade_in_words(points: Sequence[Marker], words: Wording) -> str:
    def described(point: Marker) -> str:
        score = f"a mean score of {say.number(point.x)}"
        if point.y == 0:
            return f"have {score}, and no effect on deaths that the model can estimate"
        return f"avert {deaths_in_words(point.y)}, with {score}"

    sentences = []
    if len(words.solution.trade_off) == 1:
        sentences.append(f"There is no trade here. {_NO_TRADE}")
    for point in points:
        if point.label:
            sentences.append(f"{point.label} would {described(point)}.")
    most = max(points, key=lambda point: point.y)
    if not most.label:
        sentences.append(f"The plan that averts most would {described(most)}.")
    return " ".join(sentences)


def gaps_table(words: Wording) -> Table:
    columns = (PROGRAM, *columns_of("money", amount="Up to, in all", yearly_amount="For each year"), *_ROUNDED_GAINS)
    records = []
    for gap in words.solution.gaps:
        if gap.was_applied_for:
            continue
        record = {
            PROGRAM.name: gap.program.name,
            "amount": gap.in_all,
            "yearly_amount": gap.yearly,
            AVERTED.name: gap.gain.deaths,
            LIFE_YEARS.name: gap.gain.life_years,
        }
        records.append(record)
    note = "Each is on top of the awards, at the program's usual price. They overlap, so do not add them up."
    return table_of("gaps", "Programs to seek proposals for", columns, records, note)


def gaps_section(words: Wording) -> Section:
    if words.solution.choice.for_lives.chosen:
        test = "would gain more life for each dollar than the weakest award that was made for lives"
    else:
        price_limit = words.problem.money(words.problem.settings["price_limit"])
        test = f"would cost under {price_limit} for each year of life"

    parts: list[str | Table] = []
    table = gaps_table(words)
    if table.rows:
        next_step = "They get no money here. Staff could seek proposals for them in the next round."
        parts.append(f"Nobody applied for these programs, and each {test}. {next_step}")
        parts.append(table)
    else:
        parts.append(f"No modeled program that is missing from the list {test}.")

    worth_more = [say.lower_first(gap.program.label) for gap in words.solution.gaps if gap.was_applied_for]
    if worth_more:
        parts.append(f"Further spending on {say.listing(worth_more)}, at the usual prices, would pass that test.")
    return Section("What nobody applied for", tuple(parts))
