"""Learning from a teacher's labels a buffer at a time."""

import gc
import shutil
from collections import Counter
from itertools import count

import numpy as np
import pytest
from small_models import PROJECT, sample
from small_students import student_trainer, trained
from toy_teacher import all_files, label, shards_of

from spacy_srconst.errors import InputError, SrconstError
from spacy_srconst.jobs.shards import RECORD, VECTORS, upper_layers_path, vectors_path
from spacy_srconst.ml import teacher_labels
from spacy_srconst.ml.student_data import gather_examples
from spacy_srconst.ml.teacher_labels import TeacherLabels
from spacy_srconst.parsers.student import learner, shuffling, training, word_counts
from spacy_srconst.parsers.student.inputs import student_features
from spacy_srconst.parsers.student.settings import Learning, StudentShape
from spacy_srconst.parsers.student.training import StudentTrainer
from spacy_srconst.parsers.student.training_set import TrainingSet

LINES = [f"line number {i:02}" for i in range(48)]  # four of them fill a shard
GOLD = [
    sample("train")[i] for i in (25, 34, 38, 41, 57, 62, 72, 74, 108)
]  # with the teacher's labels
SAMPLES = PROJECT / "tests/samples"


@pytest.fixture(autouse=True)
def three_buffers(monkeypatch):
    monkeypatch.setattr(shuffling, "BUFFER_WORDS", 48)


@pytest.fixture(scope="module")
def two_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("labels")
    (folder / "a.txt").write_text("\n".join(LINES))
    for seed in 0, 1:
        label(folder / "a.txt", folder / f"teacher-{seed}", seed)
    return folder


@pytest.fixture
def labels(two_runs, tmp_path):
    return shutil.copytree(two_runs / "teacher-0", tmp_path / "labels")


def gather(path, cache=None, held_out=()):
    return gather_examples(GOLD, TeacherLabels(path), held_out, None, cache)


def batches_of(data, monkeypatch, epoch=0):
    """The sentences of each of a pass's batches, as text."""
    trainer, batches = student_trainer(data, epochs=2, batch_words=40), []

    def note(examples, sentences, rate, each):
        taken = (examples.take(sentences[[i]]) for i in range(len(sentences)))
        batches.append([" ".join(one.words[word] for word in one["types"]) for one in taken])
        trainer.step += 1
        return {}

    monkeypatch.setattr(trainer, "take_step", note)
    trainer.step = epoch * trainer.steps_per_epoch
    trainer.learn(epoch)
    assert len(batches) == trainer.steps_per_epoch
    return batches


def model_of(trainer):
    return trained(trainer).parser().to_container().to_bytes()


def test_a_pass_takes_each_sentence_once_the_treebank_twice_and_none_held_out(labels, monkeypatch):
    data = gather(labels, held_out=[line.split() for line in LINES[3:9]])
    first, second = (batches_of(data, monkeypatch, epoch) for epoch in (0, 1))
    expected = Counter([*LINES[:3], *LINES[9:], *[" ".join(tree.words()) for tree in GOLD] * 2])
    assert Counter(sum(first, [])) == Counter(sum(second, [])) == expected
    assert first != second


