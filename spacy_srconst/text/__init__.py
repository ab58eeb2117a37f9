"""Raw text to a treebank's sentences and words, and back. Knows nothing of spaCy."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
