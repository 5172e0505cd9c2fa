"""What a report's first page says of a portfolio."""

from collections.abc import Iterable, Iterator

from decide.contract import Headline
from decide.core import say
from decide.models.cohort import declaration
from decide.models.cohort.outcomes import OBJECTIVES
from decide.models.cohort.sizes import kits_bought
from decide.problems.portfolio._choices import SCORED_ROWS
from decide.problems.portfolio._payoffs import Gist
from decide.problems.portfolio._planner import Plan
from decide.problems.portfolio._setup import PortfolioSetup
from decide.problems.portfolio._tables import first_units, labels_of
from decide.problems.portfolio.solve import Solution
from decide.problems.sentences import action, costs_differ, first_years, kits_not_handed_out, while_building_up
from decide.programs.benefits import but_uncounted
from decide.uncertainty import likely

_MOST_NAMED = 5
_MOST_WORDS_IN_A_LABEL = 5
_YEARS_GAINED = {"life_years": "years of life", "qalys": "quality-adjusted years of life"}
_LEAST_GAIN_TOLD = 0.01
_RIVALS_TOLD = {
    "proposal": "Your proposal",
    "unforced": "With nothing forced in or out, the best plan",
    "applications": "The best set of applications alone",
    "open": "If money could also go to programs that nobody applied for, the best plan",
    "half": "A broader plan, with no program above half,",
}
"""The rivals that get a sentence, each with its subject."""


def quoted(names: Iterable[str]) -> str:
    """Return a short list of the names, each in quotation marks."""
    return say.some((f'"{name}"' for name in names), _MOST_NAMED)


def cost_if_unlike(problem: PortfolioSetup, found: Solution, other: Plan) -> str:
    """Return a clause that gives another plan's cost, or nothing if that is zero or is the same as this plan's."""
    if other.spent <= 0 or not costs_differ(other.spent, found.plan.spent):
        return ""
    return f", at {problem.sum_of_money(other.spent)} in all against {problem.sum_of_money(found.plan.spent)}"


def recommendation(problem: PortfolioSetup, found: Solution) -> str:
    """Return what to do and what it should achieve. A planner's own plan is only described."""
    if found.is_own:
        return _description(problem, found)

    plan = found.plan
    if not found.rules.money.any():
        return "Spend nothing on these programs: there is no money."
    if not plan.spent:
        return "Spend nothing on these programs: nothing that would help fits the money and the rules."

    spend = f"Over {say.span_of_years(found.model.years)}, spend {problem.sum_of_money(plan.spent)}"
    if not plan.scored_money:
        return f"{spend} on the applications that you require, whose effect the model cannot score."
    if found.averted_by(plan).mean() <= 0:
        if gain := _gain_in_health(problem, found):
            return f"{spend} to gain {gain}, though with these inputs no overdose deaths are shown to be averted."
        return f"{spend} only because your rules require it, since with these inputs no deaths are shown to be averted."
    return _with_its_effect(spend, found)


def _description(problem: PortfolioSetup, found: Solution) -> str:
    plan = found.plan
    if not plan.spent:
        return "Your plan spends nothing, so it averts no deaths."

    spends = f"Over {say.span_of_years(found.model.years)}, your plan spends {problem.sum_of_money(plan.spent)}"
    if not plan.scored_money:
        return f"{spends} on things whose effect the model cannot score."
    if found.averted_by(plan).mean() <= 0:
        if gain := _gain_in_health(problem, found):
            return f"{spends} to gain {gain}, though no overdose deaths are shown to be averted."
        return f"{spends}, but with these inputs no deaths are shown to be averted."
    return _with_its_effect(spends, found)


def _gain_in_health(problem: PortfolioSetup, found: Solution) -> str:
    """Return the years that the plan gains, if it is judged by those and gains any. Otherwise return nothing."""
    objective = problem.settings["objective"]
    gained = found.plan.outcomes.of(objective).mean()
    if objective not in _YEARS_GAINED or gained < _LEAST_GAIN_TOLD:
        return ""
    return f"about {say.about(gained)} {_YEARS_GAINED[objective]}"


def _with_its_effect(spend: str, found: Solution) -> str:
    plan = found.plan
    if found.has_open_spending:
        totals = plan.totals[SCORED_ROWS]
        label = say.lower_first(labels_of(found)[totals.argmax()])
        leading = " ".join(label.split()[:_MOST_WORDS_IN_A_LABEL])
        spend += f" on {leading}" if totals.max() == plan.spent else f", led by {leading}"

    funded = found.funded()
    if funded:
        spend += f", funding {len(funded)} of {say.plural(len(found.rules.applications), 'application')}"
    expected = found.model.years * found.yearly_deaths
    when = while_building_up(found.model.years)
    return action(spend, found.averted_by(plan), expected, "opioid deaths expected", when)


def headlines(problem: PortfolioSetup, found: Solution) -> Iterator[Headline]:
    plan = found.plan
    if plan.scored_money:
        averted = found.averted_by(plan)
        life_years = plan.outcomes.life_years
        span = first_years(found.model.years)
        yield Headline(say.about(averted.mean()), f"deaths averted in {span}{likely(averted)}")
        yield Headline(say.about(life_years.mean()), f"years of life gained{likely(life_years)}")
    yield Headline(problem.sum_of_money(plan.spent), "to spend in all")


