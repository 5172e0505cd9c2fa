"""The budget-split decision, put into results, tables and words."""

from collections.abc import Callable

import numpy as np

from decide.core import _wording as say
from decide.core._charts import Axis, MapPanel, Marker, PolicyMaps
from decide.core._decision import Findings, Headline, Notice, Scope
from decide.core._problem import Problem
from decide.core._run import Run
from decide.core._tables import Column, Table
from decide.problems._common import DELIVERY_LIMIT
from decide.problems.budget_split import _sensitivity as sensitivity
from decide.problems.budget_split import _ten_years as ten_years
from decide.problems.budget_split._draws import with_uncertainty
from decide.problems.budget_split._exact import Policy, following, optimal
from decide.problems.budget_split._grid import solve_grid
from decide.problems.budget_split._model import Model
from decide.problems.budget_split._sensitivity import ACCESS, SHARE, SUSCEPTIBLE, Flip
from decide.uncertainty._inputs import Inputs

_COST = Column("expected_cost", "Cost per cohort", "large-money")
_CHARGED = {"once": "once", "every-year": "again every year"}


def findings(problem: Problem, run: Run) -> Findings:
    settings, model = problem.settings, Model.of(problem._values, problem.settings)
    p, start, budget = model.p, model.start, settings["budget"]
    grid = solve_grid(model, min(settings["grid_cells"], model.cohort), settings["smoothing_threshold"])
    jobs: list[Callable[[], Policy]] = [
        lambda: optimal(model, run),
        lambda: following(model, grid.on_exact_states(model.cohort)),
        lambda: following(model.idle()),
        lambda: following(model.even()),
    ]
    best, by_grid, idle, even = run.map(lambda job: job(), jobs)
    policy = by_grid if settings["method"] == "grid" else best
    share, cost, scale = policy.advice, policy.cost(*start), p["population"] / model.cohort
    stand_in = sensitivity.stand_in(best, run)
    cases, flips = sensitivity.cases(stand_in, run), sensitivity.flips(stand_in, run)
    other_way = list(cases.values())[1]
    runs = ten_years.from_each_start(policy)
    deaths = {name: ten_years.deaths(path, model) for name, path in runs["today"].items()}
    switch = policy.switch()
    as_published = all(p[name] == spec.default for name, spec in problem._specs.items())
    compared = {"Exact policy": best, "The paper's grid policy": by_grid, "Even split": even, "No spending": idle}
    found = Findings(
        question="Prevention or mitigation?",
        recommendation=_recommendation(problem, share, best.advice, other_way.advice, idle.cost(*start) - cost),
        results={
            "prevention_share": share,
            "prevention_spend": None if budget is None else share * budget,
            "mitigation_spend": None if budget is None else budget - share * budget,
            "expected_cost": cost,
            "expected_cost_none": idle.cost(*start),
            "expected_cost_even": even.cost(*start),
            "population_cost": scale * cost,
            "population_saving": scale * (idle.cost(*start) - cost),
            "ten_year_deaths": deaths["policy"],
            "ten_year_deaths_none": deaths["none"],
            "ten_year_deaths_even": deaths["even"],
            "switch_share": None if switch is None else switch / model.cohort,
            "grid_estimate": float(grid.costs[grid.cell(model.cohort, np.array(start[0]), np.array(start[1]))]),
            "grid_loss": by_grid.cost(*start) - best.cost(*start),
            "iterations": best.solution.iterations,
            "bellman_residual": best.solution.residual,
        },
        tables=(
            *_allocation(share, budget),
            _comparison(compared, scale),
            _policy_table(policy, "policy_summary", 10),
            _flip_table(problem, flips),
            sensitivity.case_table(cases),
            *ten_years.tables(runs, p["population"]),
            *([ten_years.paper_table(model)] if as_published else []),
            _policy_table(policy, "policy", 20),
        ),
        charts=(
            _map("The share to prevention in every state", policy),
            *ten_years.charts(runs["today"], p["population"], settings["currency"]),
            _map("The exact policy", best) if policy is by_grid else _map("The paper's grid policy", by_grid),
            *sensitivity.case_maps(cases),
        ),
        warnings=_warnings(problem, policy, best, deaths),
        headlines=(
            Headline(say.percent(share), "to prevention"),
            Headline(say.percent(1 - share), "to mitigation"),
            Headline(
                say.percent(1 - cost / (idle.cost(*start) or cost or 1), 2), "lower cost of harm than with no spending"
            ),
            Headline(say.percent(1 - cost / (even.cost(*start) or cost or 1), 2), "lower than with an even split"),
        ),
        would_change=_would_change(problem, best.advice, other_way, flips),
        method=(
            "The model of Ansari and colleagues (2024) follows people who were never exposed to prescription "
            "opioids, who have access to them, and who have died. Prevention, such as prescription monitoring, "
            "slows new access. Mitigation, such as naloxone, cuts deaths. The best split has the lowest cost of "
            "opioid use disorder and death over all future years, discounted.",
            f"Every state of a cohort of {model.cohort:,} is solved exactly, and costs are scaled to "
            f"{say.count(p['population'])} people. The paper rounds the states onto a grid; what its policy "
            "loses is shown among the policies compared.",
        ),
        scope=Scope(
            "Everyone aged 12 and over",
            "The cost of opioid use disorder and of overdose deaths",
            "All future years",
            f"Each year counts {p['discount_factor']:g} of the one before",
            "Society's: the value of health and life lost",
        ),
        not_modelled=(
            "Heroin and illicit fentanyl, which cause most opioid deaths today.",
            "Recovery, births and other deaths: access to pills lasts for life.",
            "The harm of untreated pain when access falls.",
        ),
        limits=(
            "The budget's size acts only through the two impact figures, which you must judge for your own budget.",
            "The aim is the lowest cost, which is not always the fewest deaths.",
            DELIVERY_LIMIT,
        ),
    )
    return with_uncertainty(found, Inputs(problem, run), policy)


