"""Where the exalign program is, and the environment in which it runs."""

import os
from importlib.util import find_spec
from pathlib import Path

from ._errors import ExalignError


def program() -> str:
    """Return the path that $EXALIGN_PROGRAM names, or else that of the program in this package."""
    bundled = Path(__file__).parent / "bin" / ("exalign.exe" if os.name == "nt" else "exalign")
    path = Path(os.environ.get("EXALIGN_PROGRAM") or bundled)
    if not path.is_file():
        raise ExalignError(f"the program is not at {path}: install with pip, or set EXALIGN_PROGRAM to it")
    return str(path.absolute())


def environment() -> dict[str, str]:
    """Return this process's environment, with the way to HiGHS if the highsbox package is installed."""
    variables = dict(os.environ)
    highsbox = find_spec("highsbox")
    if highsbox and highsbox.origin and not os.environ.get("HiGHS_HOME"):  # noqa: SIM112 - HiGHS's spelling
        variables["HiGHS_HOME"] = str(Path(highsbox.origin).parent / "highs_dist")
    return variables
