"""The tables that show how sure a plan is."""

from collections.abc import Mapping

import numpy as np

from decide.contract import RECOMMENDED, Column, Table
from decide.core import Array, say
from decide.solvers.allocation import tail_mean
from decide.uncertainty._advice import Advice
from decide.uncertainty._appraisal import MOST_SHOWN, WORST_SHARE, Appraisal, Payoffs, chance_to_beat
from decide.uncertainty._intervals import likely_range


def comparison_table(payoffs: Payoffs, figure: Column, labels: Mapping[str, str], plan_label: str) -> Table:
    """The plan and each of its rivals, over the same draws."""
    columns = (
        Column("plan", "Plan", "text"),
        Column("mean", f"{figure.label}, on average", figure.style),
        Column("low", "Low", figure.style),
        Column("high", "High", figure.style),
        Column("worst_tenth", "In the worst tenth", figure.style),
        Column("chance_beaten", f"Chance that {_in_a_sentence(plan_label)} does better", "chance"),
    )
    plans = {plan_label: payoffs.plan}
    for key, draws in payoffs.rivals.items():
        plans[labels[key]] = draws

    rows = []
    for label, draws in plans.items():
        low, high = likely_range(draws)
        in_worst_tenth = tail_mean(draws, WORST_SHARE)
        rows.append((label, draws.mean(), low, high, in_worst_tenth, _chance_to_show(payoffs.plan, draws)))
    note = (
        "Low and high are the ends of the likely range. No chance is shown against spending nothing, or against the "
        "same plan."
    )
    return Table.of("comparison", "How sure the comparison is", columns, rows, note)


def _in_a_sentence(plan_label: str) -> str:
    return "the recommended plan" if plan_label == RECOMMENDED else say.lower_first(plan_label)


def _chance_to_show(plan: Array, rival: Array) -> float | None:
    # That spending beats none is built into the model, so a chance of it would be no finding.
    spends_nothing = not rival.any()
    is_the_same_plan = np.allclose(plan, rival, rtol=1e-6, atol=0)
    if spends_nothing or is_the_same_plan:
        return None
    return chance_to_beat(plan, rival)


def sensitivity_table(appraisal: Appraisal, figure: Column, plan_label: str) -> Table:
    """The result at each end of each input's range, and the input's part in the result's variance."""
    inputs = appraisal.inputs
    columns = (
        Column("input", "Input", "text"),
        Column("low", "Low"),
        Column("high", "High"),
        Column("result_at_low", "Result at low", figure.style),
        Column("result_at_high", "Result at high", figure.style),
        Column("sobol_first", "Share alone", "share"),
        Column("sobol_total", "Share with others", "share"),
    )
    rows = []
    for swing in appraisal.swings:
        span = inputs.ranges.get(swing.factor)  # The fit, taken as a factor, has none.
        low, high = (span.low, span.high) if span else (None, None)
        alone, with_others = appraisal.variance_shares.get(swing.factor, (None, None))
        rows.append((inputs.label(swing.factor), low, high, swing.at_low, swing.at_high, alone, with_others))
    note = (
        f"The result is {_in_a_sentence(plan_label)}'s {say.lower_first(figure.label)}, with the other inputs at "
        "their central values. The memo's figure is an average over all the draws, so it can differ. The last two "
        "columns give the part of the result's uncertainty that comes from each input, alone and together with "
        "others, to within a few points."
    )
    return Table.of("sensitivity", "What the result depends on", columns, rows, note)


def turning_table(appraisal: Appraisal, advice: Advice, is_own: bool) -> Table:
    """The value of each input at which another plan becomes the best."""
    inputs = appraisal.inputs
    columns = (
        Column("input", "Input", "text"),
        Column("value", "Now"),
        Column("changes_at", "Changes at"),
        Column("advice", "Then best", "text"),
    )
    rows = []
    for turn in appraisal.turns:
        changes_at = float(f"{turn.value:.3g}")
        rows.append((inputs.label(turn.factor), inputs.centre[turn.factor], changes_at, advice.in_a_table(turn)))
    note = "One input moves, a little past its range, and the others are known to be at their central values."
    if len(appraisal.searched) < len(inputs.ranges):
        note += f" Only the leading {len(appraisal.searched)} of the {len(inputs.ranges)} inputs were searched."
    title = "Where the model's best plan changes" if is_own else "Where the advice changes"
    return Table.of("turning_points", title, columns, rows, note)


def information_table(appraisal: Appraisal, figure: Column, is_own: bool) -> Table:
    """What it would be worth to know every input, and each of the leading ones."""
    columns = (
        Column("parameter", "Name", "text"),
        Column("input", "If this were known", "text"),
        Column("value", f"Gain in {say.lower_first(figure.label)}", figure.style),
    )
    rows = [("all", "Every input", appraisal.worth_of_everything)]
    leading = list(appraisal.worth_knowing().items())[:MOST_SHOWN]
    for name, worth in leading:
        rows.append((name, appraisal.inputs.label(name), worth))
    note = (
        "What a better-informed plan would add, on average, if the inputs lie within their ranges. It is the most that "
        "measuring one could be worth. Each input that is named could change the plan. Those worth too little to tell "
        "from noise are not listed."
    )
    if is_own:
        note += " Each gain is over the model's best plan, so it leaves out any gap between that plan and yours."
    return Table.of("information", "The value of knowing more", columns, rows, note)
