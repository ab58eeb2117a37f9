import pickle
from pathlib import Path

import pytest

from spacy_srconst.engine import labelling, shift_reduce
from spacy_srconst.engine.features import WordTable
from spacy_srconst.engine.templates import RelationPlace, compile_templates
from spacy_srconst.errors import ModelError, SrconstError
from spacy_srconst.resources.features import (
    cluster_features,
    dependency_lm_features,
    lexical_dependency_features,
    tagger_cluster_features,
)
from spacy_srconst.resources.lists import DependencyLanguageModel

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
    assert "tld_r(s0, none, q0) + s0.t + q0.t" in lexical
    assert "tlm_l(s1, s1.rd, s0) + s1.t + s0.t" in model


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
