"""The beam, and what it needs of a transition system and of a scorer."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