def _recommendation(problem: Problem, share: float, exact_share: float, other_share: float, saving: float) -> str:
    if saving == 0:
        return "The split makes no difference: with these inputs, spending lowers no cost."
    budget = problem.settings["budget"]
    first, second = (
        say.percent(part) if budget is None else f"{problem._money(part * budget)} ({say.percent(part)})"
        for part in (share, 1 - share)
    )
    other = _CHARGED["every-year" if problem.settings["death_cost"] == "once" else "once"]
    caveat = f"; if each death were charged {other}, prevention would get {say.percent(other_share)}"
    advice = f"This year, give {first} of the budget to prevention and {second} to mitigation"
    if exact_share != share:
        return f"{advice}, by the paper's grid; the exact solution gives prevention {say.percent(exact_share)}."
    return f"{advice}{caveat if other_share != share else ''}."


def _would_change(problem: Problem, share: float, other_way: Policy, flips: list[Flip]) -> tuple[str, ...]:
    def turning(name: str, write: Callable[[float], str]) -> str:
        now = problem._values[name]
        found = (
            f"{'below' if flip.value < now else 'above'} {write(flip.value)}, prevention gets {say.percent(flip.share)}"
            for flip in flips
            if flip.name == name
        )
        return f"taken as {write(now)}: {'; '.join(found) or 'no other value tried changes the split by itself'}."

    def percent(value: float) -> str:
        return say.percent(value, 2)

    verb = "still gets" if other_way.advice == share else "gets"
    return (
        f"How a death is costed. It is charged {_CHARGED[problem.settings['death_cost']]} here; charged "
        f"{_CHARGED[other_way.model.death_cost]}, prevention {verb} {say.percent(other_way.advice)}. Its cost is "
        + turning("cost_per_death", lambda value: problem._money(float(f"{value:.3g}"))),
        f"How much new access the whole budget could stop, {turning('prevention_impact', percent)}",
        f"How many deaths the whole budget could stop, {turning('mitigation_impact', percent)}",
    )


