"""An error as the browser shows it: in a sentence, with the step in which it can be mended."""

import logging
import re
from pathlib import Path

from decide.core import InfeasibleError, InputError, SolverError

_ON_THE_FIRST_STEP = ("place", "data", "through", "regions")
_ON_THE_THIRD_STEP = (
    "applications", "applications_only", "programs", "floors", "caps", "proposal", "exclude", "allow_sites",
    "settlement_codes",
)  # fmt: skip
_OF_A_PROBLEM_FILE = re.compile(r"\w = [\"{\[\d]|under \[")
_TABLES = ("parameters", "decision", "calibration")


def explained(error: Exception) -> dict[str, str]:
    """`message` is for a place beside the field, and `full` also says what it is about. A conflict has two steps."""
    if isinstance(error, SolverError):
        return {"message": f"No answer could be verified: {error}."}
    if isinstance(error, MemoryError):
        return {"message": "There is not enough memory for this. Close other programs, and try again."}
    if not isinstance(error, InputError):
        logging.getLogger("decide").error("The workbench failed.", exc_info=error)
        fault = f"opioid-decide failed through a fault of its own ({type(error).__name__})."
        return {"message": f"{fault} Nothing was lost. The window in which it was started has the details."}
    # How to write something in a problem file is of no use beside a form.
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", str(error.args[0]))
    message = " ".join([x for x in sentences if not _OF_A_PROBLEM_FILE.search(x)] or sentences)
    parts = (error.where or "").split(".")
    name, *_ = (parts[1:] if parts[0] in _TABLES else parts) or [""]
    is_in_a_form = parts[0] in (*_TABLES, "place", "programs")
    about = [name.replace("_", " ")] if is_in_a_form else [Path(error.file or "").name, error.where]
    full = f"{', '.join(filter(None, about))}: {message}".removeprefix(": ")
    step = "place" if name in _ON_THE_FIRST_STEP else "programs" if name in _ON_THE_THIRD_STEP else "money"
    step = "activities" if name == "confirmed" else step
    step = "money programs" if isinstance(error, InfeasibleError) and not name else step
    full = _sentence(full) if is_in_a_form or not error.file else full
    return {"message": _sentence(message) if is_in_a_form else full, "full": full, "step": step * is_in_a_form}


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]
