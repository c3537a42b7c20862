import dataclasses
import gzip
import json
import pickle
import warnings

import pytest

import exalign


def lines(alignments):
    return [str(alignment) for alignment in alignments]


def test_every_form_of_corpus_gives_the_programs_links(cli, corpus, pairs, tmp_path):
    source, target = tmp_path / "corpus.en.gz", tmp_path / "corpus.es"
    source.write_bytes(gzip.compress("".join(f"{s}\n" for s, _ in pairs).encode()))
    target.write_text("".join(f"{t}\n" for _, t in pairs), encoding="utf-8")
    want = cli("align", corpus)
    forms = {
        "path": [corpus],
        "path as str": [str(corpus)],
        "two paths": [source, target],
        "tuple of paths": [(str(source), str(target))],
        "strings": [pairs],
        "tokens": [[[s.split(), tuple(t.split())] for s, t in pairs]],
        "generator": [((s, t.split()) for s, t in pairs)],
        "records": [[{"id": k, "source": s, "target": t} for k, (s, t) in enumerate(pairs)]],
    }
    for name, arguments in forms.items():
        assert lines(exalign.align(*arguments)) == want, name


def test_fields_are_the_programs_keys_and_values(cli, corpus, pairs):
    records = map(json.loads, cli("align", corpus, "--links-format", "jsonl"))
    alignments = exalign.align(pairs)
    for alignment, record in zip(alignments, records, strict=True):
        fields = json.loads(json.dumps(dataclasses.asdict(alignment)))
        assert {key: fields[key] for key in record} == record
        assert not any(fields[key] for key in fields.keys() - record.keys())
    assert alignments[0].links[0] == (0, 0)


def test_an_alignment_is_an_ordinary_value(model, pairs):
    first, second = model.align(pairs[:2])
    assert pickle.loads(pickle.dumps(first)) == first != second
    assert dataclasses.replace(first, links=[(1, 2)]).source == pairs[0][0].split()
    assert not hasattr(first, "link")


def test_options_become_flags(cli, corpus, pairs):
    got = exalign.align(
        pairs, schedule="1:2", estimator="am", lambda_=2.5, direction="reverse", lowercase=False, threads=None
    )
    assert lines(got) == cli("align", corpus, "--schedule=1:2", "--estimator=am", "--lambda=2.5", "--direction=reverse")


def test_raw_text_has_offsets():
    source = "Hi, año 𝒳!"
    [alignment] = exalign.align([(source, "¡Hola!")], tokenize=True)
    assert [source[start:end] for start, end in alignment.source_offsets] == alignment.source
    assert alignment.target == ["¡", "Hola", "!"]


@pytest.mark.filterwarnings("ignore:the known links seem")
def test_outside_knowledge_in_memory_equals_that_in_files(cli, corpus, pairs, tmp_path):
    plain = cli("align", corpus)
    cases = {
        "known": ([None, [(0, 2)], "0-1"], "\n0-2\n0-1\n"),
        "priors": (
            [{(0, 2): 30, "*": -1.5}] + [None] * (len(pairs) - 1),
            "0-2:30 *:-1.5" + "\n" * len(pairs),
        ),
        "dictionary": ({"the": "casa", "house": "es"}, "the casa\nhouse es\n"),
    }
    for name, (value, text) in cases.items():
        (tmp_path / name).write_text(text)
        want = cli("align", corpus, f"--{name}", tmp_path / name)
        assert lines(exalign.align(pairs, **{name: value})) == want != plain, name


def test_no_pairs_is_no_work_for_a_model(model):
    assert model.align([]) == []


def test_errors_have_the_programs_message(tmp_path, pairs, scratch):
    bad = tmp_path / "bad.txt"
    bad.write_text("a ||| b\nno separator\n")
    with pytest.raises(exalign.ExalignError, match=r"bad\.txt:2: ") as caught:
        exalign.align(bad)
    assert not isinstance(caught.value, exalign.OptionError)
    with pytest.raises(exalign.ExalignError, match=r"^priors:2: .*40-0") as caught:
        exalign.align(pairs, priors=[None, {(40, 0): 1.0}])
    assert str(scratch) not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"treshold": 0.5}, "did you mean --threshold"),
        ({"threshold": 7}, "7"),
        ({"links_format": "a3"}, "no option links_format"),
        ({"layer": 3}, "only with an encoder"),
        ({"encoder": "any", "priors": []}, "only one of encoder and priors"),
        ({"model": "-"}, "must name a file"),
        ({"schedule": {1: 5}}, "cannot be a dict"),
    ],
)
def test_wrong_options(pairs, options, message):
    with pytest.raises(exalign.OptionError, match=message):
        exalign.align(pairs, **options)


@pytest.mark.parametrize("pair", ["ab", ("a",), ("a", "b", "c"), ("a", None), ("a", b"b"), ("a", [1]), 5])
def test_a_malformed_pair_is_named(pair):
    with pytest.raises(TypeError, match="pair at index 1"):
        exalign.align([("a", "b"), pair, ("a", "b")])


def test_likely_mistakes_get_a_hint():
    with pytest.raises(TypeError, match="one pair goes in a list"):
        exalign.align(("the house", "la casa"))
    with pytest.raises(TypeError, match="zip"):
        exalign.align(["the house"], ["la casa"])
    with pytest.raises(ValueError, match=r"index 0 .* not a character"):
        exalign.align([("\ud800", "b")])


def test_warnings_point_at_the_caller(pairs):
    with pytest.warns(exalign.ExalignWarning, match="^pairs: no links for 47 pairs") as caught:
        exalign.align(pairs, max_length=20)
    assert {warning.filename for warning in caught} == {__file__}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exalign.align(pairs)
        with pytest.raises(exalign.ExalignWarning):
            exalign.align(pairs, max_length=20)


def test_a_missing_program_is_explained(monkeypatch, pairs, tmp_path):
    monkeypatch.setenv("EXALIGN_PROGRAM", str(tmp_path / "absent"))
    with pytest.raises(exalign.ExalignError, match="install with pip"):
        exalign.align(pairs)
