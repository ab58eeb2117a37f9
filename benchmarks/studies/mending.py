"""How many training trees of masc and of craft each mend changes, and by how much.

    python -m benchmarks.studies.mending

It needs the makers' files of both, in SRCONST_DATA or as a download.
"""

from collections.abc import Sequence

from benchmarks.lib.scoring import BRACKETS
from benchmarks.lib.tables import markdown
from spacy_srconst import Tree
from spacy_srconst.corpora.mending import MENDS, apply, mend
from spacy_srconst.corpora.preparing import original_documents
from spacy_srconst.evaluation import score_parses
from spacy_srconst.trees import Parse


def changes(trees: Sequence[Tree]) -> dict[str, tuple[int, float]]:
    """For each mend, the trees that it changes, and the points of F1 between before and after."""
    mended = [mend(tree, ()) for tree in trees]
    first = before = [tree.to_parse() for tree in mended]
    found = {}
    for each in MENDS:
        for tree in mended:
            apply(each, tree)
        after = [tree.to_parse() for tree in mended]
        found[each.__name__], before = _distance(before, after), after
    return {**found, "all": _distance(first, before)}


def _distance(before: Sequence[Parse], after: Sequence[Parse]) -> tuple[int, float]:
    pairs = [
        (old, new) for old, new in zip(before, after, strict=True) if _outline(old) != _outline(new)
    ]
    if not pairs:
        return 0, 0.0
    # Only the changed trees are scored, and that is scaled by their share of the phrases.
    share = sum(len(new.labels) for _, new in pairs) / sum(len(new.labels) for new in after)
    scores = score_parses([new for _, new in pairs], [old for old, _ in pairs], BRACKETS)
    return len(pairs), share * (100 - scores.f1)


def _outline(parse: Parse) -> tuple[Sequence, ...]:
    return parse.tags, parse.labels, parse.spans[::3], parse.spans[1::3]


def main() -> None:
    masc, craft = (
        changes([tree for trees in original_documents(name, "train").values() for tree in trees])
        for name in ("masc", "craft")
    )
    rows = [[name, f"{n:,}", f"{craft[name][0]:,}", f"{f1:.2f}"] for name, (n, f1) in masc.items()]
    print(markdown(["mend", "masc", "craft", "F1 on masc"], rows))


if __name__ == "__main__":
    main()
