"""Progress, canceling, threads, and failures that should come before the work or leave it unharmed."""

import pickle
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pytest
from support import BALTIMORE, CASES, ROOT, SAN_FRANCISCO, codes, solved, write

import decide
from decide.core import Run
from decide.data import _files

COUNTIES = ROOT / "calibration" / "tennessee-counties.csv"
THREE = "county,fips,year,opioid deaths\nAsh,47001,2020,150\nBay,47003,2020,40\nCove,47005,2020,12"
CALLS = {
    **{case: lambda path=path, **options: decide.solve(path, **options) for case, path in CASES.items()},
    "calibrate": lambda **options: decide.calibrate(CASES["strategy-mix-tennessee"], **options),
    "plan": lambda **options: decide.plan(COUNTIES, place="Knox County, TN", budget=1e6, out="out", **options),
    "report": lambda **options: decide.report(solved("needle-exchange-baltimore"), "out", **options),
    "read_data": lambda **options: decide.read_data(COUNTIES, **options),
}


@pytest.mark.usefixtures("cli")
@pytest.mark.parametrize("call", CALLS)
def test_a_canceled_call_stops_at_its_next_step_and_writes_nothing(call):
    cancel, heard = threading.Event(), []
    if call == "read_data":
        cancel.set()
    with pytest.raises(decide.CancelledError):
        CALLS[call](progress=lambda event: (heard.append(event), cancel.set()), cancel=cancel)
    assert len(heard) == (call != "read_data")
    assert list(Path().iterdir()) == []


def test_canceling_reaches_tasks_that_are_already_running():
    cancel = threading.Event()
    run = Run(workers=2, cancel=cancel)

    def endless(_):
        cancel.set()
        while True:
            run.tell()

    with pytest.raises(decide.CancelledError):
        run.map(endless, range(4))


@pytest.mark.parametrize("workers", [1, 2])
def test_work_alongside_gives_its_result_or_its_error_and_one_worker_means_one_thread(workers):
    with Run(workers=workers).alongside() as begin:
        failing = begin(lambda: 1 // 0)
        thread = begin(threading.get_ident)
        assert (thread() == threading.get_ident()) == (workers == 1)
        with pytest.raises(ZeroDivisionError):
            failing()


def test_ctrl_c_stops_the_work_alongside():
    run = Run(workers=2)

    def endless():
        while True:
            run.tell()

    with pytest.raises(KeyboardInterrupt), run.alongside() as begin:
        waiting = begin(endless)
        raise KeyboardInterrupt
    with pytest.raises(decide.CancelledError):
        waiting()


@pytest.mark.usefixtures("cli", "few_draws")
def test_events_count_up_within_each_step_and_are_lines_of_text():
    heard = []
    CALLS["plan"](progress=heard.append)
    assert all(isinstance(each, str) and each.startswith(each.step) and 0 <= each.done <= each.total for each in heard)
    for before, after in pairwise(heard):
        assert after.done == 0 or (after.step, after.done > before.done, after.total) == (
            before.step,
            True,
            before.total,
        )
    assert heard[-1] == "Writing the report: 5 of 5"
    copy = pickle.loads(pickle.dumps(heard[-1]))
    assert (copy, copy.step, copy.done, copy.total) == (heard[-1], "Writing the report", 5, 5)


def test_reports_as_bytes_are_the_files_and_the_same_from_any_thread(tmp_path):
    decisions = [solved("needle-exchange-baltimore"), solved("prevention-site-san-francisco")]
    alone = [decide.report_bytes(each) for each in decisions]
    assert {path.name: path.read_bytes() for path in decide.report(decisions[1], tmp_path).values()} == alone[1]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(decide.report_bytes, decisions * 2)) == alone * 2


