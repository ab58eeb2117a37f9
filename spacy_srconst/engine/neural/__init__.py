"""The compiled part of a neural parser."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
