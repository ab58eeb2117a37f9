"""Time by sentence length. A parser that takes linear time has the same figure in every column."""

from bisect import bisect_left
from collections.abc import Sequence

from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Sentence, spread, take_turns

TITLE = "Microseconds a word, by the sentence's length"
USES_PEERS = True
LONGEST = (10, 20, 40, 60)  # in each band but the last
WORDS = 6000  # from each band
ROUNDS = 2


def bands(sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
    """About `WORDS` words from each band that has any."""
    names = [f"{low + 1}–{high}" for low, high in zip((0, *LONGEST), LONGEST, strict=False)]
    names.append(f"over {LONGEST[-1]}")
    found: dict[str, list[Sentence]] = {name: [] for name in names}
    for sentence in sentences:
        found[names[bisect_left(LONGEST, len(sentence.words))]].append(sentence)
    return {
        name: spread(band, -(-len(band) * WORDS // _words(band)))
        for name, band in found.items()
        if band
    }


def _words(sentences: Sequence[Sentence]) -> int:
    return sum(len(sentence.words) for sentence in sentences)


def measure(lineup) -> list[dict]:
    samples = bands(lineup.tagged)
    seconds = {name: dict.fromkeys(samples, 0.0) for name in lineup.runners}
    # The bands take turns too, so that none always comes first to cold caches.
    for part in range(ROUNDS):
        for band, sample in list(samples.items())[:: -1 if part % 2 else 1]:
            for name, outcome in take_turns(lineup.runners, sample[part::ROUNDS]).items():
                seconds[name][band] += sum(outcome.seconds)
    words = {band: _words(sample) for band, sample in samples.items()}
    return [{"parser": name, "seconds": taken, "words": words} for name, taken in seconds.items()]


def table(rows: list[dict]) -> str:
    cells = [
        [row["parser"], *(f"{row['seconds'][b] / n * 1e6:,.1f}" for b, n in row["words"].items())]
        for row in rows
    ]
    return markdown(["parser", *rows[0]["words"]], cells)
