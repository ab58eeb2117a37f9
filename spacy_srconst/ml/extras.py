"""Optional packages, which are imported only by the code that needs them."""

from importlib import import_module
from typing import Any

from ..errors import SrconstError


def require(module: str, purpose: str, extra: str = "transformers") -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise SrconstError(
            f"{purpose} needs {error.name or module}: pip install 'spacy-srconst[{extra}]'"
        ) from None
