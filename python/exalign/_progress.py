"""What the user sees of a call while it runs: progress and warnings."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from ._errors import warn

# Work shows its progress only once it has taken this many seconds.
_DELAY = 0.3


@dataclass(frozen=True)
class Progress:
    """`done` of `total` steps of a stage are finished. `total` is 0 if it is not known."""

    stage: str
    done: int
    total: int


# A function to call, or whether to draw a line on standard error. None draws it in terminals and notebooks.
ProgressOption = Callable[[Progress], object] | bool | None


class Display:
    """Passes progress on as a ProgressOption says. As a context, it erases its line at the end."""

    def __init__(self, option: ProgressOption) -> None:
        self.muted = False  # while a pass runs whose warnings the next one repeats
        self._option = option
        self._due = time.monotonic() + _DELAY
        self._width = 0

    def __enter__(self) -> Display:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def report(self, step: Progress) -> None:
        if callable(self._option):
            self._option(step)
        elif time.monotonic() >= self._due and (_watched() if self._option is None else self._option):
            count = f" {step.done:,}" if step.done or step.total else ""
            total = f"/{step.total:,}" if step.total else ""
            self._draw(f"exalign: {step.stage}{count}{total}")

    def warn(self, message: str) -> None:
        if not self.muted:
            self.clear()
            warn(message)

    def clear(self) -> None:
        if self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        print("\r" + line.ljust(self._width), end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)


def _watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__)
