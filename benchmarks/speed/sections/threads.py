"""The first model on one and two threads, by the clock.

The control is two processes that share nothing and parse half each. If they are not about twice as
fast as one thread, then the two cores are busy, or are two halves of one core.
"""

import gc
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from statistics import median

from benchmarks.lib import pipelines
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Sentence, spread, timed
from benchmarks.speed.sections import Unavailable
from spacy_srconst.errors import ModelError

TITLE = "One and two threads, by the clock"
USES_PEERS = False
SENTENCES = 5000
# A fast model's round takes a second, and three of those say little on a shared machine.
FEWEST_ROUNDS, MOST_ROUNDS, ENOUGH_SECONDS = 3, 21, 20

_worker = {}


def _start_worker(spec: pipelines.PipelineChoice, sentences: list[Sentence]) -> None:
    _worker.update(run=pipelines.runner(spec), sentences=sentences)
    _work()
    gc.freeze()


def _work() -> float:
    return _worker["run"](_worker["sentences"])[0]


def measure(lineup) -> list[dict]:
    timed_parser, sentences = lineup.models[0], spread(lineup.sentences, SENTENCES)
    try:
        one, two = (timed_parser.spec.load(n_threads=count) for count in (1, 2))
    except ModelError as error:
        raise Unavailable(error) from None
    with ExitStack() as stack:
        pools = [stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"))) for _ in "ab"]
        starts = [
            pool.submit(_start_worker, timed_parser.spec, sentences[half::2])
            for half, pool in enumerate(pools)
        ]
        for nlp in one, two:
            pipelines.parse(nlp, sentences)
        for start in starts:
            start.result()
        gc.freeze()
        stack.callback(gc.unfreeze)
        ways = {  # each gives its CPU seconds
            "one thread": lambda: timed(pipelines.parse, one, sentences)[0],
            "two threads": lambda: timed(pipelines.parse, two, sentences)[0],
            "control: two processes": lambda: sum(
                future.result() for future in [pool.submit(_work) for pool in pools]
            ),
        }
        common = {"parser": timed_parser.name, "sentences": len(sentences)}
        rows = [{**common, "way": way, "seconds": [], "cpu_seconds": []} for way in ways]
        for done in range(MOST_ROUNDS):
            if done >= FEWEST_ROUNDS and sum(rows[0]["seconds"]) >= ENOUGH_SECONDS:
                break
            for row, run in zip(rows, ways.values(), strict=True):
                started = time.perf_counter()
                row["cpu_seconds"].append(run())
                row["seconds"].append(time.perf_counter() - started)
    return rows


def table(rows: list[dict]) -> str:
    cells = []
    for row in rows:
        seconds = median(row["seconds"])
        gain = median(rows[0]["seconds"]) / seconds
        cores = sum(row["cpu_seconds"]) / sum(row["seconds"])
        speed = row["sentences"] / seconds
        cells.append([row["way"], f"{speed:,.0f}", f"{gain:.2f} ×", f"{cores:.2f}"])
    return markdown([rows[0]["parser"], "sentences/s", "against one thread", "cores used"], cells)
