"""The portfolio's plans: reference values, enumeration, the rules, and what a planner may type."""

from itertools import compress, product
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, codes, printed, remarks, solved, write

import decide
from decide.api import inside
from decide.core import Run, sources
from decide.models.cohort.programs import meant_by
from decide.problems.portfolio._applications import Application, read_applications
from decide.problems.portfolio._ladder import ladder
from decide.problems.portfolio.solve import planner_for
from decide.programs import COHORT_PROGRAMS
from decide.solvers.allocation import tail_mean
from decide.uncertainty import Inputs

NAMES = [each.name for each in COHORT_PROGRAMS]
KNOX = ROOT / "calibration" / "knox.csv"
SIX = [
    Application("Jail", "jail-medication", 400_000, 150),
    Application("Syringes", "syringe-services", 250_000, 300),
    Application("Team", "outreach", 300_000, 120),
    Application("House", "recovery-housing", 500_000, 50),
    Application("Vending", "naloxone", 80_000, 1200),
    Application("Hospital", "hospital-medication", 150_000, 200),
]


def planner(listed=(), parameters=None, **decision):
    problem = inside(decide.Portfolio(parameters, {"central": True, **decision}))
    return planner_for(problem, Inputs(problem, Run()), list(listed))


def table_of(tmp_path, listed, heading="name,program,amount,serves"):
    columns = len(heading.split(","))
    lines = [heading]
    for application in listed:
        cells = ["" if cell is None else str(cell) for cell in application[:columns]]
        lines.append(",".join(cells))
    return write(tmp_path / "a.csv", "\n".join([*lines, ""]))


def exact(**decision):
    return decide.Portfolio({"deaths": 100}, {"central": True, **decision}).solve()


@pytest.mark.parametrize(
    ("budget", "life_years", "shares"),
    [
        (3e5, "510.74", {"naloxone": 1}),
        (1e6, "824.81", {"jail-medication": 0.53, "naloxone": 0.47}),
        (
            3e6,
            "1,370.2",
            {
                "syringe-services": 0.4,
                "jail-medication": 0.38,
                "naloxone": 0.18,
                "hospital-medication": 0.03,
                "low-barrier-medication": 0.01,
            },
        ),
    ],
)
def test_level_budgets(budget, life_years, shares):
    decision = exact(budget=budget, level=True)
    spend = decision.tables["allocation"].set_index("programme").spend
    assert decision.results["life_years_gained"] == printed(life_years)
    assert (spend[spend > 0] / budget).to_dict() == pytest.approx(shares, abs=0.005)
    assert (spend.sum(), decision.results["optimality_gap"] < 1e-4) == (budget, True)


def test_a_large_first_payment_is_spread():
    decision = exact(payments="6M,1M,1M,1M,1M")
    assert decision.results["life_years_gained"] == printed("1,132.3")
    assert (decision.tables["cash"].spent / 1e6).tolist() == pytest.approx([2.24, 2.09, 1.97, 1.88, 1.82], abs=0.005)
    assert decision.tables["resolution"].total.sum() == 10_000_000 == decision.tables["schedule"].spend.sum()


def test_six_applications(tmp_path):
    decision = exact(budget=900_000, level=True, applications=table_of(tmp_path, SIX), applications_only=True)
    assert decision.results["life_years_gained"] == printed("404.05")
    assert decision.tables["applications"].query("funded").name.tolist() == ["Jail", "Syringes", "Vending", "Hospital"]
    chooser = planner(SIX, budget=900_000, applications="unread.csv", applications_only=True)
    assert sorted(every_set(chooser))[-2] == printed("369.25")


def every_set(chooser):
    sets = (np.array(x, dtype=float) for x in product((0, 1), repeat=len(chooser.region.lower)))
    return [chooser.scored(x).score for x in sets if chooser.region.holds(x)]


def some_applications(seed, count):
    random = np.random.default_rng(seed)
    for n in range(count):
        program = COHORT_PROGRAMS[random.choice([0, 0, *range(10)])]
        amount = 10_000 * int(random.integers(4, 60))
        serves = None
        if random.random() < 0.7:
            serves = amount / program.costs[0].default * random.uniform(0.5, 2)
        years = random.choice([None, None, 2, 3])
        yield Application(str(n), program.name, amount, serves, years, must_fund=n == 0 and seed % 3 == 0)


