"""The `sr_constituency` component."""

import os
import pickle

import pytest
import spacy
from small_models import BY_HEART
from small_pipelines import LANGUAGE, examples, train_by_hand, trained, tree_of
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srconst import FeatureSet, Relation, Tree, WordTable
from spacy_srconst.backends import bundled
from spacy_srconst.doc.gold import tree_to_doc
from spacy_srconst.errors import InputError, ModelError, SrconstError
from spacy_srconst.pipeline.saving import MODEL_FILE

NAME = "sr_constituency"
TREE = "(TOP (S (NP (DT The) (NN committee)) (VP (VBD approved) (NP (DT the) (NN plan))) (. .)))"


def loaded(**config):
    nlp = spacy.blank(LANGUAGE)
    nlp.add_pipe(NAME, config=config).from_bytes(trained(NAME).get_pipe(NAME).to_bytes())
    return nlp


def test_it_gives_trees_tags_heads_and_sentences():
    doc = trained(NAME)("The committee approved the plan. Nobody objected.")
    first, second = doc._.parse_tree
    assert f"(TOP {first})" == TREE
    assert str(second) == "(S (NP (NN Nobody)) (VP (VBD objected)) (. .))"
    assert [first.head.text, second.head.text] == ["approved", "objected"]
    assert [sentence.text for sentence in doc.sents][1] == "Nobody objected."
    assert [token.tag_ for token in doc[-3:]] == ["NN", "VBD", "."]


def test_evaluate_scores_what_it_has_learned_higher_than_what_it_has_not():
    nlp = trained(NAME)
    seen, unseen = (nlp.evaluate(examples(nlp, split, 12)) for split in ("train", "dev"))
    for name in "const_p", "const_r", "const_f", "const_exact", "const_tag_acc":
        assert seen[name] == 1 > unseen[name]


def test_the_loss_counts_wrong_sentences_and_falls():
    nlp = train_by_hand(NAME, {"learning": BY_HEART, "beam_width": 4}, epochs=0)
    data = examples(nlp, limit=12)
    losses = [nlp.update(data)[NAME] for _ in range(6)]
    assert 6 <= losses[0] <= 12 and losses[-1] < losses[0] / 2
    assert nlp.get_pipe(NAME).update([]) == {NAME: 0}
    assert {"S", "NP", "VP"} <= set(nlp.pipe_labels[NAME]) and "" not in nlp.pipe_labels[NAME]


def test_it_survives_disk_bytes_and_pickle(tmp_path):
    nlp = trained(NAME)
    nlp.to_disk(tmp_path)
    from_bytes = spacy.blank(LANGUAGE)
    from_bytes.add_pipe(NAME)
    for copy in (
        spacy.load(tmp_path),
        from_bytes.from_bytes(nlp.to_bytes()),
        pickle.loads(pickle.dumps(nlp)),
    ):
        assert tree_of(copy) == TREE
        assert copy.get_pipe(NAME).to_bytes() == nlp.get_pipe(NAME).to_bytes()


def test_n_best_gives_candidates_with_the_tree_first():
    doc = loaded(n_best=4)("The committee approved the plan .")
    assert len(doc[:]._.parse_candidates) == 4
    assert str(doc._.parse_tree) == TREE


def test_the_docs_own_tags_are_used_when_asked():
    nlp = loaded(use_doc_tags=True)
    doc = nlp(Doc(nlp.vocab, words=["We", "left", "."], tags=["NN", "MINE", "."]))
    assert doc._.parse_tree.tags() == ["NN", "MINE", "."]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"beam_width": 0}, "beam_width must be from 1"),
        ({"beam_margin": -2.0}, "beam_margin must be 0"),
        ({"beam_width": "4"}, "beam_width must be from 1"),
        ({"n_threads": 0}, "n_threads must be from 1"),
        ({"learning": {"rate": 0.1}}, "There is no setting 'rate'"),
        ({"tagger_learning": {"epochs": 0}}, "epochs must be from 1"),
        ({"features": {"mine": {"templates": ["s0.w"]}}}, "'mine' must name a registered function"),
    ],
)
def test_a_bad_setting_is_refused_when_the_component_is_made(config, message):
    with pytest.raises(SrconstError, match=message):
        spacy.blank(LANGUAGE).add_pipe(NAME, config=config)


def test_a_bad_template_is_refused_before_any_training(monkeypatch):
    monkeypatch.setattr("spacy_srconst.parsers.tagger.training.TaggerTrainer.learn", None)
    block = {"@misc": "srconst.templates.v1", "templates": ["s0.c", "s0.colour"]}
    with pytest.raises(SrconstError, match="Bad feature template 's0.colour'"):
        train_by_hand(NAME, {"features": {"mine": block}})


def test_a_phrase_may_have_the_roots_label():
    text = "(TOP (S (A a) (TOP (B b) (C c))))"
    nlp = spacy.blank(LANGUAGE)
    pipe = nlp.add_pipe(NAME, config={"learning": BY_HEART})
    doc = tree_to_doc(nlp.vocab, Tree.from_string(text))
    data = [Example(doc, doc)] * 10
    pipe.initialize(lambda: data, n_folds=2)
    for _ in range(3):
        pipe.update(data)
    assert tree_of(nlp, "a b c") == text


def test_no_examples_are_refused():
    with pytest.raises(InputError, match="no training examples"):
        loaded().get_pipe(NAME).initialize(lambda: [])


