"""What a change did to a plan, in a sentence or two. The figures are the differences that `compare` gives."""

from collections.abc import Iterator, Mapping

from decide.contract import Decision
from decide.core import say
from decide.decisions import SideBySide, side_by_side

_MOST_OUTCOMES, _MOST_NAMED, _NOISE = 2, 3, 0.005


def verdicts(decision: Decision) -> dict[str, Mapping[str, object]]:
    """Whether each application is funded and why, by the name that tells it from the others."""
    found: dict[str, Mapping[str, object]] = {}
    rows = (row for table in decision.tables if table.name == "applications" for row in table.records())
    for row in rows if decision.findings.is_advice else ():
        verdict = "Funded" if row["funded"] else "Not funded"
        if row["funded"] and "award" in row:
            verdict = say.cell(row["award"], "exact-money", decision.problem.currency)
        own = {"funded": row["funded"], "verdict": verdict, "reason": row["reason"], "about": _about(row)}
        found[str(row.get("application", row["name"]))] = own | {"rank": row.get("rank")}
    return found


def _about(row: Mapping[str, say.Cell]) -> str:
    if "activity_from" not in row:
        return f"Evidence: {row['evidence']}" if row["evidence"] else ""
    facts = [] if row["score"] is None else [f"Score: {say.cell(row['score'], 'number')}."]
    if row["activity"]:
        how = "Suggested activity" if row["activity_from"] == "suggested" else "Activity"
        facts.append(f"{how}: {str(row['activity']).replace('-', ' ')}. Evidence: {row['grade']}.")
    if row["needs_confirming"]:
        facts.append("Confirm its activity in step 2.")
    return " ".join(facts)


def what_changed(before: Decision, now: Decision) -> str:
    if not (before.findings.is_advice and now.findings.is_advice):
        return ""
    found = side_by_side({"before": before, "now": now})
    old_cost, cost = found.tables[0].column("spend")
    money = f"{now.problem.money(abs(cost - old_cost))} {'more' if cost > old_cost else 'less'}"
    gains = say.listing(_differences(found, now)) or "about the same result"
    sentences = [f"That change gives {gains}, for {money if abs(cost - old_cost) >= 1 else 'the same money'}."]
    if not found.figures:
        sentences = [f"That change awards {money if abs(cost - old_cost) >= 1 else 'the same money'}."]
    was, funded = ([name for name, row in verdicts(each).items() if row["funded"]] for each in (before, now))
    for words, names, others in (("Now funded", funded, was), ("No longer funded", was, funded)):
        if moved := [name for name in names if name not in others]:
            sentences.append(f"{words}: {say.some(moved, _MOST_NAMED)}.")
    return " ".join(sentences)


def _differences(found: SideBySide, now: Decision) -> Iterator[str]:
    rows = [row for row in found.tables[-1].records() if row["difference"] is not None][:_MOST_OUTCOMES]
    # A second count of deaths, with those of later years, would read as a second answer.
    for row in rows[:1] + [row for row in rows[1:] if row["outcome"] != "deaths_averted_in_all"]:
        change, figure = float(row["difference"] or 0), found.figures[str(row["outcome"])]
        if abs(change) > _NOISE * abs(float(row["value"] or 0)):
            size = say.about(abs(change)) if figure.style == "count" else now.problem.money(abs(change))
            way = "more" if change > 0 else "fewer" if figure.style == "count" else "less"
            yield f"about {size} {way} {say.lower_first(figure.label)}"
