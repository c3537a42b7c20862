"""One run of the program, and its pipes.

A thread reads each of the program's two outputs, so that neither can fill up and stall it. All else
happens in the caller's thread: progress, warnings, exceptions, and the reading of users' generators.
"""

from __future__ import annotations

import io
import json
import os
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import cast

from ._errors import ExalignError, OptionError
from ._program import environment, program
from ._progress import Display, Progress

_USAGE_STATUS = 2
# Linux lets a pipe grow to this size, so that the program gets whole batches and can use all its threads.
_LARGE_PIPE = 1 << 20
_READ_SIZE = 1 << 17
# A reader runs at most this many reads ahead of the caller, which bounds the memory of a stream.
_READS_AHEAD = 64
# An empty pipe takes this many bytes without blocking, on every system.
_PIPE_CAPACITY = 4096
# The caller wakes at this interval in seconds, since on Windows Ctrl-C cannot end a wait.
_WAKE_INTERVAL = 0.2
# On SIGTERM the program removes its temporary files; certify needs a second one. After these it is killed.
_STOP_SIGNALS = 6
_STOP_INTERVAL = 0.5
# So many lines of a crash are quoted.
_CRASH_LINES = 20


class LostProcessError(ExalignError):
    """The program ended too soon and gave no reason, as when it is killed."""


@dataclass(eq=False)
class _Reader:
    """Moves the lines of a pipe to an inbox, one read for each permit, and None at the end."""

    pipe: io.FileIO
    permits: SimpleQueue[bool] = field(default_factory=SimpleQueue)

    def run(self, inbox: SimpleQueue[tuple[_Reader, list[bytes] | None]]) -> None:
        for _ in range(_READS_AHEAD):
            self.permits.put(True)
        rest = b""
        with self.pipe:
            while self.permits.get() and (data := self.pipe.read(_READ_SIZE)):
                *lines, rest = (rest + data).split(b"\n")
                inbox.put((self, lines))
        inbox.put((self, None))


@dataclass(eq=False)
class _Resources:
    """What has to be released, apart from the Process so that its finaliser can hold it."""

    child: subprocess.Popen[bytes]
    inputs: list[io.FileIO]
    readers: list[_Reader]
    pipe_paths: dict[str, str]
    writers: list[threading.Thread] = field(default_factory=list)

    def release(self) -> None:
        for reader in self.readers:
            reader.permits.put(False)
        try:
            for _ in range(_STOP_SIGNALS):
                self.child.terminate()
                with suppress(subprocess.TimeoutExpired):
                    self.child.wait(_STOP_INTERVAL)
                    break
        finally:
            self.child.kill()  # which does nothing to a process that has ended
            with suppress(subprocess.TimeoutExpired):  # a second Ctrl-C can leave Popen's own lock held
                self.child.wait(_STOP_SIGNALS * _STOP_INTERVAL)
            for writer in self.writers:
                if writer.is_alive() and writer is not threading.current_thread():
                    writer.join()
            for pipe in self.inputs:
                pipe.close()


