"""The encoder path, with real transformers."""

import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import exalign
from exalign._priors_command import main as priors_command

pytestmark = pytest.mark.extras
BERT = "google-bert/bert-base-multilingual-cased"
PAIR = ("the white house is old", "la casa blanca es vieja")
LINKS = [(0, 0), (1, 2), (2, 1), (3, 3), (4, 4)]


@pytest.fixture(autouse=True)
def transformers(need):
    need("torch")
    return need("transformers")


def weights(line):
    return {link: float(weight) for link, weight in (item.split(":") for item in line.split())}


def test_one_pair_needs_no_corpus():
    assert exalign.align([PAIR], encoder=BERT)[0].links == LINKS != exalign.align([PAIR])[0].links


def test_raw_text_is_tokenised_by_the_program():
    [alignment] = exalign.align([("I have two cats.", "Tengo dos gatos.")], encoder=BERT, tokenize=True)
    assert {(2, 1), (3, 2), (4, 3)} <= set(alignment.links)


def test_the_encoder_lowers_the_error_rate(pairs, gold):
    plain, guided = (exalign.evaluate(gold, exalign.align(pairs[:40], encoder=name)) for name in (None, BERT))
    assert guided.aer < plain.aer / 2


def test_a_token_without_subwords_keeps_its_place():
    source = ["\u200b", "the", "", "white", "house", "is", "old"]
    [line] = exalign.Encoder(BERT).priors([(source, PAIR[1].split())])
    assert {weights(line)[f"{i}-{j}"] for i in (0, 2) for j in range(5)} == {0}
    assert {(1, 0), (3, 2), (4, 1), (5, 3), (6, 4)} <= set(exalign.align([(source, PAIR[1])], encoder=BERT)[0].links)


@pytest.mark.filterwarnings("ignore:.*unusual space")
def test_empty_unreadable_and_overlong_pairs_keep_their_places():
    with pytest.warns(exalign.ExalignWarning, match="no links for") as caught:
        alignments = exalign.align([("", "la casa"), ("\u200b", "[SEP]"), PAIR, ["a " * 200_000] * 2], encoder=BERT)
    assert (alignments[0].links, alignments[2].links) == ([], LINKS)
    messages = [str(warning.message) for warning in caught]
    assert len(set(messages)) == len(messages)


def test_a_sentence_beyond_the_window_is_split(pairs):
    chosen = pairs[::7]
    source, target = ([word for pair in chosen for word in pair[side].split()] for side in (0, 1))
    assert min(len(source), len(target)) > 512
    tail = "my sister bought seven yellow bananas", "mi hermana compró siete plátanos amarillos"
    [alignment] = exalign.align([(source + tail[0].split(), target + tail[1].split())], encoder=BERT)
    linked = {(alignment.source[i], alignment.target[j]) for i, j in alignment.links if i >= len(source)}
    assert {("sister", "hermana"), ("seven", "siete")} <= linked


@pytest.mark.parametrize("room", [1, 7, 8, 30])
def test_pieces_fit_and_keep_each_subword_once(room):
    from exalign._vectors import _split

    for length in range(100):
        pieces = _split(list(range(length)), room)
        assert all(len(piece.ids) <= room for piece in pieces)
        assert [s for piece in pieces for s in piece.ids[piece.start : piece.stop]] == list(range(length))


def test_the_command_gives_the_same_priors_to_the_program(cli, pairs, tmp_path, capsys):
    corpus, priors = tmp_path / "corpus", tmp_path / "priors"
    corpus.write_text("".join(f"{s} ||| {t}\n" for s, t in pairs[:6]) + "\n", encoding="utf-8")
    assert priors_command([str(corpus), "--encoder", BERT, "-o", str(priors)]) == 0
    assert "warning: " in capsys.readouterr().err
    with pytest.warns(exalign.ExalignWarning):
        assert [str(a) for a in exalign.align(corpus, encoder=BERT)] == cli("align", corpus, "--priors", priors)
    assert priors_command([str(corpus), "--encoder", BERT, "-o", str(corpus)]) == 2
    assert priors_command([str(tmp_path / "absent"), "--encoder", BERT, "-o", str(priors)]) == 1
    assert len(priors.read_text().splitlines()) == 7


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_model_keeps_its_encoder_in_pickles_threads_and_forks(pairs, running):
    def in_child():
        with model:
            assert model.align([PAIR])[0].links == LINKS

    model = pickle.loads(pickle.dumps(exalign.train(pairs[:4], encoder=BERT)))
    with model, ThreadPoolExecutor(3) as pool:
        assert [a.links for [a] in pool.map(model.align, [[PAIR]] * 3)] == [LINKS] * 3
        assert len(running()) == 1
        child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
        child.start()
        child.join(120)
        assert child.exitcode == 0


def test_batches_and_missing_layers_do_not_change_the_vectors(transformers, pairs):
    """The reference runs the whole network on one sentence at a time."""
    import torch

    from exalign._vectors import Embedder

    sentences = [side.split() for pair in pairs[:100:25] for side in pair]
    tokenizer, network = (
        transformers.AutoTokenizer.from_pretrained(BERT),
        transformers.AutoModel.from_pretrained(BERT),
    )
    for words, got in zip(sentences, Embedder(BERT, 2, "cpu", "float32").embed(sentences, 64), strict=True):
        encoded = tokenizer(words, is_split_into_words=True, return_tensors="pt")
        with torch.no_grad():
            states = network(**encoded, output_hidden_states=True).hidden_states[2][0]
        want = [states[[word == i for word in encoded.word_ids()]].sum(0) for i in got.positions]
        torch.testing.assert_close(got.vectors, torch.stack(want), atol=1e-3, rtol=0)


def test_a_folder_with_another_architecture_and_a_small_window(transformers, tmp_path):
    tokenizer = transformers.AutoTokenizer.from_pretrained(BERT)
    config = transformers.DistilBertConfig(
        vocab_size=len(tokenizer), dim=16, n_layers=3, n_heads=2, hidden_dim=16, max_position_embeddings=16
    )
    transformers.DistilBertModel(config).save_pretrained(tmp_path)
    tokenizer.save_pretrained(tmp_path)
    sentence = [str(k) for k in range(40)]
    [alignment] = exalign.align([(sentence, sentence)], encoder=tmp_path, layer=0, device="cpu")
    assert alignment.links == [(k, k) for k in range(40)]
    with pytest.raises(exalign.ExalignError, match="no layer 4"):
        exalign.align([PAIR], encoder=tmp_path, layer=4)
    with pytest.raises(exalign.ExalignError, match="cannot load the encoder"):
        exalign.align([PAIR], encoder=tmp_path / "absent")
