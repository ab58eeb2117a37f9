"""The corpora that the project trains on, from a local copy or their makers' files."""

from .preparing import CORPORA, Sources, prepare_corpus

__all__ = ["CORPORA", "Sources", "prepare_corpus"]
