"""The process behind a Model: `exalign align --model`, which answers each pair as it arrives."""

from __future__ import annotations

import os
import re
import threading
import weakref
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ._process import LostProcessError, Process
from ._progress import Display
from ._workspace import Workspace


@dataclass(frozen=True)
class Settings:
    """What a process is started with."""

    flags: tuple[str, ...]
    dictionary: bytes | None
    pipes: tuple[str, ...]  # the flags whose files get a line for each pair


class Server:
    """Starts the process when it is needed, and again if it has ended or the settings change.

    A lock is held for one batch at a time and never while a user's generator runs, so calls from
    several threads, and streams that feed one another, take turns.
    """

    def __init__(self, model: bytes, name: str) -> None:
        self._model = model
        self._name = name
        self._lock = threading.Lock()
        self._process: Process | None = None
        self._settings: Settings | None = None
        self._sent = 0  # lines, to the present process
        self._prefix = ""  # of its temporary files
        _servers.add(self)

    def answer(
        self,
        settings: Settings,
        pairs: Sequence[bytes],
        extras: Mapping[str, Sequence[bytes]],
        first: int,
        display: Display,
    ) -> list[bytes]:
        """Return a line for each pair. `extras` has each pipe's lines; `first` pairs of the call came before."""
        payloads = [b"".join(pairs), *(b"".join(extras[flag]) for flag in settings.pipes)]
        with self._lock:
            try:
                if self._process is not None and not self._process.stopped and settings == self._settings:
                    with suppress(LostProcessError):  # it was killed since the last call, so try a new one
                        return self._exchange(self._process, payloads, len(pairs), first, display)
                self._stop()
                # An answer shows that the program has read its files. They then go, so even a kill leaves none.
                with Workspace(progress=False) as workspace:
                    return self._exchange(self._start(settings, workspace), payloads, len(pairs), first, display)
            except BaseException:
                self._stop()  # or the answers that are under way would go to the next call
                raise

    def close(self) -> None:
        with self._lock:
            self._stop()

    def after_fork(self) -> None:
        self._lock = threading.Lock()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.stop()

    def _start(self, settings: Settings, workspace: Workspace) -> Process:
        arguments = ["align", "--model=" + workspace.file("model", [self._model]), *settings.flags]
        if settings.dictionary is not None:
            arguments.append("--dictionary=" + workspace.file("dictionary", [settings.dictionary]))
        self._process = Process([*arguments, "-"], settings.pipes)
        self._settings, self._sent, self._prefix = settings, 0, workspace.prefix
        return self._process

    def _exchange(
        self, process: Process, payloads: list[bytes], count: int, first: int, display: Display
    ) -> list[bytes]:
        output = process.output(display, partial(self._reword, process, first - self._sent))
        process.send(payloads)
        self._sent += count
        answers: list[bytes] = []
        while len(answers) < count:
            lines = next(output, None)
            if lines is None:
                raise LostProcessError(f"the program ended after {len(answers)} of {count} pairs")
            answers += lines
        return answers

    def _reword(self, process: Process, shift: int, message: str) -> str:
        """Name files and pipes as the caller knows them, and count lines from the start of the call."""
        message = message.replace(self._prefix + "model", self._name).replace(self._prefix, "")
        names = {"standard input": "pairs"} | {path: flag for flag, path in process.pipe_paths.items()}
        place = re.match(rf"({'|'.join(names)}):(\d+)", message)
        return f"{names[place[1]]}:{int(place[2]) + shift}{message[place.end() :]}" if place else message


def _after_fork() -> None:
    for server in _servers:
        server.after_fork()


_servers: weakref.WeakSet[Server] = weakref.WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
