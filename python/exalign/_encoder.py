"""Link priors from a pretrained multilingual encoder."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Literal, cast

from ._errors import ExalignError, OptionError
from ._lines import FilePath

if TYPE_CHECKING:
    from ._vectors import Embedder

# So many pairs are sorted into batches together. More would pad less, but hold more vectors in memory.
PAIRS_AT_ONCE = 256

NumberType = Literal["float32", "bfloat16", "float16"]


@dataclass(frozen=True)
class Encoder:
    """A Hugging Face encoder and how to run it. It is loaded on first use, and pickled without its weights."""

    name: FilePath
    """The encoder's name on the hub, or its folder."""
    layer: int | None = None
    """The layer whose vectors are compared, from 0 for the embeddings. By default two thirds of the way up."""
    device: str | None = None
    """A torch device. By default "cuda" if there is one, or else "cpu"."""
    dtype: NumberType | None = None
    """By default bfloat16 where the device has instructions for it, or else float32."""
    batch_tokens: int | None = None
    """About so many subwords make a batch. By default 512 on a CPU and 8,192 elsewhere."""

    def priors(self, pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Iterator[str]:
        """Yield a line for `priors=` or `--priors` for each pair. The sides are lists of tokens."""
        pairs = iter(pairs)
        while batch := list(islice(pairs, PAIRS_AT_ONCE)):
            sentences = [side for source, target in batch for side in (source, target)]
            if any(isinstance(side, str) for side in sentences):
                raise TypeError("Encoder.priors takes lists of tokens, not strings")
            with _loaded.lock:
                vectors = _loaded.embedder(self).embed(sentences, self.batch_tokens)
            from ._weights import priors_line  # which needs torch, as the embedder did

            yield from map(priors_line, vectors[::2], vectors[1::2])


class _Loaded:
    """Keeps the encoder that was used last, so that calls which name it again need not load it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()  # a tokenizer cannot serve two threads at once
        self._last: tuple[Encoder, Embedder] | None = None

    def embedder(self, encoder: Encoder) -> Embedder:
        if self._last is None or self._last[0] != encoder:
            self._last = None
            self._last = encoder, _load(encoder)
        return self._last[1]

    def after_fork(self) -> None:
        self.lock = threading.Lock()


def _load(encoder: Encoder) -> Embedder:
    try:
        from ._vectors import Embedder
    except ImportError as error:
        raise ExalignError(f"an encoder needs torch and transformers, from exalign[neural]: {error}") from error
    name = os.fspath(encoder.name)
    try:
        return Embedder(name, encoder.layer, encoder.device, encoder.dtype)
    except Exception as error:  # transformers and torch raise many kinds
        raise ExalignError(f"cannot load the encoder {name}: {error}") from error


_loaded = _Loaded()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_loaded.after_fork)


def take_encoder(options: dict[str, object], default: Encoder | None = None) -> Encoder | None:
    """Remove `encoder`, `layer` and `device` from a call's options, and return the encoder that they name."""
    named = cast("FilePath | Encoder | None", options.pop("encoder", None)) or default
    layer, device = cast("int | None", options.pop("layer", None)), cast("str | None", options.pop("device", None))
    if named is None:
        if layer is not None or device is not None:
            raise OptionError("layer and device can be given only with an encoder")
        return None
    if options.get("priors") is not None:
        raise OptionError("an encoder makes the priors, so give only one of encoder and priors")
    encoder = named if isinstance(named, Encoder) else Encoder(named)
    return replace(encoder, layer=encoder.layer if layer is None else layer, device=device or encoder.device)
