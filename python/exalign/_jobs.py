"""A function for each command of the program.

A corpus is one file, two files, or any iterable of pairs. Keyword options are the command's flags,
with underscores for dashes; `exalign COMMAND --help` explains each.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ._aligning import OUTPUT_FLAGS, alignments, with_priors
from ._alignment import Alignment, Link
from ._encoder import take_encoder
from ._errors import ExalignError, OptionError
from ._lines import Corpus, FilePath, Links
from ._model import Model
from ._progress import ProgressOption
from ._results import AuditResult, CertifyResult, EvaluateResult, TrainResult, VerifyResult, decode
from ._workspace import Workspace, gold_as_given, is_path, refuse

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from . import _options


def align(
    corpus: Corpus, target: FilePath | None = None, /, **options: Unpack[_options.AlignOptions]
) -> list[Alignment]:
    """Return the alignment of each pair, in order. Without `model` or `giza`, train on the corpus first.

    `encoder` names a Hugging Face encoder, whose similarities guide both training and aligning. With
    one, even a single pair can be aligned.
    """
    workspace, rest = _begin(options, *OUTPUT_FLAGS)
    with workspace:
        model = options.get("model")
        encoder = take_encoder(rest, model.encoder if isinstance(model, Model) else None)
        return list(alignments(workspace, workspace.corpus(corpus, target), rest, encoder))


def train(corpus: Corpus, target: FilePath | None = None, /, **options: Unpack[_options.TrainOptions]) -> Model:
    """Train a model. It keeps the `encoder`, if there is one, for its own calls."""
    workspace, rest = _begin(options)
    with workspace:
        encoder = take_encoder(rest)
        paths = workspace.corpus(corpus, target)
        output = rest.pop("output", None) or workspace.prefix + "model"
        rest = with_priors(workspace, paths, rest | {"output": output}, encoder)
        summary = decode(TrainResult, _summary(workspace, "train", rest, paths))
        return Model(Path(cast(FilePath, output)).read_bytes(), encoder, summary)


def audit(
    corpus: Corpus | None = None, target: FilePath | None = None, /, **options: Unpack[_options.AuditOptions]
) -> AuditResult:
    """Prove each pair's best alignment, and count where hill-climbing missed it.

    Give a corpus, a corpus and a `model`, or `giza`: the output prefix of a GIZA++ or MGIZA run.
    """
    workspace, rest = _begin(options)
    with workspace:
        return decode(AuditResult, _summary(workspace, "audit", rest, workspace.corpus(corpus, target)))


def certify(
    corpus: Corpus, target: FilePath | None = None, /, **options: Unpack[_options.CertifyOptions]
) -> CertifyResult:
    """Find links of low L0 energy, and prove a bound that no links can beat."""
    workspace, rest = _begin(options)
    with workspace:
        return decode(CertifyResult, _summary(workspace, "certify", rest, workspace.corpus(corpus, target)))


def verify(
    certificate: FilePath,
    corpus: Corpus | None = None,
    target: FilePath | None = None,
    /,
    **options: Unpack[_options.VerifyOptions],
) -> VerifyResult:
    """Check a certificate from `certify` or `audit`. If it does not hold, the result is false and says why."""
    workspace, rest = _begin(options)
    with workspace:
        operands = [os.fspath(certificate), *workspace.corpus(corpus, target)]
        lines: list[bytes] = []
        try:
            lines.extend(workspace.run("verify", rest | {"json": True}, operands))
        except ExalignError:
            # A refusal has status 1 too, but comes with a result. So does a missing file, which is the caller's error.
            refused = lines[-1:] == [b"}"] and not decode(VerifyResult, b"".join(lines)).valid
            if not refused or not all(Path(path).exists() for path in operands):
                raise
        return decode(VerifyResult, b"".join(lines))


def evaluate(gold: Links, links: Links, /, **options: Unpack[_options.EvaluateOptions]) -> EvaluateResult:
    """Score links against gold links. Each is a file, or has a row for each pair."""
    workspace, rest = _begin(options)
    with workspace:
        rest["corpus"] = workspace.corpus(options.get("corpus"))
        operands = [workspace.links("gold", gold), workspace.links("links", links)]
        rest = rest if is_path(gold) else gold_as_given(rest)
        return decode(EvaluateResult, _summary(workspace, "eval", rest, operands))


def symmetrize(forward: Links, reverse: Links, /, **options: Unpack[_options.SymmetrizeOptions]) -> list[list[Link]]:
    """Combine the links of two directions, which both have the source position first."""
    workspace, rest = _begin(options, "output")
    with workspace:
        operands = [workspace.links("forward", forward), workspace.links("reverse", reverse)]
        return [list(map(_link, line.split())) for line in workspace.run("symmetrize", rest, operands)]


def _link(text: bytes) -> Link:
    i, j = text.split(b"-")
    return int(i), int(j)


def _begin(options: Mapping[str, object], *refused: str) -> tuple[Workspace, dict[str, object]]:
    """Return a call's workspace, and the options that are left for the program."""
    rest = {name: value for name, value in options.items() if value is not None}
    refuse(rest, *refused)
    if "export" in rest:
        raise OptionError("export gives no result, so it is an option only of the exalign command")
    workspace = Workspace(cast(ProgressOption, rest.pop("progress", None)))
    if isinstance(model := rest.get("model"), Model):
        rest["model"] = workspace.prefix + "model"
        model.save(workspace.prefix + "model")
    return workspace, rest


def _summary(workspace: Workspace, command: str, options: Mapping[str, object], operands: Iterable[str]) -> bytes:
    return b"".join(workspace.run(command, {**options, "json": True}, operands))
