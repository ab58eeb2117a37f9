"""Trees on spaCy's Docs: predicted and gold ones, their nodes, and the extensions."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
