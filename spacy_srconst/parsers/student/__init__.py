"""A small network that learns from a teacher, and parses in 8-bit integers."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
