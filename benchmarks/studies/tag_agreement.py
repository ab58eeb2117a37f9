"""Where a treebank's tags differ from those of a spaCy pipeline.

    python -m benchmarks.studies.tag_agreement corpus/masc-mended/dev.mrg

A difference of convention shows as one pair of tags over the same few words, again and again.
"""

import argparse
from collections import Counter, defaultdict

import spacy

from benchmarks.lib.tables import markdown
from spacy_srconst import read_trees
from spacy_srconst.doc.gold import sentence_doc


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank")
    parser.add_argument("--model", default="en_core_web_trf", help="a pipeline that tags")
    parser.add_argument("--rows", type=int, default=20)
    options = parser.parse_args()
    nlp, trees = spacy.load(options.model), list(read_trees(options.treebank))
    docs = nlp.pipe(sentence_doc(nlp.vocab, tree.words()) for tree in trees)
    words: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for tree, doc in zip(trees, docs, strict=True):
        for tag, token in zip(tree.tags(), doc, strict=True):
            words[tag, token.tag_][token.text] += 1
    total = sum(found.total() for found in words.values())
    differing = [(pair, found) for pair, found in words.items() if pair[0] != pair[1]]
    differing.sort(key=lambda item: -item[1].total())
    rows = [
        [*pair, f"{found.total():,}", " ".join(word for word, _ in found.most_common(5))]
        for pair, found in differing[: options.rows]
    ]
    print(markdown(["treebank", options.model, "words", "commonest"], rows))
    agreeing = total - sum(found.total() for _, found in differing)
    print(f"\n{100 * agreeing / total:.2f}% of {total:,} tags agree.")


if __name__ == "__main__":
    main()
