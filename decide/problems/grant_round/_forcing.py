"""The memo's answer to "What if we fund this one anyway?": these awards against those with nothing forced."""

from collections.abc import Iterable, Iterator

from decide.contract import Section
from decide.core import say
from decide.problems.grant_round._lives import Lives
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._wording import FEWEST_DEATHS_SHOWN, Wording
from decide.programs import Program
from decide.programs.benefits import but_uncounted

_MOST_NAMED = 6


def forcing_section(words: Wording, unforced: Plan) -> Section:
    sentences = [_what_was_forced(words)]
    if unforced.amounts == words.solution.plan.amounts:
        sentences.append("The awards would be the same with nothing forced.")
    else:
        sentences.append(_who_is_affected(words, unforced))
        sentences += _change_in_deaths(words, unforced)
        sentences += _change_in_score(words, unforced)
    return Section("What forcing changes", (" ".join(sentences),))


def _what_was_forced(words: Wording) -> str:
    ways = []
    if words.rules.forced_in:
        ways.append(f"forces in {words.named(words.rules.forced_in, _MOST_NAMED)}")
    if words.rules.forced_out:
        ways.append(f"forces out {words.named(words.rules.forced_out, _MOST_NAMED)}")
    return f"This plan {', and '.join(ways)}."


def _changed(words: Wording, unforced: Plan) -> dict[int, int]:
    """Returns the cents that each application gains by the forcing, for those whose award changes."""
    changes = {}
    for number in words.round.ranking:
        if difference := words.solution.plan.amounts.get(number, 0) - unforced.amounts.get(number, 0):
            changes[number] = difference
    return changes


def _who_is_affected(words: Wording, unforced: Plan) -> str:
    changes = _changed(words, unforced)
    gains = {number: cents for number, cents in changes.items() if cents > 0}
    losses = {number: -cents for number, cents in changes.items() if cents < 0}

    parts = []
    for way, cents_by_number in (("more", gains), ("less", losses)):
        if cents_by_number:
            total = words.money(sum(cents_by_number.values()))
            parts.append(f"{total} {way} to {words.named(cents_by_number, _MOST_NAMED)}")
    return f"Against the plan with nothing forced, it gives {', and '.join(parts)}."


def _change_in_deaths(words: Wording, unforced: Plan) -> Iterator[str]:
    lives = words.solution.lives
    if lives is None:
        return

    changed = _changed(words, unforced)
    not_modeled = [number for number in changed if not lives.is_modeled(number)]
    if len(not_modeled) == len(changed):
        yield "The model cannot estimate what any of those does, so the estimate of deaths averted is the same."
        return

    change = words.figures.mean_averted(words.solution.plan) - words.figures.mean_averted(unforced)
    if abs(change) < FEWEST_DEATHS_SHOWN:
        yield f"The deaths averted change by under {FEWEST_DEATHS_SHOWN}."
    else:
        count = say.number(abs(change), 1) if abs(change) < 1 else say.about(abs(change))
        way = "more" if change > 0 else "fewer"
        noun = "death" if count == "1" else "deaths"
        yield f"It averts about {count} {way} {noun}{_but_uncounted(changed, lives)}."
    if not_modeled:
        yield f"That counts nothing for {words.named(not_modeled, _MOST_NAMED)}, which the model cannot estimate."


def _but_uncounted(changed: Iterable[int], lives: Lives) -> str:
    """Returns a clause if the main benefit of a program whose money changes is not counted, and otherwise nothing."""
    programs: dict[str, Program] = {}
    for number in filter(lives.is_modeled, changed):
        programs |= {program.name: program for program in lives.programs_of(number)}
    return but_uncounted(list(programs.values()), "deaths", lives.center.p)


def _change_in_score(words: Wording, unforced: Plan) -> Iterator[str]:
    before = words.figures.mean_score(unforced)
    after = words.figures.mean_score(words.solution.plan)
    if before is None or after is None:
        return
    if say.number(before) == say.number(after):
        yield f"The mean score stays at {say.number(after)}."
        return
    way = "rises" if after > before else "falls"
    yield f"The mean score {way} from {say.number(before)} to {say.number(after)}."
