"""The portfolio's optimizer with 200 draws, beside Atomica's, and the whole `plan --years` beside the release's.

Atomica's optimizer is `sciris.asd`, which comes with the `benchmarks` extra. With the argument `whole`, only the whole
plans are timed, which does not need it.
"""

import csv
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np
from timing import ROOT, best_of, print_machine, timed, unpack_release

import decide
from decide.api import inside
from decide.core import Run
from decide.problems.portfolio._applications import Application
from decide.problems.portfolio.solve import planner_for
from decide.programs import COHORT_PROGRAMS
from decide.uncertainty import Inputs

TWELVE_PAYMENTS = [4e6, 2.5e6, 2.5e6, 2e6, 2e6, 2.6e6, 1.8e6, 1.8e6, 1.5e6, 1.5e6, 1.2e6, 1.2e6]
SPENDING_AS_PAID = {"budget": 3e6, "spend_within": 1, "largest_cut": 1}
PEER_SECONDS = 20

RELEASE = "e870365"
MOST_OF_THE_RELEASE = 0.6
REPEATS = 5
PHASES = {
    "Searching the bounds": "calibrating",
    "Finding the best plan": "the best plan",
    "Trying other plans": "other plans and uncertainty",
    "Drawing the charts": "charts",
    "Writing the report": "files",
    "Wrote ": "exit",
}
"""The phase that each of the command's lines of progress begins."""


class WholeRun(NamedTuple):
    """The seconds that one command took by the clock, on all cores together, and in each phase."""

    seconds: float
    cpu_seconds: float
    by_phase: Counter


class PeerRun(NamedTuple):
    """`seconds_to_near` is when it first came within 0.1% of our score, or None if it never did."""

    score: float
    seconds: float
    seconds_to_near: float | None


def planner_with(listed=(), **settings):
    problem = inside(decide.Portfolio(decision=settings))
    return planner_for(problem, Inputs(problem, Run()), list(listed))


def best_plan(listed=(), **settings):
    """Start from the problem, so that the draws and the steady states are timed too."""
    return planner_with(listed, **settings).best()


def twenty_applications(seed):
    random = np.random.default_rng(seed)
    for number in range(20):
        program = COHORT_PROGRAMS[number % 10]
        amount = 10_000 * int(random.integers(5, 50))
        at_the_usual_price = amount / program.costs[0].default
        serves = at_the_usual_price * random.uniform(0.6, 1.6)
        years = random.choice([None, 3, 5])
        yield Application(str(number), program.name, amount, serves, years)


def peer_run(planner, our_score, seed):
    """Run adaptive stochastic descent on our compiled objective. As in Atomica, each year is scaled to its budget."""
    import sciris

    begun = perf_counter()
    seconds_to_near = None

    def loss(x):
        nonlocal seconds_to_near
        weights = x.reshape(-1, planner.model.years)
        shares = weights / np.maximum(weights.sum(axis=0), 1e-12)
        score = planner.scored(shares.ravel()).score
        if seconds_to_near is None and score >= 0.999 * our_score:
            seconds_to_near = perf_counter() - begun
        return -score

    start = np.full(len(planner.region.lower), 0.1)
    floor = np.zeros_like(start)
    found = sciris.asd(loss, start, xmin=floor, maxiters=10**5, maxtime=PEER_SECONDS, randseed=seed, verbose=0)
    return PeerRun(-found.fval, perf_counter() - begun, seconds_to_near)


def five_years():
    for budget in (3e5, 1.5e6, 5e6):
        seconds, plan = best_of(3, best_plan, budget=budget)
        print(f"Five years of {budget:,.0f}: {seconds:.3f} s, gap {plan.gap:.4%}")


def twelve_years_with_applications():
    for name, only in (("20 applications", False), ("20 applications only", True)):
        settings = {"payments": TWELVE_PAYMENTS, "applications": "unread.csv", "applications_only": only}
        runs = [timed(best_plan, twenty_applications(seed), **settings) for seed in range(5)]
        times = [run.seconds for run in runs]
        gap = max(run.result.gap for run in runs)
        print(f"Twelve years, {name}, 5 sets: {min(times):.2f} to {max(times):.2f} s, gap at most {gap:.3%}")


