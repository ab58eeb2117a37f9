"""The beam, and what it needs of a transition system and of a scorer."""

from pkgutil import extend_path

from ...aliases import forward

__path__ = extend_path(__path__, __name__)  # see the top package
__getattr__ = forward(__name__)  # this was a module once