def remarks(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    yield from _on_applications(found)
    yield from _on_programs(problem, found)
    yield from _on_kits(problem, found)
    yield from kits_not_handed_out(kits_bought(found.plan.outlay.bought, found.center))
    yield from _on_infections(found)
    if found.is_own:
        yield from _on_the_models_plan(problem, found)
    else:
        yield from _on_the_next_rung(problem, found)
        yield from _on_rivals(problem, found)


def _on_applications(found: Solution) -> Iterator[str]:
    funded = found.funded()
    if funded:
        yield f"It funds {quoted(application.name for application in funded)}."
    elif found.rules.applications:
        yield "No application is funded, and the table of applications says why."


def _on_programs(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    rows = found.plan.largest_first()
    if len(rows) > 1:
        totals = found.plan.totals
        labels = labels_of(found)
        amounts = [f"{problem.sum_of_money(totals[row])} on {say.lower_first(labels[row])}" for row in rows]
        if len(rows) > _MOST_NAMED + 1:
            rest = totals[rows[_MOST_NAMED:]].sum()
            amounts[_MOST_NAMED:] = [f"{problem.sum_of_money(rest)} on other programs"]
        yield f"In all, it spends {say.listing(amounts)}."


def _on_kits(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    kits = first_units(found)[found.rules.programs.index("naloxone")]
    if not kits:
        return
    p = found.center.p
    today = say.about(p["kits_per_person"][0] * p["people"][0])
    if "kits_per_year" not in problem.counts:
        today = f"an estimated {today}"
    yield f"It buys about {say.about(kits)} kits in the first year, on top of {today} a year today."


def _on_infections(found: Solution) -> Iterator[str]:
    hiv = round(found.infections_averted["hiv_averted"].mean())
    hepatitis = round(found.infections_averted["hepatitis_c_averted"].mean())
    if min(hiv, hepatitis) >= 1:
        yield f"At assumed rates, it averts about {say.about(hiv)} HIV and {say.about(hepatitis)} hepatitis C cases."


def _on_the_next_rung(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    plan = found.plan
    unfunded = [rung for rung in found.ladder if not plan.cost[rung.program].any()]
    if not (unfunded and found.has_open_spending and plan.scored_money):
        return

    rung = unfunded[0]
    label = say.lower_first(labels_of(found)[rung.program])
    if rung.budget > plan.spent / found.model.years:
        but = but_uncounted([found.model.programs[rung.program]], problem.settings["objective"], found.center.p)
        yield f"Next in line is {label}, from a budget of about {problem.money(rung.budget)} a year{but}."
    else:
        yield f"Next in line is {label}."


def _on_rivals(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    totals = found.plan.totals
    is_broad_already = 2 * totals.max() <= totals.sum()
    for key, subject in _RIVALS_TOLD.items():
        rival = found.rivals.get(key)
        if key == "half" and is_broad_already:
            continue
        if rival and rival.spent and rival is not found.plan:
            yield _would_avert(problem, found, subject, rival)


def _on_the_models_plan(problem: PortfolioSetup, found: Solution) -> Iterator[str]:
    if found.best is None:
        yield "No plan can keep all of your rules with this money, so the model has none of its own to compare."
    elif found.best is found.plan:
        yield "The model's own plan spends the money in the same way."
    else:
        yield _would_avert(problem, found, "Within your money and rules, the model's own plan", found.best)


def _would_avert(problem: PortfolioSetup, found: Solution, subject: str, other: Plan) -> str:
    averted = say.about(found.averted_by(other).mean())
    return f"{subject} would avert about {averted} deaths{cost_if_unlike(problem, found, other)}."


def left_out(problem: PortfolioSetup, found: Solution) -> str:
    """Return the paragraph on what was not an option. What a planner's own plan funds was one, whatever the rules."""
    barred = []
    for program, total in zip(found.model.programs, found.plan.totals, strict=False):
        if program.name in problem.ruled_out and not (found.is_own and total):
            barred.append(say.lower_first(program.label))
    if problem.settings["applications_only"] and not found.has_open_spending:
        barred.append("spending outside the applications")
    with_infections = problem.settings["objective"] != "deaths" and declaration.counts_infections(problem.values)
    return declaration.left_out(barred, problem.values, with_infections)


def how_it_was_chosen(found: Solution, objective: str) -> str:
    """Return the paragraph of the method that says where the plan comes from."""
    life_years = "Years of life count every cause of death, to the end of life."
    if found.is_own:
        return (
            "The plan is yours, and is scored as it was given. Each program's money goes first to applications that "
            f"fit in it, and the rest buys units at the usual price. {life_years}"
        )
    figure = say.lower_first(OBJECTIVES[objective].label)
    gap = say.percent(max(found.plan.gap, 1e-4), 1)
    return (
        f"The plan has the most {figure} that the money and rules allow. {life_years} If returns diminish everywhere, "
        f"as they do in every case tried, no plan could score over {gap} more."
    )


def gist_in_words(found: Solution, gist: Gist) -> str:
    """Return words that can follow "the best plan is"."""
    changes = []
    if gist.added:
        changes.append(f"add {quoted(gist.added)}")
    if gist.dropped:
        changes.append(f"drop {quoted(gist.dropped)}")
    if changes:
        return f"to {', and '.join(changes)}"

    if gist.leading is None:
        return "to spend nothing"
    if found.choices.open:
        return f"to spend most on {say.lower_first(labels_of(found)[gist.leading])}"
    return "to add and drop no application" if found.is_own else "the one shown"


def emphasis_of(found: Solution, gist: Gist) -> dict[str, float]:
    """Return the program that `gist_in_words` says to spend most on, if it names one."""
    if gist.added or gist.dropped or gist.leading is None or not found.choices.open:
        return {}
    return {found.rules.programs[gist.leading]: 1}
