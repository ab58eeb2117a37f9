"""How much is lost by parsing raw text instead of a treebank's tokens and sentences.

    python -m benchmarks.studies.raw_text $SRCONST_DATA/treebanks/{craft,masc}.test.mrg

Brackets are compared over characters, so a phrase that begins or ends inside one of spaCy's tokens
counts as missed. "ceiling" is the score of the gold trees themselves, moved onto spaCy's tokens.

Treebanks keep no layout. For sentence breaks, sentences are run together with spaces, and then
once more with a line end after those that have no final stop, as headings and list items would.
"""

import argparse
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

from spacy.language import Language

from spacy_srconst.doc import storage
from spacy_srconst.doc.scoring import Sentences, comparable
from spacy_srconst.doc.writing import write_starts
from spacy_srconst.evaluation import score_parses
from spacy_srconst.inference.loading import load_pipeline
from spacy_srconst.inference.streaming import parse_texts, parse_words
from spacy_srconst.text.detokenising import UNSPACED, detokenise
from spacy_srconst.text.respelling import move_back
from spacy_srconst.trees import Parse, read_trees
from spacy_srconst.trees.alignment import word_ends

SENTENCES_IN_A_TEXT = 100
FROM_TEXT = "F1, raw text with own sentence breaks"
BREAKS = "sentence-break F1, no line ends"
_FINAL_STOP = re.compile(r"[.!?。！？]\s?[\"'”’»」』）)\]]*$")


def bracket_f1(gold: Sentences, test: Sentences) -> float:
    return score_parses(*zip(*comparable(gold, test), strict=True)).f1


def break_f1(gold: Sentences, test: Sentences) -> float:
    """Over the breaks inside texts: those between texts are given."""
    right, found = (
        list(accumulate(word_ends(words)[-1] for words, _ in side)) for side in (gold, test)
    )
    given = {*right[SENTENCES_IN_A_TEXT - 1 :: SENTENCES_IN_A_TEXT], right[-1]}
    wanted, made = set(right) - given, set(found) - given
    return 200 * len(wanted & made) / (len(wanted) + len(made))


def parse_as_sentences(nlp: Language, texts: Sequence[str]) -> Iterator[tuple[list[str], Parse]]:
    docs = [nlp.make_doc(text) for text in texts]
    for doc in docs:
        write_starts(doc, [0])
    for doc in nlp.pipe(docs):
        (record,) = storage.load(doc)
        yield record.words, record.parses[0]


def running_text(sentences: Sequence[str], after_stop: str, after_heading: str) -> Iterator[str]:
    for start in range(0, len(sentences), SENTENCES_IN_A_TEXT):
        part = sentences[start : start + SENTENCES_IN_A_TEXT]
        yield "".join(
            text + (after_stop if _FINAL_STOP.search(text) else after_heading) for text in part
        )


def measure(nlp: Language, path: str, limit: int | None) -> dict[str, float]:
    gold, texts, treebank_words = [], [], []
    for tree in islice(read_trees([path]), limit):
        words, text = detokenise(tree.words(), tree.tags(), nlp.lang)
        treebank_words.append(tree.words())
        gold.append((words, tree.to_parse()))
        texts.append(text)
    from_tokens = score_parses([p for _, p in gold], parse_words(nlp, treebank_words)).f1
    raw = list(parse_as_sentences(nlp, texts))
    best = [
        (tokens, move_back([parse], words, tokens, False)[0])
        for (words, parse), (tokens, _) in zip(gold, raw, strict=True)
    ]
    space = "" if nlp.lang in UNSPACED else " "
    layouts = (running_text(texts, space, end) for end in (space, "\n"))
    spaced, lined = (list(parse_texts(nlp, layout)) for layout in layouts)
    from_text = bracket_f1(gold, raw)
    return {
        "F1, gold tokens": from_tokens,
        "F1, raw text with gold sentence breaks": from_text,
        "  gap": from_tokens - from_text,
        "  ceiling": bracket_f1(gold, best),
        FROM_TEXT: bracket_f1(gold, lined),
        "sentence-break F1, headings on their own lines": break_f1(gold, lined),
        BREAKS: break_f1(gold, spaced),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebanks", nargs="+")
    parser.add_argument("--model", help="default: the bundled one")
    parser.add_argument("--limit", type=int, help="sentences of each treebank")
    options = parser.parse_args()
    nlp = load_pipeline(options.model)
    for path in options.treebanks:
        print(path)
        for name, figure in measure(nlp, path, options.limit).items():
            print(f"  {name:48}{figure:6.2f}")


if __name__ == "__main__":
    main()
