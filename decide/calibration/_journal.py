"""An Optuna journal of finished trials and polished starts, from which an interrupted search resumes."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from optuna.trial import TrialState

from decide.core import Array, InputError


def unit_cube(size: int) -> dict[str, BaseDistribution]:
    return {f"x{n:03}": FloatDistribution(0, 1) for n in range(size)}


class Scored(NamedTuple):
    """A point in the unit cube, and its objective: NaN if the model failed there."""

    point: Array
    score: float


def as_trial(found: Scored, step: str) -> optuna.trial.FrozenTrial:
    space, worked = unit_cube(len(found.point)), bool(np.isfinite(found.score))
    return optuna.trial.create_trial(
        params=dict(zip(space, found.point.tolist(), strict=True)),
        distributions=space,
        value=found.score if worked else None,
        state=TrialState.COMPLETE if worked else TrialState.FAIL,
        user_attrs={"step": step},
    )


class Journal:
    """Steps are kept by name under a fingerprint of the fit, so a journal of another fit is not used.

    Another version has another fingerprint for the same fit. Its steps are taken over if they `still_hold`.
    """

    def __init__(self, path: Path | None, fingerprint: str, still_hold: Callable[[dict[str, Scored]], bool]) -> None:
        self.done: dict[str, Scored] = {}
        self.study = None
        if path is None:
            return
        try:
            _mend(path)
            storage = JournalStorage(JournalFileBackend(str(path), JournalFileOpenLock(str(path))))
            self.study = optuna.create_study(storage=storage, study_name=fingerprint, load_if_exists=True)
            self.done = _steps(self.study)
            for name in optuna.get_all_study_names(storage):
                if not self.done and still_hold(steps := _steps(optuna.load_study(study_name=name, storage=storage))):
                    for step, found in steps.items():
                        self.add(step, found)
        except OSError as error:
            raise InputError(f"cannot be written ({error.strerror}). Choose another place.", file=path) from None
        except (ValueError, KeyError, TypeError, AssertionError):
            raise InputError("this is not a journal that can be read. Delete it and run again.", file=path) from None

    def add(self, step: str, found: Scored) -> None:
        if self.done.setdefault(step, found) is found and self.study is not None:
            self.study.add_trial(as_trial(found, step))


def _steps(study: optuna.Study) -> dict[str, Scored]:
    return {
        trial.user_attrs["step"]: Scored(
            np.array([trial.params[name] for name in sorted(trial.params)]),
            np.nan if trial.value is None else trial.value,
        )
        for trial in study.trials
    }


def _mend(path: Path) -> None:
    """Clear what a killed process leaves: its lock, and half a line."""
    path.with_name(f"{path.name}.lock").unlink(missing_ok=True)
    if path.exists() and (content := path.read_bytes()):
        if not content.startswith(b'{"op_code"'[: len(content)]):
            raise ValueError(path)
        if not content.endswith(b"\n"):
            path.write_bytes(content[: content.rfind(b"\n") + 1])
