import gc
import importlib
import os
import subprocess
import tempfile
from pathlib import Path

import psutil
import pytest

import exalign
from exalign._program import environment

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session", autouse=True)
def program(tmp_path_factory):
    """The program that $EXALIGN_PROGRAM names, or else one that is built from this checkout."""
    if not os.environ.get("EXALIGN_PROGRAM"):
        path = tmp_path_factory.mktemp("bin") / ("exalign.exe" if os.name == "nt" else "exalign")
        subprocess.run(["go", "build", "-o", path, "./cmd/exalign"], cwd=ROOT, check=True)
        os.environ["EXALIGN_PROGRAM"] = str(path)
    return os.environ["EXALIGN_PROGRAM"]


@pytest.fixture(scope="session")
def cli(program):
    """Run the program itself, and return the lines that it prints."""

    def run(*arguments):
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, env=environment(), check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode().split("\n")[:-1]

    return run


@pytest.fixture(scope="session")
def need():
    """Import an optional package, or skip the test. In CI the test fails instead."""
    return importlib.import_module if os.environ.get("CI") else pytest.importorskip


@pytest.fixture(scope="session")
def corpus():
    return ROOT / "examples" / "en-es.txt"


@pytest.fixture(scope="session")
def gold():
    return ROOT / "examples" / "en-es.gold"


@pytest.fixture(scope="session")
def pairs(corpus):
    return [tuple(line.split(" ||| ")) for line in corpus.read_text(encoding="utf-8").splitlines()]


@pytest.fixture(scope="session")
def model_file(cli, corpus, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "es.model"
    cli("train", corpus, "-o", path)
    return path


@pytest.fixture(scope="session")
def expected(cli, corpus, model_file):
    """The program's links for the example corpus under the saved model."""
    return cli("align", "--model", model_file, corpus)


@pytest.fixture
def model(model_file):
    with exalign.Model.load(model_file) as loaded:
        yield loaded


@pytest.fixture
def running(program):
    """List the runs of the program under this process, those that nobody has waited for included."""
    return lambda: [p for p in psutil.Process().children(recursive=True) if p.name() == Path(program).name]


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch, running):
    """The folder for temporary files. No test may leave one of ours in it, or leave a process."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    if running():
        gc.collect()  # a caught exception can hold a model in a cycle
    assert not running()
    assert not list(folder.glob("*exalign*"))