@settings(max_examples=12)
@given(st.integers(0, 1000), st.sampled_from([3, 8, 12]), st.sampled_from(["life_years", "deaths", "qalys"]))
def test_the_chosen_applications_are_those_of_enumeration(seed, count, objective):
    asked = {
        "payments": [2e6, 6e5, 9e5, 6e5],
        "objective": objective,
        "applications": "a.csv",
        "applications_only": True,
    }
    chooser = planner(some_applications(seed, count), **asked)
    assert chooser.best().score == pytest.approx(max(every_set(chooser)), rel=1e-6)


@pytest.mark.parametrize("risk", ["neutral", "cautious"])
def test_and_so_over_the_draws(risk, few_draws):
    asked = {"budget": 9e5, "central": False, "risk": risk, "applications": "a.csv", "applications_only": True}
    chooser = planner(some_applications(1, 8), **asked)
    assert chooser.best().score == pytest.approx(max(every_set(chooser)), rel=1e-3 if risk == "cautious" else 1e-6)


@pytest.mark.parametrize("seed", [1, 2])
def test_and_beside_open_spending(seed):
    listed = list(some_applications(seed, 4))
    most = 0
    for chosen in product((False, True), repeat=4):
        required = [each._replace(must_fund=True) for each in compress(listed, chosen)]
        most = max(most, planner(required, budget=2.4e6, years=3).best().score)
    found = planner(listed, budget=2.4e6, years=3).best()
    assert most * (1 - 8e-4) <= found.score <= most * (1 + 1e-6) <= found.score / (1 - found.gap) * (1 + 1e-5)


payments = st.lists(st.sampled_from([0, 5e4, 4e5, 3e6, 5e7]), min_size=1, max_size=6)
rules = st.fixed_dictionaries(
    {},
    optional={
        "spend_within": st.integers(1, 3),
        "largest_share": st.sampled_from([0.3, 0.5]),
        "largest_cut": st.sampled_from([0, 0.3, 1]),
        "level": st.booleans(),
        "inflation": st.just(0.04),
        "caps": st.just({"naloxone": 150_000}),
        "objective": st.sampled_from(["deaths", "qalys"]),
    },
)


@given(payments, rules)
def test_no_year_borrows_every_rule_is_kept_and_more_money_is_never_worse(paid, asked):
    plan = planner(payments=paid, **asked).best()
    by_year = plan.cost.sum(axis=0)

    def spendable(first, last):
        oldest = max(first - asked.get("spend_within", 99) + 1, 0)
        return sum(paid[oldest : last + 1])

    for last in range(len(paid)):
        for first in range(last + 1):
            assert by_year[first : last + 1].sum() <= spendable(first, last) + 1e-6
    crumb = 15 + 2e-5 * max(paid)
    assert (plan.cost >= 0).all()
    assert (plan.cost <= asked.get("largest_share", 1) * by_year + crumb).all()
    has_money = np.array([spendable(year, year) > 0 for year in range(1, len(paid))], dtype=bool)
    least = (1 - asked.get("largest_cut", 0.1)) * plan.cost[:, :-1] * has_money
    assert (plan.cost[:, 1:] >= least - crumb).all()
    assert plan.cost[0].max() <= asked.get("caps", {}).get("naloxone", np.inf)
    assert not asked.get("level") or not np.ptp(plan.cost, axis=1).any()
    assert plan.gap < 1e-3
    assert planner(payments=[1.2 * each for each in paid], **asked).best().score >= plan.score * (1 - 1e-5)


def test_twice_the_place_with_twice_the_money_gives_twice_the_result(few_draws):
    one, two = (
        planner((), {"deaths": n * 70, "kits_per_year": n * 3000}, budget=n * 2e6, central=False).best() for n in (1, 2)
    )
    assert two.score == pytest.approx(2 * one.score, rel=1e-6)
    assert two.cost == pytest.approx(2 * one.cost, abs=2000)


def test_a_cautious_plan_does_better_in_the_worst_tenth():
    neutral, cautious = (planner(budget=1.5e6, central=False, risk=risk).best() for risk in ("neutral", "cautious"))
    assert cautious.score > 1.05 * tail_mean(neutral.outcomes.life_years, 0.1)
    assert cautious.outcomes.life_years.mean() < neutral.score


