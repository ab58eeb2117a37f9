"""Transformers of every kind, on a tiny one with random weights."""

import json
import pickle
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from small_models import sample, sample_path
from small_networks import (
    MEAN,
    learn_by_heart,
    load_pieces,
    pipeline_over,
    tiny_curated_transformer,
    trained_network,
    write_tiny_bert,
)
from small_pipelines import LANGUAGE
from spacy.tokens import Doc

from spacy_srconst.cli import main
from spacy_srconst.doc.gold import sentence_doc
from spacy_srconst.errors import InputError, ModelError, SrconstError
from spacy_srconst.ml.cache import VectorCache
from spacy_srconst.ml.encoder import FrozenEncoder
from spacy_srconst.ml.loading import from_component, from_hugging_face, torch_module
from spacy_srconst.ml.transformer import Transformer, fingerprint, pool, windows

KNOWN = sample("train")[:6]
VOCAB = spacy.blank(LANGUAGE).vocab
CURATED_LISTENER = {
    "@architectures": "spacy-curated-transformers.LastTransformerLayerListener.v1",
    "width": 32,
    "pooling": MEAN,
}


@pytest.fixture(scope="module")
def bert(tmp_path_factory):
    return write_tiny_bert(tmp_path_factory.mktemp("bert"))


def own(name):
    return {"@architectures": "srconst.PretrainedEncoder.v1", "name": str(name)}


def knows_them(nlp):
    docs = nlp.pipe(sentence_doc(nlp.vocab, tree.words()) for tree in KNOWN)
    return [str(doc._.parse_tree) for doc in docs] == list(map(str, KNOWN))


def parses_past_the_window(nlp):
    words = ["the", "plan", "x" * 12, "\N{SNOWMAN}"] * 100
    return nlp(sentence_doc(nlp.vocab, words))._.parse_tree.words() == words


@given(st.integers(0, 1000), st.integers(4, 200))
def test_windows_cover_each_piece_once_and_with_context(length, size):
    found = list(windows(length, size))
    assert [i for _, own in found for i in own] == list(range(length))
    assert all(0 <= seen[0] <= own[0] <= own[-1] <= seen[-1] < length for seen, own in found)
    assert all(len(seen) <= size for seen, _ in found)
    assert all(later[0] < own.stop for (_, own), (later, _) in pairwise(found))


def test_a_doc_just_too_long_for_one_window_is_not_read_twice():
    assert [len(seen) for seen, _ in windows(161, 160)] == [97, 97]


def test_a_token_is_the_mean_of_its_pieces_and_zeros_without_any():
    pieces = np.array([[1.0], [3.0], [7.0]])
    assert pool(pieces, [0, 2, 0, 1, 0]).ravel().tolist() == [0, 2, 0, 7, 0]


@pytest.mark.parametrize("specials", [([-1], [-1]), ([], [-1, -1])])
def test_each_token_gets_its_own_pieces_from_windows_of_any_length(specials):
    def split(doc):
        return [[int(digit) for digit in token.text.strip()] for token in doc]

    transformer = Transformer(None, None, split, specials, None, width=1, depth=1, window=7)
    texts = [["13", " ", "5"], [], ["2468", "1"] * 9, [" "]]
    docs = [Doc(VOCAB, words) for words in texts]
    found = transformer.encode(docs, lambda given: [np.float32(w)[None, :, None] for w in given])
    assert [rows.ravel().tolist() for rows in found] == [[2, 0, 5], [], [5, 1] * 9, [0]]


def test_the_cache_knows_spacing_and_encoders_apart(tmp_path):
    doc, tight = Doc(VOCAB, ["a", "."]), Doc(VOCAB, ["a", "."], [False, True])
    VectorCache(tmp_path / "cache", "one").add([(doc, np.eye(2))])
    cache = VectorCache(tmp_path / "cache", "one")
    assert cache.get(doc).tolist() == [[1, 0], [0, 1]]
    assert tight not in cache and doc not in VectorCache(tmp_path / "cache", "other")


def test_a_file_that_is_no_cache_is_left_as_it_is(tmp_path):
    (tmp_path / "notes").write_text("my notes " * 100)
    with pytest.raises(InputError, match="Name another file"):
        VectorCache(tmp_path / "notes", "one")
    assert (tmp_path / "notes").read_text() == "my notes " * 100


