"""Whether forked workers share a model's memory.

The parent loads the pipeline and forks before it has parsed anything, as a user's program would.
A worker that shares the model has little more private memory than a blank pipeline's worker has.
"""

import multiprocessing
import sys
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection

import spacy
from spacy.language import Language

from benchmarks.lib import memory, new_process
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import spread
from benchmarks.speed.sections import Unavailable

TITLE = "Memory of forked workers, in MB"
USES_PEERS = False
SENTENCES = 1000
WORKERS = 2
BATCHES = 5  # for each worker


def _run(nlp: Language, texts: Sequence[str]) -> None:
    deque(nlp.pipe(texts, batch_size=_batch_size(texts)), maxlen=0)


def _batch_size(texts: Sequence[str]) -> int:
    return max(1, len(texts) // (WORKERS * BATCHES))


def _pipe_workers(nlp: Language, texts: Sequence[str]) -> list[tuple[int, int]]:
    docs = nlp.pipe(texts, n_process=WORKERS, batch_size=_batch_size(texts))
    # The workers live until the Doc after the last is asked for.
    deque(islice(docs, len(texts)), maxlen=0)
    pages = [memory.private_and_shared(child.pid) for child in multiprocessing.active_children()]
    deque(docs, maxlen=0)
    return pages


def _work(nlp: Language, texts: Sequence[str], parent: Connection) -> None:
    _run(nlp, texts)
    parent.send("done")
    parent.recv()


def _forked_workers(nlp: Language, texts: Sequence[str]) -> list[tuple[int, int]]:
    context, workers = multiprocessing.get_context("fork"), {}
    for part in range(WORKERS):
        near, far = context.Pipe()
        worker = context.Process(target=_work, args=(nlp, texts[part::WORKERS], far), daemon=True)
        worker.start()
        far.close()  # so that a worker's death ends the wait for it
        workers[near] = worker
    for connection in workers:
        connection.recv()
    pages = [memory.private_and_shared(worker.pid) for worker in workers.values()]
    for connection, worker in workers.items():
        connection.send("stop")
        worker.join()
    return pages


def _watch(load: Callable[[], Language], texts: Sequence[str]) -> list[dict]:
    before = memory.resident()
    nlp = load()
    ways = {
        "a plain fork": _forked_workers(nlp, texts),
        f"`nlp.pipe(n_process={WORKERS})`": _pipe_workers(nlp, texts),
    }
    _run(nlp, texts)
    sizes = {"alone_bytes": memory.resident() - before}
    sizes["stored_bytes"] = sum(len(pipe.to_bytes()) for _, pipe in nlp.components)
    rows = []
    for way, pages in ways.items():
        private, shared = zip(*pages, strict=True)
        rows.append({"way": way, **sizes, "private_bytes": private, "shared_bytes": shared})
    return rows


def measure(lineup) -> list[dict]:
    if sys.platform != "linux":
        raise Unavailable("it needs Linux")
    first, *others = lineup.models_and_bundled
    loads = {e.name: e.spec.load for e in [first, *others] if e is first or e.family == "bundled"}
    loads["control: a blank pipeline"] = partial(spacy.blank, "en")
    texts = [" ".join(sentence.words) for sentence in spread(lineup.sentences, SENTENCES)]
    return [
        {"pipeline": name, **row}
        for name, load in loads.items()
        for row in new_process.call(_watch, load, texts)
    ]


def table(rows: list[dict]) -> str:
    def megabytes(*sizes: int) -> str:
        return " and ".join(f"{size / memory.MEGABYTE:,.0f}" for size in sizes)

    cells = [
        [
            row["pipeline"],
            megabytes(row["stored_bytes"]),
            megabytes(row["alone_bytes"]),
            row["way"],
            megabytes(*row["private_bytes"]),
            megabytes(*row["shared_bytes"]),
        ]
        for row in rows
    ]
    header = ["pipeline", "model, stored", "loading and parsing add to one process", "workers from"]
    return markdown([*header, "private to each", "shared"], cells)
