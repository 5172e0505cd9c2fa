"""What a program can see of this version, through the public interface alone.

The files in tests/released hold the same for the release, and test_released.py compares the two. When a number is
corrected on purpose, run `python tests/release_record.py CASE ... "the reason"`, which keeps the reason in the file.
"""

import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import decide

FOLDER = Path(__file__).parent / "released"
PROBLEMS = Path(decide.__file__).parents[1] / "problems"
COMMANDS = ("demo", "plan", "validate", "new", "solve", "calibrate", "data", "report")


def arguments(function):
    return {
        each.name: [each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    }


def members(thing):
    names = sorted(name for name in dir(thing) if not name.startswith("_"))
    return {name: arguments(x) if inspect.ismethod(x := getattr(thing, name)) else None for name in names}


def kind_of(cls):
    problem = cls()
    return {
        "kind": cls.kind,
        "arguments": arguments(cls),
        "members": members(problem),
        "parameters": {name: [each.kind, each.unit] for name, each in problem.parameters.items()},
        "settings": {name: json.loads(json.dumps(value)) for name, value in problem.settings.items()},
    }


def flags(*command):
    text = subprocess.check_output([sys.executable, "-m", "decide", *command, "--help"], text=True)
    lines = re.findall(r"^  (-\S.*?)(?:  |$)", text, re.MULTILINE)
    return {
        flag: bool(re.search(r" [^-]", line)) for line in lines for flag in re.findall(r"(?<![\w-])--?[\w-]+", line)
    }


def interface():
    """For each flag, the record holds whether it takes a value."""
    public = {name: getattr(decide, name) for name in decide.__all__}
    classes = {name: each for name, each in public.items() if inspect.isclass(each)}
    decision = decide.solve(PROBLEMS / "prevention-site-published.toml")
    return {
        "functions": {name: arguments(each) for name, each in public.items() if name not in classes},
        "classes": {
            name: {
                base: None for base, other in {**classes, "ValueError": ValueError}.items() if issubclass(each, other)
            }
            for name, each in classes.items()
        },
        "kinds": {name: kind_of(each) for name, each in classes.items() if decide.Problem in each.__mro__[1:]},
        "decision": members(decision),
        "provenance": dict.fromkeys(decision.provenance),
        "warning": dict.fromkeys(decision.warnings[0]._fields),
        "parameter": members(decision.problem.parameters["people"]),
        "data": members(decide.read_data(PROBLEMS.parent / "calibration" / "san-francisco.csv")),
        "commands": {"": flags(), **{command: flags(command) for command in COMMANDS}},
    }


def column(cells):
    """A column of numbers as its sum, and a sum weighted by row so that a change of order shows. None for text."""
    numbers = [(row, abs(x)) for row, x in enumerate(cells, 1) if type(x) in (int, float)]
    sums = [sum(x for _, x in numbers), sum(row * x for row, x in numbers) / len(cells)]
    return [float(f"{each:.9g}") for each in sums] if numbers else None


def numbers(decision):
    content = decision.to_dict()
    return {
        "results": content["results"],
        "rows": {name: len(rows) for name, rows in content["tables"].items()},
        "tables": {
            name: {key: column([row[key] for row in rows]) for key in rows[0]}
            for name, rows in content["tables"].items()
        },
        "warnings": dict.fromkeys(each["code"] for each in content["warnings"]),
    }


def fitted(case):
    return decide.calibrate(PROBLEMS / f"{case}.toml", options={"draws": 20}).fit


RUNS = {
    **{path.stem: lambda path=path: decide.solve(path) for path in sorted(PROBLEMS.glob("*.toml"))},
    "fit-san-francisco": lambda: fitted("prevention-site-san-francisco"),
    "fit-toronto": lambda: fitted("scale-up-toronto"),
    "plan-davidson": lambda: decide.plan(
        PROBLEMS.parent / "calibration" / "tennessee-counties.csv",
        place="Davidson County, TN",
        budget=1_500_000,
        changes={"plan_year": 2018},
    ),
}


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text("utf-8"))


def write(name, content):
    """With a line for each innermost list, so that a change is easy to read."""
    text = re.sub(
        r"\[\s+([^\[\]{}]{0,80}?)\s+\]", lambda m: f"[{' '.join(m[1].split())}]", json.dumps(content, indent=1)
    )
    (FOLDER / f"{name}.json").write_text(f"{text}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    *names, reason = sys.argv[1:]
    for name in names:
        before = recorded(name) if (FOLDER / f"{name}.json").exists() else {"reasons": []}
        write(
            name,
            {
                "reasons": [*before["reasons"], reason],
                **(interface() if name == "interface" else numbers(RUNS[name]())),
            },
        )
