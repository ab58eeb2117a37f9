"""An analysis or a comparison, written for people: as text, or as one web page."""

from .page import format_html
from .text import format_text

__all__ = ["format_html", "format_text"]
