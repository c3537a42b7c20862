"""Prints the tables of docs/python.md. It needs the exalign package, and for `encoder` its extra and simalign.

python benchmarks/python_tables.py --shared DIR speed
python benchmarks/python_tables.py --shared DIR --cache FOLDER encoder
"""

import argparse
import gzip
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypedDict

import exalign
from exalign._program import program

SETS = ("xlwa-es", "xlwa-ru", "xlwa-hu", "czech", "europarl-de", "hansards-100k")
# A set of up to so many pairs is encoded whole. Of a larger one, only the gold pairs are.
ENCODED_WHOLE = 2000
# Each time is the least of so many runs, which take turns.
RUNS = 3
# SimAlign's names for argmax and itermax.
SIMALIGN_METHODS = ("inter", "itermax")

Tokens = tuple[list[str], list[str]]


def files(folder: Path) -> list[Path]:
    return sorted(folder.glob("corpus.*"), key=lambda path: not path.name.startswith("corpus.en"))


def read_pairs(folder: Path) -> list[tuple[str, str]]:
    data = [gzip.decompress(f.read_bytes()) if f.suffix == ".gz" else f.read_bytes() for f in files(folder)]
    source, target = (text.decode().split("\n")[:-1] for text in data)
    return list(zip(source, target, strict=True))


def print_table(head: list[str], rows: Iterable[list[str]]) -> None:
    for row in (head, ["---", *["--:"] * (len(head) - 1)], *rows):
        print("|", " | ".join(row), "|")


def speed(data: Path) -> None:
    """Time the package against the program, and check that their links are the same."""
    folder = data / "hansards-100k"
    paths, pairs = files(folder), read_pairs(folder)

    def run(*options: str) -> bytes:
        return subprocess.run([program(), "align", *options, *paths], capture_output=True, check=True).stdout

    def compare(name: str, theirs: Callable[[], bytes], ours: Callable[[], list[exalign.Alignment]]) -> list[str]:
        times = []
        for _ in range(RUNS):
            start = time.perf_counter()
            printed = theirs()
            middle = time.perf_counter()
            links = [alignment.links for alignment in ours()]
            times.append((middle - start, time.perf_counter() - middle))
            if [" ".join(f"{i}-{j}" for i, j in row) for row in links] != printed.decode().splitlines():
                raise SystemExit(f"{name}: the links differ from the program's")
            del links
        program_time, package_time = map(min, zip(*times, strict=True))
        return [name, f"{program_time:.2f}", f"{package_time:.2f}", f"{package_time / program_time:.2f}"]

    with tempfile.TemporaryDirectory() as scratch, exalign.train(pairs) as model:
        saved = Path(scratch, "model")
        model.save(saved)
        rows = [
            compare("`align`, on a list of strings", run, lambda: exalign.align(pairs)),
            compare(
                "`Model.load`, then `align`",
                lambda: run(f"--model={saved}"),
                lambda: exalign.Model.load(saved).align(pairs),
            ),
        ]
        print_table(["Call", "Program, s", "Package, s", "Ratio"], rows)
        latencies = []
        for pair in pairs[:2001]:
            start = time.perf_counter()
            _ = model.align([pair])[0].links
            latencies.append(1000 * (time.perf_counter() - start))
    cuts = statistics.quantiles(latencies[1:], n=100)  # the first call starts the process
    print(f"\nOne pair: median {cuts[49]:.2f} ms, 99th percentile {cuts[98]:.2f} ms")


class SimAlignRun(TypedDict):
    seconds: float
    links: dict[str, list[list[tuple[int, int]]]]


class EncoderRun(TypedDict):
    seconds: float
    priors: list[str]


def run_simalign(name: str, pairs: list[Tokens]) -> SimAlignRun:
    from simalign import SentenceAligner

    aligner = SentenceAligner(model=name, matching_methods="ai")
    start = time.process_time()
    results = [aligner.get_word_aligns(*pair) for pair in pairs]
    return {
        "seconds": time.process_time() - start,
        "links": {m: [r[m] for r in results] for m in SIMALIGN_METHODS},
    }


def run_encoder(name: str, pairs: list[Tokens]) -> EncoderRun:
    encoder = exalign.Encoder(name)
    list(encoder.priors(pairs[:1]))  # which loads it
    start = time.process_time()
    priors = list(encoder.priors(pairs))
    return {"seconds": time.process_time() - start, "priors": priors}


def cached(path: Path, run: Callable[[str, list[Tokens]], object], name: str, pairs: list[Tokens]) -> str:
    """Return a run's result as JSON, from its file if that exists."""
    if not path.exists():
        path.write_text(json.dumps(run(name, pairs)))
    return path.read_text()


def encoder_table(data: Path, cache: Path, name: str) -> None:
    """Compare AER and pairs per second with SimAlign's. Times are processor times on one thread."""
    os.environ["OMP_NUM_THREADS"] = "1"
    columns: list[dict[str, float]] = []
    for set_name in SETS:
        gold, pairs = data / set_name / "gold", read_pairs(data / set_name)
        scored = len(gold.read_bytes().splitlines())
        chosen = pairs if len(pairs) <= ENCODED_WHOLE else pairs[:scored]
        tokens = [(re.findall(r"[^ \t]+", s), re.findall(r"[^ \t]+", t)) for s, t in chosen]
        peer: SimAlignRun = json.loads(cached(cache / f"{set_name}.simalign.json", run_simalign, name, tokens[:scored]))
        ours: EncoderRun = json.loads(cached(cache / f"{set_name}.priors.json", run_encoder, name, tokens))
        priors = ours["priors"] + [""] * (len(pairs) - len(chosen))
        alone = [exalign.align([pairs[k]], priors=[priors[k]], threads=1)[0].links for k in range(scored)]
        links = {
            "exalign": [a.links for a in exalign.align(pairs)[:scored]],
            "SimAlign, argmax": peer["links"]["inter"],
            "SimAlign, itermax": peer["links"]["itermax"],
            "exalign with the encoder, each pair alone": alone,
            "exalign with the encoder": [a.links for a in exalign.align(pairs, priors=priors)[:scored]],
        }
        column = {row: 100 * exalign.evaluate(gold, found).aer for row, found in links.items()}
        column["Pairs per second, SimAlign"] = scored / peer["seconds"]
        column["Pairs per second, exalign's encoder"] = len(chosen) / ours["seconds"]
        columns.append(column)
    figures = {row: [column[row] for column in columns] for row in columns[0]}
    rows = ([row, *(f"{x:.1f}" for x in (*xs, statistics.mean(xs)))] for row, xs in figures.items())
    print_table(["AER, %", *(f"`{set_name}`" for set_name in SETS), "Mean"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a table of docs/python.md.")
    parser.add_argument("table", choices=["speed", "encoder"])
    parser.add_argument("--shared", type=Path, required=True, help="the folder with data/")
    parser.add_argument("--encoder", default="google-bert/bert-base-multilingual-cased")
    parser.add_argument("--cache", type=Path, help="keep one encoder's slow results in this folder, and reuse them")
    options = parser.parse_args()
    if options.table == "speed":
        speed(options.shared / "data")
        return
    with tempfile.TemporaryDirectory() as scratch:
        cache = options.cache or Path(scratch)
        cache.mkdir(parents=True, exist_ok=True)
        encoder_table(options.shared / "data", cache, options.encoder)


if __name__ == "__main__":
    main()
