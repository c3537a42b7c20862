import runpy
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from conftest import ROOT

import exalign

pytestmark = pytest.mark.extras
EXAMPLE = ROOT / "examples" / "dask_align.py"


@pytest.fixture
def big(corpus, tmp_path, monkeypatch):
    """A corpus of many partitions, with empty pairs and a token that Python would take for a line end."""
    monkeypatch.setenv("PYTHONPATH", str(Path(exalign.__file__).parents[1]))
    path = tmp_path / "big.txt"
    path.write_bytes((corpus.read_bytes() + "\nthe |||\nthe\u2028house a|||b ||| la casa\r\n".encode()) * 30)
    return path


def test_the_example_gives_the_programs_output(need, cli, big, tmp_path):
    need("distributed")
    subprocess.run([sys.executable, EXAMPLE, big, tmp_path / "links", "--sample=500", "--blocksize=50000"], check=True)
    assert (tmp_path / "links").read_text().splitlines() == cli("align", big, "--sample=500")


def test_a_worker_is_killed_midway(need, cli, big, model_file):
    distributed = need("distributed")
    align_corpus = runpy.run_path(str(EXAMPLE))["align_corpus"]
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
        exalign.Model.load(model_file) as model,
    ):
        workers = [psutil.Process(nanny.pid) for nanny in cluster.workers.values()]
        partitions = align_corpus(client, big, model, blocksize=15_000)
        links = [next(partitions) for _ in range(10)]
        victim = next(worker for worker in workers if worker.children())
        [program] = victim.children()
        victim.kill()
        links += partitions
        assert len(links) > 30
    assert "".join(links).splitlines() == cli("align", "--model", model_file, big)
    assert not program.is_running() or program.status() == psutil.STATUS_ZOMBIE