def test_inflation_is_the_same_as_less_money_and_floors_are_kept():
    rising = planner(payments=[1e6, 1.1e6, 1.21e6], inflation=0.1, spend_within=1, largest_cut=1).best()
    assert rising.score == pytest.approx(planner(budget=1e6, years=3, spend_within=1, largest_cut=1).best().score)
    assert planner(budget=3e5, floors={"sober living": 1e5}).best().cost[9].tolist() == [1e5] * 5


def test_each_program_enters_where_the_ladder_says():
    chooser = planner()
    rungs = list(ladder(chooser.model, chooser.center, chooser.choices.rules, "life_years", Run()))
    assert [NAMES[each.program] for each in rungs[:3]] == ["naloxone", "jail-medication", "syringe-services"]
    assert rungs[1].budget / 100 == pytest.approx(4400, rel=0.07), "for each yearly death"
    for rung in rungs[1:]:
        below, above = (
            planner(budget=part * rung.budget, level=True).best().cost[rung.program, 0] for part in (0.93, 1.07)
        )
        assert (below, above > 0) == (0, True)


def test_an_unfunded_program_or_application_enters_at_its_break_even(tmp_path):
    dear = Application("Dear", "syringe-services", 60_000, 10)
    decision = exact(budget=3e5, level=True, applications=table_of(tmp_path, [dear]))
    row = decision.tables["break_even"].set_index("programme").loc["release-naloxone"]
    amount = decision.tables["applications"].break_even_amount[0]
    for part, enters in ((0.95, True), (1.05, False)):
        repriced = planner(budget=3e5, level=True, programs={row.name: {"cost": part * row.break_even_cost}})
        assert repriced.best().cost[NAMES.index(row.name)].any() == enters
        assert planner([dear._replace(amount=part * amount)], budget=3e5, level=True).best().x[-1] == enters
    close = exact(budget=3e5, level=True, applications=table_of(tmp_path, [dear._replace(amount=round(1.03 * amount))]))
    assert "if it did 1.03 times as much" in close.tables["applications"].reason[0]


def test_what_cannot_be_scored_is_said_so_and_a_low_price_is_queried(tmp_path):
    listed = [
        ("School", "prevention in schools", 50_000, None),
        ("Blank", None, 50_000, None),
        ("Cheap", "MOUD in jail", 50_000, 500),
    ]
    decision = exact(budget=3e5, level=True, applications=table_of(tmp_path, listed))
    rows = decision.tables["applications"]
    assert rows.reason.str.startswith("The model cannot score it").tolist() == [True, True, False]
    assert rows.gain.isna().tolist() == [True, True, False]
    less = exact(budget=2.49e5, level=True).results
    more = exact(budget=2.5e5, level=True).results
    slope = sum(more[name] - less[name] for name in ("deaths_averted", "deaths_averted_later")) / 1000
    assert rows.deaths_to_match[0] == pytest.approx(50_000 * slope, rel=0.15)
    assert {"not-scored", "low-price"} <= set(codes(decision))


def test_an_application_at_the_usual_price_is_preferred_to_open_spending_and_sites_come_whole():
    assert planner([Application("Kits", "naloxone", 100_000)], budget=3e5).best().x[-1] == 1
    sites = planner((), {"site_cost": 400_000}, budget=3e6, allow_sites=True).best().cost[10]
    assert (sites[0] > 0, sites[0] % 400_000, np.ptp(sites)) == (True, 0, 0)


def test_the_bundled_case_tells_a_board_what_its_applications_leave_out():
    decision = solved("portfolio-knox")
    vote = decision.tables["resolution"]
    results = decision.results
    assert (
        vote.total.sum()
        == results["spent"]
        == pytest.approx(results["cost_per_death_averted"] * results["deaths_averted"])
    )
    assert (set(vote.period), set(vote.code)) == ({"5 years", "3 years"}, {"A", "B", "F", "H"})
    assert decision.tables["by_year"].deaths_averted.sum() == pytest.approx(results["deaths_averted"])
    assert "programs that nobody applied for" in remarks(decision)
    assert decision.tables["outside_check"].figure.str.startswith("Against us").sum() == 2
    fitted = decide.calibrate(decision.problem, options={"draws": 20})
    assert fitted.parameters["deaths"].value == pytest.approx(decision.problem.parameters["deaths"].value, abs=1)


