"""Three gold sentences and two parsers' answers, small enough to count by eye."""

from spacy_srconst.trees import Tree

SAW = "(TOP (S (NP (PRP We)) (VP (VBD saw) {}) (. .)))"
MEN, WITH_HATS = "(NP (NNS men))", "(PP (IN with) (NP (NNS hats)))"
GOLD = [
    SAW.format(f"(NP {MEN} {WITH_HATS})"),
    "(TOP (S (VP (VB Give) (PRT (RP up)))))",
    "(TOP (NP (JJ Good) (NN work)))",
]
FIRST = [
    SAW.format(f"{MEN} {WITH_HATS}"),
    "(TOP (S (VP (VB Give) (ADVP (RB up)))))",
    "(TOP (VP (JJ Good) (VB work)))",
]
SECOND = [GOLD[0], "(TOP (VP (VB Give) (PRT (RP up))))", GOLD[2]]


def as_trees(lines):
    return [line and Tree.from_string(line) for line in lines]
