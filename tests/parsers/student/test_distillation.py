"""How the student learns."""

from itertools import count

import numpy as np
import pytest
from small_models import PROJECT, sample, with_heads
from small_networks import random_parser, random_vectors
from small_students import examples_of, random_student, sample_student, student_trainer, trained

from spacy_srconst import FeatureSet, Relation, WordTable, read_trees
from spacy_srconst.engine.neural import products
from spacy_srconst.engine.neural.matrix import kernel_name
from spacy_srconst.engine.neural.slots import follow
from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.evaluation import score_parses
from spacy_srconst.ml.heads import Heads
from spacy_srconst.ml.loss import legal_actions
from spacy_srconst.ml.network import slot_table
from spacy_srconst.ml.soft_targets import soft_examples
from spacy_srconst.parsers.constituency.inventory import Inventory
from spacy_srconst.parsers.student import learner, loss, training
from spacy_srconst.parsers.student.examples import UNKNOWN, Examples
from spacy_srconst.parsers.student.inputs import student_features
from spacy_srconst.parsers.student.model import StudentParser
from spacy_srconst.parsers.student.settings import Learning, StudentShape
from spacy_srconst.parsers.student.training_set import TrainingSet
from spacy_srconst.trees import Tree

MARKED = """
(S (NP-SBJ (DT The) (NN dog)) (VP (VBD sat) (PP-LOC-CLR (IN on) (NP (PRP it)))) (. .))
(S (NP-SBJ (DT The) (NN dog)) (VP (VBD barked)))
(INTJ (UH Hi))
"""


@pytest.fixture
def marked(tmp_path):
    (tmp_path / "trees.mrg").write_text(MARKED)
    return list(read_trees(tmp_path / "trees.mrg"))


def teachers_examples(trees):
    teacher = random_parser(trees)
    states = teacher.hidden_states([random_vectors(len(tree.words())) for tree in trees])
    return teacher, states, soft_examples(teacher, trees, states)


def join(*parts):
    inventory = Inventory.union([part.inventory for part in parts])
    return Examples.join(parts, inventory, sum(part.counts.sum(axis=0) for part in parts))


def test_every_gradient_is_the_slope_of_the_loss(marked, monkeypatch):
    monkeypatch.setattr(learner, "_FAST_WEIGHT", 1)
    likes = Relation.from_dict({("the", "dog"): 3})
    features = [FeatureSet(["likes(s1, s0)"], load=lambda: {"likes": likes})]
    vectors = lambda words: random_vectors(len(words))  # noqa: E731
    trainer = random_student(marked, features=features, vectors=vectors, dropout=0.1)
    examples = teachers_examples(marked)[2]
    network, sentences = trainer.network, np.arange(3)
    _, gradients, rows, d_sums = trainer._learn_piece(examples, sentences)
    gradients["table"] = np.zeros((len(network.table) + 1, d_sums.shape[1]), np.float32)
    np.add.at(gradients["table"], rows, d_sums[:, None])
    gradients["table"] = gradients["table"][:-1]
    for name, values in {**network.weights, "table": network.table}.items():
        if name.startswith("exit1.hints"):
            continue
        size, start, ends = np.linalg.norm(gradients[name]), values.copy(), []
        for step in (2e-3, -2e-3):
            values[...] = start + step * gradients[name] / size
            ends.append(sum(trainer._learn_piece(examples, sentences)[0].values()))
        values[...] = start
        assert (ends[0] - ends[1]) / 4e-3 == pytest.approx(size, rel=0.03, abs=0.02), name


@pytest.mark.skipif(kernel_name() == "portable", reason="on this kernel nothing is rounded")
def test_products_in_integers_give_nearly_the_same_gradients(monkeypatch):
    trainer = student_trainer(sample("train"))
    sentences = np.argsort(-trainer.data.gold.sizes("words"))
    found = []
    monkeypatch.setattr(products, "FEWEST_ROWS", 1)
    for fewest in 1, np.inf:
        monkeypatch.setattr(products, "FEWEST_WEIGHTS", fewest)
        found.append(trainer._learn_piece(trainer.data.gold, sentences)[1])
    errors = [
        np.linalg.norm(found[0][name] - exact) / np.linalg.norm(exact)
        for name, exact in found[1].items()
        if exact.any()
    ]
    assert 0 < np.median(errors) < 0.05 and max(errors) < 0.2


