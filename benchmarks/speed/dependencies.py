"""LAS and speed on one core, beside spaCy's small CNN tagger and parser, in the same run.

    python -m benchmarks.speed.dependencies corpus/en_ewt training/en_ewt/dependency

spaCy's is trained on the same files, unless its folder holds a model already. Both get the gold
words and sentences, tag for themselves, and are scored by the CoNLL 2018 rules. Times are CPU
seconds from words to finished Docs, taken in turns after a warm-up on training sentences.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc

from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import Runner, take_turns, timed
from benchmarks.peers import spacy_small
from spacy_srconst.doc.arcs import read_arcs
from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.evaluation.attachments import score_attachments
from spacy_srconst.inference.loading import load_dependency_pipeline
from spacy_srconst.trees.formats.conllu import read_conllu, read_sentences

PEER = "spaCy small CNN"
WARM_UP = 300
TURN = 500


def runner(parse: Callable[[Sequence[list[str]]], list[Doc]]) -> Runner:
    return partial(timed, parse)


def parse_with(nlp: Language, sentences: Sequence[list[str]]) -> list[Doc]:
    return list(nlp.pipe(sentence_doc(nlp.vocab, words) for words in sentences))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="with train.conllu, dev.conllu and test.conllu")
    parser.add_argument("models", nargs="+", help="pipelines; MODEL@fast chooses a setting")
    parser.add_argument("--split", default="test")
    parser.add_argument("--spacy", type=Path, help="its folder (default: CORPUS/spacy)")
    options = parser.parse_args()
    train, dev = options.corpus / "train.conllu", options.corpus / "dev.conllu"
    peer = spacy_small.prepare(options.spacy or options.corpus / "spacy", train, dev)

    runners = {PEER: runner(spacy_small.SpacySmall(peer).parse)}
    for spec in options.models:
        model, _, setting = spec.partition("@")
        nlp = load_dependency_pipeline(model, setting=setting or None)
        runners[spec] = runner(partial(parse_with, nlp))
    take_turns(runners, [tree.words for tree in islice(read_conllu(train), WARM_UP)])
    gold = list(read_sentences(options.corpus / f"{options.split}.conllu"))
    sentences = [sentence.tree.words for sentence in gold]
    outcomes = take_turns(runners, sentences, TURN)

    rows = []
    plain = [sentence._replace(multiwords=()) for sentence in gold]  # as a Doc has them
    for name, (seconds, docs) in outcomes.items():
        scores = score_attachments(plain, [found for doc in docs for found in read_arcs(doc)])
        speed = sum(map(len, sentences)) / sum(seconds)
        ratio = sum(outcomes[PEER].seconds) / sum(seconds)
        figures = (f"{value:.2f}" for value in (scores.uas, scores.las, scores.tag_accuracy))
        rows.append([name, *figures, f"{speed:,.0f}", f"{ratio:.1f} ×"])
    print(markdown(["parser", "UAS", "LAS", "tags", "words/s", "against spaCy"], rows))


if __name__ == "__main__":
    main()
