"""Exceptions and warnings."""

import inspect
import warnings


class ExalignError(Exception):
    """A job failed. The message is the program's, with the file, the line and the cause."""


class OptionError(ExalignError, ValueError):
    """The options of a call are wrong, whatever its files hold."""


class ExalignWarning(UserWarning):
    """The job went on, but it guessed something or left something out."""


def warn(message: str) -> None:
    """Issue a warning in the name of the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ExalignWarning, stacklevel=level)