def test_a_frozen_encoder_reads_each_doc_once_and_is_saved_by_name(bert, tmp_path, monkeypatch):
    read, call = [], FrozenEncoder.__call__
    monkeypatch.setattr(
        FrozenEncoder, "__call__", lambda self, docs, int8: read.extend(docs) or call(self, docs)
    )
    nlp = learn_by_heart(pipeline_over(own(bert)))
    assert len(read) == len(KNOWN)
    nlp.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert knows_them(copy)
    assert parses_past_the_window(nlp) and nlp("x" * 100_000)._.parse_tree


def test_an_encoder_that_has_changed_is_refused(tmp_path):
    nlp = learn_by_heart(pipeline_over(own(write_tiny_bert(tmp_path / "bert"))), steps=1)
    nlp.to_disk(tmp_path / "saved")
    write_tiny_bert(tmp_path / "bert", seed=1)
    with pytest.raises(ModelError, match="another version of the encoder"):
        spacy.load(tmp_path / "saved")("A test.")


def test_int8_gives_nearly_the_same_vectors_for_any_length(bert):
    encoder = FrozenEncoder(str(bert))
    docs = [Doc(VOCAB, words) for words in (["the"], KNOWN[0].words(), KNOWN[1].words() * 9)]
    for exact, rounded in zip(encoder(docs), encoder(docs, int8=True), strict=True):
        assert 0 < np.abs(exact - rounded).max() < 0.05


def test_int8_leaves_the_floats_as_they_were_and_does_not_depend_on_the_batch_or_threads(bert):
    torch, encoder = pytest.importorskip("torch"), FrozenEncoder(str(bert))
    docs = [Doc(VOCAB, ["the", word] * 20) for word in "abcd"]
    exact, threads = encoder(docs), torch.get_num_threads()
    alone = [encoder([doc], int8=True)[0] for doc in docs]
    torch.set_num_threads(3)
    try:
        together = encoder(docs, int8=True)
    finally:
        torch.set_num_threads(threads)
    np.testing.assert_allclose(together, alone, atol=1e-3)
    np.testing.assert_array_equal(encoder(docs), exact)


def test_spacys_own_transformer_runs_compiled_in_int8_with_nearly_the_same_vectors(bert):
    torch = pytest.importorskip("torch")
    nlp = load_pieces(pipeline_over(CURATED_LISTENER, tiny_curated_transformer()), bert)
    source = from_component(learn_by_heart(nlp, 0).pipeline[0][1])
    docs = [Doc(VOCAB, words) for words in (["the"], KNOWN[0].words(), KNOWN[1].words() * 9)]
    layers, threads = [0, 1, -1], torch.get_num_threads()
    read, exact = (
        source.forward_function(layers, int8=True),
        source.encode(docs, source.forward_function(layers)),
    )
    source.module.curated_encoder.layers = None  # so that PyTorch cannot run them
    alone = [source.encode([doc], read)[0] for doc in docs]
    torch.set_num_threads(3)
    try:
        together = source.encode(docs, read)
    finally:
        torch.set_num_threads(threads)
    exact, alone, together = (np.hstack(each) for each in (exact, alone, together))
    assert (exact[0] == alone[0]).all() and 0 < (exact - alone)[1:].std() < 0.02
    assert (together == alone).all()


def test_layers_are_chosen_by_depth_and_checked(bert):
    assert FrozenEncoder(str(bert)).layers == [1, 2]
    assert FrozenEncoder(str(bert), [-1]).identity == FrozenEncoder(str(bert), [2]).identity
    with pytest.raises(SrconstError, match="has layers 1 to 2"):
        FrozenEncoder(str(bert), [3])([Doc(VOCAB, ["a"])])


