"""The regional decision, put into results and words."""

from collections.abc import Iterator
from dataclasses import replace

from decide.contract import AreaMap, Findings, Headline, plan_label
from decide.core import say
from decide.models.cohort import declaration
from decide.models.cohort.parameters import LATER_YEARS
from decide.models.individual import account
from decide.problems.common import DELIVERY_LIMIT
from decide.problems.regional import _memo_tables, _tables
from decide.problems.regional._charts import equity_chart, grants_chart, trend
from decide.problems.regional._formulas import OWN
from decide.problems.regional._handouts import handouts
from decide.problems.regional._maps import maps
from decide.problems.regional._setup import RegionalSetup
from decide.problems.regional._tables import FORMULAS
from decide.problems.regional._warnings import wanted_figures, warnings
from decide.problems.regional.solve import Solution
from decide.problems.sentences import (
    IF_RENEWED,
    IN_FULL_EFFECT,
    ONE_YEAR_ONLY,
    action,
    first_years,
    kits_not_handed_out,
    while_building_up,
)
from decide.problems.tables import AVERTED, largest_first
from decide.uncertainty import appraised, interval, likely

_RIVALS = {"present": "Today's coverage", **{f"by_{name}": label for name, label in FORMULAS.items()}}
_HOW_DIVIDED = {"": "as listed", "population": "by population", "deaths": "by expected deaths", OWN: "by your formula"}
_ACROSS_LINES = "People who use services across a county line, and the cost of administering a grant."
_REMARKS_ON_THE_OBJECTIVE = {
    "equity": "As you asked, a death counts for more where people are more vulnerable, so this may not avert the most.",
    "cautious": "As you asked, the plan is the best in the worst tenth of cases, so it may not be best on average.",
}
_MOST_PROGRAMS_NAMED = 4


def present(problem: RegionalSetup, found: Solution) -> Findings:
    """Return the findings for a plan that was solved or evaluated."""
    regions = found.regions
    when = f"in {say.span_of_years(problem.years_counted())}" if problem.is_over_years else "a year"
    results = _results(problem, found)
    equity = _tables.equity_curve(found)

    mapped = maps(found, when, problem.currency)
    charts = [*mapped.charts, trend(problem, found, results), grants_chart(found, problem.currency)]
    if equity.rows:
        charts.append(equity_chart(equity, regions, when))

    findings = Findings(
        question=f"Dividing the overdose budget among {regions.nouns}",
        recommendation=_recommendation(problem, found),
        results=results,
        tables=(
            _tables.allocation(found),
            _tables.by_program(found),
            _tables.alternatives(problem, found),
            *_tables.rule_costs(problem, found),
            equity,
            *_tables.frontier(problem, found.frontier),
            _tables.by_region(problem, found),
        ),
        charts=tuple(charts),
        memo_charts=2 if isinstance(charts[0], AreaMap) else 0,
        money_tables=(_memo_tables.by_program(problem, found), _memo_tables.largest_grants(found, when)),
        options=_memo_tables.options(problem, found, when),
        terms=tuple(_terms(problem, found)),
        recipients=f"The {regions.nouns}",
        by_draw={AVERTED: found.plan.total},
        warnings=(*regions.notices, *mapped.notices, *warnings(problem, found)),
        headlines=tuple(_headlines(problem, found)),
        remarks=tuple(_remarks(problem, found, when)),
        handouts=tuple(handouts(problem, found)) if problem.settings["county_sheets"] else (),
        method=tuple(_method(problem, found)),
        basis=f"It rests on each {regions.noun}'s deaths up to {regions.year}.",
        provenance={f"data_sha256 {name}": digest for name, digest in regions.hashes.items()},
    )

    labels = [say.lower_first(program.label) for program in problem.programs()]
    return appraised(
        _with_scope(problem, found, findings),
        found.appraisal,
        figure=_tables.IN_ALL if problem.is_over_years else AVERTED,
        labels=_RIVALS,
        advice=lambda program: f"to spend most on {labels[program]}",
        plan_label=plan_label(found.is_own),
        emphasis=lambda program: {found.programs[program]: 1},
    )


