"""Clauses, and the words that join them."""

from itertools import pairwise

from ...trees import Tree
from ...trees.editing import adopt, content, labels, lift, lower_words, place, splice, wrap

_CLAUSES = frozenset({"S", "SQ", "SINV", "SBARQ"})
_ASIDES = frozenset({"CC", "CONJP", "INTJ", "PRN", "EDITED", "FRAG", "RB", "ADVP"})
_BEFORE_SUBORDINATORS = (["even"], ["just"], ["only"], ["once"])
_ONLY_SUBORDINATORS = {"while", "whilst", "if", "though", "although", "unless", "whether", "that"}
_DAYS = {"today", "tomorrow", "yesterday", "tonight"}
_LONGEST_REPAIR = 8  # words; a longer clause that trails off has said something


def mark_make_sure(phrase: Tree) -> None:
    """In "make sure that ...", (SINV (ADJP sure) (SBAR ...)) becomes (ADJP sure (SBAR ...))."""
    if phrase.label != "SINV" or labels(content(phrase)) != ["ADJP", "SBAR"]:
        return
    adjective, clause = content(phrase)
    phrase.label, phrase.functions, clause.functions = "ADJP", ("PRD",), ()
    splice(adjective)


def mark_subordinator(phrase: Tree) -> None:
    """The words of "even if", "once", "in order" and "in case" stand directly in an SBAR."""
    if phrase.label == "SBAR" and len(phrase) > 1 and phrase[0].label == "ADVP":
        if lower_words(phrase[0]) in _BEFORE_SUBORDINATORS and phrase[1].label in ("IN", "S"):
            splice(phrase[0])
    elif phrase.label == "PP" and labels(phrase) == ["IN", "NP"] and len(phrase[1]) == 2:
        noun, clause = phrase[1]
        words = lower_words(phrase[0]) + lower_words(noun)
        if words in (["in", "order"], ["in", "case"]) and clause.label in ("S", "SBAR"):
            rest = clause.children if clause.label == "SBAR" else [clause]
            phrase.label = "SBAR"
            adopt(phrase, [phrase[0], *noun.leaves(), *rest])


def mark_gerund(phrase: Tree) -> None:
    """(SBAR before (S making a choice)) becomes (PP before (S-NOM making a choice))."""
    if phrase.label != "SBAR" or labels(phrase) != ["IN", "S"] or labels(phrase[1]) != ["VP"]:
        return
    if phrase[1].tags()[0] == "VBG" and lower_words(phrase[0])[0] not in _ONLY_SUBORDINATORS:
        phrase.label, phrase[1].functions = "PP", ("NOM",)


def join_small_clause(phrase: Tree) -> None:
    """(VP helped (NP me) (S keep going)) becomes (VP helped (S (NP me) keep going))."""
    if phrase.label != "VP" or labels(phrase[1:3]) != ["NP", "S"]:
        return
    verb, subject, clause = phrase[:3]
    is_bare = labels(clause) == ["VP"] and clause.tags()[0] == "VB" and not clause.functions
    if is_bare and lower_words(verb)[0].startswith(("help", "let", "mak", "made")):
        subject.functions = ("SBJ",)
        adopt(clause, [subject, *clause])
        adopt(phrase, [verb, *phrase[2:]])


def mark_day(phrase: Tree) -> None:
    """(ADVP today) becomes (NP-TMP today)."""
    if phrase.label == "ADVP" and len(phrase) == 1 and phrase.text.lower() in _DAYS:
        phrase.label, phrase.functions, phrase.leaves()[0].label = "NP", ("TMP",), "NN"


def mark_of_course(phrase: Tree) -> None:
    """(ADVP of course) becomes (PP of (NP course))."""
    is_flat = phrase.label == "ADVP" and not phrase.phrases()
    if is_flat and [node.text.lower() for node in content(phrase)] == ["of", "course"]:
        first, second = content(phrase)
        phrase.label, first.label, second.label = "PP", "IN", "NN"
        index = place(second)[1]
        wrap(phrase, index, index + 1, "NP")


def join_clauses(phrase: Tree) -> None:
    """Clauses of different moods make an S, and no UCP."""
    kinds = {child.label for child in phrase if not child.is_leaf} - _ASIDES
    is_sentence = place(phrase)[0].parent is None
    if phrase.label == "UCP" and kinds & _CLAUSES and (is_sentence or kinds <= _CLAUSES):
        phrase.label = "S"


def free_so(phrase: Tree) -> None:
    """A "so" that opens a sentence or joins two clauses is no ADVP, and lies between them."""
    if phrase.label not in _CLAUSES - {"SINV"}:
        return
    children = content(phrase)
    for index, child in enumerate(children[:-1]):
        if child.label != "ADVP" or lower_words(child) != ["so"] or "PRD" in child.functions:
            continue
        if not index or children[index - 1].label in _CLAUSES:
            splice(child)
    parent, index = place(phrase)
    follows_clause = _CLAUSES.intersection(labels(content(parent[:index])[-1:]))
    is_opened = len(phrase) > 1 and phrase[0].is_leaf and lower_words(phrase[0]) == ["so"]
    if is_opened and follows_clause and parent.label in _CLAUSES:
        lift(phrase[0])


def mark_repair(phrase: Tree) -> None:
    """An unfinished phrase that the speaker begins again is EDITED."""
    if phrase.label == "EDITED":
        return
    parts = [child for child in content(phrase) if child.label != "INTJ"]
    for part, repair in pairwise(parts):
        is_unfinished = any("UNF" in node.functions for node in part.subtrees())
        words = lower_words(part)
        is_begun_again = len(words) <= _LONGEST_REPAIR and words[0] == lower_words(repair)[0]
        if is_unfinished and is_begun_again and "EDITED" not in labels(part.subtrees()):
            index = place(part)[1]
            wrap(phrase, index, index + 1, "EDITED")
            if len(parts) == 2 and repair.label == phrase.label:
                splice(repair)  # the phrase only held the two attempts together
