"""Python's values as the lines of the program's input files. No value can add or remove a line."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from json.encoder import encode_basestring as _quoted
from operator import index
from reprlib import repr as _short

from ._alignment import Alignment

FilePath = str | os.PathLike[str]
# A side is a sentence or its tokens.
Side = str | Sequence[str]
# A pair is its source and target, or a record of JSON Lines, whose sides the option `columns` may name.
Pair = Sequence[Side] | Mapping[str, object]
# A corpus is one file, two files (source, then target), or the pairs themselves.
Corpus = FilePath | tuple[FilePath, FilePath] | Iterable[Pair]
# The links of one pair. Text such as "0-0 1?2" can also mark possible links.
PairLinks = str | Alignment | Iterable[Sequence[int]]
Links = FilePath | Iterable[PairLinks]
# Natural log weights on the links of one pair. The key "*" stands for the links that are not listed.
PairPriors = str | Mapping[tuple[int, int], float] | Mapping[tuple[int, int] | str, float]
Priors = FilePath | Iterable[PairPriors | None]
Dictionary = FilePath | Mapping[str, str] | Iterable[tuple[str, str]]


def corpus_paths(corpus: Corpus, target: FilePath | None) -> list[str]:
    """Return the files that a corpus names, or none if it holds the pairs themselves."""
    named = [corpus, target] if target is not None else corpus
    if isinstance(named, str | os.PathLike):
        return [os.fspath(named)]
    if isinstance(named, tuple | list) and len(named) == 2:
        paths = [os.fspath(item) for item in named if isinstance(item, str | os.PathLike)]
        if len(paths) == 2:
            if all(" " in path and not os.path.lexists(path) for path in paths):
                raise TypeError(f"two strings name two files; one pair goes in a list, as [{_short(tuple(paths))}]")
            return paths
    if target is not None:
        raise TypeError("two arguments must be two paths; for two lists of sentences, pass zip(source, target)")
    return []


def pair_lines(pairs: Iterable[Pair]) -> Iterator[bytes]:
    """Yield a line of JSON for each pair."""
    for k, pair in enumerate(pairs):
        try:
            if type(pair) is not tuple and isinstance(pair, Mapping):
                line = f"{json.dumps(dict(pair), ensure_ascii=False, allow_nan=False)}\n".encode()
            else:
                source, target = () if isinstance(pair, str) else pair
                line = f'{{"source":{_side(source)},"target":{_side(target)}}}\n'.encode()
        except UnicodeEncodeError as error:
            surrogate = error.object[error.start]
            raise ValueError(f"the pair at index {k} has {surrogate!r}, which is not a character") from None
        except (TypeError, ValueError):
            raise TypeError(
                f"the pair at index {k} must be two strings or lists of strings, not {_short(pair)}"
            ) from None
        yield line


def _side(side: Side) -> str:
    return _quoted(side) if isinstance(side, str) else f"[{','.join(map(_quoted, side))}]"


def link_lines(rows: Iterable[PairLinks | None]) -> Iterator[bytes]:
    """Yield a line of i-j for each pair's links."""
    for k, row in enumerate(rows):
        if isinstance(row, str | Alignment):
            yield _text_line(str(row))
            continue
        try:
            line = " ".join(f"{index(i)}-{index(j)}" for i, j in (() if row is None else row))
        except (TypeError, ValueError):
            raise TypeError(f"the links at index {k} must be pairs of integers, not {_short(row)}") from None
        yield _text_line(line)


def prior_lines(rows: Iterable[PairPriors | None]) -> Iterator[bytes]:
    """Yield a line of i-j:w for each pair's priors."""
    for k, row in enumerate(rows):
        if row is None or isinstance(row, str):
            yield _text_line(row or "")
            continue
        try:
            line = " ".join(f"{_prior_key(link)}:{float(weight)!r}" for link, weight in row.items())
        except (AttributeError, TypeError, ValueError):
            raise TypeError(f"the priors at index {k} must map (i, j) to numbers, not {_short(row)}") from None
        yield _text_line(line)


def _prior_key(link: tuple[int, int] | str) -> str:
    if isinstance(link, str):
        return link
    i, j = link
    return f"{index(i)}-{index(j)}"


def dictionary_lines(entries: Mapping[str, str] | Iterable[tuple[str, str]]) -> Iterator[bytes]:
    """Yield a line with a source and a target word for each entry."""
    for entry in entries.items() if isinstance(entries, Mapping) else entries:
        words = [] if isinstance(entry, str) else list(entry)
        if len(words) != 2 or not all(isinstance(w, str) and re.fullmatch(r"[^ \t\r\n]+", w) for w in words):
            raise ValueError(f"a dictionary entry must be two single words, not {_short(entry)}")
        yield _text_line("\t".join(words))


def _text_line(text: str) -> bytes:
    return text.replace("\r", " ").replace("\n", " ").encode() + b"\n"
