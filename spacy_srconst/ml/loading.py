"""Finding a pretrained transformer: inside a spaCy pipeline, or among Hugging Face's models."""

import os
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import Model

from ..errors import ModelError, import_extra
from .transformer import MAX_PIECES, WINDOW, Transformer

_LONGEST_TOKEN = 20 * MAX_PIECES  # characters; splitting a word takes time by its length squared


def is_pipeline(name: str) -> bool:
    return Path(name, "config.cfg").is_file() or (name.isidentifier() and _is_installed(name))


def _is_installed(name: str) -> bool:
    try:
        return (spacy.util.get_package_path(name) / "meta.json").is_file()
    except (ImportError, TypeError):
        return False


def load_encoding_pipeline(name: str) -> Language:
    """The pipeline with only the component that gives the others their vectors."""
    folder = Path(name)
    if not (folder / "config.cfg").is_file():
        folder = next(spacy.util.get_package_path(name).glob("*/config.cfg")).parent
    blocks = spacy.util.load_config(folder / "config.cfg")["components"]
    kinds = {block.get("factory"): component for component, block in reversed(blocks.items())}
    if "curated_transformer" in kinds:
        import_extra("spacy_curated_transformers", f"{name} needs Python 3.13 or older. There it")
    wanted = kinds.get("curated_transformer") or kinds.get("tok2vec")
    if wanted is None:
        raise ModelError(
            f"{name} has neither a curated_transformer nor a tok2vec component. Name another"
            " pipeline, or a Hugging Face model."
        )
    return spacy.load(folder, exclude=[component for component in blocks if component != wanted])


def torch_module(component: Any) -> Any:
    """The PyTorch module of a `curated_transformer` component, or None for any other."""
    model = getattr(component, "model", None)
    if not isinstance(model, Model) or not {"transformer", "piece_encoder"} <= {*model.ref_names}:
        return None
    return model.get_ref("transformer").shims[0]._model


def from_component(component: Any) -> Transformer:
    """`component` is a `curated_transformer`."""
    module, splitter = torch_module(component), component.model.get_ref("piece_encoder")

    def split_with_specials(doc: Doc) -> list[list[int]]:
        if any(len(token) > _LONGEST_TOKEN for token in doc):
            words = [token.text[:_LONGEST_TOKEN] for token in doc]
            doc = Doc(doc.vocab, words, [bool(token.whitespace_) for token in doc])
        [found] = splitter.predict([doc])
        pieces, ends = found.dataXd.tolist(), accumulate(found.lengths.tolist(), initial=0)
        return [pieces[start:end] for start, end in pairwise(ends)]

    before, _, after = split_with_specials(Doc(component.vocab, ["a"]))
    encoder = module.curated_encoder
    return Transformer(
        module,
        hidden=lambda module, pieces: module(pieces).all_outputs,
        split=lambda doc: split_with_specials(doc)[1:-1],
        special_ids=(before, after),
        # In each of these encoders, that table comes first.
        table=next(each for each in module.modules() if hasattr(each, "num_embeddings")),
        width=component.model.get_dim("nO"),
        depth=getattr(encoder, "num_hidden_layers", None) or len(encoder.layers),
        window=min(WINDOW, encoder.max_seq_len - 2),
    )


def from_hugging_face(name: str, spaces: bool = True) -> Transformer:
    """A model's name or folder. Each word is split by itself, so spacing makes no difference.

    SentencePiece puts a space before each word, which is mostly a piece of its own in a script
    that has none. Without `spaces`, such a piece is left out.
    """
    if name.isidentifier() and name.count("_") >= 2 and not Path(name).is_dir():
        raise ModelError(
            f"The encoder {name} is not installed: python -m spacy download {name}. Or name a"
            " Hugging Face model, such as FacebookAI/roberta-base."
        )
    transformers = import_extra("transformers", f"The encoder {name}, which is no spaCy pipeline,")
    import_extra("torch", name)
    os.environ.setdefault("TOKENIZERS_PARALLELISM", "false")  # its threads would hang a fork
    verbosity = transformers.logging.get_verbosity()
    transformers.logging.set_verbosity_error()  # it would list the output layers that go unused
    try:
        tokenizer = transformers.AutoTokenizer.from_pretrained(name)
        module, report = transformers.AutoModel.from_pretrained(
            name, attn_implementation="eager", output_loading_info=True
        )
    except (OSError, ValueError, ImportError) as error:
        raise ModelError(
            f"The encoder {name} is neither an installed spaCy pipeline, nor a folder, nor a"
            f" Hugging Face model that can be had: {' '.join(str(error).split())[:200]}"
        ) from None
    finally:
        transformers.logging.set_verbosity(verbosity)
    for parameter, weights in module.named_parameters():
        if parameter in report["missing_keys"]:  # such as an unused pooler: random at each load
            weights.data.zero_()
    if None in (tokenizer.cls_token_id, tokenizer.sep_token_id) or module.config.is_encoder_decoder:
        raise ModelError(f"{name} is no encoder of BERT's kind. Name one that is.")
    specials = {*tokenizer.all_special_ids} - {tokenizer.unk_token_id}

    @lru_cache(maxsize=100_000)
    def pieces(word: str) -> list[int]:
        found = tokenizer.encode(f" {word}", add_special_tokens=False, split_special_tokens=True)
        if not spaces and len(found) > 1 and not tokenizer.decode(found[:1]).strip():
            del found[0]
        # A SentencePiece vocabulary lists its special tokens as pieces, and so finds them anyway.
        names_unknown = tokenizer.unk_token_id in found and tokenizer.unk_token in word
        if specials.isdisjoint(found) and not names_unknown:
            return found or [tokenizer.unk_token_id]
        half = len(word) // 2
        return pieces(word[:half]) + pieces(word[half:]) if half else [tokenizer.unk_token_id]

    # Most have one token on each side. XLNet has both after the text, and no last position.
    wrapped = tokenizer("a", return_special_tokens_mask=True)
    ids, is_special = wrapped["input_ids"], wrapped["special_tokens_mask"]
    first, n_words = is_special.index(0), is_special.count(0)
    n_positions = getattr(module.config, "max_position_embeddings", -1)

    def hidden(module: Any, pieces: Any) -> Sequence[Any]:
        return module(input_ids=pieces, output_hidden_states=True).hidden_states

    return Transformer(
        module.float(),
        hidden,
        split=lambda doc: [[] if t.is_space else pieces(t.text[:_LONGEST_TOKEN]) for t in doc],
        special_ids=(ids[:first], ids[first + n_words :]),
        table=module.get_input_embeddings(),
        width=module.config.hidden_size,
        depth=module.config.num_hidden_layers,
        window=min(WINDOW, n_positions - 4) if n_positions > 0 else WINDOW,
    )
