"""Output files that are never left half written."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ._errors import OptionError
from ._lines import FilePath


@contextmanager
def replacing(path: FilePath, inputs: Iterable[str] = ()) -> Iterator[BinaryIO]:
    """Open a temporary file that takes the place of `path` once it is whole. A pipe or device is written directly."""
    if Path(path).exists() and not Path(path).is_file():
        with Path(path).open("wb") as file:
            yield file
        return
    final = Path(path).resolve()
    if final.exists() and any(Path(name).exists() and final.samefile(name) for name in inputs):
        raise OptionError(f"{os.fspath(path)} is an input, so it cannot be the output")
    draft = final.with_name(f".exalign-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
