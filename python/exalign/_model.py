"""A trained model, which aligns new pairs."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ._aligning import JSON_LINES, OUTPUT_FLAGS, alignments, priors_of
from ._alignment import Alignment, from_line
from ._encoder import PAIRS_AT_ONCE, Encoder, take_encoder
from ._errors import ExalignError
from ._files import replacing
from ._lines import Corpus, FilePath, Pair, corpus_paths, pair_lines
from ._progress import Display, Progress, ProgressOption
from ._results import TrainResult
from ._server import Server, Settings
from ._workspace import Workspace, flags, is_path, refuse, value_lines

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import EncoderOptions, ModelOptions

# So many pairs go to the process at a time.
_BATCH = 2048
# The options that have a line for each pair.
_PER_PAIR = ("priors", "known")


class Model:
    """A model from `exalign.train` or `Model.load`.

    It keeps one process for its calls, which ends with `close`, with a `with` block, or when the model is
    collected. It may be used from several threads and after a fork. A pickle holds the whole model,
    so a copy works on another machine, where it starts a process of its own.
    """

    encoder: Encoder | None
    """The encoder that gives priors to each call, if any."""
    summary: TrainResult | None
    """What training reported. A loaded model has None."""

    def __init__(
        self,
        data: bytes,
        encoder: Encoder | None = None,
        summary: TrainResult | None = None,
        name: str = "model",
    ) -> None:
        """Wrap the bytes of a model file, which messages call `name`."""
        self.encoder, self.summary = encoder, summary
        self._data, self._name = data, name
        self._server = Server(data, name)

    @classmethod
    def load(cls, path: FilePath, **options: Unpack[EncoderOptions]) -> Model:
        """Read and check a file from `save` or `exalign train`. The file does not record an encoder."""
        rest: dict[str, object] = dict(options)
        encoder = take_encoder(rest)
        if rest:
            raise TypeError(f"Model.load takes no option {next(iter(rest))}; those of a call go to align")
        try:
            data = Path(path).read_bytes()
        except OSError as error:
            raise ExalignError(f"{os.fspath(path)}: {error.strerror}") from error
        model = cls(data, encoder, name=os.fspath(path))
        # Aligning one pair has the program check the file, and starts the process that later calls will use.
        settings = _settings({}, ["priors"] if encoder and os.name == "posix" else [])
        model._server.answer(settings, list(pair_lines([("a", "a")])), {"priors": [b"\n"]}, 0, Display(False))
        return model

    def save(self, path: FilePath) -> None:
        """Write the file that `Model.load` and `exalign align --model` read."""
        with replacing(path) as file:
            file.write(self._data)

    def align(
        self, corpus: Corpus, target: FilePath | None = None, /, **options: Unpack[ModelOptions]
    ) -> list[Alignment]:
        """Return the alignment of each pair, in order."""
        return list(self.stream(corpus, target, **options))

    def stream(
        self, corpus: Corpus, target: FilePath | None = None, /, **options: Unpack[ModelOptions]
    ) -> Generator[Alignment, None, None]:
        """Yield the alignment of each pair in constant memory, reading up to 2,048 pairs ahead."""
        rest: dict[str, object] = {name: value for name, value in options.items() if value is not None}
        refuse(rest, "model", *OUTPUT_FLAGS)
        progress = cast(ProgressOption, rest.pop("progress", None))
        encoder = take_encoder(rest, self.encoder)
        paths = corpus_paths(corpus, target)
        per_pair = [rest[name] for name in _PER_PAIR if name in rest]
        lacks_pipes = os.name != "posix" and (encoder or per_pair)
        if paths or any(map(is_path, per_pair)) or lacks_pipes:
            # Only the program reads files, so they get a run of their own.
            with Workspace(progress) as workspace:
                rest["model"] = workspace.file("model", [self._data])
                yield from alignments(workspace, workspace.corpus(corpus, target), rest, encoder)
        else:
            with Display(progress) as display:
                yield from self._serve(cast(Iterable[Pair], corpus), rest, encoder, display)

    def _serve(
        self, pairs: Iterable[Pair], options: dict[str, object], encoder: Encoder | None, display: Display
    ) -> Iterator[Alignment]:
        rows = {name: value_lines(name, options.pop(name)) for name in _PER_PAIR if name in options}
        settings = _settings(options, [*rows, "priors"] if encoder else rows)
        lines = pair_lines(pairs)
        done = skipped = 0
        while batch := list(islice(lines, PAIRS_AT_ONCE if encoder else _BATCH)):
            extras = {name: [next(rows.get(name, _NO_ROWS), b"\n") for _ in batch] for name in settings.pipes}
            answers = self._server.answer(settings, batch, extras, done, display)
            if encoder:  # which needs the tokens that the first answers give
                extras["priors"] = list(priors_of(map(from_line, answers), encoder))
                answers = self._server.answer(settings, batch, extras, done, display)
            done += len(batch)
            skipped += sum(b'"skipped":true' in answer for answer in answers)
            display.report(Progress("aligning", done, 0))
            yield from map(from_line, answers)
        for name, surplus in rows.items():
            if any(line.strip() for line in surplus):
                raise ExalignError(f"{name} has more rows than the {done} pairs")
        if skipped:  # which the program would say only at its end
            display.warn(f"no links for {skipped} of {done} pairs, which have an empty side or one over max_length")

    def close(self) -> None:
        """End the process. A later call starts another."""
        self._server.close()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[type[Model], tuple[object, ...]]:
        return type(self), (self._data, self.encoder, self.summary, self._name)

    def __repr__(self) -> str:
        return f"<exalign.Model {self._name!r}, {len(self._data):,} bytes>"


_NO_ROWS: Iterator[bytes] = iter(())


def _settings(options: Mapping[str, object], pipes: Iterable[str]) -> Settings:
    dictionary = None
    if "dictionary" in options and not is_path(options["dictionary"]):
        dictionary = b"".join(value_lines("dictionary", options["dictionary"]))
        options = {**options, "dictionary": None}
    return Settings(tuple(sorted(flags({**options, **JSON_LINES}))), dictionary, tuple(pipes))
