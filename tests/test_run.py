"""What run.py does when it cannot install. Nothing here uses the network."""

import ast
import importlib.util
import os
import platform
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path

import pytest
from support import ROOT, write

LOST = "WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError'\n"
UNMATCHED = "ERROR: No matching distribution found for "


@pytest.fixture
def run(tmp_path):
    """A copy of run.py in an empty project."""
    write(tmp_path / "pyproject.toml", "")
    path = write(tmp_path / "run.py", (ROOT / "run.py").read_text("utf-8"))
    spec = importlib.util.spec_from_file_location("run", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def refusal(function, *arguments):
    with pytest.raises(SystemExit) as stop:
        function(*arguments)
    return stop.value.code


def offer_source(folder, name):
    """A source archive whose build leaves a file named for it, and then fails."""
    source = folder / f"{name}-9"
    source.mkdir()
    write(source / "pyproject.toml", '[build-system]\nrequires = []\nbuild-backend = "build"\nbackend-path = ["."]')
    write(source / "build.py", f"open({str(folder / f'built-{name}')!r}, 'w').close()\nraise SystemExit(1)")
    with tarfile.open(folder / f"{name}-9.tar.gz", "w:gz") as archive:
        archive.add(source, source.name)


@pytest.mark.skipif(not importlib.util.find_spec("pip"), reason="this environment has no pip")
@pytest.mark.parametrize(("name", "may_build"), [("cvxpy", False), ("pymdptoolbox", True)])
def test_pip_builds_only_the_pure_package_from_source(run, tmp_path, monkeypatch, capfd, name, may_build):
    offer_source(tmp_path, name)
    write(tmp_path / "pyproject.toml", '[build-system]\nrequires = []\nbuild-backend = "own"\nbackend-path = ["."]')
    write(
        tmp_path / "own.py",
        "import pathlib\nbuild_editable = None\n"
        "def prepare_metadata_for_build_editable(folder, config_settings=None):\n"
        "    info = pathlib.Path(folder, 'own-1.dist-info')\n    info.mkdir()\n"
        f"    (info / 'METADATA').write_text('Metadata-Version: 2.1\\nName: own\\nVersion: 1\\nRequires-Dist: {name}==9')\n"
        "    return info.name",
    )
    settings = {"CONFIG_FILE": os.devnull, "NO_INDEX": "1", "DRY_RUN": "1", "FIND_LINKS": tmp_path.as_uri()}
    for setting, value in settings.items():
        monkeypatch.setenv(f"PIP_{setting}", value)
    run.PYTHON = Path(sys.executable)
    message = refusal(run.install, ".")
    assert (tmp_path / f"built-{name}").exists() == may_build
    if not may_build:
        assert f"Python {platform.python_version()}" in message
        assert run.WORKING_PYTHONS in message
        assert "connection" not in message
        out, err = capfd.readouterr()
        assert (out, UNMATCHED + name in err) == ("", True)


@pytest.mark.parametrize(
    ("complaints", "advice"),
    [
        (UNMATCHED + "numba>=0.61", "Run this again with 64-bit Python"),
        ("ERROR: ResolutionImpossible: for help visit", "Run this again with 64-bit Python"),
        (LOST + UNMATCHED + "numba>=0.61", "Check the connection"),
        (
            "Could not fetch URL: There was a problem confirming the ssl certificate\n" + UNMATCHED,
            "Check the connection",
        ),
        (UNMATCHED + "hatchling>=1.27", "Check the connection"),
        ("ERROR: Could not install packages due to an OSError: No space left on device", "The installation failed"),
    ],
)
def test_a_missing_wheel_is_told_from_a_lost_connection(run, complaints, advice):
    assert advice in run.explain(complaints)


@pytest.mark.parametrize("is_other_python", [False, True])
def test_an_environment_is_made_again_only_if_another_python_left_it(run, monkeypatch, is_other_python):
    run.PYTHON.parent.mkdir(parents=True)
    write(run.PYTHON, "")
    write(run.PYTHON.with_name("pip"), "")
    made, call = [], subprocess.call

    def pretend(command, **options):
        return made.append(command) if "venv" in command else call([sys.executable, *command[1:]], **options)

    monkeypatch.setattr(subprocess, "call", pretend)
    run.install = lambda _: None
    if is_other_python:
        monkeypatch.setattr(sys, "version", "3.99.0")
    run.prepare("")
    assert len(made) == is_other_python


def test_an_old_python_can_read_the_file_and_is_told_which_ones_work(run):
    ast.parse((ROOT / "run.py").read_text("utf-8"), feature_version=(3, 6))
    run.OLDEST_PYTHON = (3, 99)
    message = refusal(run.main, ["demo"])
    assert f"Python {platform.python_version()}" in message
    assert run.WORKING_PYTHONS in message
    assert not run.ENVIRONMENT.exists()


def test_the_versions_named_are_the_versions_declared(run):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = [each.split()[-1] for each in project["classifiers"] if "Python :: 3." in each]
    assert f"Python {declared[0]} to {declared[-1]}" in run.WORKING_PYTHONS
    assert project["requires-python"] == f">={declared[0]}" == ">={}.{}".format(*run.OLDEST_PYTHON)
