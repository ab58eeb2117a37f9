"""The steps for a student: a teacher labels the text, keeping its vectors if it has any."""

from pathlib import Path

from thinc.api import Config

from ..backends.base import MODEL_FILE
from ..errors import InputError
from ..inference.corpus_parser import open_parser
from . import configs
from .boundaries import add_boundaries
from .steps import Steps


class StudentSteps(Steps):
    needs_vectors = True

    def run(self) -> None:
        options, paths = self.options, self.config["paths"]
        if options.text and not options.teacher and paths.get("taught_trees") is None:
            raise InputError(
                f"{self.source.name} needs a --teacher to parse the text: a pipeline, or"
                " `transformer` for English."
            )
        name = configs.component(self.config, "sr_constituency")
        start = self.config.setdefault("initialize", {}).setdefault("components", {})
        with configs.config_errors(self.source):
            given = self.config.interpolate()["initialize"]["components"].get(name, {})
        own = given.get("held_out") or []
        held_out = [*([own] if isinstance(own, str) else own), *map(str, options.exclude)]
        start.setdefault(name, {})["dev"] = "${paths.dev}"
        if options.exclude:
            paths["held_out"], start[name]["held_out"] = held_out, "${paths.held_out}"
        if options.encoder:
            start[name]["encoder"] = options.encoder
        elif options.teacher and start[name].get("encoder") is None:
            start[name]["encoder"] = open_parser(options.teacher).encoder_name
        super().run()

    def _learn_from(self, name: str, labelled: str | Path) -> None:
        """The student leaves out held-out sentences itself, since their vectors must go too."""
        configs.set_path(self.config, name, labelled)

    def _finish(self, output: Path) -> None:
        labelled = self.config.interpolate()["paths"].get("taught_trees")
        documents = [str(self.train), *filter(None, [self.plan.documents])]
        model = output / str(configs.component(self.config, "sr_constituency")) / MODEL_FILE
        add_boundaries(model, documents, labelled and Path(labelled), self.plan.boundary_words)

    def _resumable(self, config: Config) -> dict[str, Path]:
        found = super()._resumable(config)
        if config["paths"].get("lessons", "") is None and config["paths"].get("taught_trees"):
            found["lessons"] = self.work / "lessons"
        return found


def is_for_student(config: Config) -> bool:
    parser = config["components"].get(configs.component(config, "sr_constituency"), {})
    return (parser.get("model") or {}).get("@architectures") == "srconst.Student.v1"
