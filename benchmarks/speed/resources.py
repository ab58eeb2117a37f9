"""Time and memory of `srconst resources` as the parsed text grows. Needs Linux or macOS.

    python -m benchmarks.speed.resources PARSED --words 3M 30M

PARSED is what `srconst parse-corpus` wrote. Each size takes whole shards, and runs as one process,
so that its peak memory is all there is. Other options, such as --memory, go to the command.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

from benchmarks.lib.memory import peak_of
from spacy_srconst.cli.counting import amount
from spacy_srconst.resources.sources import Reader
from spacy_srconst.storage.files import regular_files


def measure(files, extra) -> tuple[float, float, float]:
    """Seconds by the clock, seconds of CPU, and peak gigabytes."""
    with tempfile.TemporaryDirectory(dir=".") as out:
        command = [sys.executable, "-m", "spacy_srconst", "resources", *files, out, "--jobs", "1"]
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen([*command, *extra]).pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit("srconst resources failed")
    return seconds, usage.ru_utime + usage.ru_stime, peak_of(usage) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parsed", nargs="+")
    parser.add_argument("--words", type=amount, nargs="+", default=[3_000_000, 30_000_000])
    options, extra = parser.parse_known_args()
    waiting, files, words, first_rate = regular_files(options.parsed), [], 0, None
    print("      words  clock, s  CPU, s  peak, GB  CPU a word, against the first")
    for wanted in sorted(options.words):
        while waiting and words < wanted:
            files.append(waiting.pop(0))
            words += sum(map(len, Reader().words(files[-1:])))
        seconds, cpu, peak = measure(files, extra)
        first_rate = first_rate or cpu / words
        ratio = cpu / words / first_rate
        print(f"{words:11,}  {seconds:8.1f}  {cpu:6.1f}  {peak:8.2f}  {ratio:.2f}", flush=True)
        if words < wanted:
            sys.exit(f"There are only {words:,} words of parsed text, not {wanted:,}.")


if __name__ == "__main__":
    main()
