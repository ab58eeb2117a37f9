"""Reranking n-best lists and forests with higher-order dependencies (Wang and Zong 2011)."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
