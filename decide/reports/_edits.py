"""Keeping a Word file, or a list that we handed back, once someone has edited it.

Ours carries a checksum as the comment of its archive, which no longer fits once it has been saved again.
"""

import hashlib
import io
import zipfile
from itertools import chain, count
from pathlib import Path

from decide.core import Run

_LENGTH = 16


def _checksum(archive: zipfile.ZipFile) -> bytes:
    return (
        hashlib.sha256(repr([(x.filename, x.CRC) for x in archive.infolist()]).encode()).hexdigest()[:_LENGTH].encode()
    )


def sealed_archive(content: bytes) -> bytes:
    stream = io.BytesIO(content)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _checksum(archive)
    return stream.getvalue()


def _is_sealed(content: bytes) -> bool:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.comment == _checksum(archive)


def with_edits_kept(files: dict[Path, bytes], run: Run) -> dict[Path, bytes]:
    """The files to write, and a copy under a free name of each edited file that they would replace."""
    copies = {}
    for path in (each for each in files if each.is_file() and _is_sealed(files[each])):
        try:
            with zipfile.ZipFile(path) as archive:
                if archive.comment == _checksum(archive):
                    continue
            content = path.read_bytes()
        except (OSError, zipfile.BadZipFile):  # Writing will say so if the file is locked.
            continue
        names = (path.with_stem(f"{path.stem}-edited{x}") for x in chain([""], (f"-{n}" for n in count(2))))
        copies[copy := next(each for each in names if not each.exists())] = content
        run.tell(f"Keeping your edited {path.name} as {copy.name}")
    return copies | files
