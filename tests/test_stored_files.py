"""Files as earlier versions wrote them must keep opening. Add to tests/stored; never regenerate it."""

import shutil
import tomllib

import pytest
from support import ROOT, SAN_FRANCISCO, printed

import decide
from decide.api import inside
from decide.core import Run
from decide.uncertainty import Inputs

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("path", sorted(STORED.glob("*.toml")), ids=lambda path: path.stem)
def test_stored_file_opens_whole(path, tmp_path):
    problem = decide.load(path)
    problem.save(tmp_path / "again.toml")
    assert decide.load(tmp_path / "again.toml") == problem


def test_stored_fit_needs_no_data_file():
    problem = decide.load(STORED / "format-1-calibrated-site.toml")
    assert problem.fit.tables["fit"].observed.tolist() == [725, 641, 647, 810, 635]
    assert problem.solve().results["baseline_deaths"] == printed("810.0")


def test_stored_draws_are_the_ones_used():
    path = STORED / "format-1-scale-up-with-draws.toml"
    stored = tomllib.loads(path.read_text("utf-8"))["calibrated"]["draws"]
    draws = Inputs(inside(decide.load(path)), Run()).draws
    assert {"people", "opioid_share"} <= set(stored)
    assert all(draws[name].tolist() == values for name, values in stored.items())


def test_a_stored_search_resumes(tmp_path):
    journal, heard = shutil.copy(STORED / "format-1-san-francisco.journal", tmp_path), []
    fitted = decide.calibrate(SAN_FRANCISCO, options={"draws": 20}, journal=journal, progress=heard.append)
    assert heard[0].startswith("Resuming from 35 steps")
    assert fitted.fit.results["fatal_per_use"] == printed("2.6084e-5")
