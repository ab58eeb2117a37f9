"""The heads that `<#` and its kin follow. In English these are Tregex's: Collins's (1999) rules."""

from collections.abc import Sequence

from ..heads import HeadRules, guess_head_rules
from ..label_sets.penn import PHRASES, TAGS
from ..tree import Tree
from .labels import category
from .symbols import Symbol

_PUNCTUATION = frozenset({"''", "``", "-LRB-", "-RRB-", ".", ":", ","})
# Tregex has no rule for NML, JJP and other labels of later treebanks, and stops at them.
_COLLINS = HeadRules.from_text(
    """
    ADJP|JJP left NNS QP NN $ ADVP JJ VBN VBG ADJP JJR NP JJS DT FW RBR RBS SBAR RB
    ADVP     right RB RBR RBS FW ADVP TO CD JJR JJ IN NP JJS NN
    CONJP    right CC RB IN
    LST      right LS :
    NAC      left NN NNS NNP NNPS NP NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW
    NP|NML   right-any NN NNP NNPS NNS NX POS JJR
    NP|NML   left NP
    NP|NML   right-any $ ADJP PRN
    NP|NML   right CD
    NP|NML   right-any JJ JJS RB QP
    PP       right IN TO VBG VBN RP FW
    PRT      right RP
    QP       left $ IN NNS NN JJ RB DT CD NCD QP JJR JJS
    RRC      right VP NP ADVP ADJP PP
    S        left TO IN VP S SBAR ADJP UCP NP
    SBAR     left WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG
    SBARQ    left SQ S SINV SBARQ FRAG
    SINV     left VBZ VBD VBP VB MD VP S SINV ADJP NP
    SQ       left VBZ VBD VBP VB MD VP SQ
    VP       left TO VBD VBN MD VBZ VB VBG VBP AUX AUXG VP ADJP NN NNS NP
    WHADJP   left CC WRB JJ ADJP
    WHADVP   right CC WRB
    WHNP     left WDT WP WP$ WHADJP WHPP WHNP
    WHPP     right IN TO FW
    XS       right IN
    FRAG|UCP|X right
    *        left
    """
)


def is_english(symbol: Symbol) -> bool:
    label = category(symbol.text)
    return symbol.is_root or label in PHRASES or label in TAGS


def collins_head(phrase: Symbol, children: Sequence[Symbol]) -> int:
    """Which child is the head. Of two that a conjunction joins, it is the first."""
    parent, labels = category(phrase.text), [category(child.text) for child in children]
    head = _COLLINS.head_child(parent, labels, [False] * len(labels))
    if head < 2 or labels[head - 1] not in ("CC", "CONJP") or labels[head - 2] in _PUNCTUATION:
        return head
    is_by_rule = any(labels[head] in rule.wanted for rule in _COLLINS._rules.get(parent, ()))
    return head - 2 if is_by_rule else head


def other_heads(nodes: Sequence[tuple[Symbol, int, int]], rules: HeadRules | None) -> list[int]:
    """Each node's head child, from its symbol, number of children and known head child or -1.

    Nodes are in pre-order, words included. Without `rules`, the built-in ones that fit are used.
    """
    trees: list[Tree] = []
    waiting: list[Tree] = []
    for symbol, count, head in reversed(nodes):
        children = [waiting.pop() for _ in range(count)]
        if symbol.is_word:
            tree = Tree("", word=symbol.text)
        elif children and not children[0].label and children[0].is_leaf:
            tree = Tree(symbol.text, word=children[0].word)
        else:
            tree = Tree(symbol.text, children, head_child=None if head < 0 else head)
        trees.append(tree)
        waiting.append(tree)
    (rules or guess_head_rules(waiting)).mark(waiting[0])
    return [tree.head_child or 0 for tree in reversed(trees)]
