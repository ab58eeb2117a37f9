"""Tags that are chosen with the tree."""

import numpy as np
import pytest
from small_models import sample
from small_students import examples_of, sample_student

from spacy_srconst.engine.neural.output_head import Fit
from spacy_srconst.parsers.student.model import FITS
from spacy_srconst.parsers.student.tag_roles import count_roles, fits_from, no_clashes
from spacy_srconst.trees import Tree

SENTENCES = [tree.words() for split in ("dev", "test", "train") for tree in sample(split)]


def roles_of(parse):
    """Each word's parent's label, whether it is the head, and its tag."""
    roles = [None] * len(parse.tags)
    for label, start, end, head in parse.phrases():
        roles[start:end] = [(label, i == head, parse.tags[i]) for i in range(start, end)]
    return list(filter(None, roles))


def forbidding(label, is_head, tags, usual):
    student = sample_student()
    fits, role = no_clashes(student.inventory), 2 * student.actions.labels.index(label) + is_head
    fits[role, [student.tags.index(tag) for tag in tags]] = Fit.CLASHING
    fits[role, [student.tags.index(tag) for tag in usual]] = Fit.USUAL
    return student.with_arrays({FITS: fits})


def test_each_word_counts_under_its_parent_as_head_or_not():
    examples = examples_of(
        [Tree.from_string("(TOP (S (NP (DT A) (NN dog)) (VP (VBD ran)) (. .)))")]
    )
    labels, tags = examples.inventory.actions.labels, examples.inventory.tags
    found = {(labels[r // 2], r % 2, tags[t]) for r, t in np.argwhere(count_roles(examples))}
    assert found == {("NP", 0, "DT"), ("NP", 1, "NN"), ("VP", 1, "VBD"), ("S", 0, ".")}


def test_a_slip_clashes_and_a_rare_convention_does_not():
    counts = np.array([[90_000, 3, 40, 0], [2, 90_000, 30_000, 1]], np.int32)
    assert fits_from(counts).tolist() == [
        [Fit.USUAL, Fit.CLASHING, Fit.RARE, Fit.RARE],
        [Fit.CLASHING, Fit.USUAL, Fit.USUAL, Fit.USUAL],
    ]
    assert Fit.CLASHING not in fits_from(counts // 3000)


@pytest.mark.parametrize("setting", ["fast", "balanced"])
@pytest.mark.parametrize(("label", "is_head", "tag"), [("VP", True, "VBD"), ("NP", False, "DT")])
def test_no_tree_of_a_list_has_a_tag_that_clashes(setting, label, is_head, tag):
    def found(parser):
        lists = parser.parse(SENTENCES, setting=setting, n_best=3)
        return {role for parses in lists for parse in parses for role in roles_of(parse)}

    assert (label, is_head, tag) in found(sample_student())
    roles = found(forbidding(label, is_head, [tag], ["VBZ", "JJ"]))
    assert (label, is_head, tag) not in roles
    assert {(label, is_head, "VBZ"), (label, is_head, "JJ")} & roles


def test_the_search_pays_for_the_tag_and_so_may_choose_another_tree():
    free, bound = forbidding("VP", True, [], []), forbidding("VP", True, ["VBD"], ["VBZ"])
    wide = {"beam_width": 32, "beam_margin": 0}
    pairs = zip(free.parse(SENTENCES, **wide), bound.parse(SENTENCES, **wide), strict=True)
    pairs = [(a, b) for [a], [b] in pairs if ("VP", True, "VBD") in roles_of(a)]
    assert all(after.score < before.score for before, after in pairs)
    assert any(after.labels != before.labels for before, after in pairs)
    before, after = next((a, b) for a, b in pairs if a.spans == b.spans and a.tags != b.tags)
    word = next(i for i, tag in enumerate(before.tags) if tag != after.tags[i])
    assert after.details.tag_probabilities[word] < before.details.tag_probabilities[word]
