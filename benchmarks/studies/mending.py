"""How many training trees of masc and of craft each mend changes.

    python -m benchmarks.studies.mending

It needs the makers' files of both, in SRCONST_DATA or as a download.
"""

from collections import Counter
from collections.abc import Iterable

from benchmarks.lib.tables import markdown
from spacy_srconst import Tree
from spacy_srconst.corpora.mending import MENDS, apply, mend
from spacy_srconst.corpora.preparing import original_documents

CORPORA = ("masc", "craft")


def count_changes(trees: Iterable[Tree]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for given in trees:
        tree = mend(given, ())
        first = before = str(tree)
        for each in MENDS:
            apply(each, tree)
            after = str(tree)
            counts[each.__name__] += after != before
            before = after
        counts["any"] += before != first
        counts["all trees"] += 1
    return counts


def main() -> None:
    counts = [
        count_changes(
            tree for trees in original_documents(name, "train").values() for tree in trees
        )
        for name in CORPORA
    ]
    rows = [[name, *(f"{each[name]:,}" for each in counts)] for name in counts[0]]
    print(markdown(["mend", *CORPORA], rows))


if __name__ == "__main__":
    main()
