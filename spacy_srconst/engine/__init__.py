"""The search and learning that the tagger and the parser share. Knows nothing of spaCy."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
