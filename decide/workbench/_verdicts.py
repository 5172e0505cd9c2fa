"""The verdict on each application, as the page of a plan shows it beside the application's name."""

from collections.abc import Mapping
from typing import TypeAlias, TypedDict

from decide.contract import Decision
from decide.core import say
from decide.workbench import _round

_Record: TypeAlias = Mapping[str, say.Cell]


class Verdict(TypedDict):
    """`verdict` is the decision in a word or two, or the award. `about` describes the evidence."""

    funded: bool
    verdict: str
    reason: say.Cell
    about: str
    rank: say.Cell


def verdicts(decision: Decision) -> dict[str, Verdict]:
    """Each application's verdict, by the name that tells it from the others."""
    tables = {table.name: table for table in decision.tables}
    if not decision.findings.is_advice or "applications" not in tables:
        return {}
    rows = tables["applications"].records()
    if decision.problem.kind == _round.KIND:
        return {str(row["application"]): _in_a_round(row, decision.problem.currency) for row in rows}
    return {str(row["name"]): _in_a_portfolio(row) for row in rows}


def _in_a_portfolio(row: _Record) -> Verdict:
    return Verdict(
        funded=bool(row["funded"]),
        verdict=str(row["verdict"]),
        reason=row["reason"],
        about=f"Evidence: {row['evidence']}" if row["evidence"] else "",
        rank=None,
    )


def _in_a_round(row: _Record, currency: str) -> Verdict:
    return Verdict(
        funded=bool(row["funded"]),
        verdict=say.cell(row["award"], "exact-money", currency) if row["funded"] else str(row["verdict"]),
        reason=row["reason"],
        about=_score_and_activity(row),
        rank=row["rank"],
    )


def _score_and_activity(row: _Record) -> str:
    sentences = []
    if row["score"] is not None:
        score = say.cell(row["score"], "number")
        sentences.append(f"Score: {score}.")
    if row["activity"]:
        lead = "Suggested activity" if row["activity_from"] == "suggested" else "Activity"
        activity = str(row["activity"]).replace("-", " ")
        sentences.append(f"{lead}: {activity}. Evidence: {row['grade']}.")
    if row["needs_confirming"]:
        sentences.append("Confirm its activity in step 2.")
    return " ".join(sentences)
