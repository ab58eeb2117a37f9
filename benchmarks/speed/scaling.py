"""Whether time and memory grow in step with the input. Needs Linux, for its memory figures.

    python -m benchmarks.speed.scaling length $SRCONST_DATA/treebanks/masc.test.mrg
    python -m benchmarks.speed.scaling stream $SRCONST_DATA/text/wikipedia-* --words 10000000

`length` parses one Doc of 10,000 and one of 100,000 tokens and prints its tree, each in a process
of its own. `stream` watches the memory of `srconst parse`, to which it passes any other options.
"""

import argparse
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice
from multiprocessing import get_context
from pathlib import Path

from spacy.tokens import Doc

from benchmarks.lib import memory
from spacy_srconst.inference.loading import load_pipeline
from spacy_srconst.storage.files import list_files, read_lines
from spacy_srconst.trees import read_trees

LENGTHS = (10_000, 30_000, 100_000)
REPORTS = 10
MEBIBYTE = 1 << 20


def parse_one_doc(treebank: str, length: int, is_one_sentence: bool) -> tuple[float, float]:
    """CPU seconds, and the peak of memory above that of the loaded pipeline."""
    words = [word for tree in read_trees([treebank]) for word in tree.words()]
    words = list(islice(cycle(words), length))
    nlp = load_pipeline()
    str(nlp("Warm up.")._.parse_tree)
    starts = [i == 0 for i in range(length)] if is_one_sentence else None
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak of loading
    before, started = memory.resident(), time.process_time()
    str(nlp(Doc(nlp.vocab, words=words, sent_starts=starts))._.parse_tree)
    return time.process_time() - started, (memory.peak() - before) / MEBIBYTE


def measure_length(treebank: str) -> None:
    print("sentences   tokens  seconds      MB  µs a token  kB a token")
    for is_one_sentence in (True, False):
        for length in LENGTHS:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds, size = pool.submit(
                    parse_one_doc, treebank, length, is_one_sentence
                ).result()
            print(
                f"{'one' if is_one_sentence else 'many':9}{length:9,}{seconds:9.2f}{size:8.0f}"
                f"{seconds / length * 1e6:12.1f}{size / length * 1024:12.2f}"
            )


def measure_stream(paths: list[str], words: int, options: list[str]) -> None:
    command = [sys.executable, "-m", "spacy_srconst", "parse", *options]
    print("words sent  MB in use  peak MB")
    sent = reports = 0
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        for line in (line for path in list_files(paths) for line in read_lines(path)):
            process.stdin.write(line.encode() + b"\n")
            sent += len(line.split())
            if sent * REPORTS >= words * (reports + 1):
                reports += 1
                used, peak = (
                    read(process.pid) / MEBIBYTE for read in (memory.resident, memory.peak)
                )
                print(f"{sent:10,}{used:11.0f}{peak:9.0f}", flush=True)
            if sent >= words:
                break
    if process.returncode or sent < words:
        sys.exit(f"stopped after {sent:,} words, with exit status {process.returncode}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=("length", "stream"))
    parser.add_argument("paths", nargs="+", help="a treebank for length, text files for stream")
    parser.add_argument("--words", type=int, default=10_000_000)
    options, others = parser.parse_known_args()
    if options.what == "length":
        measure_length(options.paths[0])
    else:
        measure_stream(options.paths, options.words, others)


if __name__ == "__main__":
    main()