def _results(problem: RegionalSetup, found: Solution) -> dict[str, float | None]:
    plan = found.plan
    results: dict[str, float | None] = {
        **interval("baseline_deaths", found.drawn_baseline, found.baseline),
        **interval("deaths_averted", plan.total),
    }
    if problem.is_over_years:
        results |= interval("deaths_averted_later", found.later)
    for name in FORMULAS:
        by_formula = found.formulas.get(name)
        results[f"deaths_averted_by_{name}"] = by_formula.expected if by_formula else None

    sites = plan.spend[:, found.programs.index("sites")] / found.rules.lump
    cost = problem.years_counted() * found.spent
    return {
        **results,
        "deaths_averted_next_100k": max(0.0, found.next_sum.averted),
        "objective": found.objective,
        "optimality_gap": found.gap,
        "regions": len(found.regions.places),
        "regions_funded": plan.regions_funded,
        "sites": round(sites.sum()),
        "cost_per_death_averted": cost / plan.expected if plan.expected > 0 else None,
    }


def _recommendation(problem: RegionalSetup, found: Solution) -> str:
    count = len(found.regions.places)
    funded = found.plan.regions_funded
    how_many = "all" if funded == count else f"{funded:,} of"
    among = f"among {how_many} {count:,} {found.regions.nouns}"
    money = problem.sum_of_money(found.spent)
    years = problem.years_counted()
    how = _HOW_DIVIDED[found.follows]

    if found.own and years > 1:
        spending = f"For {years} years, your plan divides {money} a year {among}"
    elif found.own:
        spending = f"Each year, your plan divides {money} {among}"
    elif years > 1:
        spending = f"For {years} years, divide {money} a year {among} {how}"
    else:
        spending = f"Each year, divide {money} {among} {how}"
    when = while_building_up(years) if problem.is_over_years else IN_FULL_EFFECT
    return action(spending, found.plan.total, found.baseline, "opioid deaths expected", when)


def _headlines(problem: RegionalSetup, found: Solution) -> Iterator[Headline]:
    plan = found.plan
    when = f"in {first_years(problem.years_counted())}" if problem.is_over_years else f"a year {IN_FULL_EFFECT}"
    yield Headline(say.about(plan.expected), f"deaths averted {when}{likely(plan.total)}")
    for name, other in found.formulas.items():
        if name == found.follows:
            continue
        caption = f"if divided {_HOW_DIVIDED[name]}"
        if not found.rules.hold_for(other.grants):
            caption += ", without your rules"
        yield Headline(say.about(other.expected), caption)
    yield Headline(f"{plan.regions_funded:,}", f"{found.regions.nouns} funded")


def _needs_renewal(problem: RegionalSetup, found: Solution) -> bool:
    """Whether the headline is of the full effect, which one year's money does not buy."""
    return not problem.is_over_years and found.plan.expected > 0


def _terms(problem: RegionalSetup, found: Solution) -> Iterator[str]:
    yield f"The money is granted to the {found.regions.nouns} in the amounts that the table in the appendix lists."
    if _needs_renewal(problem, found):
        yield ONE_YEAR_ONLY


def _remarks(problem: RegionalSetup, found: Solution, when: str) -> Iterator[str]:
    if _needs_renewal(problem, found):
        yield IF_RENEWED

    objective = problem.settings["objective"]
    if found.own:
        averted = say.about(found.own.averted_by_the_model)
        yield f"Within your budget and rules, the model's own plan would avert about {averted} deaths {when}."
        yield "The figures for the formulas put the whole budget into the programs that do most in each place."
    elif objective in _REMARKS_ON_THE_OBJECTIVE:
        yield _REMARKS_ON_THE_OBJECTIVE[objective]
    if found.follows:
        yield from _why_a_formula(found)
    yield from _what_the_planner_left_open(found)
    if found.spent:
        yield _spending_by_program(problem, found)
    yield from kits_not_handed_out(found.kits)


