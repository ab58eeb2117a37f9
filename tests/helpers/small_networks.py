"""Neural parsers and encoders that are made in a moment."""

from functools import cache

import numpy as np
import pytest
import spacy
from small_models import sample
from small_pipelines import LANGUAGE, examples
from thinc.api import Adam, fix_random_seed

from spacy_srconst.ml.network import EMBEDDING_GAIN, Shape, parameters
from spacy_srconst.ml.parser import NeuralParser
from spacy_srconst.parsers.constituency.inventory import Inventory
from spacy_srconst.trees.heads import load_head_rules

N_INPUTS = 6
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 32,
    "depth": 1,
    "embed_size": 500,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": True,
    "pretrained_vectors": None,
}
LISTENER = {"@architectures": "spacy.Tok2VecListener.v1", "width": 32, "upstream": "*"}
MEAN = {"@layers": "reduce_mean.v1"}


def random_parser(trees, depth=1, seed=0, span_weight=0.0):
    """Even its biases are random, so that no mistake in using them can hide."""
    inventory = Inventory.from_trees(trees, load_head_rules("english"))
    parser = NeuralParser(inventory, Shape(8, depth, 6, 4), N_INPUTS, span_weight)
    random = np.random.default_rng(seed)
    for _, layer, name, shape in parameters(parser.network):
        spread = 0.4 / (EMBEDDING_GAIN if layer.name == "embeddings" else 1)
        layer.set_param(name, random.normal(0, spread, shape).astype(np.float32))
    return parser


def random_vectors(length, seed=0):
    return np.random.default_rng(seed).normal(size=(length, N_INPUTS)).astype(np.float32)


def model_over(tok2vec):
    sizes = {"width": 48, "hidden_width": 48, "span_width": 16}
    return {"@architectures": "srconst.NeuralParser.v1", "tok2vec": tok2vec, **sizes}


def learn_by_heart(nlp, steps=80, **update):
    """The first six sample trees."""
    fix_random_seed(0)
    data = examples(nlp, limit=6)
    nlp.initialize(lambda: data)
    optimizer = Adam(0.01)
    for _ in range(steps):
        nlp.update(data, sgd=optimizer, **update)
    return nlp


def pipeline_over(tok2vec, upstream=None, **settings):
    nlp = spacy.blank(LANGUAGE)
    if upstream:
        nlp.add_pipe(upstream[0], config=upstream[1])
    nlp.add_pipe("sr_constituency", config={"model": model_over(tok2vec), **settings})
    return nlp


@cache
def trained_network(listens=False):
    """Shared between tests: do not change it."""
    if listens:
        return learn_by_heart(pipeline_over(LISTENER, ("tok2vec", {"model": CNN})))
    return learn_by_heart(pipeline_over(CNN))


def write_tiny_bert(folder, seed=0):
    """A Hugging Face model with random weights and a window of 60 pieces."""
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    words = sorted({word.lower() for tree in sample("train")[:40] for word in tree.words()})
    letters = [prefix + letter for prefix in ("", "##") for letter in "abcdefghijklmnopqrstuvwxyz"]
    pieces = list(dict.fromkeys(["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *words]))
    folder.mkdir(exist_ok=True)
    (folder / "vocab.txt").write_text("\n".join(pieces), encoding="utf-8")
    torch.manual_seed(seed)
    config = transformers.BertConfig(
        vocab_size=len(pieces),
        hidden_size=32,
        num_hidden_layers=2,
        num_attention_heads=2,
        intermediate_size=32,
        max_position_embeddings=64,
    )
    transformers.BertModel(config).save_pretrained(folder)
    transformers.BertTokenizer.from_pretrained(folder).save_pretrained(folder)
    return folder


def tiny_curated_transformer(**settings):
    """(factory, config). It needs `load_pieces` before it is initialised."""
    pytest.importorskip("spacy_curated_transformers")
    model = {
        "@architectures": "spacy-curated-transformers.BertTransformer.v1",
        "vocab_size": 1000,
        "hidden_width": 32,
        "intermediate_width": 32,
        "num_hidden_layers": 2,
        "num_attention_heads": 2,
        "piece_encoder": {"@architectures": "spacy-curated-transformers.BertWordpieceEncoder.v1"},
        "with_spans": {"@architectures": "spacy-curated-transformers.WithStridedSpans.v1"},
    }
    return "curated_transformer", {"model": model, **settings}


def load_pieces(nlp, bert):
    loader = {"@model_loaders": "spacy-curated-transformers.WordpieceLoader.v1"}
    nlp.config["initialize"]["components"]["curated_transformer"] = {
        "piecer_loader": {**loader, "path": str(bert / "vocab.txt")}
    }
    return nlp
