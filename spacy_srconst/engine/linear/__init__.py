"""The linear model: its weight table, its scorer, and the perceptron that trains it."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
