"""One run of `exalign align` over a whole corpus, with an encoder's priors if there is one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ._alignment import Alignment, from_line
from ._encoder import Encoder
from ._errors import OptionError
from ._lines import prior_lines
from ._progress import Progress
from ._workspace import Workspace

# The flags of align that say where it prints, and in what form.
OUTPUT_FLAGS = ("links", "links_format")
JSON_LINES = {"links_format": "jsonl"}
# The encoder reports its progress after so many pairs.
_PROGRESS_INTERVAL = 64


def alignments(
    workspace: Workspace, paths: list[str], options: Mapping[str, object], encoder: Encoder | None
) -> Iterator[Alignment]:
    options = with_priors(workspace, paths, options, encoder)
    for line in workspace.run("align", options | JSON_LINES, paths):
        alignment = from_line(line)
        _ = alignment.links  # decoded now, while the program is still at work on later pairs
        yield alignment


def with_priors(
    workspace: Workspace, paths: list[str], options: Mapping[str, object], encoder: Encoder | None
) -> dict[str, object]:
    """Return the options of align or train, with a file of the encoder's priors."""
    options = workspace.with_files(options)
    if encoder is None:
        return options
    for path in paths:
        if path == "-" or (Path(path).exists() and not Path(path).is_file()):
            raise OptionError(f"with an encoder the corpus is read twice, so it must be a plain file: {path}")
    # A first run without priors costs little beside the encoder, and finds faults before the encoder starts.
    first = {name: value for name, value in options.items() if name not in ("output", *OUTPUT_FLAGS)}
    workspace.display.muted = True
    lines = encoder_lines(workspace, paths, first, encoder)
    workspace.display.muted = False
    return options | {"priors": workspace.file("priors", lines)}


def encoder_lines(
    workspace: Workspace, paths: list[str], options: Mapping[str, object], encoder: Encoder
) -> Iterator[bytes]:
    """Have the program read a corpus, and return a line of priors for each pair as it tokenised it."""
    total = 0
    tokens = Path(workspace.prefix + "tokens")
    with tokens.open("wb") as file:
        for line in workspace.run("align", {**options, **JSON_LINES}, paths):
            file.write(line + b"\n")
            total += 1

    def encode() -> Iterator[bytes]:
        workspace.display.report(Progress("encoding", 0, total))
        with tokens.open("rb") as file:
            for done, line in enumerate(priors_of(map(from_line, file), encoder), 1):
                if done % _PROGRESS_INTERVAL == 0:
                    workspace.display.report(Progress("encoding", done, total))
                yield line

    return encode()


def priors_of(tokenised: Iterable[Alignment], encoder: Encoder) -> Iterator[bytes]:
    """Yield the encoder's line for each pair. A skipped pair, which may be of any length, gets a blank one."""
    return prior_lines(encoder.priors(([], []) if pair.skipped else (pair.source, pair.target) for pair in tokenised))
