"""English trees that models for users learn from, bracketed and tagged as in the Penn Treebank.

The guidelines are those of Bies et al. (1995). benchmarks/studies/mending.py counts how many
trees of each corpus each mend changes.
"""

from collections.abc import Callable, Iterable

from ...trees import Tree
from . import amounts, clauses, complements, noun_phrases, punctuation
from .parentheses import enclose_brackets
from .penn_tags import retag

Mend = Callable[[Tree], None]  # changes one phrase, and may move its neighbours

# In this order, since later ones tidy what earlier ones leave.
MENDS: tuple[Mend, ...] = (
    punctuation.raise_leading_comma,
    punctuation.tag_dashes,
    amounts.unfold_partitive,
    amounts.flatten_quantifier,
    amounts.drop_plain_quantifier,
    amounts.mark_amount_modifier,
    amounts.mark_measure,
    noun_phrases.split_apposition,
    noun_phrases.close_base_phrase,
    complements.flatten_noun_complement,
    noun_phrases.level_modifiers,
    clauses.mark_make_sure,
    complements.flatten_adjective_complement,
    complements.adjoin_comparison,
    clauses.mark_subordinator,
    clauses.mark_gerund,
    clauses.join_small_clause,
    clauses.mark_day,
    clauses.mark_of_course,
    clauses.join_clauses,
    clauses.free_so,
    clauses.mark_repair,
    punctuation.level_quotes,
)


def mend(tree: Tree, mends: Iterable[Mend] = MENDS) -> Tree:
    """A new tree over the same words."""
    mended = enclose_brackets(tree)
    retag(mended)
    for each in mends:
        apply(each, mended)
    return mended


def apply(change: Mend, tree: Tree) -> None:
    """To every phrase, the lower ones first."""
    for phrase in reversed(tree.phrases()):
        change(phrase)
