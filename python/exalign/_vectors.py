"""Contextual vectors of words, from a Hugging Face encoder. This module needs torch."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

import torch
import transformers
from transformers.utils import logging

# The window of an encoder that states none, in subwords.
_USUAL_WINDOW = 512
# RoBERTa and its kin keep this many of their positions for padding.
_RESERVED_POSITIONS = 2
# A piece of a split sentence gives this share of the window, at each end, to context.
_CONTEXT_SHARE = 1 / 8
# The usual subwords in a batch. On a CPU a larger batch no longer fits the cache, and is slower.
_CPU_BATCH = 512
_ACCELERATOR_BATCH = 8192


@dataclass(frozen=True)
class Sentence:
    """The vectors of a sentence of `length` words. A word's vector is the sum of its subwords'.

    `vectors` has a row for each of `positions`. Those leave out the words that the encoder cannot read,
    which yield no subword or only the unknown one.
    """

    vectors: torch.Tensor
    positions: list[int]
    length: int


@dataclass(frozen=True)
class _Piece:
    """Subwords that fit the window. The vectors of ids[start:stop] are kept."""

    ids: list[int]
    start: int
    stop: int


class Embedder:
    """An encoder that is loaded up to one layer."""

    def __init__(self, name: str, layer: int | None, device: str | None, dtype: str | None) -> None:
        self._device = torch.device(device or ("cuda" if torch.cuda.is_available() else "cpu"))
        self._owner = os.getpid()
        config = transformers.AutoConfig.from_pretrained(name)
        depth = config.num_hidden_layers
        if layer is None:
            layer = round(2 * depth / 3)
        if not 0 <= layer <= depth:
            raise ValueError(f"there is no layer {layer}: its layers are 0 to {depth}")
        # The layers above are neither loaded nor run.
        config.num_hidden_layers = max(layer, 1)
        self._layer = layer
        with _quiet():
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(name, add_prefix_space=True)
            network, report = transformers.AutoModel.from_pretrained(name, config=config, output_loading_info=True)
        if missing := sorted(key for key in report["missing_keys"] if "pooler" not in key):
            raise ValueError(f"it lacks weights, such as {missing[0]}")
        if config.is_encoder_decoder:
            network = network.get_encoder()
        self._network = network.to(self._device, _number_type(dtype, self._device)).eval()
        self._opening, self._closing = self._special_ids()
        positions = getattr(config, "max_position_embeddings", _USUAL_WINDOW)
        window = min(self._tokenizer.model_max_length, positions - _RESERVED_POSITIONS)
        self._room: int = window - len(self._opening) - len(self._closing)

    def embed(self, sentences: Sequence[Sequence[str]], batch_tokens: int | None) -> list[Sentence]:
        """Return the vectors of sentences, which are run in batches of like length."""
        if os.getpid() != self._owner:
            torch.set_num_threads(1)  # a forked child would wait for ever for its parent's OpenMP threads
        batch_tokens = batch_tokens or (_CPU_BATCH if self._device.type == "cpu" else _ACCELERATOR_BATCH)
        subwords = self._subwords({token for sentence in sentences for token in sentence})
        split = [_split([s for token in sentence for s in subwords[token]], self._room) for sentence in sentences]
        vectors = iter(self._run([piece for pieces in split for piece in pieces], batch_tokens))
        return [
            self._join([subwords[token] for token in sentence], list(islice(vectors, len(pieces))))
            for sentence, pieces in zip(sentences, split, strict=True)
        ]

    def _join(self, words: list[list[int]], pieces: list[torch.Tensor]) -> Sentence:
        """Sum the vectors of each word's subwords."""
        unknown = self._tokenizer.unk_token_id
        positions = [i for i, ids in enumerate(words) if any(subword != unknown for subword in ids)]
        if not positions:
            return Sentence(torch.empty(0, 0), [], len(words))
        rows = torch.cat(pieces).float()
        owners = torch.tensor([i for i, ids in enumerate(words) for _ in ids])
        sums = torch.zeros(len(words), rows.shape[1]).index_add_(0, owners, rows)
        return Sentence(sums[positions], positions, len(words))

    def _special_ids(self) -> tuple[list[int], list[int]]:
        """Return what the tokenizer puts before and after a sentence, such as [CLS] and [SEP]."""
        sample = self._tokenizer(["a"], is_split_into_words=True, return_special_tokens_mask=True)
        ids = sample["input_ids"]
        plain = [k for k, special in enumerate(sample["special_tokens_mask"]) if not special]
        return ids[: plain[0]], ids[plain[-1] + 1 :]

    def _subwords(self, tokens: set[str]) -> dict[str, list[int]]:
        if not tokens:
            return {}
        encoded = self._tokenizer(
            [[token] for token in tokens],
            is_split_into_words=True,
            add_special_tokens=False,
            split_special_tokens=True,  # "[SEP]" in a sentence is text
            verbose=False,
        )
        return dict(zip(tokens, encoded["input_ids"], strict=True))

    def _run(self, pieces: list[_Piece], batch_tokens: int) -> list[torch.Tensor]:
        vectors: dict[int, torch.Tensor] = {}
        longest_first = sorted(range(len(pieces)), key=lambda k: -len(pieces[k].ids))
        while longest_first:
            size = max(1, batch_tokens // len(pieces[longest_first[0]].ids))
            batch, longest_first = longest_first[:size], longest_first[size:]
            states = self._forward([self._opening + pieces[k].ids + self._closing for k in batch])
            for k, rows in zip(batch, states[:, len(self._opening) :], strict=True):
                vectors[k] = rows[pieces[k].start : pieces[k].stop]
        return [vectors[k] for k in range(len(pieces))]

    def _forward(self, rows: list[list[int]]) -> torch.Tensor:
        width = max(map(len, rows))
        padding = self._tokenizer.pad_token_id or 0
        ids = [row + [padding] * (width - len(row)) for row in rows]
        mask = [[1] * len(row) + [0] * (width - len(row)) for row in rows]
        with torch.inference_mode():
            output = self._network(
                input_ids=torch.tensor(ids, device=self._device),
                attention_mask=torch.tensor(mask, device=self._device),
                output_hidden_states=True,
            )
        states: torch.Tensor = output.hidden_states[self._layer]
        return states.cpu()


def _split(ids: list[int], room: int) -> list[_Piece]:
    """Cover ids with overlapping pieces of at most `room` subwords, keeping each subword once."""
    if len(ids) <= room:
        return [_Piece(ids, 0, len(ids))] if ids else []
    context = int(room * _CONTEXT_SHARE)
    step = room - 2 * context
    pieces = []
    for start in range(0, len(ids), step):
        stop = min(start + step, len(ids))
        first = max(0, min(start - context, len(ids) - room))
        pieces.append(_Piece(ids[first : first + room], start - first, stop - first))
    return pieces


def _number_type(name: str | None, device: torch.device) -> torch.dtype:
    """Return the named type, or else bfloat16 where the device computes in it natively."""
    if name is not None:
        types = {"float32": torch.float32, "bfloat16": torch.bfloat16, "float16": torch.float16}
        if name not in types:
            raise ValueError(f"the dtype must be one of {', '.join(types)}, not {name!r}")
        return types[name]
    if device.type == "cuda":
        native = torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        # torch has no public test for the processor's instructions.
        native = device.type == "cpu" and getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()
    return torch.bfloat16 if native else torch.float32


@contextmanager
def _quiet() -> Iterator[None]:
    """Hold back the library's report of unused weights, since leaving layers out is our intent."""
    verbosity = logging.get_verbosity()
    logging.set_verbosity(logging.ERROR)
    try:
        yield
    finally:
        logging.set_verbosity(verbosity)
