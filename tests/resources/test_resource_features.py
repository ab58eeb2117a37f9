import pickle
import shutil
from pathlib import Path

import pytest
import spacy
from spacy.training import Example

from spacy_srconst.doc.gold import tree_to_doc
from spacy_srconst.engine.features.sets import WordTable
from spacy_srconst.engine.features.templates import RelationPlace, compile_templates
from spacy_srconst.engine.search import shift_reduce
from spacy_srconst.errors import ModelError, SrconstError
from spacy_srconst.parsers.tagger import labelling
from spacy_srconst.resources.features import (
    cluster_features,
    dependency_lm_features,
    lexical_dependency_features,
    tagger_cluster_features,
)
from spacy_srconst.resources.lists import DependencyLanguageModel
from spacy_srconst.trees import Tree

SAMPLES = Path(__file__).parents[1] / "samples"
PATHS = SAMPLES / "clusters.paths"
LEXICAL = SAMPLES / "lexical-dependencies-1.srconst"
MODEL = SAMPLES / "dependency-lm-1.srconst"


def compiled(system, *sets):
    data = {name: item for features in sets for name, item in features.load().items()}
    tables = [name for name, item in data.items() if isinstance(item, WordTable)]
    places = {
        name: RelationPlace(item.words.shape[1], shift, item.key, item.words.shape[1])
        for shift, (name, item) in enumerate(data.items())
        if name not in tables
    }
    templates = [template for features in sets for template in features.templates]
    return compile_templates(templates, system.LAYOUT, ["w", "n", *tables], places)


def test_the_papers_tables_have_6_20_and_12_templates():
    clusters = cluster_features(None, prefixes=[], extended=False).templates
    lexical = lexical_dependency_features(None).templates
    model = dependency_lm_features(None).templates
    assert [len(set(templates)) for templates in (clusters, lexical, model)] == [6, 20, 12]
    assert "s1.cluster + s1.t" in clusters
    assert "tld_r(s0, none, q0)? + s0.t + q0.t" in lexical
    assert "tlm_l(s1, s1.rd, s0)? + s1.t + s0.t" in model


def test_32_templates_need_only_seven_look_ups():
    sets = lexical_dependency_features(LEXICAL), dependency_lm_features(MODEL)
    assert len(compiled(shift_reduce, *sets).lookups) == 7


def test_the_other_templates_compile():
    assert len(compiled(shift_reduce, dependency_lm_features(MODEL, [3])).lookups) == 2
    for system, features in (shift_reduce, cluster_features), (labelling, tagger_cluster_features):
        columns = compiled(system, features(PATHS, prefixes=[2, 5], name="mine")).columns
        assert {column.cut for column in columns if column.attribute == "mine"} == {0, 2, 5}


def test_only_the_lists_in_use_are_loaded():
    assert list(dependency_lm_features(MODEL, [2]).load()) == ["tlm_l", "tlm_r"]
    assert list(lexical_dependency_features(LEXICAL, trigrams=False).load()) == ["bld_l", "bld_r"]


@pytest.mark.parametrize(
    "function",
    [
        cluster_features,
        tagger_cluster_features,
        lexical_dependency_features,
        dependency_lm_features,
    ],
)
def test_the_file_is_needed_only_for_loading(function, tmp_path):
    features = pickle.loads(pickle.dumps(function(tmp_path / "gone")))
    with pytest.raises(SrconstError, match="gone"):
        features.load()
    with pytest.raises(SrconstError, match="has no path"):
        function(None).load()


def test_an_order_that_the_file_lacks_is_named(tmp_path):
    relations = DependencyLanguageModel.read(MODEL).relations
    DependencyLanguageModel({n: relations[n] for n in ("blm_l", "blm_r")}).write(tmp_path / "lm")
    with pytest.raises(ModelError, match="no list tlm_l.*--max-order"):
        dependency_lm_features(tmp_path / "lm").load()


def test_a_trained_model_keeps_its_resources_when_their_files_are_gone(tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "files")

    def block(function, sample):
        return {"@misc": f"srconst.{function}.v1", "path": str(tmp_path / "files" / sample.name)}

    features = {
        "clusters": block("cluster_features", PATHS),
        "lexical": block("lexical_dependency_features", LEXICAL),
        "model": {**block("dependency_lm_features", MODEL), "orders": [1, 2, 3]},
    }
    tagger = {"clusters": block("tagger_cluster_features", PATHS)}
    nlp = spacy.blank("en")
    nlp.add_pipe("sr_constituency", config={"features": features, "tagger_features": tagger})
    tree = Tree.from_string("(TOP (S (NP (JJ big) (NNS cats)) (VP (VBP eat) (NP (NNS fish)))))")
    examples = [Example(nlp.make_doc(tree.text), tree_to_doc(nlp.vocab, tree))] * 20
    nlp.initialize(lambda: examples)
    for _ in range(5):
        nlp.update(examples)
    nlp.to_disk(tmp_path / "model")
    shutil.rmtree(tmp_path / "files")
    # Training never saw "old": only its cluster says that it is like "big".
    parsed = spacy.load(tmp_path / "model")("old cats eat fish")._.parse_tree
    assert str(parsed) == str(tree).replace("big", "old")
