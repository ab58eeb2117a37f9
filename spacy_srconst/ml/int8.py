"""A transformer whose matrix products run in 8-bit integers, on the student's kernels."""

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..engine.neural.alignment import copy_aligned
from ..engine.neural.bert_layer import BertLayer
from ..engine.neural.float_product import FloatProduct
from ..engine.neural.matrix import RUN
from ..errors import import_extra
from ..iteration import batches, map_on_threads

# From windows of pieces to the chosen layers of each: (layers, pieces, width).
Forward = Callable[[Sequence[list[int]]], list[np.ndarray]]
_Joined = tuple[Any, ...]  # linear layers that read one input, and so make one product

_PLAIN_MODELS = ("bert", "camembert", "roberta", "xlm-roberta")  # as Hugging Face names them
_FEWEST_ROWS = 24  # that are worth a thread
# A layer's weights stay in the last cache for a batch, and a group's numbers in the second.
_BATCH_PIECES, _GROUP_PIECES = 2000, 100


def in_int8(module: Any, sample: Any) -> Any:
    """A copy for the CPU. `sample` is an input, which shows the sizes that reach each layer."""
    torch = import_extra("torch", "Running a transformer in int8")

    class Int8Linear(torch.nn.Module):  # type: ignore[name-defined]
        def __init__(self, layer: Any, product: FloatProduct) -> None:
            super().__init__()
            self.weight, self.bias = layer.weight, layer.bias  # some models look at them
            self.product = product

        def forward(self, inputs: Any) -> Any:
            out = torch.empty((*inputs.shape[:-1], len(self.weight)))
            _multiply(self.product, _rows(inputs), _rows(out), torch.get_num_threads())
            return out

    # `deepcopy` takes these for copies that it has made, so no weights are held twice.
    copies: dict[int, Any] = {id(each): each for each in module.parameters() if each.is_cpu}
    linears = (each for each in module.modules() if isinstance(each, torch.nn.Linear))
    fitting = [(each,) for each in linears if not each.in_features % RUN]
    for (layer,), product in _products(torch, module, sample, fitting).items():
        copies[id(layer)] = Int8Linear(layer, product)
    return deepcopy(module, copies).cpu()


class _Layer(NamedTuple):
    """The parts of a layer of BERT's kind, in the order in which `BertLayer` takes them."""

    linears: list[_Joined]
    norms: list[Any]
    n_heads: int


