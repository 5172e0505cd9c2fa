"""The sentences and headlines of a round's first page."""

from collections.abc import Iterator

from decide.contract import OWN_PLAN, Headline
from decide.core import say
from decide.models.cohort.declaration import counts_infections
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._wording import Wording, deaths_in_words
from decide.problems.sentences import action, costs_differ, first_years, kits_not_handed_out, while_building_up
from decide.uncertainty import likely

_MOST_NAMED = 3
_NEARLY_ALL = 0.99


def question(words: Wording) -> str:
    if words.solution.is_own:
        return "What your awards would do"
    if words.solution.to_confirm:
        return "Which applications to fund (draft)"
    return "Which applications to fund"


def recommendation(words: Wording) -> str:
    solution = words.solution
    figures = words.figures
    if not figures.awards and solution.is_own:
        return f"{OWN_PLAN} makes no award."
    if not figures.awards:
        return "Make no award, because no application that may compete fits the money and the rules."

    applications = say.plural(len(words.applications), "application")
    funded = f"{len(figures.awards):,} of {applications} for {words.money(figures.spent)}"
    if solution.to_confirm:
        return f"As a draft, fund {funded}, but first confirm the activity of {len(solution.to_confirm):,} on the list."

    funding = f"{OWN_PLAN} funds {funded}" if solution.is_own else f"Fund {funded}"
    if not figures.has_an_estimate:
        return f"{funding}."
    averted = figures.averted(solution.plan)
    years = words.problem.years_counted()
    deaths = "opioid deaths expected" if years == 1 else f"opioid deaths expected in {years:g} years"
    return action(funding, averted, figures.expected_deaths, deaths, while_building_up(years))


def headlines(words: Wording) -> Iterator[Headline]:
    figures = words.figures
    yield Headline(f"{len(figures.awards):,} of {len(words.applications):,}", "applications funded")
    yield Headline(words.money(figures.spent), f"awarded, of {words.money(figures.requested)} requested")
    if figures.has_an_estimate:
        averted = figures.averted(words.solution.plan)
        count = say.about(averted.mean())
        noun = "death" if count == "1" else "deaths"
        span = first_years(words.problem.years_counted())
        yield Headline(count, f"{noun} averted in {span}{likely(averted)}")


def remarks(words: Wording) -> Iterator[str]:
    modeled_share = words.figures.modeled_share
    if words.solution.lives and modeled_share is not None:
        yield _about_the_modeled_share(modeled_share)
        yield from _beside_the_ranking(words)
        yield from kits_not_handed_out(words.solution.lives.kits(words.solution.choice.fractions(words.round)))
    if words.solution.is_own:
        yield _beside_the_solved_round(words)

    available = words.money(words.rules.money)
    unspent = words.figures.unspent
    if unspent > 0:
        yield f"Of the {available} available, {words.money(unspent)} is left."
    if unspent < 0:
        yield f"These awards need {words.money(-unspent)} more than the {available} available."


def _about_the_modeled_share(share: float) -> str:
    if share == 0:
        return "The model cannot estimate what any of these awards does, which says nothing of their worth."
    if share == 1:
        return "The estimate of lives speaks for all of the dollars awarded."
    return (
        f"The estimate of lives speaks for {_part_in_words(share)} of the dollars awarded. "
        "The model cannot estimate what the rest do, which says nothing of their worth."
    )


def _part_in_words(share: float) -> str:
    """Writes a percentage, which is never rounded up to the whole."""
    return say.percent(share if share == 1 else min(share, _NEARLY_ALL), 2)


def _beside_the_ranking(words: Wording) -> Iterator[str]:
    solution = words.solution
    ranking = "The committee's own ranking" if words.has_scores else "The ranking by evidence alone"
    if solution.by_ranking.amounts == solution.plan.amounts:
        yield f"{ranking} gives these same awards."
        yield from _what_a_larger_share_would_do(words)
        return

    yield _what_it_would_fund(ranking, solution.by_ranking, words)
    dropped = solution.by_ranking.amounts.keys() - solution.plan.amounts.keys()
    if dropped:
        yield f"Unlike these awards, that ranking includes {words.named(dropped, _MOST_NAMED)}."


def _what_a_larger_share_would_do(words: Wording) -> Iterator[str]:
    these_awards = words.solution.plan
    most = max(words.solution.trade_off, key=lambda plan: plan.life_years, default=these_awards)
    if most.life_years > these_awards.life_years:
        deaths = deaths_in_words(words.figures.mean_averted(most))
        cost = words.money(most.cents)
        yield f"With up to {most.share:.0%} of the money for lives, awards of {cost} would avert {deaths}."


def _beside_the_solved_round(words: Wording) -> str:
    solved = words.solution.recommended
    if solved.amounts == words.solution.plan.amounts:
        return "Solving the round gives these same awards."
    if not solved.amounts:
        return "Solving the round would make no award."
    return _what_it_would_fund("Solving the round", solved, words)


def _what_it_would_fund(subject: str, other: Plan, words: Wording) -> str:
    """Sets another plan beside these awards, in its count, cost, mean score and deaths averted."""
    figures = words.figures
    sentence = f"{subject} would fund {len(other.amounts):,}"
    if costs_differ(other.cents, figures.spent):
        sentence += f" for {words.money(other.cents)}"

    theirs = figures.mean_score(other)
    ours = figures.mean_score(words.solution.plan)
    if theirs is not None and ours is not None:
        sentence += f", with a mean score of {say.number(theirs)} where these awards have {say.number(ours)}"

    if other.outcomes is None:
        return f"{sentence}."
    modeled_share = figures.modeled_share_of(other)
    if not modeled_share:
        return f"{sentence}, but the model cannot estimate what any of those would do."
    deaths = deaths_in_words(figures.mean_averted(other))
    return (
        f"{sentence}, and avert {deaths} with the {_part_in_words(modeled_share)} of its dollars that can be modeled."
    )


def left_out(words: Wording) -> str:
    not_an_option = "Programs that nobody applied for were not considered here for an award."
    if words.solution.lives is None:
        return f"{not_an_option} Any cost beyond the awards is left out."
    uncounted = "Crime" if counts_infections(words.problem.values) else "Infections, crime"
    return (
        f"{not_an_option} Any cost beyond the awards is left out, such as what insurers pay for treatment. "
        f"{uncounted} and savings in other care are not counted."
    )


def basis(words: Wording) -> str:
    if words.solution.lives is None and words.solution.is_own:
        return "These figures rest on the list and your awards alone."
    if words.solution.lives is None:
        return "These awards rest on the list and the rules alone."
    deaths = say.about(words.problem.values["deaths"])
    return f"It rests on a stated figure of {deaths} opioid deaths a year, and on inputs that are partly assumed."
