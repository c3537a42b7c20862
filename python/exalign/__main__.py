"""The `exalign` command: hands the process over to the program."""

import os
import signal
import subprocess
import sys

from ._errors import ExalignError
from ._program import environment, program


def main() -> None:
    try:
        command = [program(), *sys.argv[1:]]
    except ExalignError as error:
        sys.exit(f"exalign: {error}")
    if os.name == "posix":
        os.execve(command[0], command, environment())
    # Windows cannot replace a process. Ctrl-C reaches the program, which decides when to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command, env=environment()))


if __name__ == "__main__":
    main()
