"""The `exalign-priors` command: writes an encoder's link priors to a file."""

from __future__ import annotations

import argparse
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from typing import get_args

from ._aligning import encoder_lines
from ._encoder import Encoder, NumberType
from ._errors import ExalignError, ExalignWarning, OptionError
from ._files import replacing
from ._workspace import Workspace

_EXAMPLE = """example:
  exalign-priors corpus.en corpus.cs --encoder google-bert/bert-base-multilingual-cased -o corpus.priors
  exalign align corpus.en corpus.cs --priors corpus.priors > corpus.links"""
# Only the tokens of the first run are used, so it trains as little as it can.
_LEAST_TRAINING = {"schedule": "1:1", "direction": "forward"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="exalign-priors",
        description="Write a line of link priors for each pair, for --priors of exalign align and train.",
        epilog=_EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("corpus", nargs="+", metavar="CORPUS", help="one file, two files (source, then target), or -")
    add("--encoder", required=True, metavar="NAME", help="the name or folder of a Hugging Face encoder")
    add("-o", "--output", metavar="FILE", help="write to FILE, not to standard output")
    add("--layer", type=int, metavar="N", help="compare the vectors of layer N (default: two thirds up)")
    add("--device", help="a torch device (default: cuda if there is one, or else cpu)")
    add("--dtype", choices=get_args(NumberType), help="(default: bfloat16 where the device has it)")
    add("--batch-tokens", type=int, metavar="N", help="run about N subwords at a time")
    add = parser.add_argument_group("reading the corpus; give the same to exalign align").add_argument
    for flag in ("--tokenize", "--lowercase", "--header"):
        add(flag, action="store_true", default=None)
    for flag, value in (
        ("--columns", "A,B"),
        ("--subwords", "KIND"),
        ("--max-length", "N"),
        ("--encoding", "NAME"),
    ):
        add(flag, metavar=value)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_intermixed_args(arguments))
    paths, output = options.pop("corpus"), options.pop("output")
    encoder = Encoder(*map(options.pop, ("encoder", "layer", "device", "dtype", "batch_tokens")))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that temporary files are removed
    try:
        with (
            warnings.catch_warnings(),
            nullcontext(sys.stdout.buffer) if output in (None, "-") else replacing(output, inputs=paths) as file,
            Workspace(progress=None) as workspace,
        ):
            warnings.simplefilter("always", ExalignWarning)
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            file.writelines(encoder_lines(workspace, paths, options | _LEAST_TRAINING, encoder))
            file.flush()
    except BrokenPipeError:  # the reader has what it wanted, as head does
        return 1
    except (ExalignError, OSError, KeyboardInterrupt) as error:
        _say(str(error) or "interrupted")
        return 2 if isinstance(error, OptionError) else 1
    return 0


def _say(message: str) -> None:
    print(f"exalign-priors: {message}", file=sys.stderr)
