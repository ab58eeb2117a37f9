"""Start-up time by the clock and peak memory, each parser in a process of its own."""

import sys
import time
from collections.abc import Callable, Sequence
from functools import partial

from benchmarks.lib import memory, new_process
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Runner, Sentence, spread, timed
from benchmarks.speed.sections import Unavailable

TITLE = "Start-up and peak memory"
USES_PEERS = True
SENTENCES = 200


def _start(load: Callable[[], Runner], sentences: Sequence[Sentence], is_java: bool) -> dict:
    """Unpickling `load` has imported the parser's libraries by now."""
    started = time.time()
    run = load()
    run([min(sentences, key=lambda sentence: len(sentence.words))])
    ready = time.time()
    run(sentences)
    peak = memory.peak(run.process.pid if is_java else "self")
    if is_java:
        run.close()
    return {"ready": ready, "loading_seconds": ready - started, "peak_bytes": peak}


def _docs_alone(blank: Callable, make_doc: Callable) -> Runner:
    vocab = blank("en").vocab
    return partial(timed, lambda sentences: [make_doc(vocab, s.words) for s in sentences])


def measure(lineup) -> list[dict]:
    if sys.platform != "linux":
        raise Unavailable("it needs Linux")
    import spacy

    peers = [timed_parser for timed_parser in lineup.parsers if not timed_parser.spec]
    parsers = [(e.name, e.load, e.is_java) for e in [*peers, *lineup.models_and_bundled]]
    blank = partial(_docs_alone, spacy.blank, spacy.tokens.Doc)
    sentences, rows = spread(lineup.tagged, SENTENCES), []
    for name, load, is_java in [*parsers, ("control: a blank spaCy pipeline", blank, False)]:
        launched = time.time()
        # Java is a process of its own already.
        row = (_start if is_java else partial(new_process.call, _start))(load, sentences, is_java)
        rows.append({"parser": name, "seconds": row.pop("ready") - launched, **row})
    return rows


def table(rows: list[dict]) -> str:
    cells = [
        [
            row["parser"],
            f"{row['seconds']:.2f}",
            f"{row['loading_seconds']:.2f}",
            f"{row['peak_bytes'] / memory.MEGABYTE:,.0f}",
        ]
        for row in rows
    ]
    return markdown(["parser", "seconds to the first tree", "without imports", "peak MB"], cells)
