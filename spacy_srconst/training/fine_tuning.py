"""What `--base` does to a config: its parser goes on from a trained student."""

from pathlib import Path

from thinc.api import Config

from ..backends import packages
from ..backends.bundled import NAMED_WEIGHTS, bundled_parser, read_parser
from ..errors import InputError
from ..parsers.student.model import KIND as STUDENT
from ..pipeline import segmenter
from ..storage.container import holds, read_file
from . import configs
from .languages import lacks_spaces
from .options import TrainingOptions

_OWN_MODEL = ("model", "features", "learning", "tagger_features", "tagger_learning")


def set_base(config: Config, options: TrainingOptions, source: Path) -> None:
    block = config["components"].get(configs.component(config, "sr_constituency"))
    if block is None or any(map(block.get, _OWN_MODEL)) or options.text:
        raise InputError(
            f"--base goes on from a trained network, and takes neither --text nor a config that"
            f" describes another model, as {source.name} may. Leave out --config and --text."
        )
    base = str(options.base)
    if base == "bundled":
        parser = bundled_parser(options.lang or "en", "--base")
    elif base in NAMED_WEIGHTS or not holds(read_file(packages.model_file(base), "model"), STUDENT):
        raise InputError(
            f"--base {base} is no student, and only a student can go on learning. Give `bundled`,"
            " a language's package, or a pipeline from --config distilled or from --base."
        )
    else:
        parser = read_parser(packages.model_file(base))
    if options.lang not in (None, parser.language):
        raise InputError(f"--base {base} is for --lang {parser.language}, not {options.lang}.")
    block["weights"] = base
    if parser.language != config["nlp"]["lang"]:
        config["nlp"].pop("tokenizer", None)
    config["nlp"]["lang"] = parser.language
    if lacks_spaces(parser.language, [""]):
        config["nlp"]["tokenizer"] = {"@tokenizers": segmenter.NAME}
        config.setdefault("initialize", {})["tokenizer"] = {"borrow": True}
