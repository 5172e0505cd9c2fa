"""Run opioid-decide from this folder, with nothing installed but Python.

    python run.py demo       solve the bundled cases and write their reports
    python run.py test       run the tests (further arguments go to pytest)
    python run.py lint       run ruff and mypy
    python run.py sample     rebuild the sample report and the table of published figures
    python run.py ...        anything else goes to the `decide` command

The first run makes a private environment in .venv and installs what is needed there.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def python(*arguments: str, cwd: "Path | None" = None) -> int:
    """Run the private environment's Python and return its exit code."""
    return subprocess.call([str(PYTHON), *arguments], cwd=cwd)


def prepare(extra: str) -> None:
    """Install the package with one extra, unless that was done for these requirements in this folder."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a few minutes, once.", file=sys.stderr, flush=True)
    has_pip = PYTHON.exists() and any(PYTHON.parent.glob("pip*"))
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit("Could not make the .venv folder. On Debian or Ubuntu, install python3-venv first.")
    # Most installed modules are never imported, so each is compiled on first use, if Python may keep the result.
    options = ["--quiet", "--disable-pip-version-check", "--compile" if sys.dont_write_bytecode else "--no-compile"]
    install = [str(PYTHON), "-m", "pip", "install", *options, "--editable"]
    # pip writes to standard error, so that a first run with --json still prints only JSON.
    if subprocess.call([*install, f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's reason is above. Check the connection and run again.")
    for done in {stamp, ENVIRONMENT / "installed-base"}:
        done.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"opioid-decide needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else "--help"
    prepare(command if command in ("test", "lint") else "")
    if command == "test":
        return python("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:], cwd=ROOT)
    if command == "sample":
        return python("reports/rebuild.py", cwd=ROOT)
    if command == "lint":
        checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"])
        return int(any([python("-m", *check, cwd=ROOT) for check in checks]))  # noqa: C419 (run them all)
    return python("-m", "decide", *(arguments or [command]))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