def write_tiny_model(folder, kind, template, **sizes):
    """With random weights, and a SentencePiece vocabulary that lists its special tokens."""
    transformers, tokenizers = map(pytest.importorskip, ["transformers", "tokenizers"])
    specials = {"cls": "<s>", "sep": "</s>", "pad": "<pad>", "unk": "<unk>", "mask": "<mask>"}
    pieces = [(name, 0.0) for name in specials.values()]
    pieces += [
        (letter, -5.0) for letter in "\N{LOWER ONE EIGHTH BLOCK}<>/abcdefghijklmnopqrstuvwxyz"
    ]
    cutter = tokenizers.Tokenizer(tokenizers.models.Unigram(pieces, unk_id=3))
    cutter.pre_tokenizer = tokenizers.pre_tokenizers.Metaspace()
    cutter.decoder = tokenizers.decoders.Metaspace()
    cutter.post_processor = tokenizers.processors.TemplateProcessing(
        template, special_tokens=[("<s>", 0), ("</s>", 1)]
    )
    names = {f"{role}_token": name for role, name in specials.items()}
    transformers.PreTrainedTokenizerFast(tokenizer_object=cutter, **names).save_pretrained(folder)
    config = transformers.AutoConfig.for_model(kind, vocab_size=len(pieces), **sizes)
    transformers.AutoModel.from_config(config).save_pretrained(folder)
    return str(folder)


XLM_SIZES = {"emb_dim": 32, "n_layers": 2, "n_heads": 2}


@pytest.mark.parametrize(
    ("kind", "template", "sizes", "special_ids"),
    [
        ("flaubert", "<s> $A </s>", XLM_SIZES, ([0], [1])),
        ("xlm", "<s> $A </s>", XLM_SIZES, ([0], [1])),
        ("xlnet", "$A </s> <s>", {"d_model": 32, "n_layer": 2, "n_head": 2}, ([], [1, 0])),
    ],
)
def test_encoders_that_are_not_built_like_bert(kind, template, sizes, special_ids, tmp_path):
    encoder = FrozenEncoder(write_tiny_model(tmp_path, kind, template, **sizes))
    assert encoder._source.special_ids == special_ids and len(encoder._source.embeddings()) == 35
    docs = [Doc(VOCAB, ["the", "plan"] * 40), Doc(VOCAB, ["a"])]
    for doc, exact, rounded in zip(docs, encoder(docs), encoder(docs, int8=True), strict=True):
        assert exact.shape == (len(doc), 32) and np.abs(exact - rounded).max() < 0.2
    ab, ba, cd = encoder.word_vectors(["ab", "ba", "cd"])
    assert ab == pytest.approx(ba, abs=1e-5) and ab != pytest.approx(cd, abs=0.1)


@pytest.mark.parametrize("kind", ["bert", "roberta", "xlm-roberta", "camembert"])
def test_berts_relatives_run_compiled_in_int8_with_nearly_the_same_vectors(tmp_path, kind):
    # Weights this large make attention uneven, so that queries and keys cannot be swapped unseen.
    sizes = {"hidden_size": 64, "intermediate_size": 128, "initializer_range": 0.2}
    sizes |= {"num_hidden_layers": 2, "num_attention_heads": 4, "max_position_embeddings": 70}
    source = from_hugging_face(write_tiny_model(tmp_path, kind, "<s> $A </s>", **sizes))
    docs = [Doc(VOCAB, ["a"]), Doc(VOCAB, KNOWN[1].words() * 9)]
    exact = np.hstack(source.encode(docs, source.forward_function([0, 1, -1])))
    read = source.forward_function([0, 1, -1], int8=True)
    source.module.encoder = None  # so that PyTorch cannot run the layers
    rounded = np.hstack(source.encode(docs, read))
    np.testing.assert_allclose(rounded[0], exact[0], atol=1e-5)
    assert 0 < (exact - rounded)[1:].std() < 0.1 * exact.std()


def test_without_spaces_the_encoder_reads_no_piece_that_is_only_one(tmp_path):
    name, doc = (
        write_tiny_model(tmp_path, "xlm", "<s> $A </s>", **XLM_SIZES),
        Doc(VOCAB, ["ab", "c"]),
    )
    assert from_hugging_face(name).split(doc) == [[5, 9, 10], [5, 11]]
    assert from_hugging_face(name, spaces=False).split(doc) == [[9, 10], [11]]
    assert FrozenEncoder(name).identity != FrozenEncoder(name, spaces=False).identity


