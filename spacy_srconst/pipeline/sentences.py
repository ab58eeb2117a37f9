"""Docs that were pickled at commit b2b71b1 name their hook for `doc.sents` by this module."""

from ..doc.sentences import stored_sentences

__all__ = ["stored_sentences"]
