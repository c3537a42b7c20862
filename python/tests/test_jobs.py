import dataclasses
import json
from datetime import timedelta

import pytest
from conftest import ROOT

import exalign


def assert_same(result, printed):
    """Every key that the program printed is a field with that value, apart from times."""
    if isinstance(printed, dict):
        fields = {field.name.rstrip("_"): getattr(result, field.name) for field in dataclasses.fields(result)}
        for key, value in printed.items():
            assert key in fields, f"{type(result).__name__} lacks {key}"
            if "seconds" not in key:
                assert_same(fields[key], value)
    elif isinstance(printed, list):
        for item, value in zip(result, printed, strict=True):
            assert_same(item, value)
    else:
        assert result == printed


@pytest.fixture
def summary(cli):
    return lambda *arguments: json.loads("".join(cli(*arguments, "--json")))


def test_train(summary, corpus, pairs, tmp_path):
    with pytest.warns(exalign.ExalignWarning, match="sample"):
        model = exalign.train(pairs, sample=100, links=tmp_path / "links")
    assert_same(model.summary, summary("train", corpus, "--sample=100", "-o", tmp_path / "model"))
    assert len((tmp_path / "links").read_text().splitlines()) == len(pairs)


def test_audit(summary, corpus, gold, pairs, tmp_path):
    result = exalign.audit(pairs, gold=gold.read_text().splitlines(), direction="both", report=tmp_path / "a.html")
    assert_same(result, summary("audit", corpus, "--gold", gold, "--direction=both"))
    assert result.proven == 2 * len(pairs)
    assert "<svg" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_giza_runs(summary, pairs, corpus, cli, tmp_path):
    runs = [ROOT / "testdata" / "giza" / name for name in ("en-es", "es-en")]
    assert_same(exalign.audit(giza=runs), summary("audit", "--giza", runs[0], "--giza", runs[1]))
    for path in runs[0].parent.glob("e[ns][-.]*"):  # only final tables align new text
        (tmp_path / path.name.replace("3.2", "3.final")).write_bytes(path.read_bytes())
    run = tmp_path / "en-es"
    with pytest.warns(exalign.ExalignWarning, match="not in the run's vocabularies"):
        alignments = exalign.align(pairs[:5], giza=run)
    assert [str(a) for a in alignments] == cli("align", "--giza", run, corpus)[:5]


def test_audit_of_a_model_in_memory(pairs):
    model = exalign.train(pairs[:50], schedule="1:3,hmm:3,3:1", direction="forward")
    assert exalign.audit(pairs[:20], model=model, time_limit=timedelta(minutes=1)).proven == 20


def test_an_audits_certificate(summary, tmp_path):
    run, proof = ROOT / "testdata" / "giza" / "en-es", tmp_path / "proof"
    audited = exalign.audit(giza=run, certificate=proof)
    checked = exalign.verify(proof, giza=run)
    assert_same(checked, summary("verify", proof, "--giza", run))
    assert (checked.proven, checked.search_errors) == (audited.proven, audited.search_errors)
    assert not exalign.verify(proof, giza=run, cap_null=True)


def test_certify_and_verify(summary, corpus, pairs, tmp_path):
    proof = tmp_path / "proof.json"
    result = exalign.certify(pairs, iterations=5, lambda_=4, time_limit=600, certificate=proof)
    assert_same(result, summary("certify", corpus, "--iterations=5", "--lambda=4", "--time-limit=10m"))
    checked = exalign.verify(proof, pairs)
    assert_same(checked, summary("verify", proof, corpus))
    assert checked
    assert checked.lower_bound <= checked.energy == pytest.approx(result.energy)

    refused = exalign.verify(proof, pairs[1:])
    assert (bool(refused), refused.valid, refused.energy) == (False, False, None)
    assert refused.reason
    with pytest.raises(exalign.ExalignError, match="absent"):
        exalign.verify(tmp_path / "absent", pairs)


def test_evaluate(summary, cli, corpus, gold, pairs, tmp_path):
    cli("align", corpus, "-o", tmp_path / "links")
    alignments = exalign.align(pairs)
    for links in (tmp_path / "links", alignments, (a.links for a in alignments)):
        assert_same(exalign.evaluate(gold, links, corpus=pairs), summary("eval", gold, tmp_path / "links"))


def test_gold_in_memory_is_not_guessed_to_count_from_1():
    gold = [[(1, 1), (2, 2)]] * 10
    assert exalign.evaluate(gold, [[(0, 0), (1, 1)]] * 10).aer == 0.5
    assert exalign.evaluate(gold, [[(0, 0), (1, 1)]] * 10, gold_base=1).aer == 0


def test_symmetrize():
    forward, reverse = [[(0, 0), (1, 1)], [], []], [[(0, 0), (1, 2)], [(3, 3)], []]
    assert exalign.symmetrize(forward, reverse, method="intersect") == [[(0, 0)], [], []]
    assert exalign.symmetrize(forward, reverse, method="union") == [[(0, 0), (1, 1), (1, 2)], [(3, 3)], []]
    with pytest.raises(TypeError, match="links at index 0"):
        exalign.symmetrize([[(0.5, 1)]], [[]])