def test_a_special_token_in_the_text_stays_text(bert, tmp_path):
    source = from_hugging_face(write_tiny_model(tmp_path, "xlm", "<s> $A </s>", **XLM_SIZES))
    for pieces in source.split(Doc(VOCAB, ["</s>", "<s>", "a<mask>b", "<unk>", "<pad></s>"])):
        assert len(pieces) > 2 and min(pieces) > 4
    nlp = load_pieces(pipeline_over(CURATED_LISTENER, tiny_curated_transformer()), bert)
    for source in (
        from_hugging_face(str(bert)),
        from_component(learn_by_heart(nlp, 0).pipeline[0][1]),
    ):
        for pieces in source.split(Doc(VOCAB, ["[SEP]", "[CLS]", "[MASK]", "[PAD]"])):
            assert len(pieces) > 2 and {0, 2, 3, 4}.isdisjoint(pieces)


def test_a_pipeline_lends_its_cnn(tmp_path):
    trained_network(listens=True).to_disk(tmp_path)
    assert knows_them(learn_by_heart(pipeline_over(own(tmp_path))))


@pytest.mark.parametrize("frozen", [False, True])
def test_it_listens_to_curated_transformer(bert, frozen, tmp_path, monkeypatch):
    # Its version 0.3.1 reports its loss by calling float on an array, which NumPy 2.4 refuses.
    module = pytest.importorskip("spacy_curated_transformers.pipeline.transformer")
    monkeypatch.setattr(module, "float", np.ndarray.item, raising=False)
    nlp = load_pieces(pipeline_over(CURATED_LISTENER, tiny_curated_transformer()), bert)
    before = fingerprint(torch_module(nlp.pipeline[0][1]))
    learn_by_heart(nlp, 120, exclude=["curated_transformer"] * frozen).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    assert knows_them(nlp) and parses_past_the_window(nlp)
    assert (fingerprint(torch_module(nlp.pipeline[0][1])) == before) == frozen
    with pytest.raises(ModelError, match="no component before it gives them"):
        spacy.load(tmp_path, exclude=["curated_transformer"])("A test.")


def test_it_listens_to_transformer(bert, tmp_path):
    pytest.importorskip("spacy_transformers")
    spans = {"@span_getters": "spacy-transformers.strided_spans.v1", "window": 8, "stride": 6}
    model = {"@architectures": "spacy-transformers.TransformerModel.v3", "name": str(bert)}
    listener = {"@architectures": "spacy-transformers.TransformerListener.v1", "pooling": MEAN}
    nlp = pipeline_over(listener, ("transformer", {"model": {**model, "get_spans": spans}}))
    learn_by_heart(nlp, 120).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    assert knows_them(nlp) and parses_past_the_window(nlp)


def test_the_command_trains_over_any_encoder_and_keeps_the_last_steps(bert, tmp_path):
    trees = tmp_path / "trees.mrg"
    trees.write_text("".join(sample_path("train").read_text("utf-8").splitlines(True)[:6]), "utf-8")
    options = ["--lang", LANGUAGE, "--encoder", str(bert), "--training.max_epochs", "100"]
    options += ["--components.sr_constituency.model.width", "64"]
    options += ["--training.optimizer.learn_rate.base_rate", "0.01"]
    assert not main(["train", str(trees), str(trees), str(tmp_path / "out"), *options])
    assert json.loads((tmp_path / "out/meta.json").read_bytes())["performance"]["const_f"] > 0.95
    assert spacy.load(tmp_path / "out").config["paths"]["cache"] is None
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "trees.mrg"]


@pytest.mark.parametrize(
    ("missing", "name", "message"),
    [
        ("transformers", "some/encoder", r"needs transformers: pip install .spacy-srconst\[trans"),
        (None, "xx_core_none_trf", "python -m spacy download xx_core_none_trf"),
    ],
)
def test_what_is_missing_is_named(missing, name, message, monkeypatch):
    if missing:
        monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(SrconstError, match=message):
        FrozenEncoder(name)([Doc(VOCAB, ["a"])])


def test_the_bundled_model_parses_without_torch():
    # Thinc imports torch wherever it can, and so do other packages' entry points.
    code = (
        "import sys, spacy_srconst; assert 'torch' not in sys.modules\n"
        "sys.modules['torch'] = None\n"
        "import spacy; spacy.registry._entry_point_factories.get_all = dict\n"
        "import spacy_srconst.registry\n"
        "nlp = spacy.blank('en'); nlp.add_pipe('sr_constituency')\n"
        "print(nlp('It works.')._.parse_tree)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.startswith("(TOP (S (NP (PRP It))"), result.stderr