def compiled_forward(module: Any, sample: Any, layers: Sequence[int]) -> Forward | None:
    """For BERT, RoBERTa and XLM-R, whose layers need no PyTorch at all; else None."""
    torch = import_extra("torch", "Running a transformer in int8")
    embed, given = _curated_parts(torch, module) or _hugging_face_parts(module) or (None, [])
    linears = [each for layer in given for each in layer.linears]
    if embed is None or not linears or any(each[0].in_features % RUN for each in linears):
        return None
    products = _products(torch, module, sample, linears)
    wanted = [layer % (len(given) + 1) for layer in layers]
    compiled = [_compiled(layer, products) for layer in given[: max(wanted)]]

    def forward_batch(windows: list[list[int]]) -> list[np.ndarray]:
        lengths = np.array(list(map(len, windows)), np.int64)
        with torch.inference_mode():
            pieces = (torch.tensor([window], device=sample.device) for window in windows)
            embedded = [_rows(embed(each)) for each in pieces]
        rows = copy_aligned(np.concatenate(embedded))
        groups = [np.array(group) for group in batches(lengths, int, _GROUP_PIECES)]
        parts = np.split(rows, np.cumsum([group.sum() for group in groups])[:-1])
        kept = {0: rows.copy()}
        for number, layer in enumerate(compiled, 1):
            for part, group in zip(parts, groups, strict=True):
                layer.apply(part, group)
            if number in wanted:
                kept[number] = rows.copy()
        return np.split(np.stack([kept[each] for each in wanted]), np.cumsum(lengths)[:-1], axis=1)

    def forward(windows: Sequence[list[int]]) -> list[np.ndarray]:
        n_threads = torch.get_num_threads()
        size = min(_BATCH_PIECES, max(sum(map(len, windows)) // n_threads, _FEWEST_ROWS))
        return map_on_threads(forward_batch, list(batches(windows, len, size)), n_threads)

    return forward


def _curated_parts(torch: Any, module: Any) -> tuple[Callable, list[_Layer]] | None:
    """What embeds a window, and the layers, if the module is spaCy's BERT or RoBERTa."""
    encoder: Any = getattr(module, "curated_encoder", None)
    layers = []
    for layer in getattr(encoder, "layers", ()):
        if type(layer).__name__ != "BertEncoderLayer":
            return None
        if not isinstance(layer.ffn.activation, torch.nn.GELU):
            return None
        linears = layer.mha.input, layer.mha.output, layer.ffn.intermediate, layer.ffn.output
        norms = [layer.attn_output_layernorm, layer.ffn_output_layernorm]
        layers.append(_Layer([(each,) for each in linears], norms, layer.mha.num_heads))
    return (lambda pieces: encoder.embeddings(pieces, None, None), layers) if layers else None


def _hugging_face_parts(module: Any) -> tuple[Callable, list[_Layer]] | None:
    config: Any = getattr(module, "config", None)
    if not (
        getattr(config, "model_type", None) in _PLAIN_MODELS
        and config.hidden_act == "gelu"
        and getattr(config, "position_embedding_type", "absolute") == "absolute"
        and not config.is_decoder
    ):
        return None
    layers = []
    for layer in module.encoder.layer:
        own, outputs = layer.attention.self, (layer.attention.output, layer.output)
        others = outputs[0].dense, layer.intermediate.dense, outputs[1].dense
        linears = [(own.query, own.key, own.value), *((each,) for each in others)]
        norms = [each.LayerNorm for each in outputs]
        layers.append(_Layer(linears, norms, config.num_attention_heads))
    return lambda pieces: module.embeddings(input_ids=pieces), layers


def _compiled(layer: _Layer, products: dict[_Joined, FloatProduct]) -> BertLayer:
    weights = np.array([_array(each) for norm in layer.norms for each in (norm.weight, norm.bias)])
    own = [products[each] for each in layer.linears]
    return BertLayer(own, weights, layer.norms[0].eps, layer.n_heads)


def _products(
    torch: Any, module: Any, sample: Any, linears: Iterable[_Joined]
) -> dict[_Joined, FloatProduct]:
    """For each of `linears` that the sample reaches."""
    products = {}

    def convert(joined: _Joined, _: Any, inputs: tuple[Any, ...]) -> None:
        if joined not in products:  # some models use one layer many times
            rows, weights = _rows(inputs[0]), np.vstack([_array(one.weight) for one in joined]).T
            biases = np.concatenate(list(map(_biases, joined)))
            products[joined] = FloatProduct(weights, biases, rows.mean(axis=0), rows.std(axis=0))

    hooks = [joined[0].register_forward_pre_hook(partial(convert, joined)) for joined in linears]
    try:
        with torch.no_grad():
            module(sample)
    finally:
        for hook in hooks:
            hook.remove()
    return products


def _multiply(product: FloatProduct, rows: np.ndarray, out: np.ndarray, n_threads: int) -> None:
    def multiply(some: slice) -> list:
        product.multiply(rows[some], out[some])
        return []

    size = max(-(-len(rows) // n_threads), _FEWEST_ROWS)
    map_on_threads(multiply, [slice(at, at + size) for at in range(0, len(rows), size)], n_threads)


def _biases(layer: Any) -> np.ndarray:
    return np.zeros(layer.out_features) if layer.bias is None else _array(layer.bias)


def _array(tensor: Any) -> np.ndarray:
    return tensor.detach().float().cpu().numpy()


def _rows(tensor: Any) -> np.ndarray:
    return np.ascontiguousarray(_array(tensor)).reshape(-1, tensor.shape[-1])
