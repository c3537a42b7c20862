"""From the arguments of a Python call to a run of the program."""

from __future__ import annotations

import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import timedelta
from numbers import Real
from pathlib import Path
from typing import cast

from ._errors import OptionError
from ._lines import (
    Corpus,
    FilePath,
    Links,
    Pair,
    corpus_paths,
    dictionary_lines,
    link_lines,
    pair_lines,
    prior_lines,
)
from ._process import Process
from ._progress import Display, ProgressOption

# The inputs that may be given as values in place of a file, and what writes their lines.
_WRITERS: dict[str, Callable[..., Iterator[bytes]]] = {
    "dictionary": dictionary_lines,
    "gold": link_lines,
    "known": link_lines,
    "priors": prior_lines,
}
# The flags that are repeated for each item of a list. Other lists are joined with commas.
_REPEATED = ("giza", "corpus")


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def value_lines(name: str, value: object) -> Iterator[bytes]:
    """Yield the lines of the file that an option's value stands for."""
    return _WRITERS[name](value)


def refuse(options: Mapping[str, object], *names: str) -> None:
    """Raise an error for the flags that would take away or change the output which a call reads."""
    for name in ("help", "json", *names):
        if name in options:
            raise OptionError(f"this call returns its result, so it has no option {name}")


def flags(options: Mapping[str, object]) -> list[str]:
    """Return the flags for options whose values need no file: max_length=80 is --max-length=80."""
    result = []
    for name, value in options.items():
        if value is None:
            continue
        flag = "--" + name.rstrip("_").replace("_", "-")
        texts = [_text(name, item) for item in (value if isinstance(value, list | tuple) else [value])]
        result += [f"{flag}={text}" for text in (texts if name in _REPEATED else [",".join(texts)])]
    return result


def _text(name: str, value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, Real):
        return f"{float(value):.9f}s" if name == "time_limit" else str(value)
    if not isinstance(value, str | os.PathLike):
        raise OptionError(f"{name} cannot be a {type(value).__name__}")
    if value == "-":
        raise OptionError(f"{name} must name a file, not a standard stream")
    return os.fsdecode(value)


class Workspace:
    """The temporary files, the processes and the progress of one call, which all end with the context."""

    def __init__(self, progress: ProgressOption) -> None:
        self.display = Display(progress)
        self._processes: list[Process] = []
        self._folder = tempfile.mkdtemp(prefix="exalign-")
        self._remove = weakref.finalize(self, _remove_folder, self._folder, os.getpid())

    def __enter__(self) -> Workspace:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for process in self._processes:
                process.stop()
            self.display.clear()
        finally:
            self._remove()

    @property
    def prefix(self) -> str:
        """What the paths of the temporary files begin with."""
        return self._folder + os.sep

    def file(self, name: str, lines: Iterable[bytes]) -> str:
        """Write a temporary file, which messages will call `name`, and return its path."""
        with Path(self.prefix + name).open("wb") as file:
            file.writelines(lines)
        return self.prefix + name

    def links(self, name: str, links: Links) -> str:
        """Return the file of some links."""
        if isinstance(links, str | os.PathLike):
            return os.fspath(links)
        return self.file(name, link_lines(links))

    def corpus(self, corpus: Corpus | None, target: FilePath | None = None) -> list[str]:
        """Return the files of a corpus."""
        if corpus is None:
            return []
        return corpus_paths(corpus, target) or [self.file("pairs", pair_lines(cast(Iterable[Pair], corpus)))]

    def with_files(self, options: Mapping[str, object]) -> dict[str, object]:
        """Return the options, with a temporary file in place of each input that is in memory."""
        in_memory = {n: v for n, v in options.items() if n in _WRITERS and v is not None and not is_path(v)}
        if "gold" in in_memory or "known" in in_memory:
            options = gold_as_given(options)
        return {**options, **{n: self.file(n, value_lines(n, v)) for n, v in in_memory.items()}}

    def run(self, command: str, options: Mapping[str, object], operands: Iterable[str]) -> Iterator[bytes]:
        """Yield the lines that a command prints."""
        process = Process([command, *flags(self.with_files(options)), "--", *operands])
        self._processes.append(process)
        for lines in process.output(self.display, lambda message: message.replace(self.prefix, "")):
            yield from lines


def gold_as_given(options: Mapping[str, object]) -> dict[str, object]:
    """Turn off the guessing of base and order, which links in memory have no need of."""
    return {"gold_base": 0, "gold_order": "source-first", **options}


def _remove_folder(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # and not a forked child
        shutil.rmtree(folder, ignore_errors=True)
