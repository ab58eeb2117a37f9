"""What the component adds to the time of a pipeline, such as en_core_web_trf.

    python -m benchmarks.speed.added_time corpus/masc/test.mrg

Each batch of running text goes through the pipeline and then through the component, so both meet
the same machine. Times are CPU times.
"""

import argparse

import spacy

import spacy_srconst.registry  # noqa: F401
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import spread, timed
from spacy_srconst import read_trees
from spacy_srconst.text.detokenising import detokenise

# Sentences in a Doc, and Docs in a batch.
CASES = [(1, 1), (1, 32), (10, 8)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank", help="its sentences are detokenised")
    parser.add_argument("--model", default="en_core_web_trf")
    parser.add_argument("--limit", type=int, default=320, help="sentences")
    options = parser.parse_args()
    trees = spread(list(read_trees(options.treebank)), options.limit)
    sentences = [detokenise(tree.words(), tree.tags())[1] for tree in trees]
    nlp = spacy.load(options.model)
    pipe = nlp.add_pipe("sr_constituency", "timed")
    nlp(sentences[0])  # the weights load on first use
    rows = []
    for size, batch in CASES:
        texts = [" ".join(sentences[i : i + size]) for i in range(0, len(sentences), size)]
        theirs = ours = words = 0
        for first in range(0, len(texts), batch):
            seconds, docs = timed(list, nlp.pipe(texts[first : first + batch], disable=["timed"]))
            theirs += seconds
            ours += timed(list, pipe.pipe(docs))[0]
            words += sum(map(len, docs))
        speeds = [f"{words / seconds:,.0f}" for seconds in (theirs, ours)]
        rows.append([str(size), str(batch), *speeds, f"{ours / theirs:.1%}"])
    head = ["sentences a Doc", "Docs a batch", "pipeline, words/s", f"{pipe.weights}, words/s"]
    print(markdown([*head, "added"], rows))


if __name__ == "__main__":
    main()
