"""The part-of-speech tagger, with jackknifing and uptraining."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
