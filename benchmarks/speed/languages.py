"""Words a second from raw text, for languages' pipelines beside the bundled English model.

    python -m benchmarks.speed.languages corpus/masc/test.mrg \\
        spacy_srconst_zh=corpus/zh-mctb-typed/test.mrg

Each treebank's trees are turned back into paragraphs. Every round loads each pipeline anew, so that
its caches are cold, and the best round counts.
"""

import argparse
from collections.abc import Sequence

from spacy.language import Language

from benchmarks.lib.pipelines import BUNDLED, PipelineChoice
from benchmarks.lib.tables import markdown
from benchmarks.lib.timing import timed
from benchmarks.speed.sections.docs import cold
from spacy_srconst import Tree, read_trees
from spacy_srconst.text.detokenising import UNSPACED, detokenise

PARAGRAPH, ROUNDS = 5, 3


def words_a_second(nlp: Language, trees: Sequence[Tree]) -> float:
    texts = [detokenise(tree.words(), tree.tags(), nlp.lang)[1] for tree in trees]
    space = "" if nlp.lang in UNSPACED else " "
    paragraphs = [space.join(texts[i : i + PARAGRAPH]) for i in range(0, len(texts), PARAGRAPH)]
    seconds, n_words = timed(lambda: sum(map(len, nlp.pipe(paragraphs))))
    return n_words / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("english", help="an English treebank")
    parser.add_argument("others", nargs="+", metavar="PIPELINE=TREEBANK")
    options = parser.parse_args()
    pairs = [(BUNDLED, options.english), *(each.split("=", 1) for each in options.others)]
    trees = {model: list(read_trees(path)) for model, path in pairs}
    speeds = dict.fromkeys(trees, 0.0)
    for model in list(trees) * ROUNDS:
        speed = words_a_second(cold(PipelineChoice(model)), trees[model])
        speeds[model] = max(speeds[model], speed)
    rows = [[m, f"{speed:,.0f}", f"{speed / speeds[BUNDLED]:.2f}"] for m, speed in speeds.items()]
    print(markdown(["pipeline", "words a second", "share of English's"], rows))


if __name__ == "__main__":
    main()