class Process:
    """The running program. It is stopped by `stop`, by the loss of the last reference, or at exit."""

    def __init__(self, arguments: Sequence[str], pipes: Sequence[str] | None = None) -> None:
        """Start the program.

        With `pipes`, the process is fed by `send`, through standard input and a pipe for each flag that is named.
        """
        self._error: str | None = None
        self._crash: list[str] = []
        self._inbox: SimpleQueue[tuple[_Reader, list[bytes] | None]] = SimpleQueue()
        with _starting:
            self._resources = _start(arguments, pipes)
            self._finalizer = weakref.finalize(self, self._resources.release)
            _processes.add(self)
        self._open = set(self._resources.readers)
        for reader in self._resources.readers:
            threading.Thread(target=reader.run, args=(self._inbox,), name="exalign", daemon=True).start()

    @property
    def pipe_paths(self) -> dict[str, str]:
        """The path under which the program knows each flag's pipe."""
        return self._resources.pipe_paths

    @property
    def stopped(self) -> bool:
        """Whether the process was stopped, or belongs to the parent of this fork."""
        return not self._finalizer.alive

    def stop(self) -> None:
        self._finalizer()

    def send(self, payloads: Sequence[bytes]) -> None:
        """Write a payload to each input without blocking. All earlier ones must have been answered."""
        self._resources.writers.clear()
        for pipe, payload in zip(self._resources.inputs, payloads, strict=True):
            if len(payload) <= _PIPE_CAPACITY:
                _write(pipe, payload)
            else:
                writer = threading.Thread(target=_write, args=(pipe, payload), name="exalign", daemon=True)
                self._resources.writers.append(writer)
                writer.start()

    def output(self, display: Display, reword: Callable[[str], str]) -> Iterator[list[bytes]]:
        """Yield the lines of standard output as they come, and raise the error if the program fails.

        Each message goes through `reword`, which can name temporary files and pipes as the user knows them.
        """
        stdout = self._resources.readers[0]
        while self._open:
            if self.stopped:
                raise ExalignError("this run of the program was stopped, or belongs to a parent process")
            try:
                reader, lines = self._inbox.get(timeout=_WAKE_INTERVAL)
            except Empty:
                continue
            reader.permits.put(True)
            if lines is None:
                self._open.remove(reader)
            elif reader is stdout:
                yield lines
            else:
                for line in lines:
                    self._handle(line, display, reword)
        self._check_status()

    def _handle(self, line: bytes, display: Display, reword: Callable[[str], str]) -> None:
        """Act on a line of standard error."""
        if not line.startswith(b'{"type":'):
            if len(self._crash) < _CRASH_LINES:
                self._crash.append(line.decode(errors="replace"))
            return
        event = json.loads(line)
        message = reword(event["message"])
        if event["type"] == "progress":
            display.report(Progress(message, event.get("done", 0), event.get("total", 0)))
        elif event["type"] == "warning":
            display.warn(message)
        else:
            self._error = message

    def _check_status(self) -> None:
        status = self._resources.child.wait()
        if status == 0:
            return
        if self._error is None:
            ending = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
            raise LostProcessError("\n".join([f"the program {ending}", *self._crash]))
        raise (OptionError if status == _USAGE_STATUS else ExalignError)(self._error)

    def disown(self) -> None:
        """In a forked child, let go of the parent's process without disturbing it."""
        self._finalizer.detach()
        self._resources.child.returncode = 0
        for pipe in (*self._resources.inputs, *(reader.pipe for reader in self._resources.readers)):
            pipe.close()


def _start(arguments: Sequence[str], pipes: Sequence[str] | None) -> _Resources:
    ends = {flag: os.pipe() for flag in pipes or ()}
    inputs = [io.FileIO(writing, "w") for _, writing in ends.values()]
    paths = {flag: f"/dev/fd/{reading}" for flag, (reading, _) in ends.items()}
    flags = [f"--{flag}={path}" for flag, path in paths.items()]
    try:
        child = subprocess.Popen(
            [program(), arguments[0], *flags, *arguments[1:]],
            bufsize=0,  # a buffer has a lock, which a fork could copy while it is held
            stdin=None if pipes is None else subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment() | {"EXALIGN_MESSAGES": "json"},
            pass_fds=[reading for reading, _ in ends.values()],
            # A process that waits for pairs outlives a Ctrl-C between calls. It ends with its input.
            start_new_session=pipes is not None,
        )
    except BaseException as error:
        for pipe in inputs:
            pipe.close()
        if isinstance(error, OSError):
            raise ExalignError(f"cannot start the program: {error}") from error
        raise
    finally:
        for reading, _ in ends.values():
            os.close(reading)
    if child.stdin:
        inputs.insert(0, cast(io.FileIO, child.stdin))
    readers = [_Reader(cast(io.FileIO, pipe)) for pipe in (child.stdout, child.stderr)]
    if sys.platform == "linux" and pipes is not None:
        import fcntl

        for pipe in (*inputs, readers[0].pipe):
            with suppress(OSError):  # the user's quota is spent, which costs only speed
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _LARGE_PIPE)
    return _Resources(child, inputs, readers, paths)


def _write(pipe: io.FileIO, payload: bytes) -> None:
    rest = memoryview(payload)
    with suppress(OSError, ValueError):  # the program has ended or was stopped, and the caller learns why
        while rest:
            rest = rest[pipe.write(rest) :]


def _after_fork() -> None:
    _starting.release()
    for process in _processes:
        process.disown()


_processes: weakref.WeakSet[Process] = weakref.WeakSet()
# Held while a process starts, so that a fork copies no pipe that _processes does not know.
_starting = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_fork)
