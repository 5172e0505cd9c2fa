"""Charts are the same whether this process or a second one draws them, and whatever becomes of the second."""

import pytest

from decide.contract import Axis, BarChart
from decide.core import Run
from decide.reports import _drafter
from decide.reports._drafter import Order, drafter_for
from decide.reports._figures import svg

CHART = BarChart("Title", "Alt", Axis("Kits"), ["Añasco clinic", "Van"], [3, 1], name="bars")
ORDERS = [Order(CHART, "USD", "wide", narrow=False), Order(CHART, "USD", "narrow", narrow=True)]


@pytest.fixture
def processes(monkeypatch):
    """The processes that are started. One is, even though another test has loaded matplotlib."""
    started = []
    start = _drafter._started

    def start_and_note():
        started.append(start())
        return started[-1]

    monkeypatch.setattr(_drafter, "_is_worth_starting", lambda: True)
    monkeypatch.setattr(_drafter, "_started", start_and_note)
    return started


def drawn(workers):
    with drafter_for(Run(workers=workers)) as drafter:
        drawings = [drafter.order(order) for order in ORDERS]
        return [drawing() for drawing in drawings]


def test_a_second_process_draws_the_same_charts_and_then_ends(processes, monkeypatch, tmp_path):
    (tmp_path / "matplotlib.py").write_text("raise SystemExit  # A planner's own file, in the folder of their work.")
    expected = drawn(workers=1)
    assert not processes

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", [folder for folder in _drafter.sys.path if folder])
    monkeypatch.setattr(_drafter, "svg", lambda *_: pytest.fail("drawn in this process"))
    assert drawn(workers=2) == expected
    assert processes[0].returncode is not None


@pytest.mark.parametrize("program", ["raise SystemExit(1)", "import sys; print('Hello', flush=True); sys.stdin.read()"])
def test_charts_are_drawn_here_if_the_second_process_fails(processes, monkeypatch, program):
    monkeypatch.setattr(_drafter, "_SERVE", program)
    assert drawn(workers=2) == [svg(*order) for order in ORDERS]
    assert len(processes) == 1


def test_charts_are_drawn_here_if_no_process_can_start(processes, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "python"))
    assert drawn(workers=2) == [svg(*order) for order in ORDERS]
    assert processes == [None]


def test_the_second_process_ends_when_the_work_fails(processes):
    with pytest.raises(KeyboardInterrupt), drafter_for(Run(workers=2)) as drafter:
        drafter.order(ORDERS[0])
        raise KeyboardInterrupt
    assert processes[0].returncode is not None