def test_a_sample_of_the_unlikely_spans_costs_as_much_as_all(monkeypatch):
    trainer = student_trainer(sample("train"))
    sentences = np.argsort(-trainer.data.gold.sizes("words"))
    for name in "exit1.labels.bias", "exit2.labels.bias":
        trainer.network.weights[name][:] = 0  # so that the unlikely spans are most of the loss
    sampled = trainer._learn_piece(trainer.data.gold, sentences)[0]["spans"]
    monkeypatch.setattr(loss, "UNLIKELY_SHARE", 1)
    assert sampled == pytest.approx(
        trainer._learn_piece(trainer.data.gold, sentences)[0]["spans"], rel=0.05
    )


def test_in_a_long_run_the_exit_for_fast_learns_at_every_third_step(monkeypatch):
    learned = []
    for few in 10**6, 1:
        monkeypatch.setattr(training, "_FAST_STEPS", few)
        trainer = student_trainer(sample("train"))
        for trainer.step in range(4):
            learned.append("exit1.gaps" in trainer._learn_piece(trainer.data.gold, np.arange(1))[1])
    assert learned == [True] * 4 + [True, False, False, True]


def test_it_learns_the_sample():
    for setting in "fast", "balanced":
        found = sample_student().parse([tree.words() for tree in sample("dev")], setting=setting)
        gold = [tree.to_parse() for tree in sample("dev")]
        assert score_parses(gold, [best for [best] in found]).f1 > 65


def test_it_learns_function_tags_and_grows_sure_of_its_brackets(marked):
    parser = trained(student_trainer(marked * 6, epochs=60)).parser()
    [[parse]] = parser.parse([marked[0].words()])
    assert parse.details.functions == ["", "SBJ", "", "CLR-LOC", ""]
    assert min(parse.details.probabilities) > 0.8


def test_a_treebank_without_function_tags_says_nothing_of_them(marked):
    joined = join(examples_of(marked), examples_of(sample("dev")))
    n_marked = joined.sizes("phrases")[:3].sum()
    assert (joined["function_probs"][:n_marked] >= 0).all()
    assert (joined["function_probs"][n_marked:] == UNKNOWN).all()


def test_joined_examples_keep_each_sentences_words_tags_and_tree(marked):
    trees = [*marked, *sample("dev")]
    joined = join(examples_of(marked), examples_of(sample("dev")))
    for number, tree in enumerate(trees):
        own, parse = joined.take(np.array([number])), tree.to_parse()
        inventory = own.inventory
        assert [own.words[i] for i in own["types"]] == tree.words()
        assert [inventory.tags[i] for i in own["tags"][:, 0]] == parse.tags
        assert [inventory.actions.labels[i] for i in own["phrases"][:, 2]] == parse.labels
        assert inventory.system.replay(own["path"].astype(np.int32))[:2] == parse[1:3]


def test_soft_examples_hold_the_teachers_likeliest_actions(marked):
    teacher, states, examples = teachers_examples(marked)
    own = examples.take(np.array([1]))
    slots, legal = follow(teacher.inventory.system, own["path"].astype(np.int32), 3)
    table, _ = slot_table(teacher.network, states[1], np.array([3]), False)
    logits, _ = Heads(teacher.network, table).actions(slots, np.zeros(len(slots), int))
    chances = np.exp(logits) * legal_actions(legal, logits.shape[1])
    best = -np.sort(-chances, axis=1)[:, :4]
    assert (own["actions"][:, 0] == chances.argmax(axis=1)).all()
    np.testing.assert_allclose(own["action_probs"], best / best.sum(axis=1)[:, None], atol=2e-3)