def test_calibration_takes_whichever_counts_are_given(tmp_path):
    lines = ["opioid_deaths,120", "people_in_treatment,3000", "nonfatal_overdoses,700", "people_at_risk,10000"]
    data = write(tmp_path / "d.csv", "\n".join(["year,measure,value", *(f"2025,{line}" for line in lines)]))
    problem = inside(decide.calibrate(decide.Portfolio(place="Here"), data, options={"draws": 20}))
    center = planner_for(problem, Inputs(problem, Run()), []).center
    held = [center.baseline[0], *(center.groups[name][0] for name in ("treated", "overdose", "people"))]
    assert held == pytest.approx([120, 3000, 700, 10_000], rel=2e-3)


def test_the_analysts_question_from_the_command_line(cli, tmp_path, few_draws):
    asked = ("--payments", "2M; 900k; 1,100,000", "--applications", table_of(tmp_path, SIX), "--kits", "4,000")
    first = cli("plan", KNOX, *asked, "--set", "programs.Narcan.cost=60", "--json").json
    assert (first["kind"], [row["paid"] for row in first["tables"]["cash"]]) == ("portfolio", [2e6, 9e5, 1.1e6])
    assert first["results"]["baseline_deaths"] == pytest.approx(
        3 * 0.75 * first["results"]["forecast_deaths"], rel=1e-4
    )
    Path("a.csv").unlink()
    second = cli("plan", "plan/problem.toml", "--set", "programs.outreach.starts=0.2", "--json").json
    inputs = {row["parameter"]: (row["value"], row["origin"]) for row in second["tables"]["parameters"]}
    assert (inputs["naloxone_cost"], inputs["outreach_starts"]) == ((60, "local"), (0.2, "local"))
    assert len(second["tables"]["applications"]) == 6


def test_a_program_of_ones_own_is_planned_and_saved_with_its_comments(tmp_path):
    own = '[programs.peer-vans]  # Ours\ngroup = "using"\ncost = { value = 200, low = 100, high = 400 }\nstarts = 0.6\n'
    problem = decide.load(
        write(tmp_path / "p.toml", f'kind = "portfolio"\n[decision]\ncentral = true\nbudget = 1e6\n{own}')
    )
    assert problem.solve().tables["allocation"].set_index("programme").spend["peer-vans"] > 0
    changed = problem.replace(**{"programs.peer-vans.months": 3})
    changed.save(tmp_path / "q.toml")
    assert decide.load(tmp_path / "q.toml") == changed
    assert (changed.parameters["peer_vans_cost"].high, changed.parameters["peer_vans_months"].value) == (400, 3)


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("MOUD in jail", "jail-medication"),
        ("Narcan", "naloxone"),
        ("Naloxone at jail release", "release-naloxone"),
        ("Syringe Service", "syringe-services"),
        ("Quick response team", "outreach"),
        ("Recovery_Housing", "recovery-housing"),
        ("ED buprenorphine", "hospital-medication"),
        ("Fentanyl test strips", "drug-checking"),
        ("Prevention", None),
        ("Youth education", None),
        ("Maternal care", None),
        ("Recovery coaching", None),
        ("Jail education", None),
        ("Workforce retention", None),
        ("Needle cleanup", None),
        ("Extended-release buprenorphine", "low-barrier-medication"),
        ("Test strip vending machine", "drug-checking"),
        ("Jail-based treatment", "jail-medication"),
    ],
)
def test_what_people_call_the_programs(words, name):
    assert meant_by(words, NAMES) == name


def test_applications_as_people_save_them(tmp_path):
    def listed(path):
        return read_applications(sources(path), NAMES, Run()).listed

    clean = [
        Application("Café van", "naloxone", 80_000, 1200, 2, True, "A.2"),
        Application("Jail", "jail-medication", 400_000),
    ]
    text = (
        "Round two;;\r\n\r\nApplicant;Programme;Amount requested;Units;Years;Must fund;Code;Notes\r\n"
        "Café van;Narcan;$ 80.000,00;1.200;2 years;Yes;A.2;late\r\nJail;MOUD in jail;400k;n/a;;;;\r\nTotal;;480.000,00;;;;;\r\n"
    )
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (tmp_path / "a.csv").write_bytes(text.encode(encoding))
        assert listed(tmp_path / "a.csv") == clean
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for row in [Application._fields, *clean]:
        (book["Bids"] if "Bids" in book else book.create_sheet("Bids")).append(row)
    book.save(tmp_path / "a.xlsx")
    assert listed(tmp_path / "a.xlsx") == clean