@pytest.mark.parametrize(
    "words",
    [
        ("plan", COUNTIES, "--place", "Knox County, TN", "--budget", "1M", "--out", "taken/plan"),
        ("solve", BALTIMORE, "--out", "taken"),
        ("report", BALTIMORE, "--out", "taken/board"),
        ("calibrate", SAN_FRANCISCO, "--out", "taken/fitted.toml"),
        ("demo", "--out", "taken"),
    ],
    ids=lambda words: words[0],
)
def test_an_unwritable_folder_is_refused_before_the_work(cli, monkeypatch, words):
    monkeypatch.setattr("decide.decisions._assembly.place_notices", lambda *_: pytest.fail("solved first"))
    write("taken", "A file stands where the folder would go.")
    cli(*words).refused("taken", "cannot be written")


@pytest.mark.parametrize("error", [MemoryError(), ImportError("x.so: failed to map segment from shared object")])
def test_running_out_of_memory_is_one_plain_message(cli, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("decide.decisions._assembly.place_notices", fail)
    outcome = cli("solve", BALTIMORE)
    assert (outcome.code, outcome.err.count("\n")) == (1, 1)
    assert "not enough memory" in outcome.err


@pytest.mark.usefixtures("cli", "few_draws")
@pytest.mark.parametrize("place", ["Ash", "Tennessee"])
def test_a_moved_plan_runs_again_without_its_data_and_each_file_is_read_once(monkeypatch, place):
    opened, read_file = [], _files.read_file
    monkeypatch.setattr(_files, "read_file", lambda source, run: (opened.append(source), read_file(source, run))[1])
    changes = {"regions": write("local.csv", "fips,people\n47001,9000")} if place == "Tennessee" else {}
    first = decide.plan(write("d.csv", THREE), place=place, budget=5e5, changes=changes, out="plan")
    assert len(opened) == 1
    again = decide.plan(Path(shutil.move("plan", "elsewhere/deep/plan"), "problem.toml"), out="elsewhere/deep/plan")
    assert again.results == first.results
    assert "saved-data" in set(codes(again)) - set(codes(first))


def test_the_command_adds_its_flags_to_a_message_that_has_none(cli):
    write("d.csv", "Year,Sex,Opioid deaths\n2020,F,5\n2020,M,9")
    with pytest.raises(decide.InputError) as refusal:
        decide.read_data("d.csv")
    assert refusal.value.options == {"columns": {"Sex": "sum"}}
    cli("data", "d.csv").refused(str(refusal.value), '--column "Sex=sum"')
    assert cli("data", "d.csv", "--column", "Sex=sum", "--json").json["observations"][0]["value"] == 14


@pytest.mark.usefixtures("cli", "few_draws")
def test_saved_copies_keep_files_of_one_name_apart_and_do_not_hide_a_mistyped_path():
    for folder, year in (("y1", 2020), ("y2", 2021)):
        Path(folder).mkdir()
        write(f"{folder}/d.csv", f"year,opioid deaths\n{year},{year - 1980}")
    first = decide.plan(["y1/d.csv", "y2/d.csv"], place="Here", budget=5e5, out="plan")
    file = Path(shutil.move("plan", "elsewhere/plan"), "problem.toml")
    assert decide.calibrate(file).fit.tables["fit"].equals(first.problem.fit.tables["fit"])
    assert "saved-data" in codes(decide.calibrate(file).fit)
    write(file, file.read_text("utf-8").replace("../y2/", "../y3/"))
    with pytest.raises(decide.InputError, match=r"y3.*no such file"):
        decide.calibrate(file)


def test_a_large_file_can_be_stopped_part_way(tmp_path):
    rows = "".join(f"Place {n},2020,{n % 90}\n" for n in range(20_000))
    cancel, heard = threading.Event(), []
    with pytest.raises(decide.CancelledError):
        decide.read_data(
            write(tmp_path / "d.csv", f"place,year,opioid deaths\n{rows}"),
            progress=lambda event: (heard.append(event), event.done and cancel.set()),
            cancel=cancel,
        )
    assert 0 < heard[-1].done < heard[-1].total / 10
