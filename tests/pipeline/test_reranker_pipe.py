import pickle
import shutil
import warnings
from pathlib import Path

import pytest
import spacy
from latent_oracle import QUICK
from small_models import sample, sample_path

from spacy_srconst.cli import main
from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.errors import ModelError, SrconstError
from spacy_srconst.parsers.reranker import folds, model
from spacy_srconst.trees import read_trees

NAME = "constituency_reranker"
TEXT = "The committee approved the new plan in the morning. Nobody objected."


def train(folder, output, options=""):
    given = f"{folder}/train.mrg {sample_path('dev')} {folder}/{output}"
    brief = f"--initialize.components.{NAME}.n_folds 2 --training.max_epochs 2"
    return main(f"train {given} --config reranker {brief} {options}".split())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds `both`, a reranker over two parsers, and those as `parser` and `latent`."""
    folder = tmp_path_factory.mktemp("reranker")
    (folder / "train.mrg").write_text("".join(f"{tree}\n" for tree in sample("train")[::2]))
    trees = f"train {folder}/train.mrg {sample_path('dev')}"
    quick = [f"--components.latent_constituency.training.{k} {v}" for k, v in QUICK.items()]
    for name, options in ("parser", ""), ("latent", f"--config latent {' '.join(quick)}"):
        assert main(f"{trees} {folder}/{name} --training.max_epochs 1 {options}".split()) == 0
    bases = f"--paths.parser {folder}/parser --paths.latent {folder}/latent"
    assert train(folder, "both", f"{bases} --paths.folds {folder}/folds") == 0
    return folder


@pytest.fixture(scope="module")
def nlp(folder):
    return spacy.load(folder / "both")


def test_text_gets_trees_with_heads_and_tags(nlp):
    doc = nlp(TEXT)
    assert nlp.pipe_names == [NAME]
    assert [sentence.head.text for sentence in doc._.parse_tree] == ["approved", "objected"]
    assert [token.tag_ for token in doc] == doc._.parse_tree.tags()
    assert nlp("")._.parse_tree.children == []


def test_it_beats_both_of_its_parsers_on_dev(folder):
    def f1(name):
        return spacy.load(folder / name).meta["performance"]["const_f"]

    assert f1("both") > max(f1("parser"), f1("latent"))


def test_candidates_are_distinct_and_best_first(folder, nlp):
    several = spacy.load(folder / "both", config={f"components.{NAME}.n_best": 5})
    first = next(several(TEXT).sents)._.parse_candidates
    assert len({str(tree) for tree in first}) == 5
    assert [tree.score for tree in first] == sorted((tree.score for tree in first), reverse=True)


def test_threads_pickling_and_enabled_parsers_change_no_tree(folder, nlp):
    threaded = spacy.load(folder / "both", config={f"components.{NAME}.n_threads": 2})
    enabled = pickle.loads(pickle.dumps(nlp))
    enabled.enable_pipe("sr_constituency")

    def trees(pipeline):
        docs = (sentence_doc(pipeline.vocab, tree.words()) for tree in sample("test"))
        return [(str(doc._.parse_tree), [t.tag_ for t in doc]) for doc in pipeline.pipe(docs)]

    expected = trees(nlp)
    assert trees(threaded) == expected
    # An enabled parser fills the tokens' tags before the reranker runs.
    assert [tree for tree, _ in trees(enabled)] == [tree for tree, _ in expected]


def test_given_tags_are_kept(folder):
    nlp = spacy.load(folder / "both", config={f"components.{NAME}.use_doc_tags": True})
    doc = nlp(sentence_doc(nlp.vocab, ["The", "plan", "failed"], ["DT", "JJ", "NN"]))
    assert doc._.parse_tree.tags() == ["DT", "JJ", "NN"]


def test_a_sentence_over_the_limit_keeps_the_first_parsers_tree(folder, nlp):
    words = ["We", "left", "and"] * (model.WORD_LIMIT // 3 + 1)
    assert nlp(sentence_doc(nlp.vocab, words))._.parse_tree.words() == words


def test_one_command_trains_the_parser_too_and_a_second_run_reads_the_folds(folder, monkeypatch):
    assert train(folder, "alone", "--paths.latent false") == 0
    assert spacy.load(folder / "alone").component_names == ["sr_constituency", NAME]
    before = (folder / "alone" / NAME / "model.srconst").read_bytes()
    monkeypatch.delattr(folds.Folds, "_train")
    assert train(folder, "alone", "--paths.latent false") == 0
    assert (folder / "alone" / NAME / "model.srconst").read_bytes() == before


def test_a_damaged_fold_is_named(folder, tmp_path, capsys):
    shutil.copytree(folder / "folds", tmp_path / "folds")
    file = sorted((tmp_path / "folds").glob("latent-*"))[0]
    file.write_bytes(file.read_bytes()[:-9])
    options = f"--paths.parser false --paths.latent {folder}/latent --paths.folds {tmp_path}/folds"
    assert train(folder, "damaged", options) == 1
    assert file.name in capsys.readouterr().err


def with_reranker(source, *parsers):
    nlp = spacy.blank("xx")
    for name, pipeline in parsers:
        nlp.add_pipe(name).from_bytes(pipeline.get_pipe(name).to_bytes())
    # Without the parsers that a component's own bytes hold.
    nlp.add_pipe(NAME).from_bytes(source.get_pipe(NAME).reranker.to_container().to_bytes())
    return nlp


def test_after_no_parser_or_the_wrong_kinds_it_says_so(nlp):
    with pytest.raises(ModelError, match="comes after no parser"):
        with_reranker(nlp)(TEXT)
    wanted = "trained for a shift-reduce parser and then a latent grammar, but comes after a latent"
    with pytest.raises(ModelError, match=wanted):
        with_reranker(nlp, ("latent_constituency", nlp))(TEXT)


def test_after_another_parser_it_warns_until_it_is_tuned_to_that(folder, nlp):
    trees = f"{folder}/train.mrg {sample_path('dev')}"
    assert (
        main(f"train {trees} {folder}/other --training.max_epochs 1 --system.seed 1".split()) == 0
    )
    other = spacy.load(folder / "other")
    mixed = with_reranker(nlp, ("sr_constituency", other), ("latent_constituency", nlp))
    with pytest.warns(UserWarning, match="trained for another shift-reduce parser"):
        mixed(TEXT)
    bases = f"--paths.parser {folder}/other --paths.latent {folder}/latent"
    assert train(folder, "tuned", f"{bases} --paths.reranker {folder}/both") == 0
    tuned = spacy.load(folder / "tuned")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(tuned(TEXT)._.parse_tree) == 2
    old, new = (each.get_pipe(NAME).reranker.weights.weights for each in (nlp, tuned))
    assert old.tolist() == new.tolist()


def test_without_a_model_it_says_how_to_train_one():
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency")
    nlp.add_pipe(NAME)
    with pytest.raises(ModelError, match="--config reranker"):
        nlp(TEXT)


@pytest.mark.parametrize(
    "config", [{"n_candidates": 0}, {"beam_width": 0}, {"learning": {"search": "beam"}}]
)
def test_a_bad_setting_is_refused(config):
    with pytest.raises(SrconstError):
        spacy.blank("xx").add_pipe(NAME, config=config)


def test_it_serves_as_a_teacher(folder, nlp, tmp_path):
    (tmp_path / "text.txt").write_text(TEXT)
    command = f"parse-corpus {tmp_path}/text.txt {tmp_path}/taught --model {folder}/both --jobs 1"
    assert main(command.split()) == 0
    taught = [str(tree[0]) for tree in read_trees(Path(tmp_path, "taught"))]
    assert taught == [str(sentence) for sentence in nlp(TEXT)._.parse_tree]


@pytest.mark.parametrize("by_config", [False, True])
@pytest.mark.parametrize(
    "parsers", [[], ["sr_constituency"], ["sr_constituency", "latent_constituency"]]
)
def test_sourced_with_or_without_its_parsers_it_saves_a_pipeline_that_parses(
    folder, nlp, tmp_path, parsers, by_config
):
    names = [*parsers, NAME]
    if by_config:
        blocks = {name: {"source": str(folder / "both")} for name in names}
        config = {"nlp": {"lang": nlp.lang, "pipeline": names}, "components": blocks}
        taker = spacy.util.load_model_from_config(config, auto_fill=True)
    else:
        source, taker = spacy.load(folder / "both"), spacy.blank(nlp.lang)
        for name in names:
            taker.add_pipe(name, source=source)
    taker.to_disk(tmp_path / "once")
    spacy.load(tmp_path / "once").to_disk(tmp_path / "twice")
    for each in (taker, spacy.load(tmp_path / "twice")):
        assert str(each(TEXT)._.parse_tree) == str(nlp(TEXT)._.parse_tree)
    saved = (path / NAME / "model.srconst" for path in (tmp_path / "twice", folder / "both"))
    assert len({path.read_bytes() for path in saved}) == 1