def beside_atomica():
    seconds, plan = best_of(3, best_plan, **SPENDING_AS_PAID)
    print(f"Spending as paid: ours {plan.score:.2f} in {seconds:.3f} s")
    for seed in (1, 2, 3):
        peer = peer_run(planner_with(**SPENDING_AS_PAID), plan.score, seed)
        if peer.seconds_to_near is None:
            near = "never came within 0.1%"
        else:
            near = f"came within 0.1% in {peer.seconds_to_near:.1f} s ({peer.seconds_to_near / seconds:.0f} times)"
        print(f"  asd: {peer.score:.2f} in {peer.seconds:.1f} s ({peer.seconds / seconds:.0f} times); {near}")


def cpu_seconds_of_children():
    """This is 0 on Windows."""
    used = os.times()
    return used.children_user + used.children_system


def whole_run(source, folder, flags):
    """Time `decide plan` in a new process, with the package that is in the folder `source`."""
    # Both versions keep their bytecode, as an installed package does, whatever this shell's settings are.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    data = ROOT / "calibration/tennessee-counties.csv"
    out = tempfile.mkdtemp(dir=folder)
    words = [sys.executable, "-m", "decide", "plan", data, "--place", "Davidson", *flags, "--out", out]

    by_phase = Counter()
    phase = "loading"
    cpu_before = cpu_seconds_of_children()
    last = perf_counter()
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, cwd=source, env=environment, **pipes) as process:
        for line in process.stderr:
            now = perf_counter()
            by_phase[phase] += now - last
            last = now
            phase = next((name for start, name in PHASES.items() if line.startswith(start)), phase)
    by_phase[phase] += perf_counter() - last

    if process.returncode:
        raise RuntimeError(f"The command failed in {source}: {line}")
    return WholeRun(by_phase.total(), cpu_seconds_of_children() - cpu_before, by_phase)


def list_of_applications(folder):
    path = folder / "applications.csv"
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["name", "program", "amount", "serves", "years"])
        for each in twenty_applications(seed=0):
            writer.writerow([f"Applicant {each.name}", each.program, each.amount, round(each.serves), each.years])
    return path


def beside_the_release(release, folder, label, flags):
    """Print the best time of each version, taking turns so that both meet the same noise, and return their ratio."""
    runs = {release: [], ROOT: []}
    for _ in range(1 + REPEATS):  # The first run of each may compile.
        for source, made in runs.items():
            made.append(whole_run(source, folder, flags))
    theirs, ours = (min(made[1:], key=lambda run: run.seconds) for made in runs.values())

    ratio = ours.seconds / theirs.seconds
    print(f"{label}: {ours.seconds:.2f} s, which is {ratio:.2f} of the release's {theirs.seconds:.2f} s")
    print(f"  {'':28} {'Release':>8} {'Now':>8}")
    for phase, seconds in ours.by_phase.items():
        print(f"  {phase:28} {theirs.by_phase[phase]:8.2f} {seconds:8.2f}")
    print(f"  {'CPU time, on all cores':28} {theirs.cpu_seconds:8.2f} {ours.cpu_seconds:8.2f}", flush=True)
    return ratio


def whole_plans():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release = unpack_release(RELEASE, folder)
        level = ["--budget", "1.5M", "--years", "5"]
        cases = {
            "Five level years": level,
            "Five uneven payments": ["--payments", "3M,1M,1.5M,900k,600k"],
            "Five years with 20 applications": [*level, "--applications", list_of_applications(folder)],
        }
        worst = max(beside_the_release(release, folder, label, flags) for label, flags in cases.items())

    verdict = "within" if worst <= MOST_OF_THE_RELEASE else "over"
    print(f"\nThe largest ratio is {worst:.2f}, which is {verdict} the limit of {MOST_OF_THE_RELEASE}.")


if __name__ == "__main__":
    print_machine()
    if sys.argv[1:] != ["whole"]:
        best_plan()  # This compiles the loops.
        five_years()
        twelve_years_with_applications()
        beside_atomica()
    whole_plans()
