"""The dependency parser of Yu and Bohnet (2017)."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # see the top package
