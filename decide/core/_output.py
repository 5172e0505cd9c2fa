"""Writing outputs whole or not at all."""

import uuid
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from decide.core._errors import InputError


def write_files(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file, or leave the disk as it was. None may be one of `inputs`.

    New content is staged beside each target. Old files are set aside, not overwritten, so that they can be
    put back if a later one cannot be replaced (as when it is open in Excel on Windows).
    """
    target = Path()
    set_aside = []
    try:
        refuse_to_overwrite(contents, inputs)
        with ExitStack() as undo:
            staged = {}
            for target, content in contents.items():
                for folder in reversed([parent for parent in target.parents if not parent.exists()]):
                    folder.mkdir(exist_ok=True)
                    undo.callback(_remove, folder)
                staged[target] = _beside(target)
                undo.callback(_remove, staged[target])
                staged[target].write_bytes(content)
            for target, temporary in staged.items():
                if target.exists():
                    set_aside.append(target.replace(_beside(target)))
                    undo.callback(set_aside[-1].replace, target)
                temporary.replace(target)
                undo.callback(_remove, target)
            undo.pop_all()
    except OSError as error:
        remedy = "Close it if it is open in another program, or choose another place to write."
        raise InputError(f"cannot be written ({error.strerror}). {remedy}", file=target) from None
    for old in set_aside:
        _remove(old)


def refuse_to_overwrite(targets: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise if a target is a folder or one of the inputs."""
    present = [source for source in inputs if source.exists()]
    for target in targets:
        if target.is_dir():
            raise InputError("this is a folder. Give the name of a file.", file=target)
        if target.exists() and any(target.samefile(source) for source in present):
            raise InputError("this is an input, and is never overwritten. Choose another name.", file=target)


def _beside(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex[:12]}.tmp")


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            path.rmdir()
        else:
            path.unlink()
