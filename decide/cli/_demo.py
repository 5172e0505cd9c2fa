"""`decide demo`: every bundled case, from its data to its report."""

from dataclasses import replace
from pathlib import Path

import decide
from decide.api import inside, returned_files
from decide.cli._terminal import show_step, tell, warn
from decide.core import Run, refuse_unknown
from decide.files import problem_bytes, refuse_if_edited, write_files
from decide.problems.registry import bundled_cases
from decide.reports import with_edits_kept


def run_demo(names: list[str], out: Path, seed: int, workers: int | None, force: bool) -> None:
    """Write a folder for each case, with its report and a problem file to try changes on."""
    refuse_unknown(names, [case.stem for case in bundled_cases()], "case")
    cases = {out / case.stem / "problem.toml": case for case in bundled_cases() if case.stem in names or not names}
    for copy in cases:
        refuse_if_edited(copy, (), force)
    contents: dict[Path, bytes] = {}
    for copy, case in cases.items():
        tell(f"Working on {case.stem} ...")
        problem = decide.load(case)
        if inside(problem).sources:
            problem = decide.calibrate(problem, seed=seed, workers=workers)
            assert problem.fit is not None
            tell(problem.fit.recommendation)
        decision = problem.solve(seed=seed, workers=workers)
        print(f"{decision.place}: {decision.recommendation}\n", flush=True)
        warn(notice for notice in decision.warnings if notice.code == "implausible")
        given = inside(problem).given
        beside = replace(given.with_paths(lambda file: Path(file.name)), folder=copy.absolute().parent)
        contents |= {copy.with_name(name): content for name, content in decide.report_bytes(decision).items()}
        contents |= {copy.with_name(file.name): file.read_bytes() for file in given.files().values()}
        contents |= returned_files(inside(problem), copy.parent, Run())
        contents[copy] = problem_bytes(beside, copy)
    write_files(with_edits_kept(contents, Run(progress=show_step)))
    tell(f"Wrote a folder for each case in {out}. Open report.html or report.pdf in any of them.")