@pytest.mark.parametrize(
    ("arguments", "rows", "phrases"),
    [
        (["--set", "floors.naloxon=5"], None, ["no program", "Did you mean naloxone?"]),
        (["--set", "programs.outreech.cost=5"], None, ["Did you mean outreach?"]),
        (["--set", "programs.naloxone.kitts=5"], None, ["Did you mean kits?"]),
        (["--set", "programs.retention.starts=0.1"], None, ['starts cannot act on the group "treated"']),
        (["--set", "programs.vans.group=using"], None, ["needs a cost, and an effect"]),
        (["--people", 3000, "--in-treatment", 3500], None, ["3,500 in treatment", "3,000 people at risk"]),
        (["--payments", "1M,-5k"], None, ["payments", "in year 2, -5000 is below 0"]),
        (["--payments", "1,500,000,900,000"], None, ["years or the thousands"]),
        (["--payments", "1M,1M", "--budget", "1M"], None, ["both payments and a budget"]),
        (["--set", "largest_share=0.05"], None, ["too few programs"]),
        ([], ["A,jail-medicaton,5000,no"], ['a.csv, line 2, column "program"', "Did you mean jail-medication?"]),
        ([], ["A,naloxone,$50,000"], ["line 2", "a comma seems to split"]),
        ([], ["A,naloxone,5000,no", "Forgotten", ""], ['line 3, column "amount"']),
        (["--set", "programs.outreach.starts=5"], None, ["it is a chance"]),
        ([], ["A,naloxone,-5000,no"], ['line 2, column "amount"', "below 0"]),
        ([], ["A,naloxone,5000,no", "a,naloxone,7000,no"], ["line 3", "listed twice"]),
        ([], [f"A{n},naloxone,5000,no" for n in range(201)], ["line 202", "more than 200"]),
        (
            ["--payments", "1M,100k,5M"],
            ["A,naloxone,400000,yes", "B,,300000,yes"],
            ["year 2", "$1,400,000", "$1,100,000"],
        ),
    ],
)
def test_bad_input_gets_one_plain_message(cli, arguments, rows, phrases):
    if rows:
        arguments = [*arguments, "--applications", write("a.csv", "\n".join(["name,program,amount,must_fund", *rows]))]
    money = [] if "--payments" in arguments else ["--budget", "1M", "--years", 3]
    cli("plan", KNOX, *money, *arguments).refused(*phrases)


def test_a_year_with_no_money_does_not_stop_the_years_before_it_and_a_loss_names_its_rule():
    assert exact(payments=[1e6] * 3, years=5, spend_within=2).results["unspent"] < 100
    (message,) = (
        each.message for each in exact(payments=[3e6, 1e6, 1e6], spend_within=1).warnings if each.code == "lapsed"
    )
    assert "largest_cut" in message


def test_an_application_takes_over_open_spending_even_where_that_is_being_cut():
    listed = [Application("Syringes", "syringe-services", 100_000)]
    assert planner(listed, budget=3e6, central=False).best().x[-1] == 1


def test_required_money_that_cannot_be_scored_is_not_called_worthless(tmp_path):
    table = write(
        tmp_path / "a.csv", "name,program,amount,must_fund\n#1 School,prevention,500000,yes\nTotal asked,,500000,"
    )
    decision = exact(budget=5e5, applications=table)
    assert "cannot score" in decision.recommendation
    assert "little-benefit" not in codes(decision)
    assert decision.tables["resolution"].programme.tolist() == ["#1 School"]


def test_kits_or_money_out_of_scale_with_the_place_are_queried():
    small = decide.Portfolio({"deaths": 4}, {"budget": 60_000, "central": True})
    flagged = [
        codes(each.solve()).count("unusual-count") for each in (small, small.replace(kits_per_year=4000, budget=1.4e6))
    ]
    assert flagged == [0, 2]


