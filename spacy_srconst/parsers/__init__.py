"""The tagger and the four parsers: words in, tags or trees out. None knows spaCy."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
