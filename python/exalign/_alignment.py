"""The result for one pair."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from html import escape

Link = tuple[int, int]

# A notebook gets plain text in place of a grid with more cells than this.
_MOST_CELLS = 40_000
# So many distinct links are remembered, which covers sentences of 250 tokens.
_MOST_SHARED_LINKS = 1 << 16


@dataclass(frozen=True)
class Alignment:
    """The links of one pair."""

    source: list[str]
    """The source tokens, as written."""
    target: list[str]
    """The target tokens, as written."""
    links: list[Link]
    """(i, j) links source[i] to target[j]."""
    posteriors: list[float]
    """The probability of each link."""
    score: float | None
    """High for a translation, and about 0 or less for unrelated sentences."""
    copied: float | None
    """The share of the words that stand on both sides: 1 for an untranslated copy."""
    skipped: bool = field(repr=False)
    """Whether a side is empty or too long, so that the pair has no links and no score."""
    source_offsets: list[tuple[int, int]] | None = field(repr=False)
    """The start and end of each token, as a slice of the source sentence. None for a list of tokens."""
    target_offsets: list[tuple[int, int]] | None = field(repr=False)
    """The same for the target sentence."""
    piece_links: list[Link] | None = field(repr=False)
    """With `subwords`, the links between pieces."""

    def __str__(self) -> str:
        """Return the links as the program prints them: 0-0 1-2 2-1."""
        return " ".join(f"{i}-{j}" for i, j in self.links)

    def _repr_html_(self) -> str | None:
        """Draw a grid for a notebook: a row for each source token, and darker cells for surer links."""
        if not 0 < len(self.source) * len(self.target) <= _MOST_CELLS:
            return None
        posteriors = dict(zip(self.links, self.posteriors or [1.0] * len(self.links), strict=True))
        upright = "writing-mode:vertical-rl;display:inline-block"
        head = "".join(
            f'<th style="vertical-align:bottom;padding:2px"><bdi style="{upright}">{escape(token)}</bdi></th>'
            for token in self.target
        )
        rows = [f"<tr><th></th>{head}</tr>"]
        for i, token in enumerate(self.source):
            cells = "".join(_cell(i, j, posteriors.get((i, j))) for j in range(len(self.target)))
            rows.append(f'<tr><th style="text-align:right;padding:2px"><bdi>{escape(token)}</bdi></th>{cells}</tr>')
        # The classes keep MathJax from reading $...$ in a token as a formula.
        table = '<table class="tex2jax_ignore mathjax_ignore" style="border-collapse:collapse">'
        return f"{table}{''.join(rows)}</table>"


def _cell(i: int, j: int, posterior: float | None) -> str:
    style = "border:1px solid #8886;min-width:1.3em;padding:0;text-align:center"
    if posterior is None:
        return f'<td style="{style}"></td>'
    shade = f"background:rgba(31,119,180,{0.2 + 0.8 * posterior:.2f})"
    return f'<td style="{style};{shade}" title="{i}-{j}: {posterior:.2f}">&#9679;</td>'


def from_line(line: bytes) -> Alignment:
    """Return the alignment in a line of `--links-format jsonl`."""
    alignment = object.__new__(Alignment)
    object.__setattr__(alignment, "_line", line)
    return alignment


class _NumberPairs(dict[bytes, tuple[int, int]]):
    """Maps b"3,4" to (3, 4). Sharing the tuples saves most of the time and memory that links take."""

    def __missing__(self, text: bytes) -> tuple[int, int]:
        first, second = text.split(b",")
        pair = int(first), int(second)
        if len(self) < _MOST_SHARED_LINKS:
            self[text] = pair
        return pair


_number_pairs = _NumberPairs()
_decoder = json.JSONDecoder()


class _LazyField:
    """Decodes a field from an alignment's line on its first use. Decoding all would take as long as aligning."""

    def __init__(self, name: str) -> None:
        self._name = name
        # Within a JSON string every quote is escaped, so no token can be taken for this.
        self._key = f'"{name}":'.encode()
        self._absent = False if name == "skipped" else None

    def __get__(self, alignment: Alignment | None, owner: type) -> object:
        if alignment is None:
            return self
        line: bytes = object.__getattribute__(alignment, "_line")
        start = line.find(self._key) + len(self._key)
        value: object
        if start < len(self._key):
            value = self._absent
        elif line.startswith(b"[[", start):
            items = line[start + 2 : line.index(b"]]", start)].split(b"],[")
            value = list(map(_number_pairs.__getitem__, items))
        else:
            value = _decoder.raw_decode(line[start:].decode())[0]
        object.__setattr__(alignment, self._name, value)  # which from now on hides this descriptor
        return value


for _field in fields(Alignment):
    setattr(Alignment, _field.name, _LazyField(_field.name))
