"""The public surface, and the direction of imports."""

import re
import subprocess
import sys

import pytest
from support import ROOT

import decide

MAY_IMPORT = {
    "core": set(),
    "solvers": {"core"},
    "data": {"core"},
    "uncertainty": {"core", "solvers"},
    "reports": {"core"},
    "calibration": {"core", "data", "solvers"},
    "problems": {"core", "data", "solvers", "uncertainty"},
}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_toward_core(package):
    for path in (ROOT / "decide" / package).rglob("*.py"):
        used = set(re.findall(r"^\s*from decide\.(\w+)", path.read_text(encoding="utf-8"), re.M))
        assert used <= MAY_IMPORT[package] | {package}, path


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in decide.__all__:
        assert getattr(decide, name).__doc__
        assert f"`{name}" in manual


def test_the_command_starts_without_heavy_imports():
    code = "import sys, decide.cli; print(sorted({'numpy', 'pandas', 'scipy', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
