"""F1 and speed on one core."""

from benchmarks.lib.tables import figure, markdown
from benchmarks.lib.timing import take_turns
from spacy_srconst.evaluation import score_parses

TITLE = "F1 and speed on one core"
USES_PEERS = True
REFERENCE = "CoreNLP, greedy"


def measure(lineup) -> list[dict]:
    outcomes = take_turns(lineup.runners, lineup.tagged)
    rows = []
    for timed_parser in lineup.parsers:
        seconds, parses = outcomes[timed_parser.name]
        rows.append(
            {
                "parser": timed_parser.name,
                "family": timed_parser.family,
                "variant": timed_parser.variant,
                "f1": score_parses(lineup.gold, parses).f1 if parses else None,
                # Java's clock ticks every 10 ms, so it can give 0 for a handful of sentences.
                "speed": len(lineup.gold) / sum(seconds) if sum(seconds) else None,
                "seconds_of_turns": seconds,
            }
        )
    return rows


def table(rows: list[dict]) -> str:
    reference = next((row["speed"] for row in rows if row["parser"] == REFERENCE), None)
    cells = [
        [row["parser"], figure(row["f1"], ".2f"), figure(row["speed"], ",.0f")]
        + ([figure(row["speed"] and row["speed"] / reference, ".2f", " ×")] if reference else [])
        for row in rows
    ]
    ratio = ["against CoreNLP greedy"] if reference else []
    return markdown(["parser", "F1", "sentences/s", *ratio], cells)