def _why_a_formula(found: Solution) -> Iterator[str]:
    if found.rules.hold_for(found.formulas[found.follows].grants):
        yield "No other division does noticeably better than this simple one."
    else:
        yield "Grants are raised or lowered where your rules require it."
        yield "No other division within them does noticeably better than this simple one."

    wanted = wanted_figures(found.regions)
    if wanted:
        yield f"Each {found.regions.noun}'s own {say.listing(wanted, 'or')} could change that."


def _what_the_planner_left_open(found: Solution) -> Iterator[str]:
    if found.own is None:
        return
    if found.own.has_open_mixes:
        yield "Where your plan names no programs, the grant is taken to go to those that do most there."
    if found.own.is_statewide:
        yield f"Your plan names no {found.regions.nouns}, so each program's money is divided by expected deaths."


def _spending_by_program(problem: RegionalSetup, found: Solution) -> str:
    labels = [program.label for program in problem.programs()]
    spends = largest_first(dict(zip(labels, found.plan.by_program, strict=True)))
    items = [f"{problem.sum_of_money(amount)} on {say.lower_first(label)}" for label, amount in spends.items()]
    if len(items) > _MOST_PROGRAMS_NAMED + 1:
        smaller = list(spends.values())[_MOST_PROGRAMS_NAMED:]
        items[_MOST_PROGRAMS_NAMED:] = [f"{problem.sum_of_money(sum(smaller))} on other programs"]
    return f"Each year, the {found.regions.nouns} would spend {say.listing(items)}."


def _method(problem: RegionalSetup, found: Solution) -> Iterator[str]:
    regions = found.regions
    noun = regions.noun
    yield (
        f"Each {noun}'s deaths are estimated from all its counts up to {regions.year}. A suppressed count is "
        f"treated as a range, and {regions.nouns} borrow from the trend and the rates of the rest."
    )
    if problem.is_over_years:
        yield (
            f"{declaration.METHOD} Each {noun} spends the same in every year. The plan is judged by the deaths that it "
            f"averts in those years and in the {LATER_YEARS} that follow."
        )
    else:
        yield f"What money does in a {noun} follows the scale-up model, after Gallant and Lukeman (2024)."

    gap = say.percent(max(found.gap, 1e-4), 1)
    if found.own:
        yield f"Your plan is scored as it was given. It is at most {gap} short of any division that keeps the rules."
    else:
        yield (
            "Money goes where it adds most to the objective, within the rules. No division that keeps them could score "
            f"more than {gap} better."
        )
    if regions.state:
        yield "County outlines are the US Census Bureau's TIGER/Line boundaries of 2009, simplified."


def _with_scope(problem: RegionalSetup, found: Solution, findings: Findings) -> Findings:
    """Return the findings with what the model counts and what it leaves out."""
    funded = {name for name, money in zip(found.programs, found.plan.by_program, strict=True) if money}
    barred = problem.ruled_out(problem.settings) - funded  # A planner's own plan may fund what was ruled out.

    if not problem.is_over_years:
        in_effect = {
            **problem.settings,
            "exclude": tuple(name for name in problem.settings["exclude"] if name not in funded),
            "allow_sites": problem.settings["allow_sites"] or "sites" in funded,
        }
        return replace(
            findings,
            left_out=account.left_out(in_effect),
            scope=account.SCOPE,
            not_modelled=(*account.NOT_MODELLED, _ACROSS_LINES),
            limits=("Figures are for a year in which the spending is already in full effect.", DELIVERY_LIMIT),
        )

    labels = [say.lower_first(program.label) for program in problem.programs() if program.name in barred]
    return replace(
        findings,
        left_out=declaration.left_out(labels, problem.values),
        scope=declaration.scope(problem.years_counted()),
        not_modelled=(
            "Prevention, such as programs in schools, and care in pregnancy.",
            *declaration.NOT_MODELED,
            _ACROSS_LINES,
        ),
        limits=(
            "The plan counts overdose deaths only. Counting years of life would favor treatment more.",
            *declaration.LIMITS,
            DELIVERY_LIMIT,
        ),
    )
