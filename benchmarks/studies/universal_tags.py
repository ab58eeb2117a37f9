"""How often the universal tags that follow from Penn tags are those of a treebank.

    python -m benchmarks.studies.universal_tags corpus/en_ewt/dev.conllu

The trees are the model's, over its own tags or over the treebank's.
"""

import argparse

from benchmarks.lib.tables import markdown
from spacy_srconst.doc import storage
from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.inference.loading import load_pipeline
from spacy_srconst.text.universal_tags import BY_TAG, BY_WORD, tags_in_tree
from spacy_srconst.trees import Parse
from spacy_srconst.trees.formats.conllu import read_sentences


def by_tag(words: list[str], parse: Parse) -> list[str]:
    return [BY_TAG.get(tag, "") for tag in parse.tags]


def by_word(words: list[str], parse: Parse) -> list[str]:
    pairs = zip(parse.tags, map(str.lower, words), strict=True)
    return [BY_WORD.get(pair) or BY_TAG.get(pair[0], "") for pair in pairs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank", help="CoNLL-U, with Penn tags in XPOS")
    parser.add_argument("--model")
    options = parser.parse_args()
    sentences = list(read_sentences(options.treebank))
    gold = [name for sentence in sentences for name in sentence.universal_tags]
    rows = []
    for source, is_given in ("the model's", False), ("the treebank's", True):
        nlp = load_pipeline(options.model, use_doc_tags=is_given)
        docs = (sentence_doc(nlp.vocab, s.tree.words, s.tree.tags * is_given) for s in sentences)
        records = [record for doc in nlp.pipe(docs) for record in storage.load(doc) or ()]
        rows.append([source])
        for convert in by_tag, by_word, tags_in_tree:
            found = [name for r in records for name in convert(list(r.words), r.parses[0])]
            right = sum(ours == theirs for ours, theirs in zip(found, gold, strict=True))
            rows[-1].append(f"{100 * right / len(gold):.2f}")
    print(markdown(["Penn tags", "by the tag", "and the word", "and the tree"], rows))


if __name__ == "__main__":
    main()