def test_threads_change_no_weight(monkeypatch):
    monkeypatch.setattr(learner, "_PIECE_WORDS", 1000)
    one, two = (
        trained(student_trainer(sample("train")[:40], epochs=2, n_threads=n)) for n in (1, 2)
    )
    assert one.parser().to_container().to_bytes() == two.parser().to_container().to_bytes()


def test_a_run_that_was_stopped_ends_as_it_would_have(tmp_path, monkeypatch):
    monkeypatch.setattr(training, "CHECKPOINT_SECONDS", 0)
    trees, file, steps = sample("train"), tmp_path / "checkpoint", count(1)
    stopped = student_trainer(trees, checkpoint=file, epochs=2)
    stopped.learn(0)
    with pytest.raises(ZeroDivisionError):
        stopped.learn(1, lambda words: 1 / (next(steps) - 2))
    resumed = student_trainer(trees, checkpoint=file, epochs=2)
    assert resumed.step == stopped.steps_per_epoch + 2
    unbroken = trained(student_trainer(trees, epochs=2))
    assert (trained(resumed).network.table == unbroken.network.table).all()
    with pytest.raises(InputError, match="checkpoint is of a run with other data or settings"):
        student_trainer(trees, checkpoint=file, epochs=3)


def pairs_of(kind):
    """Numbers that are each seen once, so that only a hook can tell how they combine."""
    shapes = {"a": "(TOP (NP (N {}) (N {})))", "b": "(TOP (VP (N {}) (N {})))"}
    names = list(map(str, range(1000, 1256)))
    kinds = np.random.default_rng(0).choice(["a", "b"], 128)
    pairs = list(zip(names[::2], names[1::2], kinds, strict=True))
    if kind == "attribute":
        data = {"hook": WordTable({first: kind for first, _, kind in pairs}, "w")}
    else:
        data = {"hook": Relation.from_dict({pair[:2]: 1 + (pair[2] == "a") for pair in pairs}, "w")}
    template = "s0.hook + s1.t" if kind == "attribute" else "hook(s1, s0)? + s0.t"
    trees = with_heads([shapes[kind].format(*words) for *words, kind in pairs])
    return trees, FeatureSet([template], load=lambda: data)


@pytest.mark.parametrize("kind", ["attribute", "relation"])
def test_a_hook_decides_for_words_that_it_never_saw_and_is_saved(kind):
    trees, features = pairs_of(kind)
    trainer = trained(student_trainer(trees[:96], [features], epochs=40, batch_words=64))
    parser = StudentParser.from_bytes(trainer.parser().to_container().to_bytes())
    found = parser.parse([tree.words() for tree in trees[96:]])
    right = [Tree.from_parse(t.words(), p) == t for t, [p] in zip(trees[96:], found, strict=True)]
    assert np.mean(right) > 0.85


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"widths": [100]}, "multiple of 16, not 100"),
        ({"fast_hidden_width": 24}, "multiple of 16, not 24"),
        ({"widths": []}, "1 to 8 layers"),
        ({"widths": [16], "fast_depth": 2}, "fast_depth must be from 0 to 1"),
    ],
)
def test_bad_sizes_are_refused(sizes, message):
    with pytest.raises(SrconstError, match=message):
        StudentShape(**sizes)


def test_the_stored_examples_and_checkpoint_of_format_1_open(marked):
    examples = Examples.read(PROJECT / "tests/samples/lessons-1.srconst")
    assert examples.words[:3] == ["The", "dog", "sat"] and examples.sizes("words").tolist() == [
        6,
        3,
        1,
    ]
    checkpoint = PROJECT / "tests/samples/student-checkpoint-1.srconst"
    assert sample_run(marked, checkpoint).step == 60


def sample_run(trees, checkpoint):
    shape = StudentShape(16, [16], 0, 16, 16)
    learning = Learning(60, 5000, 1, 1.0, 0.0, 0.0)
    data = TrainingSet(examples_of(trees * 6))
    return training.StudentTrainer(data, student_features(), shape, learning, None, checkpoint)
