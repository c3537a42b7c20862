"""Whatever a sentence holds, it stays one side of one pair."""

import os
from html.parser import HTMLParser

import pytest

import exalign

pytestmark = pytest.mark.filterwarnings("ignore::exalign.ExalignWarning")

ODD_SENTENCES = {
    "a ||| b": ["a", "|||", "b"],
    "|||": ["|||"],
    "a\tb": ["a", "b"],
    "a\nb\r\nc\rd\n": ["a", "b", "c", "d"],
    "a\u2028b \x85 \x0c": ["a\u2028b", "\x85", "\x0c"],
    "--help -": ["--help", "-"],
    '"links":[[9,9]], "skipped":true \\': ['"links":[[9,9]],', '"skipped":true', "\\"],
    "<s snum=1> a </s>": ["<s", "snum=1>", "a", "</s>"],
    "a\0b": ["a\0b"],
    "": [],
    " \n": [],
}
ODD_TOKENS = ["a b", "", "|||", "\t", "x\ny", "-", "]]"]


@pytest.mark.parametrize("first", ODD_SENTENCES)
def test_an_odd_first_line_does_not_change_the_format(first):
    odd, plain = exalign.align([(first, first), ("the house", "la casa")])
    assert odd.source == odd.target == ODD_SENTENCES[first]
    assert (plain.source, plain.target) == (["the", "house"], ["la", "casa"])


def test_odd_text_never_shifts_or_merges_pairs(model, pairs, expected):
    odd = [*ODD_SENTENCES.items(), (ODD_TOKENS, ODD_TOKENS), ([], [])]
    mixed = [pair for k, (side, _) in enumerate(odd) for pair in ((side, side), pairs[k])]
    for alignments in (exalign.align(mixed), model.align(mixed)):
        assert [a.source for a in alignments[::2]] == [tokens for _, tokens in odd]
        assert [a.target for a in alignments[1::2]] == [t.split() for _, t in pairs[: len(odd)]]
    assert [str(a) for a in alignments[1::2]] == expected[: len(odd)]


def test_a_line_break_in_a_row_of_links_adds_no_row():
    assert exalign.symmetrize(["0-0\n1-1", "2-2"], ["0-0 1-1", "2-2"]) == [[(0, 0), (1, 1)], [(2, 2)]]


def test_a_path_may_begin_with_a_dash(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "--help").write_text("a ||| b\n")
    exalign.train("--help", output="--threads=0")
    assert sorted(os.listdir()) == ["--help", "--threads=0"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.titles = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.titles += [value for name, value in attrs if name == "title"]

    def handle_data(self, data):
        self.text.append(data)


def test_the_grid_shows_markup_as_text(model):
    source, target = ["<script>alert(1)</script>", "the", "house"], ["la", "casa", '"><img src=x>', "&amp;"]
    [alignment] = model.align([(source, target)])
    page = Page(alignment._repr_html_())
    assert page.tags == {"table", "tr", "th", "td", "bdi"}
    assert [text for text in page.text if text != "●"] == target + source
    assert [title.split(":")[0] for title in page.titles] == str(alignment).split() != []


def test_an_empty_or_huge_pair_has_no_grid(model):
    assert [a._repr_html_() for a in model.align([("", ""), ("a " * 250, "b " * 250)])] == [None, None]
