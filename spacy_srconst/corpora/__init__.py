"""The corpora and text that the project trains on, from a local copy or their makers' files."""

from .preparing import CORPORA, prepare_corpus
from .sources import Sources
from .teacher_text import text_credits
from .unlabelled import TEXTS, prepare_text

__all__ = ["CORPORA", "TEXTS", "Sources", "prepare_corpus", "prepare_text", "text_credits"]
