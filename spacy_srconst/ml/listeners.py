"""What the listeners to `tok2vec`, `transformer` and `curated_transformer` have in common.

Left alone, each gives zeros for a Doc that its upstream has not seen, and the trees are nonsense.
"""

from spacy.pipeline.tok2vec import Tok2VecListener
from spacy.tokens import Doc
from thinc.api import Model

_CURATED = "_TRANSFORMER_LISTENER"  # the attribute by which curated_transformer knows its listeners


def find_listener(tok2vec: Model) -> Model | None:
    found = (n for n in tok2vec.walk() if hasattr(n, "upstream_name") or _CURATED in n.attrs)
    return next(found, None)


def has_batch(listener: Model) -> bool:
    """Whether its upstream is learning, and has passed on the vectors of this step."""
    if _CURATED in listener.attrs:
        return listener.attrs["_state"].batch_id is not None
    return getattr(listener, "_batch_id", None) is not None


def forget_batch(listener: Model) -> None:
    """spaCy's own listener would keep the last one for ever, which cannot even be pickled."""
    if isinstance(listener, Tok2VecListener):
        listener.receive(None, None, None)  # type: ignore[arg-type]


def can_hear(listener: Model, doc: Doc) -> bool:
    """Whether the Doc holds what this listener reads, for the tokens that it has now."""
    if isinstance(listener, Tok2VecListener):
        return len(doc.tensor) == len(doc)
    return count_vectors(doc) == len(doc)


def count_vectors(doc: Doc) -> int | None:
    """For how many tokens a transformer left its output on the Doc."""
    data = doc._.trf_data if Doc.has_extension("trf_data") else None
    if data is None:
        return None
    return len((data.align if hasattr(data, "align") else data.last_hidden_layer_state).lengths)
