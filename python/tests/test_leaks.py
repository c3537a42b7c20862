"""The fixture `scratch` also checks after every test that no process or temporary file is left."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import exalign


def failing(pairs):
    yield from pairs * 10
    raise ZeroDivisionError


@pytest.mark.parametrize("job", [exalign.align, exalign.train, exalign.audit, exalign.certify])
def test_an_exception_in_a_generator_reaches_the_caller(job, pairs, scratch, running):
    with pytest.raises(ZeroDivisionError):
        job(failing(pairs))
    assert not running()
    assert not os.listdir(scratch)


def test_a_model_is_in_step_after_an_exception_or_an_abandoned_stream(model, pairs, expected):
    with pytest.raises(ZeroDivisionError):
        model.align(failing(pairs))
    abandoned = model.stream(pairs * 10)
    next(abandoned)
    assert [str(a) for a in model.align(pairs[::-1])] == expected[::-1]


def test_an_abandoned_stream_of_a_file_ends_its_process(model, corpus, tmp_path, scratch, running):
    (tmp_path / "long").write_bytes(corpus.read_bytes() * 100)
    stream = model.stream(tmp_path / "long")
    next(stream)
    assert len(running()) == 2
    del stream
    assert len(running()) == 1
    assert not os.listdir(scratch)


def test_a_dropped_model_leaves_no_process_thread_or_pipe(model_file, pairs, running):
    def resources():
        return psutil.Process().num_fds(), sum(thread.name == "exalign" for thread in threading.enumerate())

    wait_until(lambda: resources()[1] == 0)
    before = resources()
    for _ in range(3):
        next(exalign.Model.load(model_file).stream(pairs, priors=[]))
        assert not running()
    wait_until(lambda: resources() == before)


def test_an_exception_in_a_progress_callback_stops_the_job(pairs, tmp_path, running):
    def stop(step):
        assert step.stage
        assert threading.current_thread() is threading.main_thread()
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        exalign.train(pairs, schedule="1:5,hmm:1000", output=tmp_path / "model", progress=stop)
    assert not running()
    assert not os.listdir(tmp_path)


def test_interrupts_at_random_moments_never_hang_or_mix_up_answers(script):
    child = script(
        """
import random
signal.signal(signal.SIGALRM, signal.default_int_handler)
random.seed(1)
model = exalign.Model.load(model_file)
for k in range(60):
    assert model.align([(str(k), "casa")])[0].source == [str(k)]
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(0.0001, 0.003))
        for _ in range(1000):
            model.align(pairs[: 1 + 99 * (k % 2)])
    except KeyboardInterrupt:
        pass
"""
    )
    assert child.wait(120) == 0, child.stderr.read()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def script(corpus, model_file):
    """Start Python on some code, in a process group of its own, as a shell would."""
    started = []

    def start(code):
        prelude = (
            "import exalign, itertools, signal, sys, time\n"
            "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
            f"pairs = [line.split(' ||| ') for line in open({str(corpus)!r}, encoding='utf-8')]\n"
            f"model_file = {str(model_file)!r}\n"
        )
        child = subprocess.Popen(
            [sys.executable, "-u", "-c", prelude + code],
            env=os.environ | {"PYTHONPATH": str(Path(exalign.__file__).parents[1])},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        started.append(child)
        return child

    yield start
    for child in started:
        child.kill()
        child.communicate()


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["from a notebook", "from a terminal"])
@pytest.mark.parametrize(
    "call",
    [
        "exalign.train(pairs, schedule='1:5,hmm:1000', progress=True)",
        "exalign.certify(pairs * 3, objective='ibm2', iterations=10**6, progress=True)",
        "exalign.Model.load(model_file).align(itertools.cycle(pairs), progress=True)",
    ],
    ids=["train", "certify", "model"],
)
def test_ctrl_c_amid_progress(script, call, send, scratch):
    child = script(call)
    assert child.stderr.read(10) == b"\rexalign: "
    [program] = psutil.Process(child.pid).children()
    send(child.pid, signal.SIGINT)
    assert child.communicate(timeout=60)[1].endswith(b"KeyboardInterrupt\n")
    assert not program.is_running()
    assert not os.listdir(scratch)


def test_a_killed_python_leaves_no_idle_process_though_its_fork_lives(script, scratch):
    child = script(
        "import os\nmodel = exalign.Model.load(model_file)\nprint(os.getpid())\n"
        "if os.fork() == 0:\n    print(os.getpid())\ntime.sleep(100)"
    )
    child.stdout.readline()
    fork = psutil.Process(int(child.stdout.readline()))
    try:
        [program] = set(psutil.Process(child.pid).children()) - {fork}
        child.kill()
        wait_until(lambda: ended(program))
        assert not os.listdir(scratch)
    finally:
        fork.kill()