def test_a_bare_initialize_keeps_the_model():
    nlp = loaded()
    nlp.initialize()
    assert tree_of(nlp) == TREE


@pytest.mark.parametrize("factory", [NAME, "sr_tagger"])
def test_another_language_needs_a_model_even_after_saving(factory, tmp_path):
    nlp = spacy.blank(LANGUAGE)
    nlp.add_pipe(factory)
    nlp.initialize()
    nlp.to_disk(tmp_path)
    with pytest.raises(
        ModelError, match="no model for the language 'xx'.*srconst train.*spacy.load"
    ):
        spacy.load(tmp_path)("Wir gingen.")


@pytest.mark.parametrize("factory", [NAME, "sr_tagger"])
def test_an_english_model_of_ones_own_never_reads_the_bundled_one(factory, tmp_path, monkeypatch):
    monkeypatch.setattr(bundled, "_english", lambda: pytest.fail("the bundled model was read"))
    train_by_hand(factory, epochs=1, language="en").to_disk(tmp_path)
    assert spacy.load(tmp_path)("The plan.")[0].tag_ == "DT"


@pytest.mark.parametrize("size", [0, 20, -1])
def test_a_cut_off_model_names_its_file(size, tmp_path):
    (tmp_path / MODEL_FILE).write_bytes(trained(NAME).get_pipe(NAME).to_bytes()[:size])
    with pytest.raises(ModelError, match=f"{MODEL_FILE}.*cut off"):
        loaded().get_pipe(NAME).from_disk(tmp_path)


# In the tests of the hooks, nothing but the hook tells an NP from a VP, and the phrases to parse
# are of words that training never saw.


def read_pairs(path):
    return [tuple(line.split()) for line in path.read_text().splitlines()]


@spacy.registry.misc("tests.lexicon.v1")
def lexicon(path: str):
    def load():
        return {"kind": WordTable(dict(read_pairs(spacy.util.ensure_path(path))))}

    return FeatureSet(["s1.kind"], load=load)


@spacy.registry.misc("tests.collocations.v1")
def collocations(path: str):
    def load():
        pairs = read_pairs(spacy.util.ensure_path(path))
        return {"takes": Relation.from_dict(dict.fromkeys(pairs, 1))}

    return FeatureSet(["takes(s1, s0) + s0.c"], load=load)


@spacy.registry.misc("tests.gerunds.v1")
def gerunds():
    return FeatureSet(["s1.gerund"], {"gerund": lambda word: word.endswith("ing")})


def train_with_hook(block):
    nlp = spacy.blank(LANGUAGE)
    pipe = nlp.add_pipe(
        NAME, config={"features": {"mine": block}, "learning": {"training_margin": 2}}
    )
    phrases = ["VP (W eating) (W pizza)", "VP (W reading) (W books)"]
    phrases += ["NP (W cold) (W pizza)", "NP (W old) (W books)"]
    docs = [tree_to_doc(nlp.vocab, Tree.from_string(f"(TOP ({text}))")) for text in phrases * 5]
    data = [Example(doc, doc) for doc in docs]
    pipe.initialize(lambda: data, n_folds=2)
    for _ in range(5):
        pipe.update(data)
    return nlp


@pytest.mark.parametrize(
    ("function", "source"),
    [
        (
            "tests.lexicon.v1",
            "eating verb\nreading verb\ndrinking verb\ncold other\nold other\nhot other",
        ),
        ("tests.collocations.v1", "eating pizza\nreading books\ndrinking tea"),
        ("tests.gerunds.v1", None),
    ],
    ids=["word table", "relation", "function"],
)
def test_a_hook_decides_the_tree_and_outlives_its_file(function, source, tmp_path):
    block, file = {"@misc": function}, tmp_path / "source.txt"
    if source:
        file.write_text(source)
        block["path"] = str(file)
    train_with_hook(block).to_disk(tmp_path / "model")
    file.unlink(missing_ok=True)
    nlp = spacy.load(tmp_path / "model")
    assert tree_of(nlp, "Drinking tea") == "(TOP (VP (W Drinking) (W tea)))"
    assert tree_of(nlp, "hot tea") == "(TOP (NP (W hot) (W tea)))"


def test_a_model_whose_attribute_function_is_missing_says_so():
    data = train_with_hook({"@misc": "tests.gerunds.v1"}).get_pipe(NAME).to_bytes()
    with pytest.raises(ModelError, match="attribute 'gerund', which is code of your own"):
        spacy.blank(LANGUAGE).add_pipe(NAME).from_bytes(data)


def test_the_setting_reaches_the_search_and_a_bad_one_is_refused(monkeypatch):
    nlp, margins = loaded(setting="fast"), []
    parser = nlp.get_pipe(NAME).parser
    parser.beam_margin, decode = 50.0, parser.model.decode
    monkeypatch.setattr(parser.model, "decode", lambda *a: margins.append(a[2]) or decode(*a))
    nlp("We left.")
    assert margins == [25]
    with pytest.raises(SrconstError, match="setting must be one of"):
        loaded(setting="quick")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_the_bundled_model_is_loaded_before_a_fork_so_that_workers_share_it(monkeypatch):
    read = []
    monkeypatch.setattr(bundled, "_english", lambda: read.append(os.getpid()))
    nlp = spacy.blank("en")
    nlp.add_pipe(NAME)
    assert not read
    if not (child := os.fork()):
        os._exit(0)
    os.waitpid(child, 0)
    assert set(read) == {os.getpid()}