def _warnings(problem: Problem, policy: Policy, best: Policy, deaths: dict[str, float]) -> tuple[Notice, ...]:
    notices, model = [], best.model
    if policy.cost(*model.start) > 1.01 * best.cost(*model.start):
        loss = say.percent(policy.cost(*model.start) / best.cost(*model.start) - 1, 2)
        message = f"The grid's policy costs {loss} more than the exact one, which the flips and cases describe."
        notices.append(Notice("approximate", message))
    if abs(model.start[1] / model.cohort - model.p["access_share"]) > max(0.05 * model.p["access_share"], 1e-3):
        message = (
            f"A cohort of {model.cohort:,} rounds the share with access to {model.start[1] / model.cohort:.1%}, "
            "which distorts the costs. Use a larger cohort."
        )
        notices.append(Notice("approximate", message))
    if max(problem._values["prevention_impact"], problem._values["mitigation_impact"]) == 1:
        message = (
            "An impact of 100%, as in the paper, means that the budget could stop all new access or all deaths. "
            "No real budget does, so the savings are overstated. Set both impacts for your own budget."
        )
        notices.append(Notice("full-impact", message))
    if deaths["policy"] > 1.005 * deaths["even"]:
        message = (
            f"The lowest cost is not the fewest deaths: over ten years this policy has {say.count(deaths['policy'])} "
            f"deaths, against {say.count(deaths['even'])} with an even split."
        )
        notices.append(Notice("more-deaths", message))
    return tuple(notices)


def _allocation(share: float, budget: float | None) -> list[Table]:
    if budget is None:
        return []
    columns = (
        Column("programme", "Programme", "text"),
        Column("spend", "A year", "money"),
        Column("share", "Share", "percent"),
    )
    rows = (("prevention", share * budget, share), ("mitigation", budget - share * budget, 1 - share))
    return [Table.of("allocation", "This year's plan", columns, rows)]


def _comparison(policies: dict[str, Policy], scale: float) -> Table:
    costs = {name: policy.cost(*policy.model.start) for name, policy in policies.items()}
    least = min(costs.values())
    columns = (
        Column("policy", "Policy", "text"),
        SHARE._replace(label="To prevention now"),
        _COST,
        Column("population_cost", "For the population", "large-money"),
        Column("excess", "Above the lowest", "percent"),
    )
    rows = (
        (
            name,
            None if name == "No spending" else policies[name].advice,
            cost,
            scale * cost,
            cost / least - 1 if least else 0,
        )
        for name, cost in costs.items()
    )
    note = "The cost of disorder and death over all future years, discounted, each scored on the exact chain."
    return Table.of("alternatives", "Policies compared", columns, rows, note)


def _policy_table(policy: Policy, name: str, steps: int) -> Table:
    """The summary keeps to states with nobody dead; the full table has every pair of shares."""
    full = name == "policy"
    pairs = [(i, j) for i in range(steps, -1, -1) for j in range(steps - i + 1) if full or i + j == steps]
    states = dict.fromkeys(policy.model.state(i / steps, j / steps) for i, j in pairs)
    size = policy.model.cohort
    columns = (Column("susceptible_share", *SUSCEPTIBLE[:2]), Column("access_share", *ACCESS[:2]), SHARE, _COST)
    rows = ((s / size, i / size, policy.share(s, i), policy.cost(s, i)) for s, i in states)
    return Table.of(name, "The policy in every state" if full else "The policy by state", columns, rows, detail=full)


def _flip_table(problem: Problem, flips: list[Flip]) -> Table:
    columns = (
        Column("input", "Input", "text"),
        Column("value", "Now"),
        Column("flips_at", "Flips at"),
        SHARE._replace(label="Then to prevention"),
    )
    rows: list[tuple[object, ...]] = []
    for name in ("cost_per_death", "prevention_impact", "mitigation_impact", "discount_factor"):
        now = (problem._specs[name].label, problem._values[name])
        found = [(*now, float(f"{flip.value:.3g}"), flip.share) for flip in flips if flip.name == name]
        rows += found or [(*now, None, None)]
    note = (
        "One input moves at a time: impacts from a hundredth of the smaller one to 1, the cost of a death a "
        "hundredfold each way, and the "
        "weight of next year from 0.5 to 0.99. A dash means that no value tried flips the advice."
    )
    return Table.of("flips", "Where the advice flips", columns, rows, note)


def _map(title: str, policy: Policy) -> PolicyMaps:
    p, switch = policy.model.p, policy.switch()
    where = (
        ""
        if switch is None
        else (
            f" Prevention gets over half where at least {say.percent(switch / policy.model.cohort)} were never exposed."
        )
    )
    return PolicyMaps(
        title,
        f"A map of the share to prevention by state. Today it is {say.percent(policy.advice)}.{where}",
        SUSCEPTIBLE,
        ACCESS,
        Axis(SHARE.label, "percent"),
        (MapPanel("", policy.picture(100).tolist()),),
        (Marker("Today", p["susceptible_share"], p["access_share"]),),
    )