@pytest.mark.parametrize(
    ("parameters", "is_queried"),
    [
        ({"deaths": 320, "kits_per_year": 4000}, True),
        ({"people": 30_000, "kits_per_year": 0}, True),
        ({"deaths": 320, "kits_per_year": 24_000}, False),  # The lowest of three states' 75 for each death.
        ({"kits_per_year": 400}, False),  # Nothing says how large the place is.
    ],
)
def test_a_count_of_kits_that_may_be_only_one_departments_is_queried(parameters, is_queried):
    messages = [notice.message for notice in inside(decide.Portfolio(parameters)).cautions()]
    assert any("one department's" in message for message in messages) == is_queried


@pytest.mark.parametrize(("kits", "is_queried"), [(4000, True), (24_000, False)])
def test_and_so_in_a_plan_for_one_year(kits, is_queried):
    problem = inside(decide.ScaleUp({"people": 29_000, "kits_per_year": kits}))
    assert any("one department's" in notice.message for notice in problem.cautions()) == is_queried


def test_a_plan_that_funds_medication_in_jail_asks_for_the_local_cost():
    problem = decide.Portfolio({"deaths": 100}, {"budget": 1e6, "central": True})
    assert "local-cost" in codes(problem.solve(quick=True))
    assert "local-cost" in codes(problem.replace(budget=1e5).evaluate({"jail-medication": 1e5}))
    for changes in ({"budget": 1e5}, {"jail_medication_cost": 900}, {"programs.jail-medication.cost": 900}):
        assert "local-cost" not in codes(problem.replace(**changes).solve(quick=True))


def test_the_infections_that_a_plan_averts_are_among_its_results():
    problem = decide.Portfolio({"deaths": 100}, {"budget": 1e5, "central": True})
    results = problem.evaluate({"syringe-services": 1e5}).results
    assert (results["hiv_averted"], results["hepatitis_c_averted"]) == (printed("0.639"), printed("4.47"))


@pytest.mark.parametrize("is_only", [True, False])
def test_a_quick_solve_gives_the_same_plan_and_is_completed_for_a_report(tmp_path, few_draws, is_only):
    problem = decide.Portfolio(
        decision={"budget": 9e5, "years": 2, "applications": table_of(tmp_path, SIX), "applications_only": is_only}
    )
    quick, full = problem.solve(seed=3, quick=True), problem.solve(seed=3)
    assert quick.recommendation == full.recommendation
    assert quick.results.items() < full.results.items()
    assert {"ladder", "comparison"} <= full.tables.keys() - quick.tables.keys()
    for name in ("schedule", "by_year", "resolution"):
        assert quick.tables[name].equals(full.tables[name])

    # Only the full solve checks its break-even figures, and quotes them.
    checked = ["break_even_amount", "break_even_basis", "reason"]
    at_once, in_full = (each.tables["applications"].drop(columns=checked) for each in (quick, full))
    assert at_once.equals(in_full)
    assert set(quick.tables["applications"].break_even_basis.dropna()) == {"estimate"}
    if is_only:
        assert decide.report_bytes(quick)["report.html"] == decide.report_bytes(full)["report.html"]


def test_forcing_an_application_is_like_requiring_it_or_leaving_it_off_the_list(tmp_path):
    def funded(listed, **forced):
        table = table_of(tmp_path, listed, "name,program,amount,serves,years,must_fund")
        decision = exact(budget=9e5, applications=table, applications_only=True, **forced)
        return decision, set(decision.tables["applications"].query("funded").name)

    free, chosen = funded(SIX)
    assert "Vending" in chosen and "House" not in chosen
    forced, own = funded(SIX, force_in="house", force_out=["Vending"])
    alike = [each._replace(must_fund=each.name == "House") for each in SIX if each.name != "Vending"]
    assert own == funded(alike)[1]
    unforced = forced.tables["alternatives"].set_index("plan").life_years_gained["With nothing forced in or out"]
    assert forced.results["objective"] < unforced == pytest.approx(free.results["objective"])
    assert "forced" in codes(forced)
    twins = [Application(name, "naloxone", 80_000) for name in ("First", "Second")]
    assert funded(twins, force_out="First")[1] == {"Second"}
    with pytest.raises(decide.InputError, match=r"force_in.*Did you mean House"):
        funded(SIX, force_in="Hause")
    with pytest.raises(decide.InputError, match="also forced in"):
        funded(SIX, force_in="Jail", force_out="Jail")
