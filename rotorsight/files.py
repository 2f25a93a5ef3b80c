"""Reading and writing whole files, with errors that name them."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError


def require_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{name}: too large: {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        require_size(path.name, path.stat().st_size, limit)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft path that takes the place of `path` once it is whole. A failure leaves the old file as it was."""
    draft = path.parent / f".{uuid.uuid4().hex}.part{path.suffix}"
    try:
        draft.touch()  # finds a missing folder or a lack of rights before the work is done
        draft.unlink()
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if error.errno is None:  # not from the file system: network errors are of this class too
            raise
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def safe_name(path: str) -> str:
    """The last part of a path from anywhere, with nothing in it that a file system or GDAL gives a meaning to."""
    return re.sub(r"[^\w .()+-]", "_", re.split(r"[/\\]", path)[-1])[-120:].strip(". ") or "file"
