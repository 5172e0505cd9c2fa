"""A state's plan as a memo shows it."""

import numpy as np

from decide.contract import Column, Table, against_the_plan, plan_label
from decide.problems.regional._breaches import keeps_rules
from decide.problems.regional._planner import Plan
from decide.problems.regional._setup import RegionalSetup
from decide.problems.regional._tables import FORMULAS, GRANT, PER_RESIDENT, count_column, place_column, steady_label
from decide.problems.regional.solve import Solution
from decide.problems.tables import PLAN, PROGRAM, SPEND


def _averted_column(when: str) -> Column:
    return Column("deaths_averted", f"Deaths averted {when}", "about")


def by_program(problem: RegionalSetup, found: Solution) -> Table:
    """Return the programs that get money, with the largest first."""
    years = problem.years_counted()
    programs = problem.programs()
    totals = found.plan.by_program

    columns = [PROGRAM, SPEND]
    if years > 1:
        columns.append(Column("total", f"In {years} years", "money"))
    columns.append(count_column(found.regions))

    rows = []
    for program in np.argsort(-totals, kind="stable"):
        if not totals[program]:
            continue
        money = [totals[program]]
        if years > 1:
            money.append(years * totals[program])
        regions_funding = np.count_nonzero(found.plan.spend[:, program])
        rows.append((programs[program].label, *money, regions_funding))
    return Table.of("money", "The money by program", columns, rows)


def largest_grants(found: Solution, when: str) -> Table:
    """Return every region's grant, with the largest first."""
    regions = found.regions
    grants = found.plan.grants
    per_resident = grants / regions.known_population
    averted = found.plan.averted.mean(axis=0)

    rows = []
    for region in np.argsort(-grants, kind="stable"):
        name = regions.places[region].name
        rows.append((name, grants[region], per_resident[region], averted[region]))

    columns = (place_column(regions), GRANT, PER_RESIDENT, _averted_column(when))
    return Table.of("by_region", "The largest grants", columns, rows)


def options(problem: RegionalSetup, found: Solution, when: str) -> Table:
    """Return the plan, and how many more or fewer lives each other division would save."""
    rows = []
    for name, plan in {plan_label(found.is_own): found.plan, **_other_plans(found)}.items():
        label = name if keeps_rules(problem, found, plan) else f"{name}, without your rules"
        versus = "" if plan is found.plan else against_the_plan(plan.expected, found.plan.expected)
        rows.append((label, plan.expected, versus))

    budget = found.rules.budget
    if abs(found.spent - budget) < 1:
        note = "Each has the same budget."
    else:
        spent = problem.sum_of_money(found.spent)
        note = f"Your plan spends {spent} a year, and each of the others {problem.sum_of_money(budget)}."

    if found.growth:
        steady = found.growth.steady
        versus = against_the_plan(steady.expected, found.plan.expected)
        rows.append((steady_label(problem, found, steady), steady.expected, versus))
        note += " The last moves money only within each grant, and leaves unspent what no program has room for."

    columns = (PLAN, _averted_column(when), Column("versus", "Against the plan", "text"))
    return Table.of("options", "What each would cost or save in lives", columns, rows, note)


def _other_plans(found: Solution) -> dict[str, Plan]:
    plans = {}
    for name, plan in found.formulas.items():
        if name != found.follows:
            plans[FORMULAS[name]] = plan
    if found.follows or found.own:
        plans["The best division that could be found"] = found.optimum
    if len(found.equity) > 1:
        most_equitable = found.equity[-1]
        share = found.vulnerable_share(most_equitable)
        plans[f"{share:.0%} to the most vulnerable quarter of the {found.regions.nouns}"] = most_equitable
    return plans
