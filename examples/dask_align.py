"""Align a large corpus on a Dask cluster: train on a sample, align the partitions, and write them in order.

    python examples/dask_align.py corpus.txt corpus.links --workers 2
    python examples/dask_align.py corpus.txt corpus.links --scheduler tcp://HOST:8786

The corpus is plain UTF-8 text with `source ||| target` on each line. On a cluster of several machines,
each worker needs exalign installed, and must find the corpus under the same path.
"""

import argparse
import re
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

import dask.bag
from distributed import Client, Future, LocalCluster

import exalign


def split(line: str) -> list[str]:
    """Return the two sides of a line. A blank line is an empty pair, which keeps its place."""
    sides = re.split(r"(?<![^ \t])\|\|\|(?![^ \t\r\n])", line) if line.strip() else ["", ""]
    if len(sides) != 2:
        raise ValueError(f"this line is not source ||| target: {line!r}")
    return sides


def align_partition(lines: Iterable[str], model: exalign.Model) -> str:
    """Run on a worker, whose copy of the model keeps one process for all of its partitions."""
    return "".join(f"{alignment}\n" for alignment in model.stream(map(split, lines), threads=1))


def align_corpus(client: Client, corpus: Path, model: exalign.Model, blocksize: int) -> Iterator[str]:
    """Yield the links of each partition in order. Dask runs a lost worker's partitions again elsewhere."""
    # As a task's result the model is sent once to each worker, and Dask can make it again if they all lose it.
    shared = client.submit(lambda: model, pure=False)
    bag = dask.bag.read_text(corpus, blocksize=blocksize, encoding="utf-8-sig", linedelimiter="\n")
    # Only so many partitions are under way at once, so that finished ones do not pile up in memory.
    window = 4 * max(1, sum(client.nthreads().values()))
    pending: deque[Future] = deque()
    for partition in bag.to_delayed():
        pending.append(client.compute(dask.delayed(align_partition)(partition, shared)))
        if len(pending) == window:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def main() -> None:
    parser = argparse.ArgumentParser(description="Align a corpus on a Dask cluster.")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("links", type=Path)
    parser.add_argument("--sample", type=int, default=500_000, help="train on at most so many pairs")
    parser.add_argument("--blocksize", type=int, default=8_000_000, help="the bytes of a partition")
    parser.add_argument("--workers", type=int, default=2, help="the processes of a local cluster")
    parser.add_argument("--scheduler", help="the address of a running cluster, in place of a local one")
    options = parser.parse_args()

    model = exalign.train(options.corpus, sample=options.sample)
    cluster = options.scheduler or LocalCluster(
        n_workers=options.workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with Client(cluster) as client, options.links.open("w", encoding="utf-8", newline="\n") as links:
        links.writelines(align_corpus(client, options.corpus.resolve(), model, options.blocksize))
    if not options.scheduler:
        cluster.close()


if __name__ == "__main__":
    main()