def test_each_buffer_draws_on_every_stretch_of_the_text_and_on_the_treebank(labels):
    data = gather(labels)
    buffers = list(shuffling.plan_pass(data, 2, 10, np.random.default_rng(0)))
    assert [[part // 3 for part in buffer.parts] for buffer in buffers] == [[0, 1, 2, 3]] * 3
    assert [len(buffer.gold) for buffer in buffers] == [6, 6, 6]
    assert [buffer.steps for buffer in buffers] == [range(3), range(3, 6), range(6, 10)]


@pytest.mark.parametrize("n_steps", [1, 2, 3, 56, 57])
def test_every_step_has_a_sentence_and_every_sentence_a_step(labels, n_steps):
    buffers = list(shuffling.plan_pass(gather(labels), 1, n_steps, np.random.default_rng(0)))
    assert [step for buffer in buffers for step in buffer.steps] == list(range(n_steps))
    assert sorted(part for buffer in buffers for part in buffer.parts) == list(range(12))
    assert all(1 <= len(b.steps) <= len(b.gold) + 4 * len(b.parts) for b in buffers)


def test_neither_threads_nor_the_cache_change_a_weight(labels, tmp_path, monkeypatch):
    monkeypatch.setattr(learner, "_PIECE_WORDS", 10)
    settings = {"epochs": 2, "batch_words": 40}
    one = model_of(student_trainer(gather(labels, tmp_path / "cache"), **settings))
    monkeypatch.delattr(teacher_labels, "soft_examples")
    two = model_of(student_trainer(gather(labels, tmp_path / "cache"), n_threads=2, **settings))
    assert one == two


def test_a_stopped_run_reads_no_finished_buffer_and_ends_as_it_would_have(
    labels, tmp_path, monkeypatch
):
    monkeypatch.setattr(training, "CHECKPOINT_SECONDS", 0)
    data, steps = gather(labels), count(1)
    settings = {"epochs": 1, "batch_words": 30}
    unbroken = model_of(student_trainer(data, **settings))
    stopped = student_trainer(data, checkpoint=tmp_path / "checkpoint", **settings)
    halfway = stopped.n_steps // 2
    with pytest.raises(ZeroDivisionError):
        stopped.learn(0, lambda words: 1 / (next(steps) - halfway))
    loads, load = [], TrainingSet.load
    resumed = student_trainer(gather(labels), checkpoint=tmp_path / "checkpoint", **settings)
    monkeypatch.setattr(TrainingSet, "load", lambda *given: loads.append(1) or load(*given))
    assert resumed.step == halfway
    assert model_of(resumed) == unbroken and len(loads) == 2


def test_a_plain_file_is_learned_a_part_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(teacher_labels, "_TREES_AT_ONCE", 4)
    trees = sample("dev")
    (tmp_path / "trees.mrg").write_text("".join(f"{tree}\n" for tree in trees))
    data = gather(tmp_path / "trees.mrg", held_out=[trees[5].words()])
    assert data.part_sentences == [4, 3, 4] and data.teacher is None
    learned = {sentence for batch in batches_of(data, monkeypatch) for sentence in batch}
    assert learned == {" ".join(tree.words()) for tree in [*GOLD, *trees[:5], *trees[6:]]}


def test_a_temporary_cache_goes_with_the_training_set(labels):
    data = gather(labels)
    folder = data.parts[0].path.parent
    assert len(list(folder.iterdir())) == 12
    del data
    gc.collect()
    assert not folder.exists()


def test_past_its_limit_the_vocabulary_forgets_the_rare_words(monkeypatch):
    monkeypatch.setattr(word_counts, "MOST_WORDS", 4)
    counts = word_counts.WordCounts()
    counts.add(["a", "b", "c", "d", "e"], np.array([0, 1, 1, 2, 3, 3, 3, 4]))
    assert counts.add(["f", "d"], np.array([0, 1])).tolist() == [2, 1]
    assert (counts.words, counts.counts.tolist()) == (["b", "d", "f"], [2, 4, 1])


def test_folders_of_one_teacher_are_learned_together_with_their_vectors(labels, tmp_path):
    (tmp_path / "b.txt").write_text("some other text")
    label(tmp_path / "b.txt", labels / "more")
    data = gather(labels)
    assert len(data.parts) == 13 and data.parts[-1].read()["hidden_states"].any()


def test_folders_of_two_teachers_are_refused(two_runs, tmp_path):
    for name in "teacher-0", "teacher-1":
        shutil.copytree(two_runs / name, tmp_path / name)
    with pytest.raises(InputError, match="toy 0.*toy 1.*not from one teacher"):
        gather(tmp_path)


def test_a_file_of_other_trees_among_the_shards_is_refused(labels):
    (labels / "more.mrg").write_text(f"{GOLD[0]}\n")
    with pytest.raises(InputError, match=r"more.mrg \(no teacher named\) are not from one"):
        gather(labels)


PARTS = {
    "trees": lambda shard: shard,
    "vectors": vectors_path,
    "upper layers": lambda shard: upper_layers_path(shard.parent),
}


@pytest.mark.parametrize("part", PARTS)
def test_a_file_of_another_teacher_is_refused_by_name(labels, two_runs, part):
    own, foreign = (PARTS[part](shards_of(f)[5]) for f in (labels, two_runs / "teacher-1"))
    shutil.copy(foreign, own)
    with pytest.raises(SrconstError, match=f"{own.name} is .*another teacher"):
        gather(labels)


@pytest.mark.parametrize("size", [0, 200])
@pytest.mark.parametrize("part", PARTS)
def test_a_file_that_is_cut_off_is_refused_by_name(labels, part, size):
    path = PARTS[part](shards_of(labels)[5])
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(SrconstError, match=f"{path.name} .*(damaged|empty).*epeat the command"):
        gather(labels)


@pytest.mark.parametrize("lost", ["one file", "all that is hidden"])
def test_a_shard_without_its_vectors_is_not_learned_as_plain_trees(labels, lost):
    shard = shards_of(labels)[0]
    vectors_path(shard).unlink()
    if lost != "one file":
        shutil.rmtree(labels / VECTORS)
        (labels / RECORD).unlink()
    with pytest.raises(InputError, match=f"{shard.name} lacks its vectors.*srconst convert"):
        gather(labels)


def test_a_damaged_cache_is_refused_by_name_also_in_the_middle_of_a_run(labels, tmp_path):
    data = gather(labels, tmp_path / "cache")
    path, whole = data.parts[3].path, all_files(tmp_path / "cache")
    path.write_bytes(path.read_bytes()[:-1])
    for use in lambda: gather(labels, tmp_path / "cache"), lambda: trained(student_trainer(data)):
        with pytest.raises(SrconstError, match=f"{path.name} is damaged.*Delete that file"):
            use()
    path.unlink()
    gather(labels, tmp_path / "cache")
    assert all_files(tmp_path / "cache") == whole


def test_two_teachers_may_share_a_cache_but_none_of_its_files(labels, two_runs, tmp_path):
    own, other = (gather(f, tmp_path / "cache") for f in (labels, two_runs / "teacher-1"))
    assert len(all_files(tmp_path / "cache")) == 24
    shutil.copy(other.parts[0].path, own.parts[0].path)
    with pytest.raises(InputError, match=f"{own.parts[0].path.name} was prepared from.*toy 1"):
        gather(labels, tmp_path / "cache")


def test_a_checkpoint_does_not_go_on_with_another_teacher(labels, two_runs, tmp_path):
    student_trainer(gather(labels), checkpoint=tmp_path / "checkpoint").learn(0)
    with pytest.raises(
        InputError, match=r"checkpoint has learned from another teacher \(model toy 0"
    ):
        student_trainer(gather(two_runs / "teacher-1"), checkpoint=tmp_path / "checkpoint")


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_run_goes_on_to_the_end_from_its_stored_examples(version, tmp_path, monkeypatch):
    monkeypatch.delattr(teacher_labels, "soft_examples")
    cache = shutil.copytree(SAMPLES / f"examples-{version}", tmp_path / "cache")
    checkpoint = tmp_path / "checkpoint"
    shutil.copy(SAMPLES / f"student-checkpoint-{version}-halfway.srconst", checkpoint)
    data = gather(SAMPLES / f"labelled-{version}", cache, [LINES[5].split()])
    shape, learning = StudentShape(16, [16], 0, 16, 16), Learning(4)
    trainer = StudentTrainer(data, student_features(), shape, learning, None, checkpoint)
    assert (trainer.step, data.part_sentences) == (2, [4, 3])
    assert [bool(trainer.learn(epoch)) for epoch in range(4)] == [False, False, True, True]
    assert trainer.step == trainer.n_steps == 4
