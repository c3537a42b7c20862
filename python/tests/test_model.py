import itertools
import multiprocessing
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import exalign


def links(model, pairs):
    return [str(alignment) for alignment in model.align(pairs)]


def test_training_gives_the_programs_model(pairs, model_file, expected, tmp_path):
    with exalign.train(iter(pairs)) as model:
        assert links(model, pairs) == expected
        assert model.summary.pairs == len(pairs)
        model.save(tmp_path / "saved")
    assert (tmp_path / "saved").read_bytes() == model_file.read_bytes()
    assert os.listdir(tmp_path) == ["saved"]


def test_a_model_reads_files_and_serves_as_an_option(model, model_file, corpus, pairs, expected):
    assert links(model, corpus) == expected
    for option in (model, model_file):
        assert [str(a) for a in exalign.align(pairs, model=option)] == expected


def test_one_process_serves_all_calls(model, pairs, expected, running):
    [process] = running()
    assert [links(model, [pair])[0] for pair in pairs] == expected
    assert running() == [process]


def test_options_of_a_call_hold_for_that_call(cli, model, model_file, corpus, pairs, expected, running):
    strict = cli("align", "--model", model_file, "--threshold", 0.95, corpus)
    assert [str(a) for a in model.align(pairs, threshold=0.95)] == strict != expected
    assert links(model, pairs) == expected
    assert len(running()) == 1


def test_records_with_named_keys(model, pairs, expected):
    records = ({"translation": {"es": target, "en": source}} for source, target in pairs)
    assert [str(a) for a in model.align(records, columns=("en", "es"))] == expected


def test_priors_and_known_links_keep_step_with_their_pairs(model, pairs):
    many = pairs * 8  # several batches, each more than a pipe holds
    forced = [{(0, 1): 50.0, "*": -50.0} if k % 2 else None for k in range(len(many))]
    known = [None if k % 2 else [(1, 0)] for k in range(len(many))]
    alignments = model.align(many, priors=iter(forced), known=iter(known))
    assert {tuple(a.links) for a in alignments[1::2]} == {((0, 1),)}
    assert all((1, 0) in a.links for a in alignments[::2])


def test_faults_are_counted_from_the_start_of_the_call(model, pairs, expected):
    model.align(pairs, priors=[])
    with pytest.raises(exalign.ExalignError, match=r"^priors:3: "):
        model.align(pairs, priors=[None, None, {(0, 0): float("nan")}])
    with pytest.raises(exalign.ExalignError, match="more rows than the 1 pairs"):
        model.align(pairs[:1], known=[[(0, 0)], [(0, 0)]])
    assert links(model, pairs) == expected


def test_a_skipped_pair_is_reported_at_once(model):
    with pytest.warns(exalign.ExalignWarning, match="no links for 2 of 3 pairs"):
        alignments = model.align([("", "casa"), ("the house", "la casa"), ("a " * 40_000, "b")])
    assert [(a.links, a.skipped) for a in alignments] == [([], True), ([(0, 0), (1, 1)], False), ([], True)]


def test_a_bad_file_fails_when_it_is_loaded(model_file, tmp_path):
    (tmp_path / "cut").write_bytes(model_file.read_bytes()[:500])
    for name in ("cut", "absent"):
        with pytest.raises(exalign.ExalignError) as caught:
            exalign.Model.load(tmp_path / name)
        assert str(tmp_path / name) in str(caught.value)


def test_a_killed_process_is_replaced(model, pairs, expected, running):
    [process] = running()
    process.kill()
    process.wait()
    assert links(model, pairs) == expected


def test_a_pickle_needs_no_file(model_file, pairs, expected, tmp_path):
    copy = tmp_path / "copy"
    copy.write_bytes(model_file.read_bytes())
    with exalign.Model.load(copy) as model, multiprocessing.get_context("spawn").Pool(1) as pool:
        copy.unlink()
        assert [str(a) for a in pool.apply(model.align, [pairs])] == expected
        assert links(pickle.loads(pickle.dumps(model)), pairs) == expected


def test_threads_get_their_own_answers(model, pairs, expected):
    slices = [slice(k, k + 1 + k % 90) for k in range(len(pairs))]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda part: links(model, pairs[part]), slices))
    assert answers == [expected[part] for part in slices]


def test_a_stream_may_feed_another_of_the_same_model(model, pairs, expected):
    again = model.stream((a.source, a.target) for a in model.stream(pairs * 8))
    assert [str(a) for a in again] == expected * 8


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_amid_another_threads_calls(model, pairs, expected, running):
    def in_child():
        with model:
            assert links(model, pairs[::-1]) == expected[::-1]

    [process] = running()
    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(links, model, pairs * 30)
        children = [multiprocessing.get_context("fork").Process(target=in_child, daemon=True) for _ in range(3)]
        for child in children:
            child.start()
        for child in children:
            child.join(120)
        assert [child.exitcode for child in children] == [0, 0, 0]
        assert busy.result() == expected * 30
    assert running() == [process]


def test_a_million_pairs_from_a_generator(model):
    count = 0
    for count, alignment in enumerate(model.stream((str(k), "casa") for k in range(1_000_000)), 1):
        if count % 997 == 0:
            assert alignment.source == [str(count - 1)]
    assert count == 1_000_000


def test_a_stream_does_not_need_its_input_to_end(model, pairs, expected):
    assert [str(a) for a in itertools.islice(model.stream(itertools.cycle(pairs)), len(pairs))] == expected
