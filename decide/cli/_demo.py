"""`decide demo`: every bundled case, from its data to its report."""

from pathlib import Path

import decide
from decide.cli._terminal import tell, warn
from decide.core._output import write_files
from decide.core._problem_writer import refuse_if_edited, statement_bytes
from decide.problems._registry import bundled_cases
from decide.reports._files import report_files


def run_demo(out: Path, seed: int, workers: int | None, force: bool) -> None:
    """Write a folder for each case, with its report and a problem file to try changes on."""
    cases = {out / case.stem / "problem.toml": case for case in bundled_cases()}
    for copy in cases:
        refuse_if_edited(copy, (), force)
    contents: dict[Path, bytes] = {}
    for copy, case in cases.items():
        tell(f"Working on {case.stem} ...")
        problem = decide.load(case)
        if problem._data_files:
            problem = decide.calibrate(problem, seed=seed, workers=workers)
            assert problem.fit is not None
            tell(problem.fit.recommendation)
        decision = problem.solve(seed=seed, workers=workers)
        print(f"{decision.place}: {decision.recommendation}\n", flush=True)
        warn(notice for notice in decision.warnings if notice.code == "implausible")
        contents |= {copy.with_name(name): content for name, content in report_files([decision]).items()}
        contents |= {copy.with_name(file.name): file.read_bytes() for file in problem._statement.files()}
        contents[copy] = statement_bytes(problem._statement.beside_its_data(copy), copy)
    write_files(contents)
    tell(f"Wrote a folder for each case in {out}. Open report.html or report.pdf in any of them.")
