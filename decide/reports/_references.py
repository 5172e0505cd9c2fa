"""The sources behind a decision."""

from decide.contract import Decision, funded_programs
from decide.programs.references import EXHIBIT_E, REFERENCES

_MOST_IN_A_MEMO = 6


def references(decision: Decision, in_full: bool) -> list[str]:
    """The data, the model's papers and the main trial, then the studies behind the funded programs and the rest."""
    problem, in_use = decision.problem, decision.problem.in_use()
    funded = funded_programs(decision.findings)
    behind = [spec.name for each in problem.programs() if each.name in funded for spec in each.figures]
    sources = [*problem.papers, *decision.findings.method, *(["HEALing"] if in_use else [])]
    sources += [in_use[name].source for name in (*behind, *(in_use if in_full or not behind else ())) if name in in_use]
    keys = dict.fromkeys(key for source in sources for key in REFERENCES if key in source)
    cited = [REFERENCES[key] for key in keys][: None if in_full else _MOST_IN_A_MEMO]
    files = [name.partition(" ")[2] for name in decision.provenance if name.startswith("data_sha256 ")]
    has_codes = any("Exhibit E" in table.note for table in decision.tables)
    return [*[f"Local data: {'; '.join(files)}."] * bool(files), *cited, *[EXHIBIT_E] * has_codes]
