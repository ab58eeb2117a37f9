"""The Thinc models that a config's `model` block names."""

from collections.abc import Callable

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model

from ..migrations import pickled_names
from .encoder import FrozenEncoder
from .layers import Array
from .network import Shape

__getattr__ = pickled_names(__name__)


def build_parser_model(
    tok2vec: Model, width: int = 448, depth: int = 1, hidden_width: int = 256, span_width: int = 128
) -> Model:
    """Docs to their hidden states. The network's sizes depend on the treebank, so the component
    attaches it when it is initialised or loaded."""
    return Model(
        "srconst_parser",
        _hidden_states,
        layers=[tok2vec],
        refs={"tok2vec": tok2vec, "network": None},
        attrs={"shape": Shape(width, depth, hidden_width, span_width)},
    )


def attach(model: Model, network: Model) -> None:
    model.layers[1:] = [network]
    model.set_ref("network", network)


def _hidden_states(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Array], Callable]:
    """Each Doc counts as one sentence here. The component cuts them, and calls the two layers."""
    ops, lengths = model.ops, np.array([len(doc) for doc in docs])
    vectors, back_vectors = model.get_ref("tok2vec")(docs, is_train)
    states, back_states = model.get_ref("network")((ops.xp.concatenate(vectors), lengths), is_train)

    def split(rows: Array) -> list[Array]:
        return ops.xp.split(rows, np.cumsum(lengths)[:-1].tolist())

    return split(states), lambda dY: back_vectors(split(back_states(ops.xp.concatenate(dY))))


def build_pretrained_encoder(
    name: str, layers: list[int] | None = None, spaces: bool = True
) -> Model:
    encoder = FrozenEncoder(name, layers, spaces)
    return Model("pretrained_encoder", _encode, attrs={"encoder": encoder})


def _encode(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Array], Callable]:
    return [model.ops.asarray(rows) for rows in model.attrs["encoder"](docs)], lambda _: []
